using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>Proves that φ has a value for every vector of states, however unlikely.</summary>
internal static class DomainErrorCheck
{
    private const int MostStatesShown = 8;

    /// <summary>
    /// One fault for each hazard that is the first that some vector reaches, with such a vector in its message.
    /// The culprit is its node of the expression tree.
    /// </summary>
    public static ModelException[] FindReachable(StructureGraph structure, ResourceBudget budget)
    {
        if (structure.DomainErrors.ErrorGate is not { } alarm)
        {
            return [];
        }

        var diagram = SystemMdd.Build(structure.Factory, alarm, budget);
        return
        [
            .. from ringing in diagram.Values.Index().Reverse()
               where !ringing.Item.IsZero
               select structure.DomainErrors.FromCode(ringing.Item).ToException(When(structure.Factory.Components, diagram.FindWitness(ringing.Index))),
        ];
    }

    private static string When(Component[] components, int[] ranks)
    {
        string[] states =
        [
            .. from entry in components.Zip(ranks)
               where entry.Second >= 0
               let kind = entry.First.Type
               select $"{entry.First.Name} is in state {kind.States[Array.IndexOf(kind.Rank, entry.Second)].Name}",
        ];
        var more = states.Length > MostStatesShown ? $", and so on for {states.Length - MostStatesShown} more" : "";
        return states.Length == 0 ? "" : $" when {string.Join(", ", states.Take(MostStatesShown))}{more}";
    }
}
