using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// A demand that takes several values, each with a probability. The root of the MDD is then the supply, and not φ. Each
/// function of φ becomes a reward on the ranks of the supply, so one pass over the MDD serves all values of the demand.
/// </summary>
/// <param name="supplies">The values of the supply, in ascending order.</param>
/// <param name="curves">φ for each value of the demand, with probabilities that sum to 1.</param>
/// <param name="levels">The levels of the query.</param>
internal sealed class DemandMixture(
    Rational[] supplies, (DemandCurve Curve, double Probability)[] curves, Rational[] levels)
{
    private bool? isStrictlyIncreasing;

    /// <summary>Whether φ changes whenever the supply does.</summary>
    public bool IsStrictlyIncreasing => isStrictlyIncreasing ??=
        Array.TrueForAll(curves, each => each.Curve.Whole.First == 1 && each.Curve.Whole.Last == supplies.Length - 1);

    /// <summary>By level and rank: the probability that this rank is the lowest at which φ reaches the level.</summary>
    public double[][] AvailabilityIncrements => field ??= [.. levels.Select((_, level) =>
    {
        var masses = new double[supplies.Length + 1];
        Array.ForEach(curves, each => masses[each.Curve.LevelRanks[level]] += each.Probability);
        return masses;
    })];

    /// <summary>P(φ ≥ m), by level and rank.</summary>
    public double[][] Availability =>
        field ??= Array.ConvertAll(AvailabilityIncrements, x => CumulativeSums.Compute(x));

    /// <summary>P(φ &lt; m), by level and rank.</summary>
    public double[][] Unavailability => field ??= Array.ConvertAll(AvailabilityIncrements, x => SumAbove(x, 0));

    /// <summary>For each rank, the increase of the mean of φ from the rank before.</summary>
    public double[] MeanIncrements => field ??= SumRises(curve => curve.Whole);

    /// <summary>The mean of φ, by rank.</summary>
    public double[] Mean => field ??= CumulativeSums.Compute(
        [curves.Sum(each => each.Probability * each.Curve[0].ToDouble()), .. MeanIncrements[1..]]);

    /// <summary>E max(0, m − φ), by level and rank.</summary>
    public double[][] Shortfall => field ??= [.. levels.Select((value, level) => SumAbove(
        SumRises(curve => curve.UpTo(level)),
        curves.Where(each => each.Curve.LevelRanks[level] == supplies.Length)
            .Sum(each => each.Probability * (value - each.Curve[^1]).ToDouble())))];

    private RangeWeights Rises => field ??= new(
        supplies.Length, curves.Select(each => (each.Curve.Whole.First, each.Curve.Whole.Last, each.Probability)));

    /// <summary>P(φ = value), by rank.</summary>
    public double[] Probability(Rational value)
    {
        var ranges = new RangeWeights(supplies.Length, curves.Select(each => (
            each.Curve.FirstRankAbove(value, orEqual: true),
            each.Curve.FirstRankAbove(value, orEqual: false) - 1,
            each.Probability)));
        return [.. supplies.Select((_, rank) => ranges.Overlapping(rank, rank))];
    }

    /// <summary>The probability that φ differs between two ranks.</summary>
    public double ProbabilityOfChange(int one, int other) =>
        one == other ? 0 : Rises.Overlapping(Math.Min(one, other) + 1, Math.Max(one, other));

    /// <summary>The probability that φ falls below a level when the supply changes its rank.</summary>
    public double ProbabilityOfCrossing(int before, int after, int level) => before <= after
        ? 0
        : Math.Max(0, Availability[level][before] < Unavailability[level][after]
            ? Availability[level][before] - Availability[level][after]
            : Unavailability[level][after] - Unavailability[level][before]);

    // For each index, the start plus the terms after that index.
    private static double[] SumAbove(double[] terms, double start)
    {
        var sums = new double[terms.Length];
        for (var i = terms.Length - 1; i >= 0; i--)
        {
            sums[i] = start;
            start += terms[i];
        }

        return sums;
    }

    private double[] SumRises(Func<DemandCurve, DemandCurve.Rise> riseOf)
    {
        var increments = new double[supplies.Length];
        var slopes = new List<(int, int, double)>();
        foreach (var (curve, probability) in curves)
        {
            if (riseOf(curve) is var rise && rise.First <= rise.Last)
            {
                increments[rise.First] += probability * rise.FirstStep;
                increments[rise.Last] += probability * rise.LastStep;
                slopes.Add((rise.First + 1, rise.Last - 1, probability * rise.Slope));
            }
        }

        var ranges = new RangeWeights(supplies.Length, slopes);
        for (var rank = 1; rank < increments.Length; rank++)
        {
            increments[rank] += ranges.Overlapping(rank, rank) * (supplies[rank] - supplies[rank - 1]).ToDouble();
        }

        return increments;
    }

    /// <summary>Ranges of ranks with positive weights.</summary>
    private sealed class RangeWeights
    {
        private readonly double[] startedBy, startedAfter, endedBefore, endedFrom;

        public RangeWeights(int rankCount, IEnumerable<(int First, int Last, double Weight)> ranges)
        {
            var starts = new double[rankCount + 1];
            var ends = new double[rankCount + 1];
            foreach (var (first, last, weight) in ranges.Where(range => range.First <= range.Last))
            {
                starts[first] += weight;
                ends[last + 1] += weight;
            }

            startedBy = CumulativeSums.Compute(starts);
            startedAfter = SumAbove(starts, 0);
            endedBefore = CumulativeSums.Compute(ends);
            endedFrom = SumAbove(ends, 0);
        }

        /// <summary>The weight of those that include some of these ranks. It subtracts as little as it can.</summary>
        public double Overlapping(int first, int last) => Math.Max(0, endedBefore[first] <= startedAfter[last]
            ? startedBy[last] - endedBefore[first]
            : endedFrom[first] - startedAfter[last]);
    }
}
