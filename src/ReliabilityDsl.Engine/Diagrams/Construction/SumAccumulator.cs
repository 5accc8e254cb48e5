namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// The accumulator for a sum. Its state is the partial sum, as an integer multiple of the granularity of the terms.
/// </summary>
internal sealed class SumAccumulator : OperandAccumulator
{
    // The largest sum must have fewer bits than this, so that adding two sums cannot overflow a long.
    private const int MaxSumBits = 62;

    private readonly MddManager manager;
    private readonly OuterFunction outer;
    private readonly Rational granularity;
    private readonly long[][] termValues;

    // The outer function is constant for totals up to the floor, and for totals from the ceiling.
    private readonly long floor;
    private readonly long ceiling;
    private readonly Dictionary<long, int> terminalsByTotal = [];

    // The bounds on the sum of the terms that have not been read.
    private long minRemaining;
    private long maxRemaining;
    private KeyIndex partialSums = new();

    private SumAccumulator(MddManager manager, Rational[][] values, Rational granularity, OuterFunction outer)
    {
        this.manager = manager;
        this.granularity = granularity;
        this.outer = outer;
        termValues = Array.ConvertAll(
            values, term => Array.ConvertAll(term, value => (long)(value / granularity).Numerator));
        minRemaining = termValues.Sum(term => term[0]);
        maxRemaining = termValues.Sum(term => term[^1]);
        var saturation = outer.FindSaturationPoints(minRemaining, maxRemaining, granularity);
        floor = (long)saturation.Floor;
        ceiling = (long)saturation.Ceiling;
        partialSums.GetOrAdd(0);
    }

    /// <summary>Creates the accumulator, or returns null if the sums do not fit in 64-bit integers.</summary>
    /// <param name="manager">The manager that creates the terminals.</param>
    /// <param name="values">For each term, its values in ascending order.</param>
    /// <param name="outer">The function that is applied to the total.</param>
    public static SumAccumulator? TryCreate(MddManager manager, Rational[][] values, OuterFunction outer)
    {
        var granularity = CommonGranularity.Find(values);
        var magnitudes = Array.ConvertAll(values, term => Rational.Max(term[0].Abs(), term[^1].Abs()));
        var fits = (Phi.Sum(magnitudes) / granularity).BitLength < MaxSumBits;
        return fits ? new SumAccumulator(manager, values, granularity, outer) : null;
    }

    public override int Advance(int operand, int[] states, int[] ranks)
    {
        var term = termValues[operand];
        var sums = partialSums.Keys;
        var nextSums = new KeyIndex();
        minRemaining -= term[0];
        maxRemaining -= term[^1];
        for (var i = 0; i < states.Length; i++)
        {
            if (states[i] < 0)
            {
                continue;
            }

            var sum = sums[states[i]] + term[ranks[i]];
            if (sum + maxRemaining <= floor)
            {
                states[i] = GetTerminal(floor);
            }
            else if (sum + minRemaining >= ceiling)
            {
                states[i] = GetTerminal(ceiling);
            }
            else
            {
                states[i] = minRemaining == maxRemaining ? GetTerminal(sum + minRemaining) : nextSums.GetOrAdd(sum);
            }
        }

        partialSums = nextSums;
        return nextSums.Count;
    }

    private int GetTerminal(long total)
    {
        if (!terminalsByTotal.TryGetValue(total, out var terminal))
        {
            terminalsByTotal[total] = terminal = manager.GetTerminal(outer.Evaluate(total * granularity));
        }

        return terminal;
    }
}
