using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// The joint distribution of the root of an MDD before and after an instant in which any number of independent
/// variables change. It follows both paths through each module at once.
/// </summary>
internal static class PairDistribution
{
    private const int MaxPairs = 5_000_000;

    /// <summary>Returns the probability of each pair of ranks of the root.</summary>
    /// <param name="system">The MDD.</param>
    /// <param name="pairsOf">Returns the same for an input. The probabilities may sum to less than 1.</param>
    /// <param name="budget">The limit on time.</param>
    public static WeightedTransition[] Compute(
        SystemMdd system, Func<int, WeightedTransition[]> pairsOf, ResourceBudget budget)
    {
        var byModule = new WeightedTransition[system.Modules.Length][];
        Dictionary<(int Before, int After), double> reached = [], next = [];
        foreach (var (index, (inputs, mdd, _)) in system.StoreNodes(budget).Modules.Index())
        {
            reached.Clear();
            reached[(Mdd.Root, Mdd.Root)] = 1;
            for (var layer = 0; layer < mdd.LayerCount; layer++)
            {
                var module = inputs[layer] - system.ComponentCount;
                var pairs = module < 0 ? pairsOf(inputs[layer]) : byModule[module];
                budget.SpendSteps((long)reached.Count * pairs.Length);
                Descend(mdd, layer, pairs, reached, next);
                (reached, next) = (next, reached);
            }

            byModule[index] =
            [
                .. reached.Select(pair => new WeightedTransition(
                    pair.Key.Before - mdd.FirstTerminal, pair.Key.After - mdd.FirstTerminal, pair.Value)),
            ];
        }

        return byModule[^1];
    }

    private static void Descend(
        Mdd mdd,
        int layer,
        WeightedTransition[] pairs,
        Dictionary<(int, int), double> reached,
        Dictionary<(int, int), double> next)
    {
        next.Clear();
        foreach (var ((before, after), probability) in reached)
        {
            foreach (var (from, to, weight) in pairs)
            {
                var children = (mdd.Child(before, layer, from), mdd.Child(after, layer, to));
                CollectionsMarshal.GetValueRefOrAddDefault(next, children, out _) += probability * weight;
            }

            if (next.Count > MaxPairs)
            {
                throw new LimitException("the failures at an instant exceed the limit on pairs of MDD nodes");
            }
        }
    }
}
