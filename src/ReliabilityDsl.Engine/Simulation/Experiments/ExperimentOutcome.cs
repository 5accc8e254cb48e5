using ReliabilityDsl.Engine.Simulation.Estimation;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>All the runs of one experiment, and their rows. The runs are made here, or joined from shards.</summary>
internal sealed record ExperimentOutcome(GroupTotals Totals, List<Result> Rows, bool WasInterrupted)
{
    // For each shard: about a day on one core; and a few minutes, for runs that nobody asked for by number.
    private const double MostSteps = 1e13, MostDefaultSteps = 5e10;

    public static ExperimentOutcome Run(Experiment experiment, SimulationOptions settings)
    {
        var runs = RunsOf(experiment, settings, shards: 1);
        var schedule = new ReplicationPlan(experiment, runs);
        var (crew, totals, goal) = (new ReplicationScheduler(experiment, schedule, settings), new GroupTotals(schedule.Groups), (double)runs);
        while (true)
        {
            foreach (var leg in schedule.Legs(totals.Replications, runs).TakeWhile(_ => !crew.WasInterrupted))
            {
                Array.ForEach(crew.Run(leg, goal), tally => totals.TryAdd(tally));
            }

            var rows = experiment.Estimate(totals.Sums);
            goal = crew.WasInterrupted || settings.Precision is not { } precision ? 0 : RunsFor(precision, rows, runs, experiment.StepsPerReplication);
            if (goal == 0)
            {
                return new ExperimentOutcome(totals, rows, crew.WasInterrupted);
            }

            // A goal that is far off is uncertain, so it is looked at again before it is reached.
            runs = (long)(goal > 2 * runs ? Math.Min(0.75 * goal, 16.0 * runs) : goal);
        }
    }

    /// <exception cref="OperationCanceledException">Part of a shard is of no use.</exception>
    public static ShardContribution RunShard(Experiment experiment, SimulationOptions settings, Shard shard)
    {
        var runs = RunsOf(experiment, settings, shard.Count);
        var schedule = new ReplicationPlan(experiment, runs);
        var stretches = schedule.Legs(0, runs).SelectMany(leg => leg).Where(stretch => stretch.Runs > 0);
        var own = shard.ContiguousPartOf([.. stretches.OrderBy(stretch => stretch.Group)]);
        var tallies = new ReplicationScheduler(experiment, schedule, settings).Run(own, own.Sum(stretch => stretch.Runs));
        settings.Cancellation.ThrowIfCancellationRequested();

        // The stretches of a group that an earlier shard began stay apart, to be added in the order of a single run.
        var totals = new GroupTotals(schedule.Groups);
        var apart = Array.FindAll(tallies, tally => !totals.TryAdd(tally));
        return new ShardContribution(runs, [.. apart, .. totals.Begun]);
    }

    /// <returns>Null unless the contributions hold each run of this experiment once.</returns>
    public static ExperimentOutcome? MergeShards(Experiment experiment, ShardContribution[] contributions)
    {
        var totals = new GroupTotals(GroupTotals.MaxGroups);
        var fit = contributions.SelectMany(contribution => contribution.Totals).OrderBy(tally => tally.First).All(tally =>
            tally.Group is >= 0 and < GroupTotals.MaxGroups && tally.Sums.Length == experiment.TotalCount && totals.TryAdd(tally));
        return fit && Array.TrueForAll(contributions, contribution => contribution.TotalReplications == totals.Replications)
            ? new ExperimentOutcome(totals, experiment.Estimate(totals.Sums), WasInterrupted: false)
            : null;
    }

    private static long RunsOf(Experiment experiment, SimulationOptions settings, int shards)
    {
        var runs = settings.Precision is null
            ? settings.Runs ?? experiment.DefaultReplications
            : Math.Max(settings.Runs ?? experiment.DefaultReplications / 16, GroupTotals.MaxGroups);
        return (double)((runs - 1) / shards + 1) * experiment.StepsPerReplication <= (settings.Runs is null ? MostDefaultSteps : MostSteps)
            ? runs
            : throw new LimitException(FormattableString.Invariant(
                $"{runs} runs of {experiment.StepsPerReplication:G2} steps would pass the limit on a simulation; ask for fewer runs or less time"));
    }

    // A standard error falls as the root of the runs, and a bound as the runs. A row with no finite value is not waited for.
    private static double RunsFor(double precision, List<Result> rows, long runs, double steps)
    {
        var (growth, sure) = (0.0, 0.0);
        foreach (var row in rows.Where(row => double.IsFinite(row.Value) && row.StandardError > precision))
        {
            var ratio = row.StandardError!.Value / precision;
            growth = Math.Max(growth, double.IsInfinity(ratio) ? 4 : row.IsBound ? ratio : ratio * ratio);
            sure = Math.Max(sure, row.IsBound ? Math.Min(ratio, 4) : ratio * ratio);
        }

        return sure * runs * steps > MostSteps
            ? throw new LimitException(FormattableString.Invariant(
                $"a precision of {precision} needs about {growth * runs:G2} runs, which passes the limit on the work of a simulation"))
            : growth == 0 ? 0 : Math.Ceiling(runs * Math.Max(1.05 * growth, 1.15));
    }
}

/// <summary>What one shard adds to one experiment.</summary>
/// <param name="TotalReplications">Of all shards together.</param>
/// <param name="Totals">Its own.</param>
internal sealed record ShardContribution(long TotalReplications, ReplicationTotals[] Totals);
