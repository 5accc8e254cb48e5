using ReliabilityDsl.Engine.Simulation.Estimation;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>All the runs of one experiment, and their rows. The runs are made here, or joined from shards.</summary>
internal sealed record Campaign(GroupTotals Totals, List<Result> Rows, bool WasInterrupted)
{
    // For each shard: about a day on one core; and a few minutes, for runs that nobody asked for by number.
    private const double MostSteps = 1e13, MostDefaultSteps = 5e10;

    public static Campaign Run(Experiment experiment, SimulationOptions settings)
    {
        var runs = RunsOf(experiment, settings, shards: 1);
        var schedule = new Schedule(experiment, runs);
        var (crew, totals, goal) = (new Crew(experiment, schedule, settings), new GroupTotals(schedule.Groups), (double)runs);
        while (true)
        {
            foreach (var leg in schedule.Legs(totals.Runs, runs).TakeWhile(_ => !crew.WasInterrupted))
            {
                Array.ForEach(crew.Run(leg, goal), tally => totals.TryAdd(tally));
            }

            var rows = experiment.Estimate(totals.Sums);
            goal = crew.WasInterrupted || settings.Precision is not { } precision ? 0 : RunsFor(precision, rows, runs, experiment.Steps);
            if (goal == 0)
            {
                return new Campaign(totals, rows, crew.WasInterrupted);
            }

            // A goal that is far off is uncertain, so it is looked at again before it is reached.
            runs = (long)(goal > 2 * runs ? Math.Min(0.75 * goal, 16.0 * runs) : goal);
        }
    }

    /// <exception cref="OperationCanceledException">Part of a shard is of no use.</exception>
    public static Contribution RunShard(Experiment experiment, SimulationOptions settings, Shard shard)
    {
        var runs = RunsOf(experiment, settings, shard.Count);
        var schedule = new Schedule(experiment, runs);
        var stretches = schedule.Legs(0, runs).SelectMany(leg => leg).Where(stretch => stretch.Runs > 0);
        var own = shard.PartOf([.. stretches.OrderBy(stretch => stretch.Group)]);
        var tallies = new Crew(experiment, schedule, settings).Run(own, own.Sum(stretch => stretch.Runs));
        settings.Cancellation.ThrowIfCancellationRequested();

        // The stretches of a group that an earlier shard began stay apart, to be added in the order of a single run.
        var totals = new GroupTotals(schedule.Groups);
        var apart = Array.FindAll(tallies, tally => !totals.TryAdd(tally));
        return new Contribution(runs, [.. apart, .. totals.Begun]);
    }

    /// <returns>Null unless the contributions hold each run of this experiment once.</returns>
    public static Campaign? Join(Experiment experiment, Contribution[] contributions)
    {
        var totals = new GroupTotals(GroupTotals.MostGroups);
        var fit = contributions.SelectMany(contribution => contribution.Tallies).OrderBy(tally => tally.First).All(tally =>
            tally.Group is >= 0 and < GroupTotals.MostGroups && tally.Sums.Length == experiment.Width && totals.TryAdd(tally));
        return fit && Array.TrueForAll(contributions, contribution => contribution.AllRuns == totals.Runs)
            ? new Campaign(totals, experiment.Estimate(totals.Sums), WasInterrupted: false)
            : null;
    }

    private static long RunsOf(Experiment experiment, SimulationOptions settings, int shards)
    {
        var runs = settings.Precision is null
            ? settings.Runs ?? experiment.DefaultRuns
            : Math.Max(settings.Runs ?? experiment.DefaultRuns / 16, GroupTotals.MostGroups);
        return (double)((runs - 1) / shards + 1) * experiment.Steps <= (settings.Runs is null ? MostDefaultSteps : MostSteps)
            ? runs
            : throw new LimitException(FormattableString.Invariant(
                $"{runs} runs of {experiment.Steps:G2} steps would pass the limit on a simulation; ask for fewer runs or less time"));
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
/// <param name="AllRuns">Of all shards together.</param>
/// <param name="Tallies">Its own.</param>
internal sealed record Contribution(long AllRuns, Tally[] Tallies);
