using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>Checks that φ is defined for every state vector, however improbable, with the MDD of its errors.</summary>
internal static class DomainErrorCheck
{
    private const int MaxStatesInMessage = 8;

    /// <summary>
    /// Returns one exception for each domain error that is the first error of some state vector. The message gives such
    /// a vector.
    /// </summary>
    public static ModelException[] FindReachable(MultistateSystem system, ResourceBudget budget)
    {
        var structure = StructureGraph.FromSystem(system);
        if (structure.DomainErrors.ErrorGate is not { } errorGate)
        {
            return [];
        }

        var mdd = SystemMdd.Build(structure.Factory, errorGate, budget);
        return
        [
            .. from code in mdd.Values.Index().Reverse()
               where !code.Item.IsZero
               let states = DescribeStates(system.Components, mdd.FindWitness(code.Index))
               select structure.DomainErrors.FromCode(code.Item).ToException(states),
        ];
    }

    private static string DescribeStates(Component[] components, int[] ranks)
    {
        static string Describe(Component component, int rank) =>
            $"{component.Name} is in state {component.Type.States[Array.IndexOf(component.Type.Rank, rank)].Name}";

        var assigned = components.Zip(ranks).Where(pair => pair.Second >= 0);
        string[] states = [.. assigned.Select(pair => Describe(pair.First, pair.Second))];
        var omitted = states.Length - MaxStatesInMessage;
        var suffix = omitted > 0 ? $", and so on for {omitted} more" : "";
        return states.Length == 0 ? "" : $" when {string.Join(", ", states.Take(MaxStatesInMessage))}{suffix}";
    }
}
