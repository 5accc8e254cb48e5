using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>How evenly the replications contribute to a total, from the sums of their first three powers.</summary>
internal readonly record struct WeightDiagnostics(double Sum, double Squares, double Cubes)
{
    // These are rules of thumb for a sample variance that can be trusted.
    private const double MinEffectiveSize = 30, MaxShareOfVariance = 0.2;

    /// <summary>The effective sample size (Kish).</summary>
    public double EffectiveSize => Squares > 0 ? Sum / Squares * Sum : 0;

    /// <summary>About the largest contribution, or the typical one if they are alike.</summary>
    public double LargeTerm => Squares > 0 ? Cubes / Squares : 0;

    public bool IsReliable =>
        EffectiveSize >= MinEffectiveSize && LargeTerm * LargeTerm <= MaxShareOfVariance * Squares;

    public static WeightDiagnostics Of(double[][] sums, int index) =>
        new(sums.Sum(each => each[index]), sums.Sum(each => each[index + 1]), sums.Sum(each => each[index + 2]));
}

/// <summary>Reads the totals of a rare target through the jackknife, with allowances for uneven weights.</summary>
internal sealed class WeightedTotals(RareTotalsLayout layout, double[][] sums, Jackknife jackknife)
{
    // The standard error allows for this many more of the largest terms: always, and if a few decide the total.
    private const double UnseenTerms = 2, UnreliableTerms = 3;

    private const int MinMainFailures = 2 * Jackknife.MinObservations;

    private const string UnevenWarning =
        "a few runs of the importance sampling decide some values, so their standard errors are bounds; use more runs";

    private const string UnfinishedWarning =
        "some forced failures did not end, so the values may be too low; use the exact method, or --at";

    private readonly double[] sizes = Array.ConvertAll(sums, each => each[(int)RareHeader.Replications]);
    private readonly bool hasUnfinished = sums.Any(each => each[(int)RareHeader.Unfinished] > 0);
    private readonly Dictionary<int, WeightDiagnostics> diagnostics = [];

    public RareTotalsLayout Layout => layout;

    /// <summary>A bound on the relative bias of the main totals, which their standard errors include.</summary>
    public double RelativeBias => field > 0 || layout.Target.Quantity != RareQuantity.Mttf
        ? field
        : field = SumOf((int)RareHeader.Delay) / SumOf((int)RareHeader.WindowTime);

    private double Replications => field > 0 ? field : field = sizes.Sum();

    /// <summary>Returns the sum of a total over all replications, outside the jackknife.</summary>
    public double SumOf(int index) => sums.Sum(each => each[index]);

    /// <summary>
    /// Reads a total of the main paths. It varies only because some of them fail. If few do, that is negligible, and it
    /// must not make the result a bound.
    /// </summary>
    public double Read(RareHeader total) =>
        Replications - SumOf((int)RareHeader.Survivors) < MinMainFailures
            ? SumOf((int)total) / Replications
            : jackknife.ReadAverage(group => sums[group][(int)total], sizes, oneObservation: 0);

    /// <summary>Reads one of the <see cref="RareTotalsLayout.MainTotals"/>.</summary>
    public double Read(RareTotal main, int time) => Read(main, time, layout.IndexOf(main, time), isWhole: true);

    /// <summary>Reads a total that comes from the same paths as a main one.</summary>
    /// <param name="main">The main total.</param>
    /// <param name="time">The index among the times of the target.</param>
    /// <param name="index">The index of the total.</param>
    /// <param name="isWhole">Whether all those paths add to it. A small part can be precise by itself.</param>
    public double Read(RareTotal main, int time, int index, bool isWhole) =>
        Read(main, time, totals => totals[index], isWhole ? index : null);

    /// <summary>Reads a part of a main total, which a function gives from the totals of a group.</summary>
    public double ReadPart(RareTotal main, int time, Func<double[], double> total) => Read(main, time, total, null);

    private double Read(RareTotal main, int time, Func<double[], double> total, int? wholeIndex)
    {
        if (!jackknife.IsRecording)
        {
            return jackknife.ReadAverage(_ => 0, sizes, oneObservation: 0);
        }

        var mainIndex = layout.IndexOf(main, time);
        if (!diagnostics.TryGetValue(mainIndex, out var weights))
        {
            diagnostics[mainIndex] = weights = WeightDiagnostics.Of(sums, mainIndex);
        }

        // Without any observation, nothing is known of the weight that one would have.
        var scale = wholeIndex is { } index && weights.Sum > 0 ? SumOf(index) / weights.Sum : 1;
        var oneObservation = weights.Sum > 0 ? scale * weights.LargeTerm / Replications : double.PositiveInfinity;
        var bias = RelativeBias * weights.Sum / Replications;
        var allowance = wholeIndex is null ? 0 : UnseenTerms * oneObservation + bias;
        if (hasUnfinished)
        {
            jackknife.WarnIfBound(UnfinishedWarning);
            allowance = double.PositiveInfinity;
        }
        else if (!weights.IsReliable)
        {
            jackknife.WarnIfBound(UnevenWarning);
            allowance = UnreliableTerms * oneObservation + scale * Math.Sqrt(weights.Squares) / Replications;
        }

        return jackknife.ReadAverage(group => total(sums[group]), sizes, oneObservation, allowance);
    }
}
