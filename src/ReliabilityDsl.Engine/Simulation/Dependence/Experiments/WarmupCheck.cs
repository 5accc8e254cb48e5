using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// Tests whether the replications of a <see cref="TimeAverageRunner"/> had forgotten their start. It compares every
/// average in the early part of the period with the same average in the rest.
/// </summary>
internal sealed class WarmupCheck(DependentTotalsLayout layout, double[][] sums)
{
    /// <summary>The highest probabilities of a false alarm, in a simulation and in a pilot.</summary>
    public const double FinalSignificance = 1e-4, PilotSignificance = 1e-2;

    // A smaller relative difference is rounding error.
    private const double RoundingTolerance = 1e-8;

    private readonly double[] earlyWeights = Array.ConvertAll(sums, totals => AverageReader.WeightOf(layout, totals));

    private readonly double[] lateWeights =
        Array.ConvertAll(sums, totals => AverageReader.WeightOf(layout, totals.AsSpan(layout.TotalCount)));

    /// <summary>Returns the totals of the whole period, from all totals of a group.</summary>
    public static double[] AddPeriods(DependentTotalsLayout layout, double[] sums) =>
        [.. Enumerable.Range(0, layout.TotalCount).Select(index => sums[index] + sums[layout.TotalCount + index])];

    /// <summary>Returns the time in a state and the entries into it, from the totals of each group's period.</summary>
    public static (double Time, double Entries) SumState(
        DependentTotalsLayout layout, double[][] totals, KernelComponent component, int state)
    {
        var index = layout.Find(TotalsPart.States, component.SystemIndex) + state;
        return (totals.Sum(each => each[index]), totals.Sum(each => each[index + component.States.Length]));
    }

    /// <summary>Returns the reason to think that the warm-up was too short, or null.</summary>
    public string? FindProblem(double significance)
    {
        var offset = TimeAverageRunner.AbsorptionOffset(layout);
        if (AbsorptionCheck.FindUnsettled(layout.Query.System, i => sums.Sum(totals => totals[offset + i])) is { } late)
        {
            return $"in some runs '{late.Name}' could still change its state for good after it";
        }

        var limit = StudentT.TwoSidedQuantile(significance / layout.TotalCount, sums.Length - 1);
        var hasDrift = sums.Length > 1 && Enumerable.Range(0, layout.TotalCount).Any(index => Drifts(index, limit));
        return hasDrift ? "the averages still change after it" : null;
    }

    private static double Variance(double[] values)
    {
        var mean = values.Average();
        return values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1);
    }

    private bool Drifts(int index, double limit)
    {
        double[] early = [.. sums.Select((totals, group) => totals[index] / earlyWeights[group])];
        double[] late = [.. sums.Select((totals, group) => totals[layout.TotalCount + index] / lateWeights[group])];
        double[] differences = [.. early.Zip(late, (first, second) => first - second)];

        // The early part may have missed a rare event, and then shows too little variance. The late part predicts it.
        var variance = Math.Max(Variance(differences), Variance(late) / TimeAverageRunner.EarlyFraction);
        var tolerance = limit * Math.Sqrt(variance / sums.Length) + RoundingTolerance * late.Max(Math.Abs);
        return Math.Abs(differences.Average()) > tolerance;
    }
}
