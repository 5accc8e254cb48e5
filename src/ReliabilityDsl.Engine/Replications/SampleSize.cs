using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Replications;

/// <summary>
/// Decides how many replications to run. With a requested precision this is sequential sampling: the standard errors so
/// far predict the number that is needed. The factors in this class were chosen by experience.
/// </summary>
internal static class SampleSize
{
    // The limit for one shard is about a day on one core. It is a few minutes if the user did not choose the number.
    private const double MaxSteps = 1e13;
    private const double MaxDefaultSteps = 5e10;

    // Sequential sampling starts with the default number divided by this, and grows by at most this factor at a time.
    private const int MaxGrowth = 16;
    private const double MinGrowth = 1.15;
    private const double SafetyMargin = 1.05;

    // This growth is assumed where the standard error does not predict one reliably.
    private const double UncertainGrowth = 4;

    // A prediction of more than twice the current number is uncertain, so it is checked again at this fraction.
    private const double CheckpointFraction = 0.75;

    /// <summary>Returns the number of replications of all shards, before any are added for precision.</summary>
    /// <exception cref="LimitException">The replications would take too long.</exception>
    public static long Initial(Experiment experiment, ReplicationSettings settings, int shardCount)
    {
        var count = settings.Precision is null
            ? settings.Replications ?? experiment.DefaultReplications
            : Math.Max(settings.Replications ?? experiment.DefaultReplications / MaxGrowth, GroupTotals.MaxGroups);
        var steps = experiment.StepsPerReplication;
        double countPerShard = (count - 1) / shardCount + 1;
        return countPerShard * steps <= (settings.Replications is null ? MaxDefaultSteps : MaxSteps)
            ? count
            : throw WorkLimit($"{count} runs of {steps:G2} steps each", "; ask for fewer runs or a shorter time");
    }

    /// <summary>Predicts the number of replications that gives every finite estimate the precision.</summary>
    /// <returns>Null if the estimates already have the precision.</returns>
    /// <exception cref="LimitException">The replications would take too long.</exception>
    public static double? ForPrecision(
        double precision, IEnumerable<StatisticalEstimate> estimates, long replications, double stepsPerReplication)
    {
        // A standard error falls as 1 / √n, and a bound falls as 1 / n.
        double growth = 0, certainGrowth = 0;
        foreach (var estimate in estimates.Where(each => double.IsFinite(each.Value) && each.StandardError > precision))
        {
            var ratio = estimate.StandardError / precision;
            var factor = estimate.IsBound ? ratio : ratio * ratio;
            growth = Math.Max(growth, double.IsInfinity(ratio) ? UncertainGrowth : factor);
            certainGrowth = Math.Max(certainGrowth, estimate.IsBound ? Math.Min(factor, UncertainGrowth) : factor);
        }

        if (certainGrowth * replications * stepsPerReplication > MaxSteps)
        {
            throw WorkLimit($"a precision of {precision} needs about {growth * replications:G2} runs, which", "");
        }

        return growth == 0 ? null : Math.Ceiling(replications * Math.Max(SafetyMargin * growth, MinGrowth));
    }

    /// <summary>Returns the number of replications at which the standard errors are checked next.</summary>
    public static long NextCheckpoint(long replications, double predicted) => (long)(predicted > 2 * replications
        ? Math.Min(CheckpointFraction * predicted, (double)MaxGrowth * replications)
        : predicted);

    private static LimitException WorkLimit(FormattableString work, string advice) =>
        new($"{FormattableString.Invariant(work)} would exceed the limit on the work of a simulation{advice}");
}
