using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>The averages of one moment, read from the totals of the groups.</summary>
internal sealed class SimulatedSystemQuantities : SystemQuantities
{
    // A difference of two sums that should cancel leaves rounding of about this share of them.
    private const double Cancelled = 1e-10;

    private readonly TimePointTotalsLayout layout;
    private readonly double[][] sums;
    private readonly int origin;
    private readonly Jackknife jackknife;
    private readonly DetectionLimits resolution;
    private readonly UnobservedEventBound? rarities;
    private readonly double range;
    private readonly double[] weights;

    // By group and bin: the weight of the bins below it, and of the others.
    private readonly double[][] below, above;
    private readonly Dictionary<(bool OfUnits, int Level), double[]> failures = [];

    public SimulatedSystemQuantities(TimePointTotalsLayout layout, double[][] sums, int moment, Jackknife jackknife, DetectionLimits resolution)
        : base(layout.Scope)
    {
        (this.layout, this.sums, origin, this.jackknife, this.resolution) = (layout, sums, moment * layout.TotalCount, jackknife, resolution);
        range = (Query.SystemValues.Length == 1 && layout.Compiled.Structure.Root.Bounds is { } bounds
            ? bounds.High - bounds.Low
            : Query.SystemValues[^1] - Query.SystemValues[0]).ToDouble();
        (below, above) = (new double[sums.Length][], new double[sums.Length][]);
        for (var group = 0; group < sums.Length; group++)
        {
            var law = sums[group].AsSpan(origin + TimePointTotalsLayout.Law, layout.Bins);
            (below[group], above[group]) = (new double[law.Length + 1], new double[law.Length + 1]);
            for (var bin = 0; bin < law.Length; bin++)
            {
                below[group][bin + 1] = below[group][bin] + law[bin];
                above[group][^(bin + 2)] = above[group][^(bin + 1)] + law[^(bin + 1)];
            }
        }

        weights = Array.ConvertAll(above, bins => bins[0]);
        rarities = resolution.RaritiesIn?.Invoke(weights.Sum());
    }

    /// <summary>The components' own laws, where the states were drawn from them.</summary>
    public StateProbabilities[]? Known { get; init; }

    /// <summary>∂q(j)/∂θ at this moment, if the scope asks for a sensitivity.</summary>
    public ParameterDerivatives? Slopes { get; init; }

    public override double Mean => Amount(group => Total(group, TimePointTotalsLayout.Mean));

    private double Sighting => field > 0 ? field : field = resolution.Look / weights.Sum();

    // Where lasting states have a combination too unlikely for the runs, even an average that varies well may lack a sighting.
    private double MissedLasting => resolution.LeastLasting < Jackknife.EnoughSightings * Sighting ? Sighting : 0;

    private double MissedShare => Math.Max(MissedLasting, rarities?.Share ?? 0);

    public override double Probability(int point) => Chance(group => Total(group, TimePointTotalsLayout.Law + 2 * point + 1));

    public override double Availability(int level) => Chance(group => above[group][layout.BinOfLevel(level)]);

    public override double Unavailability(int level) => Chance(group => below[group][layout.BinOfLevel(level)]);

    public override double StateProbability(int component, int state) =>
        Known?[component].Probability[state]
        ?? jackknife.Read(
            group => Math.Min(Total(group, layout.Blocks[component].States, state), weights[group]),
            weights,
            Sighting,
            rarities?.ShareOf(component) ?? 0);

    public override double EntryRate(int component, int state) => Known is not null
        ? Known[component].EntryFrequency?[state] ?? 0
        : Rate(group => Total(group, layout.Blocks[component].States, Query.TypeOf(component).States.Length + state), component);

    public override double ConditionalAvailability(int component, int state, int level) =>
        Chance(group => Shifted(above[group][layout.BinOfLevel(level)], LevelExcess(group, component, state, level)));

    public override double ConditionalUnavailability(int component, int state, int level) =>
        Chance(group => Shifted(below[group][layout.BinOfLevel(level)], -LevelExcess(group, component, state, level)));

    public override double ConditionalMean(int component, int state) => Amount(group => Shifted(
        Total(group, TimePointTotalsLayout.Mean), Total(group, layout.Blocks[component].MeanExcess, Rank(component, state))));

    public override double AvailabilityGain(int component, int state, int versus, int level) => !IsUsed(component) ? 0 :
        Chance(group => Shifted(LevelExcess(group, component, state, level), -LevelExcess(group, component, versus, level)));

    public override double AvailabilityExcess(int component, int state, int level) =>
        IsUsed(component) ? Chance(group => LevelExcess(group, component, state, level)) : 0;

