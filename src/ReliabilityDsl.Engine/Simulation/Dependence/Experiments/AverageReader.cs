using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>What the replications of an experiment may have failed to observe.</summary>
/// <param name="Weight">The weight of one independent observation: 1, or a time average's correlation time.</param>
/// <param name="FailureWeight">What one more failure would add to a total of failures.</param>
internal sealed record ObservationScale(double Weight, double FailureWeight)
{
    public static ObservationScale Unit { get; } = new(1, 1);

    /// <summary>The weight that every average may lack, because a state of a component is rare.</summary>
    public double MissedWeight { get; init; }

    /// <summary>The amount that every total of failures may lack.</summary>
    public double MissedFailures { get; init; }
}

/// <summary>
/// Reads averages of totals through the jackknife. Their weights are those of one of the two histograms of φ. If there
/// are no sums, every average is 1.
/// </summary>
internal sealed class AverageReader(
    DependentTotalsLayout layout, double[][] sums, int offset, Jackknife jackknife, ObservationScale scale)
{
    // A difference counts only as far as it exceeds this many of its standard errors.
    private const double SignificantErrors = 3;

    private readonly double[] weights = Array.ConvertAll(sums, totals => Sum(Histogram(layout, totals, offset)));

    /// <summary>The value of φ for which a total is 1.</summary>
    public double OutputScale { get; } = layout.Graph.OutputScale.ToDouble();

    /// <summary>How different another value of φ could be. A pilot sample may have found only one value.</summary>
    public double OutputRange { get; } =
        layout.Query.SystemValues is [_] && layout.Graph.Structure.Root.Bounds is { } bounds
            ? (bounds.High - bounds.Low).ToDouble()
            : (layout.Query.SystemValues[^1] - layout.Query.SystemValues[0]).ToDouble();

    private double TotalWeight => field > 0 ? field : field = weights.Sum();

    /// <summary>Returns the weight of all observations in the totals of one time point or period.</summary>
    public static double WeightOf(DependentTotalsLayout layout, ReadOnlySpan<double> totals) =>
        Sum(Histogram(layout, totals, offset: 0));

    public double UpWeight(double[] totals, int level) =>
        Sum(Histogram(layout, totals, offset)[layout.Bins.BinOfLevel(level)..]);

    public double DownWeight(double[] totals, int level) =>
        Sum(Histogram(layout, totals, offset)[..layout.Bins.BinOfLevel(level)]);

    /// <param name="total">Gives the total from the sums of one group.</param>
    /// <param name="range">The most that the averaged quantity can differ in a state that was not observed.</param>
    /// <param name="bias">Gives a bound on the bias of the average.</param>
    public double Read(Func<double[], double> total, double range, Func<double>? bias = null) => sums.Length == 0
        ? 1
        : jackknife.ReadAverage(
            group => total(sums[group]),
            weights,
            range * scale.Weight / TotalWeight,
            range * scale.MissedWeight / TotalWeight + (jackknife.IsRecording ? bias?.Invoke() ?? 0 : 0));

    // The clamp prevents rounding from making a probability, or a difference of two, larger than 1.
    public double ReadProbability(Func<double[], double> total) => Read(
        totals => Sum(Histogram(layout, totals, offset)) is var weight ? Math.Clamp(total(totals), -weight, weight) : 0,
        range: 1);

    public double ReadOutput(Func<double[], double> total) =>
        Read(totals => OutputScale * total(totals), OutputRange, () => layout.Bins.RoundingError);

    public double ReadFrequency(Func<double[], double> total) => sums.Length == 0
        ? 1
        : jackknife.ReadAverage(
            group => total(sums[group]),
            weights,
            scale.FailureWeight / TotalWeight,
            scale.MissedFailures / TotalWeight);

    /// <summary>Returns an average over all groups, outside the jackknife.</summary>
    public double Average(Func<double[], double> total) => sums.Sum(total) / TotalWeight;

    /// <summary>Returns how far the absolute value of an average is beyond its random error.</summary>
    public double SignificantPart(Func<double[], double> total)
    {
        var error = Math.Sqrt(SumOfSquares(total)) / TotalWeight;
        return Math.Max(Math.Abs(Average(total)) - SignificantErrors * error, 0);
    }

    /// <summary>
    /// Returns how much one typical outage at a level adds to its unavailability. Outages are a compound Poisson
    /// process, whose variance divided by its mean is their length-biased mean duration.
    /// </summary>
    public double OneOutage(int level)
    {
        var down = Average(totals => DownWeight(totals, level));
        var rarer = Math.Min(down, 1 - down);
        return rarer > 0 ? SumOfSquares(totals => DownWeight(totals, level)) / TotalWeight / TotalWeight / rarer : 0;
    }

    private static ReadOnlySpan<double> Histogram(
        DependentTotalsLayout layout, ReadOnlySpan<double> totals, int offset) =>
        totals.Slice(offset + TimePointTotalsLayout.HistogramOffset, layout.Bins.BinCount);

    private double SumOfSquares(Func<double[], double> total)
    {
        var average = Average(total);
        return sums.Select((totals, group) => Math.Pow(total(totals) - average * weights[group], 2)).Sum();
    }

    private static double Sum(ReadOnlySpan<double> terms)
    {
        var sum = 0.0;
        foreach (var term in terms)
        {
            sum += term;
        }

        return sum;
    }
}
