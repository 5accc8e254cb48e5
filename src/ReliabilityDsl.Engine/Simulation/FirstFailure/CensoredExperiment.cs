using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>
/// Estimates lifetime measures from replications that start at time 0. They end when φ has fallen below every level,
/// or are censored at a limit on their events.
/// </summary>
internal abstract class CensoredExperiment(LifetimeTotalsLayout layout, Measure[] measures)
    : MeasureExperiment(layout.Query, layout.Graph, measures)
{
    /// <summary>The limits on the pilot replications that measure the cost.</summary>
    protected const int MaxPilotReplications = 32, MaxPilotEvents = 1_000_000;

    /// <summary>The limit grows with the model, so that a replication without repairs always ends before it.</summary>
    protected const int ExtraEventsPerTransition = 10;

    /// <summary>The number of events after which a replication is censored.</summary>
    public long EventLimit { get; protected init; }

    public override int TotalCount => layout.TotalCount;

    protected LifetimeTotalsLayout Layout => layout;

    /// <inheritdoc cref="SimulatedLifetimeQuantities.HasExponentialTail"/>
    protected bool HasExponentialTail { get; init; }

    /// <summary>The pilot sample of the very long lifetimes, if there is one.</summary>
    protected virtual LifetimeTailPilot? TailPilot => null;

    public override List<Result> Estimate(double[][] sums)
    {
        var jackknife = new Jackknife(sums.Length);
        var quantities = CreateQuantities(sums, jackknife);
        return EstimateAll(jackknife, (key, timeIndex) => key.Measure.LifetimeFormula!(quantities, key, timeIndex));
    }

    public override IEnumerable<string> CreateNotes(double[][] sums) =>
        CreateQuantities(sums, new Jackknife(0)).DescribeExtrapolations();

    /// <inheritdoc cref="SimulatedLifetimeQuantities.CanCauseFailure"/>
    protected abstract bool CanCauseFailure(int cause);

    private SimulatedLifetimeQuantities CreateQuantities(double[][] sums, Jackknife jackknife) =>
        new(layout, sums, jackknife, TailPilot)
        {
            EventLimit = EventLimit,
            HasExponentialTail = HasExponentialTail,
            CanCauseFailure = CanCauseFailure,
        };
}