    public override double MeanExcess(int component, int state) =>
        IsUsed(component) ? Amount(group => Total(group, layout.Blocks[component].MeanExcess, Rank(component, state))) : 0;

    public override double ChangeProbability(int component, TransitionDirection direction) =>
        IsUsed(component) ? Chance(group => Total(group, layout.Blocks[component].Moves, direction == TransitionDirection.Next ? 0 : 2)) : 0;

    public override double ExpectedAbsoluteChange(int component, TransitionDirection direction) =>
        IsUsed(component) ? Amount(group => Total(group, layout.Blocks[component].Moves, direction == TransitionDirection.Next ? 1 : 3)) : 0;

    public override double Sensitivity(int parameter, Func<int, int, double> excess) => Slopes!.ApplyChainRule(parameter, excess);

    public override int[]? ClosedClassOf(int component, int state) => EmbeddedDtmc.StatesInSameClosedClass(Query.TypeOf(component), state);

    public override double ExceedanceProbability(int component, int state, int versus) => !IsUsed(component) ? 0 : Chance(group =>
        Total(group, layout.Blocks[component].Exceeds,
            Rank(component, state) * Query.TypeOf(component).Values.Length + Rank(component, versus)));

    public override double MixedDifference(int contrast) =>
        Array.TrueForAll(Query.Contrasts[contrast].Members, IsUsed) ? Amount(group => Total(group, layout.Joint, contrast)) : 0;

    public override double TransitionFailureFrequency(int component, int from, int to, int level) =>
        FailureFrequency(component, [(from, to)], level);

    public override double FailureFrequency(int level) => SystemFailures(false, level);

    public override double FailureFrequencyOfAllSubcomponents(int level) => SystemFailures(true, level);

    protected override double FailureFrequency(int component, (int From, int To)[] jumps, int level) =>
        layout.Blocks[component].Failures < 0 || jumps.Length == 0 ? 0 : Rate(group => Failures(group, component, jumps, level), component);

    private static double Shifted(double total, double shift) => Math.Abs(total + shift) <= Cancelled * Math.Abs(total) ? 0 : total + shift;

    private bool IsUsed(int component) => layout.Compiled.Uses(component);

    private int Rank(int component, int state) => Query.TypeOf(component).Rank[state];

    private double Total(int group, int offset, int index = 0) => offset < 0 ? 0 : sums[group][origin + offset + index];

    private double LevelExcess(int group, int component, int state, int level) =>
        Total(group, layout.Blocks[component].LevelExcess, Rank(component, state) * layout.Levels + level);

    private double Failures(int group, int component, (int From, int To)[] jumps, int level)
    {
        var (block, sum) = (layout.Blocks[component], 0.0);
        for (var i = 0; i < jumps.Length; i++)
        {
            var jump = jumps == block.Kind.StatePairs ? i : Array.IndexOf(block.Kind.StatePairs, jumps[i]);
            sum += Total(group, block.Failures, jump * layout.Levels + level);
        }

        return sum;
    }

    private double SystemFailures(bool ofUnits, int level)
    {
        if (!failures.TryGetValue((ofUnits, level), out var totals))
        {
            var causes = ofUnits
                ? Query.Subcomponents.Select(cause => (cause.Component, Jumps: cause.FailureTransitions))
                : layout.Probed.Select(component => (Component: component, Jumps: Query.TypeOf(component).StatePairs));
            failures[(ofUnits, level)] = totals =
                [.. sums.Select((_, group) => causes.Sum(cause => Failures(group, cause.Component, cause.Jumps, level)))];
        }

        // At a time, a component with a high hazard may be critical too seldom to be seen, beside others that are seen well.
        var missed = Math.Max((Query.When.IsSteadyState ? MissedLasting : Sighting) * resolution.TotalRate, rarities?.Frequency ?? 0);
        return jackknife.Read(group => totals[group], weights, Sighting * resolution.TotalRate, missed);
    }

    // Rounding must not carry a chance, or a difference of two, past 1.
    private double Chance(Func<int, double> total) =>
        jackknife.Read(group => Math.Clamp(total(group), -weights[group], weights[group]), weights, Sighting, MissedShare);

    private double Amount(Func<int, double> total) =>
        jackknife.Read(total, weights, Sighting * range, MissedShare * range + layout.Rounding);

    private double Rate(Func<int, double> total, int component)
    {
        var rate = resolution.Rates[component];
        return jackknife.Read(total, weights, Sighting * rate, Math.Max(MissedLasting * rate, rarities?.FrequencyOf(component) ?? 0));
    }
}
