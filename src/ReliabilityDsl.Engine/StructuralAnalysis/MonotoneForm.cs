using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Rewrites the MDDs of a monotone φ so that every module is increasing too. A higher rank is then better for every
/// variable.
/// </summary>
internal static class MonotoneForm
{
    /// <summary>
    /// Replaces each decreasing module by its complement, which has the order of its values reversed. Returns null if
    /// some module is neither increasing nor decreasing, or if φ is decreasing.
    /// </summary>
    public static SystemMdd? ByComplementing(SystemMdd system, MemoryLease memory)
    {
        var isComplemented = new bool[system.RootVariable + 1];
        var modules = new Module[system.Modules.Length];
        for (var i = 0; i < modules.Length; i++)
        {
            var module = system.Modules[i];
            var monotonicity = module.Monotonicity == Monotonicity.Mixed
                ? FindExactMonotonicity(module, isComplemented, memory.Budget)
                : module.Monotonicity;
            if (monotonicity == Monotonicity.Mixed)
            {
                return null;
            }

            var isDecreasing = monotonicity == Monotonicity.Decreasing && module.Values.Length > 1;
            isComplemented[system.ComponentCount + i] = isDecreasing;
            modules[i] = isDecreasing || Array.Exists(module.Inputs, input => isComplemented[input])
                ? Complement(module, isComplemented, complementOutput: isDecreasing, memory)
                : module;
        }

        return isComplemented[system.RootVariable]
            ? null
            : new SystemMdd(system.Variables, modules, isKnownMonotone: true);
    }

    /// <summary>Composes all modules into one MDD. This works even if some modules of φ are not monotone.</summary>
    public static SystemMdd ByComposing(SystemMdd system, MemoryLease memory)
    {
        using var composition = ModuleComposition.OfAllModules(system, memory.Budget);
        var module = composition.Freeze(composition.Build(rank => system.Values[rank]), memory);
        return new SystemMdd(system.Variables, [module], isKnownMonotone: true);
    }

    private static Monotonicity FindExactMonotonicity(Module module, bool[] isComplemented, ResourceBudget budget)
    {
        (int Better, int Worse)[] ListIncrements(int input, int layer) =>
        [
            .. from rank in Enumerable.Range(1, module.Mdd.Arity[layer] - 1)
               select isComplemented[input] ? (rank - 1, rank) : (rank, rank - 1),
        ];

        using var memory = new MemoryLease(budget);
        var product = new ProductMdd(module.Mdd, [.. module.Inputs.Select(ListIncrements)], memory);
        var monotonicity = Monotonicity.None;
        foreach (var (_, atBetter, atWorse) in product.Terminals)
        {
            monotonicity |= atBetter > atWorse ? Monotonicity.Increasing : Monotonicity.Decreasing;
        }

        return monotonicity;
    }

    // Reverses the edges for each complemented input. Complementing the output reverses and negates the terminals.
    private static Module Complement(Module module, bool[] isComplemented, bool complementOutput, MemoryLease memory)
    {
        var (inputs, mdd, values) = module;
        var children = memory.Allocate<int>(mdd.EdgeCount);
        var lastTerminal = mdd.NodeCount - 1;
        var next = 0;
        for (var layer = 0; layer < inputs.Length; layer++)
        {
            var edges = mdd.Edges(layer);
            var arity = mdd.Arity[layer];
            for (var edge = 0; edge < edges.Length; edge++)
            {
                var child = edges[isComplemented[inputs[layer]] ? edge + arity - 1 - 2 * (edge % arity) : edge];
                var isReversed = complementOutput && child >= mdd.FirstTerminal;
                children[next++] = isReversed ? lastTerminal - (child - mdd.FirstTerminal) : child;
            }
        }

        return new Module(
            inputs,
            new Mdd(mdd.Arity, mdd.FirstNode, children, values.Length),
            complementOutput ? [.. Enumerable.Reverse(values).Select(value => -value)] : values);
    }
}
