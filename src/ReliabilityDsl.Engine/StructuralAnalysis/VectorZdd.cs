using System.Numerics;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// A set of state vectors as a tree of zero-suppressed diagrams. Each path to the terminal 1 is a vector: edge x puts a component x ranks
/// from its base value, where a skipped layer leaves it. Edge 1 of a module's layer stands for any one vector of that module.
/// </summary>
/// <param name="components">The system's components.</param>
/// <param name="parts">Laid out as the modules of a <see cref="SystemMdd"/>.</param>
/// <param name="fromBest">Whether the base value is the highest, as for cuts, and not the lowest.</param>
internal sealed class VectorZdd(Component[] components, Module[] parts, bool fromBest)
{
    public Component[] Components { get; } = components;

    public Module[] Modules { get; } = parts;

    public bool FromBest { get; } = fromBest;

    /// <summary>
    /// A store for parts, with the empty family and that of the base vector alone. Each layer has a last edge that leads to the empty
    /// family, so that the store does not drop a node whose other edges agree.
    /// </summary>
    public static (MddManager Store, int None, int Unit) CreateManager(int[] arity, MemoryLease memory)
    {
        var store = new MddManager(Array.ConvertAll(arity, edges => edges + 1), memory);
        return (store, store.GetTerminal(0), store.GetTerminal(1));
    }

    public int RankOf(int component, int edge) => FromBest ? Components[component].Type.Values.Length - 1 - edge : edge;

    public BigInteger Count(ResourceBudget budget) => Weigh(0, budget);

    /// <summary>For each number of components off their base value, how many vectors have it.</summary>
    public BigInteger[] CountByOrder(ResourceBudget budget)
    {
        var width = BigIntegerPass.DigitWidth(Count(budget).GetBitLength());
        return BigIntegerPass.Digits(Weigh(width, budget), width);
    }

    // The sum over the vectors of 2^(shift × order).
    private BigInteger Weigh(int shift, ResourceBudget budget)
    {
        var weights = new BigInteger[Modules.Length];
        for (var i = 0; i < Modules.Length; i++)
        {
            weights[i] = BigIntegerPass.Run(Modules[i], budget, (input, children) =>
            {
                var raised = BigInteger.Zero;
                foreach (var child in children.AsSpan(1))
                {
                    raised += child;
                }

                return children[0] + (input < Components.Length ? raised << shift : raised * weights[input - Components.Length]);
            });
        }

        return weights[^1];
    }
}
