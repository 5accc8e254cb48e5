namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// φ as a function of a supply, for one value of a demand. It is constant, then rises linearly or in one step, and is
/// then constant again. A binary search over the ranks of the supply finds these parts.
/// </summary>
/// <param name="supplies">The values of the supply, in ascending order.</param>
/// <param name="output">Returns φ for a value of the supply.</param>
/// <param name="levels">The levels of the query.</param>
internal sealed class DemandCurve(Rational[] supplies, Func<Rational, Rational> output, Rational[] levels)
{
    /// <summary>For each level, the lowest rank at which φ reaches it, or the number of ranks.</summary>
    public int[] LevelRanks => field ??= Array.ConvertAll(levels, level => FirstRankAbove(level, orEqual: true));

    public Rise Whole => field ??= FindWholeRise();

    private Rise?[] Capped => field ??= new Rise?[levels.Length];

    public Rational this[Index rank] => output(supplies[rank]);

    /// <summary>The rise of min(φ, level).</summary>
    public Rise UpTo(int level) => Capped[level] ??= LevelRanks[level] == supplies.Length
        ? Whole
        : CreateRise(Whole.First, LevelRanks[level], levels[level]);

    public int FirstRankAbove(Rational value, bool orEqual)
    {
        var low = 0;
        for (var high = supplies.Length; low < high;)
        {
            var middle = (low + high) / 2;
            if (this[middle].CompareTo(value) > (orEqual ? -1 : 0))
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }

    // Most curves rise at one end or at both, which saves the search.
    private Rise FindWholeRise()
    {
        var bottom = this[0];
        var top = this[^1];
        var first = supplies.Length > 1 && this[1] > bottom ? 1 : FirstRankAbove(bottom, orEqual: false);
        var last = supplies.Length > 1 && this[^2] < top ? supplies.Length - 1 : FirstRankAbove(top, orEqual: true);
        return CreateRise(first, last, top);
    }

    private Rise CreateRise(int first, int last, Rational top)
    {
        if (first > last)
        {
            return new Rise(1, 0, 0, 0, 0);
        }

        var slope = last - first < 2 ? 0 : (this[first + 1] - this[first]) / (supplies[first + 1] - supplies[first]);
        var firstStep = first == last ? 0 : this[first] - this[0];
        return new Rise(first, last, firstStep.ToDouble(), slope.ToDouble(), (top - this[last - 1]).ToDouble());
    }

    /// <summary>The ranks at which φ is above its value at the rank before. There are none if First > Last.</summary>
    /// <param name="First">The first such rank.</param>
    /// <param name="Last">The last such rank.</param>
    /// <param name="FirstStep">The increase at the first rank, or 0 if that is also the last.</param>
    /// <param name="Slope">The increase per unit of supply at the ranks in between.</param>
    /// <param name="LastStep">The increase at the last rank.</param>
    internal sealed record Rise(int First, int Last, double FirstStep, double Slope, double LastStep);
}
