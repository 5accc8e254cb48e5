using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>The totals of all replications of one experiment, and the results that they give.</summary>
internal sealed record ExperimentOutcome(GroupTotals Totals, List<Result> Results, bool WasInterrupted)
{
    /// <summary>The warning that some results do not have the requested relative precision, or null.</summary>
    public string? PrecisionWarning { get; init; }

    /// <summary>Runs the experiment. If the settings have a precision, it continues until that is reached.</summary>
    public static ExperimentOutcome Run(MeasureExperiment experiment, ReplicationSettings settings)
    {
        var replications = SampleSize.Initial(experiment, settings, shardCount: 1);
        var plan = new ReplicationPlan(experiment, replications);
        var scheduler = new ReplicationScheduler(experiment, plan, settings);
        var totals = new GroupTotals(plan.GroupCount);
        StoppingRule? rule = null;
        double expected = replications;
        while (true)
        {
            scheduler.Extend(totals, replications, expected);
            var outcome = new ExperimentOutcome(
                totals, experiment.EstimateWithQuantiles(totals), scheduler.WasInterrupted);
            if (scheduler.WasInterrupted || settings.Precision is not { } goal)
            {
                return outcome;
            }

            rule ??= new StoppingRule(experiment, goal);
            Result[] results = [.. experiment.SelectImprovable(outcome.Results, totals.Sums, goal)];
            if (rule.PredictReplications(results.Select(ToEstimate), replications) is not { } needed)
            {
                var missed = Array.FindAll(results, result => rule.MissesRelativeLimit(ToEstimate(result)));
                return outcome with { PrecisionWarning = DescribeMissed(missed, replications) };
            }

            expected = needed;
            replications = SampleSize.NextCheckpoint(replications, expected);
        }
    }

    private static StatisticalEstimate ToEstimate(Result result) =>
        new(result.Value, result.StandardError!.Value, result.IsBound);

    private static string? DescribeMissed(Result[] missed, long replications)
    {
        var measures = string.Join(", ", missed.Select(result => result.Measure).Distinct());
        var subject = missed.Length == 1 ? $"1 value of {measures} does" : $"{missed.Length} values of {measures} do";
        return missed.Length == 0
            ? null
            : $"{subject} not have the relative precision after {replications} runs; such a value is 0, or depends on "
                + "events that are too rare for these runs; to search for longer, give more --runs";
    }
}
