using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>The pairs of ranks that the measures of a query compare with the product MDD.</summary>
internal sealed class RequiredPairs
{
    private readonly ExactSolution solution;
    private readonly StateComparisons comparisons;

    // The pairs of the current component, packed, with repeats.
    private readonly List<long> found = [];

    public RequiredPairs(ExactSolution solution, StateComparisons comparisons)
    {
        this.solution = solution;
        this.comparisons = comparisons;
        var required = solution.Query.RequiredQuantities;
        var hasRows = new bool[solution.Mdd.ComponentCount];
        Array.ForEach(solution.Query.Components, component => hasRows[component] = true);
        ByComponent = new (int, int)[hasRows.Length][];
        (int, int)[] pairs = [];
        for (var component = 0; component < hasRows.Length; component++)
        {
            // The system's failure frequency needs every component, also those that get no rows.
            Find(component, hasRows[component] ? required : required & RequiredQuantities.FailureFrequencies);
            ByComponent[component] = pairs = ToDistinctPairs(pairs);
        }
    }

    /// <summary>For each component, its pairs in ascending order. Equal neighbours share one array.</summary>
    public (int High, int Low)[][] ByComponent { get; }

    /// <summary>Returns the index of two ranks, in either order, among the pairs of a component.</summary>
    public int IndexOf(int component, int one, int other)
    {
        var pairs = ByComponent[component];
        var key = Pack(one, other);
        for (int first = 0, last = pairs.Length - 1; first <= last;)
        {
            var middle = (first + last) >> 1;
            var middleKey = KeyIndex.Pack(pairs[middle].High, pairs[middle].Low);
            if (middleKey == key)
            {
                return middle;
            }

            first = middleKey < key ? middle + 1 : first;
            last = middleKey < key ? last : middle - 1;
        }

        throw new InvalidOperationException("The query's required quantities do not cover this pair of states.");
    }

    private static long Pack(int one, int other) => KeyIndex.Pack(Math.Max(one, other), Math.Min(one, other));

    private static bool HaveSamePairs(StateProbabilities one, StateProbabilities other) =>
        HaveSamePairs(one.NextState, other.NextState)
        && HaveSamePairs(one.PreviousState, other.PreviousState)
        && HaveSamePairs(one.TransitionFrequencies, other.TransitionFrequencies);

    private static bool HaveSamePairs(WeightedTransition[] one, WeightedTransition[] other)
    {
        var areSame = one.Length == other.Length;
        for (var i = 0; areSame && i < one.Length; i++)
        {
            areSame = one[i].From == other[i].From && one[i].To == other[i].To;
        }

        return areSame;
    }

    private void Find(int component, RequiredQuantities required)
    {
        var ranks = solution.StateRanks[component];
        void AddAll(WeightedTransition[] transitions, RequiredQuantities change, RequiredQuantities size)
        {
            foreach (var (from, to, _) in (required & (change | size)) != 0 ? transitions : [])
            {
                Add(component, ranks[from], ranks[to], (required & change) != 0, (required & size) != 0);
            }
        }

        found.Clear();
        StateProbabilities? previous = null;
        foreach (var states in solution.ComponentStates)
        {
            var own = states[component];
            if (previous is not null && HaveSamePairs(own, previous))
            {
                continue;
            }

            previous = own;
            AddAll(own.NextState, RequiredQuantities.NextChange, RequiredQuantities.NextEffect);
            AddAll(own.PreviousState, RequiredQuantities.PreviousChange, RequiredQuantities.PreviousEffect);
            AddAll(own.TransitionFrequencies, RequiredQuantities.None, RequiredQuantities.FailureFrequencies);
        }

        var valueCount = (required & RequiredQuantities.Exceedance) != 0 ? solution.Mdd.ValuesOf(component).Length : 0;
        for (var high = 1; high < valueCount; high++)
        {
            for (var low = 0; low < high; low++)
            {
                Add(component, high, low, needsChange: comparisons.IsMonotoneIn(component), needsSize: true);
            }
        }
    }

    // A measure needs to know whether φ changes, or also in which direction and by how much.
    private void Add(int component, int one, int other, bool needsChange, bool needsSize)
    {
        if (one == other || solution.Mdd.Values.Length == 1)
        {
            return;
        }

        if (needsChange && comparisons.FindPairForChange(component, one, other) is var (high, low))
        {
            found.Add(Pack(high, low));
        }

        if (needsSize && !comparisons.IsMonotoneIn(component))
        {
            found.Add(Pack(one, other));
        }
    }

    private (int, int)[] ToDistinctPairs((int High, int Low)[] neighbour)
    {
        var keys = CollectionsMarshal.AsSpan(found);
        keys.Sort();
        var count = 0;
        var isSame = true;
        foreach (var key in keys)
        {
            if (count == 0 || key != keys[count - 1])
            {
                isSame &= count < neighbour.Length && key == KeyIndex.Pack(neighbour[count].High, neighbour[count].Low);
                keys[count++] = key;
            }
        }

        return isSame && count == neighbour.Length
            ? neighbour
            : Array.ConvertAll(keys[..count].ToArray(), KeyIndex.Unpack);
    }
}
