using ReliabilityDsl.Engine.Circuits;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>Proves that φ has a value for every vector of states, however unlikely.</summary>
internal static class HazardCheck
{
    private const int MostStatesShown = 8;

    /// <summary>
    /// One fault for each hazard that is the first that some vector reaches, with such a vector in its message.
    /// The culprit is its node of the expression tree.
    /// </summary>
    public static ModelException[] Reached(StructureCircuit structure, Budget budget)
    {
        if (structure.Hazards.Alarm is not { } alarm)
        {
            return [];
        }

        var diagram = SystemDiagram.Of(structure.Circuit, alarm, budget);
        return
        [
            .. from ringing in diagram.Values.Index().Reverse()
               where !ringing.Item.IsZero
               select structure.Hazards.Ringing(ringing.Item).Fault(When(structure.Circuit.Components, diagram.Witness(ringing.Index))),
        ];
    }

    private static string When(Component[] components, int[] ranks)
    {
        string[] states =
        [
            .. from entry in components.Zip(ranks)
               where entry.Second >= 0
               let kind = entry.First.Kind
               select $"{entry.First.Name} is in state {kind.States[Array.IndexOf(kind.Rank, entry.Second)].Name}",
        ];
        var more = states.Length > MostStatesShown ? $", and so on for {states.Length - MostStatesShown} more" : "";
        return states.Length == 0 ? "" : $" when {string.Join(", ", states.Take(MostStatesShown))}{more}";
    }
}
