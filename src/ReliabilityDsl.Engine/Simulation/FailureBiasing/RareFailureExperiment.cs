using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>Estimates the rows of one rare target by importance sampling with forced failures.</summary>
/// <param name="layout">The target and its totals.</param>
/// <param name="pilot">The tuned plan and its cost, or null if the totals come from shards.</param>
internal sealed class RareFailureExperiment(RareTotalsLayout layout, ForcingPilot? pilot)
    : MeasureExperiment(layout.Query, layout.Graph, layout.Measures)
{
    public RareTarget Target => layout.Target;

    /// <summary>The fraction of the default work that it gets.</summary>
    public double WorkShare { get; set; } = 1;

    public override int TotalCount => layout.TotalCount;

    public override double StepsPerReplication => pilot!.StepsPerReplication;

    public override long DefaultReplications =>
        Math.Max((long)RoundToTwoDigits(WorkShare * base.DefaultReplications), GroupTotals.MaxGroups);

    public override ReplicationRunner CreateRunner() => new RetrialRunner(layout, pilot!.Plan);

    public bool Covers(ResultKey key, int timeIndex) => layout.Covers(key, timeIndex);

    public override List<Result> Estimate(double[][] sums)
    {
        // A cancelled replication leaves no totals.
        sums = Array.FindAll(sums, totals => totals[(int)RareHeader.Replications] > 0);
        var jackknife = new Jackknife(sums.Length > 0 ? sums.Length : throw new OperationCanceledException());
        var totals = new WeightedTotals(layout, sums, jackknife);
        Selection = Covers;
        var lifetime = new RareLifetimeQuantities(totals);
        RareSystemQuantities SystemAt(int timeIndex) =>
            new(totals, timeIndex - Target.FirstTime) { PeriodLength = Query.When.PeriodLength(timeIndex) };
        return EstimateAll(jackknife, (key, timeIndex) => layout.IsLifetime
            ? key.Measure.LifetimeFormula!(lifetime, key, timeIndex)
            : key.Measure.SystemFormula!(SystemAt(timeIndex), key));
    }

    // No row of it is a ratio of two equal averages because φ does not use a component.
    protected override bool IsUnused(int component) => false;
}
