using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Replications;

/// <summary>
/// Decides how many replications to run at first, and when a <see cref="StoppingRule"/> checks them. The factors in
/// this class were chosen by experience.
/// </summary>
internal static class SampleSize
{
    /// <summary>The limit on the work of one shard, which is about a day on one core.</summary>
    public const double MaxSteps = 1e13;

    /// <summary>Sequential sampling starts at the default number divided by this, and grows by this at most.</summary>
    public const int MaxGrowth = 16;

    // The limit is a few minutes if the user did not choose the number of replications.
    private const double MaxDefaultSteps = 5e10;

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

    /// <summary>Returns the number of replications at which the standard errors are checked next.</summary>
    public static long NextCheckpoint(long replications, double predicted) => (long)(predicted > 2 * replications
        ? Math.Min(CheckpointFraction * predicted, (double)MaxGrowth * replications)
        : predicted);

    public static LimitException WorkLimit(FormattableString work, string advice) =>
        new($"{FormattableString.Invariant(work)} would exceed the limit on the work of a simulation{advice}");
}
