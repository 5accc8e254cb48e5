using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>The totals of all replications of one experiment, and the results that they give.</summary>
internal sealed record ExperimentOutcome(GroupTotals Totals, List<Result> Results, bool WasInterrupted)
{
    /// <summary>Runs the experiment. If the settings have a precision, it continues until that is reached.</summary>
    public static ExperimentOutcome Run(MeasureExperiment experiment, ReplicationSettings settings)
    {
        var replications = SampleSize.Initial(experiment, settings, shardCount: 1);
        var plan = new ReplicationPlan(experiment, replications);
        var scheduler = new ReplicationScheduler(experiment, plan, settings);
        var totals = new GroupTotals(plan.GroupCount);
        double expected = replications;
        while (true)
        {
            scheduler.Extend(totals, replications, expected);
            var results = experiment.EstimateWithQuantiles(totals);
            IEnumerable<StatisticalEstimate> Estimates(double precision) =>
                from result in experiment.SelectImprovable(results, totals.Sums, precision)
                select new StatisticalEstimate(result.Value, result.StandardError!.Value, result.IsBound);
            var needed = !scheduler.WasInterrupted && settings.Precision is { } wanted
                ? SampleSize.ForPrecision(wanted, Estimates(wanted), replications, experiment.StepsPerReplication)
                : null;
            if (needed is null)
            {
                return new ExperimentOutcome(totals, results, scheduler.WasInterrupted);
            }

            expected = needed.Value;
            replications = SampleSize.NextCheckpoint(replications, expected);
        }
    }
}
