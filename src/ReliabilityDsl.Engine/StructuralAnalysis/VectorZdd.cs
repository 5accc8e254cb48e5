using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// A set of state vectors, as a tree of multi-valued zero-suppressed decision diagrams (ZDDs). Each path to the
/// terminal 1 is a vector. Edge x puts a component x ranks away from its base value, and a skipped layer leaves it at
/// the base value. In the layer of a submodule, edge 1 stands for each vector of that submodule.
/// </summary>
/// <param name="components">The components of the system.</param>
/// <param name="modules">The ZDDs, with their variables numbered as in a <see cref="SystemMdd"/>.</param>
/// <param name="baseIsBest">Whether the base value is the highest value, as for cut vectors, or the lowest.</param>
internal sealed class VectorZdd(Component[] components, Module[] modules, bool baseIsBest)
{
    public Component[] Components { get; } = components;

    public Module[] Modules { get; } = modules;

    public bool BaseIsBest { get; } = baseIsBest;

    /// <summary>
    /// Creates a manager for a ZDD, with its two terminals: the empty set, and the set of only the base vector. Each
    /// node needs one extra, last edge to the empty set. That edge stops the manager from dropping a node whose other
    /// children are equal, which is the reduction rule of an MDD and not of a ZDD.
    /// </summary>
    public static (MddManager Manager, int EmptySet, int BaseSet) CreateManager(int[] arity, MemoryLease memory)
    {
        var manager = new MddManager(Array.ConvertAll(arity, edges => edges + 1), memory);
        return (manager, manager.GetTerminal(0), manager.GetTerminal(1));
    }

    /// <summary>Returns the rank for which an edge stands.</summary>
    public int RankOf(int component, int edge) =>
        BaseIsBest ? Components[component].Type.Values.Length - 1 - edge : edge;

    public BigInteger Count(ResourceBudget budget) => EvaluateGeneratingFunction(0, budget);

    /// <summary>Counts the vectors of each order, which is the number of components not at their base value.</summary>
    public BigInteger[] CountByOrder(ResourceBudget budget)
    {
        var digitWidth = BigIntegerPass.DigitWidth(Count(budget).GetBitLength());
        return BigIntegerPass.ToDigits(EvaluateGeneratingFunction(digitWidth, budget), digitWidth);
    }

    // Returns the sum of z^order over all vectors, for z = 2^shift.
    private BigInteger EvaluateGeneratingFunction(int shift, ResourceBudget budget)
    {
        var sums = new BigInteger[Modules.Length];
        for (var i = 0; i < Modules.Length; i++)
        {
            sums[i] = BigIntegerPass.Run(Modules[i], budget, (input, children) =>
            {
                var nonBase = BigInteger.Zero;
                foreach (var child in children.AsSpan(1))
                {
                    nonBase += child;
                }

                var isComponent = input < Components.Length;
                return children[0] + (isComponent ? nonBase << shift : nonBase * sums[input - Components.Length]);
            });
        }

        return sums[^1];
    }
}
