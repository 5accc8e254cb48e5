using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Builds the indicator function of φ ≥ m, as a tree of monotone modules with the values 0 and 1. A module of φ with
/// one relevant increment at this level stays a module, and a module with several is inlined into its parent.
/// </summary>
internal static class LevelIndicator
{
    /// <summary>Returns the modules, with their variables numbered as in a <see cref="SystemMdd"/>.</summary>
    /// <param name="monotone">A <see cref="MonotoneForm"/> of φ.</param>
    /// <param name="thresholdRank">The lowest rank of φ that reaches the level m.</param>
    /// <param name="memory">The lease that pays for the result.</param>
    public static Module[] Build(SystemMdd monotone, int thresholdRank, MemoryLease memory)
    {
        var isRelevant = RelevantIncrements.ForThreshold(monotone, thresholdRank, memory.Budget);
        var modules = new List<Module>();
        var newVariables = new Dictionary<int, int>();
        for (var variable = monotone.ComponentCount; variable < monotone.RootVariable; variable++)
        {
            if (LeafRanks(variable) is [_, var upperRank])
            {
                AddModule(variable, upperRank);
            }
        }

        AddModule(monotone.RootVariable, thresholdRank);
        return [.. modules];

        void AddModule(int variable, int lowestWorkingRank)
        {
            using var composition = new ModuleComposition(monotone, variable, LeafRanks, memory.Budget);
            var module = composition.Freeze(composition.Build(rank => rank >= lowestWorkingRank ? 1 : 0), memory);
            var inputs = Array.ConvertAll(module.Inputs, input => newVariables.GetValueOrDefault(input, input));
            newVariables[variable] = monotone.ComponentCount + modules.Count;
            modules.Add(module with { Inputs = inputs });
        }

        int[]? LeafRanks(int variable)
        {
            var increments = isRelevant.AsSpan(monotone.FirstSlot[variable]..monotone.FirstSlot[variable + 1]);
            var first = increments.IndexOf(true);
            if (first < 0)
            {
                // An irrelevant variable gets a layer with one edge, and therefore no nodes.
                return [0];
            }

            if (variable < monotone.ComponentCount)
            {
                return [.. Enumerable.Range(0, increments.Length)];
            }

            return first == increments.LastIndexOf(true) ? [first - 1, first] : null;
        }
    }
}
