namespace ReliabilityDsl.Engine.Uncertainty;

/// <summary>
/// Estimates the statistics of one row from two or more replicates. The standard errors come from the jackknife over
/// the replicates, because the draws within one are not independent.
/// </summary>
internal sealed class RowEstimator
{
    /// <summary>A standard deviation below this fraction of the mean is only the rounding of doubles.</summary>
    private const double RoundingError = 1e-13;

    private readonly DrawDesign design;
    private readonly RowSummary[] summaries;
    private readonly int[] sizes;
    private readonly double scale;
    private readonly double drawCount;
    private readonly double mean;

    // Each of these has the average without one replicate at that replicate's index, and the full average at its end.
    private readonly double[] variances;
    private readonly double[] noises;

    public RowEstimator(DrawDesign design, ReplicateSummary[] replicates, int row)
    {
        this.design = design;
        summaries = Array.ConvertAll(replicates, replicate => new RowSummary(design, replicate.Numbers, row));
        sizes = Array.ConvertAll(replicates, replicate => 2 * design.PairCount(replicate.Index));
        scale = design.Rows[row].Scale;
        drawCount = sizes.Sum(size => (double)size);
        UndefinedShare = summaries.Sum(summary => summary.UndefinedDraws) / drawCount;
        mean = UndefinedShare > 0 ? double.NaN : Average(i => sizes[i] * summaries[i].Mean)[^1];
        var shifts = Average(i => sizes[i] * (summaries[i].Mean - mean));
        var squares = Average(i => summaries[i].SquaredDeviations + sizes[i] * Square(summaries[i].Mean - mean));
        noises = Average(i => summaries[i].Noise);
        variances = [.. squares.Select((square, i) => square - Square(shifts[i]))];

        // The deviations are from the estimated mean, so their average lacks the variance of that estimate.
        var varianceOfMean = Square(Jackknife(shifts).StandardError);
        variances = Array.ConvertAll(variances, variance => variance + varianceOfMean);
        Mean = (mean * scale, Math.Sqrt(varianceOfMean) * scale);
    }

    /// <summary>The share of the draws in which the row has no value.</summary>
    public double UndefinedShare { get; }

    public (double Value, double StandardError) Mean { get; }

    /// <summary>The share of the variance of the draws that is the error of their simulations.</summary>
    public double NoiseShare => noises[^1] == 0 ? 0 : Math.Min(1, noises[^1] / variances[^1]);

    private bool IsConstant => variances[^1] <= Square(RoundingError * mean);

    private static (double Value, double StandardError) Undefined => (double.NaN, double.NaN);

    /// <summary>The standard deviation, without the noise of simulations.</summary>
    public (double Value, double StandardError) StandardDeviation()
    {
        if (IsConstant)
        {
            return (0, 0);
        }

        // Where the variance is within its own error of 0, the square root is too steep for the delta method.
        var (variance, error) = Jackknife([.. variances.Select((total, i) => total - noises[i])]);
        var deviation = Math.Sqrt(Math.Max(variance, 0));
        return (deviation * scale, error == 0 ? 0 : scale * error / Math.Max(2 * deviation, Math.Sqrt(error)));
    }

    public (double Value, double StandardError) Quantile(int index) => UndefinedShare > 0
        ? Undefined
        : design.Sketch.Estimate(
            index, design.Quantiles[index], [.. summaries.Select((summary, i) => (summary.Sketch, sizes[i]))]);

    public (double Value, double StandardError) FirstRankShare() => Jackknife(Average(i => summaries[i].FirstRanks));

    /// <summary>
    /// The first-order Sobol index. Half the mean squared difference of two draws that share the parameter is the
    /// variance that remains when it is known (Jansen, 1999). The noise of simulations is part of both variances.
    /// </summary>
    public (double Value, double StandardError) VarianceShare(int parameter)
    {
        if (IsConstant)
        {
            return (0, 0);
        }

        if (!(variances[^1] > noises[^1]))
        {
            return Undefined;
        }

        var remaining = Average(i => summaries[i].SquaredDifferences[parameter]);
        var (share, error) = Jackknife(
            [.. variances.Select((variance, i) => (variance - remaining[i]) / (variance - noises[i]))]);
        return (Math.Clamp(share, 0, 1), error);
    }

    private static double Square(double x) => x * x;

    private static (double Value, double StandardError) Jackknife(double[] estimates)
    {
        var count = estimates.Length - 1;
        var partial = new ArraySegment<double>(estimates, 0, count);
        var centre = partial.Average();
        return (estimates[^1], Math.Sqrt(partial.Sum(estimate => Square(estimate - centre)) * (count - 1) / count));
    }

    // The average for one draw, given the sum in each replicate.
    private double[] Average(Func<int, double> getSum)
    {
        double[] sums = [.. Enumerable.Range(0, sizes.Length).Select(getSum)];
        var total = sums.Sum();
        return [.. sums.Select((sum, i) => (total - sum) / (drawCount - sizes[i])), total / drawCount];
    }
}
