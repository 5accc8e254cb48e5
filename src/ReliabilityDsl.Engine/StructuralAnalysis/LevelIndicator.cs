using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// The indicator of φ ≥ m as a tree of monotone modules with the values 0 and 1, laid out as in <see cref="SystemMdd"/>.
/// A module of which one step matters at this level stays a module; one of which several do is opened.
/// </summary>
internal static class LevelIndicator
{
    /// <param name="monotone">A <see cref="MonotoneForm"/>.</param>
    /// <param name="threshold">The rank of the lowest value of φ that reaches the level.</param>
    /// <param name="memory">Holds the result.</param>
    public static Module[] Build(SystemMdd monotone, int threshold, MemoryLease memory)
    {
        var decisive = RelevantIncrements.ForThreshold(monotone, threshold, memory.Budget);
        var (modules, renamed) = (new List<Module>(), new Dictionary<int, int>());
        for (var variable = monotone.ComponentCount; variable <= monotone.RootVariable; variable++)
        {
            var step = variable == monotone.RootVariable ? threshold : Ranks(variable) is [_, var upper] ? upper : -1;
            if (step >= 0)
            {
                using var composition = new ModuleComposition(monotone, variable, Ranks, memory.Budget);
                var module = composition.Freeze(composition.Build(rank => rank >= step ? 1 : 0), memory);
                renamed[variable] = monotone.ComponentCount + modules.Count;
                modules.Add(module with { Inputs = Array.ConvertAll(module.Inputs, input => renamed.GetValueOrDefault(input, input)) });
            }
        }

        return [.. modules];

        // A variable that does not matter keeps a layer of one edge, and so has no nodes.
        int[]? Ranks(int variable)
        {
            var steps = decisive.AsSpan(monotone.FirstSlot[variable]..monotone.FirstSlot[variable + 1]);
            var first = steps.IndexOf(true);
            return first < 0 ? [0]
                : variable < monotone.ComponentCount ? [.. Enumerable.Range(0, steps.Length)]
                : first == steps.LastIndexOf(true) ? [first - 1, first]
                : null;
        }
    }
}
