using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>The system quantities at the level of a rare target, for one of its times.</summary>
/// <remarks>
/// Let c(j) be the probability that an independent component is in state j, and the system is down only because of
/// that. If φ is increasing, then Q − Q(best) = Σ c(j), and Q(j) − Q(best) = c(j) / q(j).
/// </remarks>
internal sealed class RareSystemQuantities(WeightedTotals totals, int time)
    : IndirectSystemQuantities(totals.Layout.Query)
{
    private readonly RareTotalsLayout layout = totals.Layout;

    public override double Unavailability(int level) => totals.Read(RareTotal.Down, time);

    public override double Availability(int level) => 1 - Unavailability(level);

    public override double Probability(int level) => ReadDownPart(layout.IndexOf(RareTotal.JustBelow, time));

    public override double Shortfall(int level) =>
        totals.Read(RareTotal.Down, time, layout.IndexOf(RareTotal.Shortfall, time), isWhole: true);

    public override double FailureFrequency(int level) => totals.Read(RareTotal.Failures, time);

    public override double FailureFrequency(int cause, int level) => layout.Model.CanCauseFailure(cause)
        ? totals.Read(RareTotal.Failures, time, layout.CauseIndex(cause, time), isWhole: false)
        : 0;

    public override double DegradedAndDownProbability(int component, int level) =>
        ReadDownPart(layout.DegradedIndex(layout.Model.IndexOf(component), time));

    public override double ConditionalUnavailability(int component, int state, int level)
    {
        // The difference of two totals can be rounding error, where the best state makes a failure impossible.
        const double CancellationTolerance = 1e-10;
        var down = layout.IndexOf(RareTotal.Down, time);
        var first = layout.CriticalIndex(layout.Model.IndexOf(component));
        var count = Query.TypeOf(component).States.Length;
        double DownAtBest(double[] sums) =>
            sums[down] - sums.Skip(first).Take(count).Sum() is var rest && rest > CancellationTolerance * sums[down]
                ? rest
                : 0;
        return Math.Min(totals.ReadPart(RareTotal.Down, time, DownAtBest) + LossIn(component, state), 1);
    }

    public override double ConditionalAvailability(int component, int state, int level) =>
        1 - ConditionalUnavailability(component, state, level);

    public override double AvailabilityGain(int component, int state, int versus, int level) =>
        LossIn(component, versus) - LossIn(component, state);

    public override double AvailabilityExcess(int component, int state, int level) => Enumerable
        .Range(0, Query.TypeOf(component).States.Length)
        .Sum(other => ProcessOf(component).TimeFractions[other] * LossIn(component, other)) - LossIn(component, state);

    public override double AvailabilityDerivative(int component, int state, int level) =>
        ProcessOf(component).EntryFrequencies[state] * AvailabilityExcess(component, state, level);

    protected override double Read(QuantityKey key, Func<SystemQuantities, double> readFrom) =>
        throw new NotSupportedException($"Forced failures do not give {key.Member}.");

    private SimulatedProcess ProcessOf(int component) =>
        layout.Model.IndependentProcesses.Processes[layout.Model.IndexOf(component)];

    private double ReadDownPart(int index) => totals.Read(RareTotal.Down, time, index, isWhole: false);

    // Q(state) − Q(best)
    private double LossIn(int component, int state)
    {
        var type = Query.TypeOf(component);
        var index = layout.CriticalIndex(layout.Model.IndexOf(component)) + state;
        return type.Rank[state] == type.Rank[type.BestState]
            ? 0
            : ReadDownPart(index) / ProcessOf(component).TimeFractions[state];
    }
}
