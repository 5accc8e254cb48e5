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
               let states = DescribeStates(system, mdd.StoreNodes(budget).FindWitness(code.Index))
               select structure.DomainErrors.FromCode(code.Item).ToException(states),
        ];
    }

    private static string DescribeStates(MultistateSystem system, int[] ranks)
    {
        var names = system.VariableNames;
        var spaces = system.Variables;
        string Describe(int variable)
        {
            var state = spaces[variable].States[Array.IndexOf(spaces[variable].Rank, ranks[variable])].Name;
            return $"{names[variable]} is {(variable < system.Components.Length ? "in state " : "")}{state}";
        }

        string[] states = [.. Enumerable.Range(0, names.Length).Where(i => ranks[i] >= 0).Select(Describe)];
        var omitted = states.Length - MaxStatesInMessage;
        var suffix = omitted > 0 ? $", and so on for {omitted} more" : "";
        return states.Length == 0 ? "" : $" when {string.Join(", ", states.Take(MaxStatesInMessage))}{suffix}";
    }
}
