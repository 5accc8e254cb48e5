using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Statistics;
using ReliabilityDsl.Engine.Stochastic;
using static ReliabilityDsl.Engine.Simulation.Estimators.AverageSubject;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>
/// The system quantities at one time point, as averages of the simulated totals. Every average is read through the
/// jackknife, so that each measure gets its standard error.
/// </summary>
internal sealed partial class SimulatedSystemQuantities : SystemQuantities
{
    // If two sums cancel to within this fraction, the rest is taken to be rounding error.
    private const double CancellationTolerance = 1e-10;

    private readonly TimePointTotalsLayout layout;
    private readonly double[][] sums;
    private readonly int origin;
    private readonly Jackknife jackknife;
    private readonly DetectionLimits limits;
    private readonly UnobservedEventBound? unobserved;
    private readonly double outputRange;

    // The total weight of each group.
    private readonly double[] weights;

    // By group and bin: the weight of the lower bins, and the weight of this bin and the higher ones.
    private readonly double[][] weightBelow, weightAtOrAbove;
    private readonly Dictionary<(bool OfSubcomponents, int Level), double[]> failureTotals = [];

    public SimulatedSystemQuantities(
        TimePointTotalsLayout layout, double[][] sums, int timeIndex, Jackknife jackknife, DetectionLimits limits)
        : base(layout.Query)
    {
        this.layout = layout;
        this.sums = sums;
        this.jackknife = jackknife;
        this.limits = limits;
        origin = timeIndex * layout.TotalCount;

        // If a pilot sample has found only one value, the bounds of φ tell how different another value could be.
        var values = Query.SystemValues;
        outputRange = values.Length == 1 && layout.Graph.Structure.Root.Bounds is { } bounds
            ? (bounds.High - bounds.Low).ToDouble()
            : (values[^1] - values[0]).ToDouble();

        weightBelow = new double[sums.Length][];
        weightAtOrAbove = new double[sums.Length][];
        for (var group = 0; group < sums.Length; group++)
        {
            AccumulateHistogram(group);
        }

        weights = Array.ConvertAll(weightAtOrAbove, bins => bins[0]);
        unobserved = limits.UnobservedEventsInTime?.Invoke(weights.Sum());
    }

    /// <summary>The computed state probabilities of each component, if the states were sampled from them.</summary>
    public StateProbabilities[]? ComputedProbabilities { get; init; }

    /// <summary>The derivatives ∂q(j)/∂θ at this time point, if the query has a sensitivity.</summary>
    public ParameterDerivatives? Derivatives { get; init; }

    /// <summary>
    /// Estimates the part of the mean of a function of φ that was probably not observed, from the total weight of the
    /// observations. It gives null if that is not possible.
    /// </summary>
    public Func<Func<double, double>, double, double?>? EstimateUnobservedMean { get; init; }

    public override double Mean => ReadOutput(AnyLevel, group => Total(group, TimePointTotalsLayout.MeanIndex));

    public override double TotalLoss => ReadOutput(AnyLevel, group => LossTotals[group]);

    private double[] LossTotals => field ??=
        Array.ConvertAll(sums, totals => totals.Skip(origin + layout.LossOffset).Take(layout.Components.Length).Sum());

    public override double Probability(int point) => ReadProbability(new(LevelAbove(point)), group =>
        Total(group, TimePointTotalsLayout.HistogramOffset, TimePointTotalsLayout.BinOfProbabilityLevel(point)));

    public override double Availability(int level) => ReadAtLevel(level, group => UpWeight(group, level));

    public override double Unavailability(int level) => ReadAtLevel(level, group => DownWeight(group, level));

    public override double Shortfall(int level) =>
        ReadShortfall(level, group => Total(group, layout.ShortfallOffset, level));

    public override double Loss(int component) =>
        IsUsed(component) ? ReadOutput(AnyLevel, group => Total(group, layout.LossOffset, component)) : 0;

    // The base class multiplies two averages. Over a period both change with time, so the product is recorded itself.
    public override double DegradedAndDownProbability(int component, int level) => Query.When.IsOverPeriods
        ? ReadProbability(
            new(level), group => Total(group, layout.DegradedAndDownOffset, component * layout.LevelCount + level))
        : base.DegradedAndDownProbability(component, level);

    public override double StateProbability(int component, int state) =>
        ComputedProbabilities?[component].Probability[state]
        ?? jackknife.ReadAverage(
            group => Math.Min(Total(group, layout.Components[component].States, state), weights[group]),
            weights,
            OneObservation,
            unobserved?.TimeFractionOf(component) ?? 0);

    public override double EntryRate(int component, int state)
    {
        if (ComputedProbabilities is not null)
        {
            return ComputedProbabilities[component].EntryFrequency?[state] ?? 0;
        }

        var index = Query.TypeOf(component).States.Length + state;
        return ReadFrequency(OfComponent(component), group => Total(group, layout.Components[component].States, index));
    }

    public override double ConditionalAvailability(int component, int state, int level) =>
        ReadProbability(new(level, component, state), group =>
            AddCancelling(UpWeight(group, level), HeldExcess(group, component, state, level)));

    public override double ConditionalUnavailability(int component, int state, int level) =>
        ReadProbability(new(level, component, state), group =>
            AddCancelling(DownWeight(group, level), -HeldExcess(group, component, state, level)));

    public override double ConditionalMean(int component, int state) => ReadOutput(OfComponent(component), group =>
        AddCancelling(Total(group, TimePointTotalsLayout.MeanIndex), MeanExcessTotal(group, component, state)));

    public override double AvailabilityGain(int component, int state, int versus, int level) => IsUsed(component)
        ? ReadProbability(new(level, component), group =>
            AddCancelling(LevelExcess(group, component, state, level), -LevelExcess(group, component, versus, level)))
        : 0;

    public override double AvailabilityExcess(int component, int state, int level) => IsUsed(component)
        ? ReadProbability(new(level, component, state), group => LevelExcess(group, component, state, level))
        : 0;

    public override double MeanExcess(int component, int state) =>
        IsUsed(component) ? ReadOutput(OfComponent(component), group => MeanExcessTotal(group, component, state)) : 0;

    public override double ChangeProbability(int component, TransitionDirection direction) => IsUsed(component)
        ? ReadProbability(
            OfComponent(component), group => ChangeTotal(group, component, direction, ComponentOffsets.IsChanged))
        : 0;

    public override double ExpectedAbsoluteChange(int component, TransitionDirection direction) => IsUsed(component)
        ? ReadOutput(
            OfComponent(component), group => ChangeTotal(group, component, direction, ComponentOffsets.AbsoluteChange))
        : 0;

    public override double Sensitivity(int parameter, Func<int, int, double> excess) =>
        Derivatives!.ApplyChainRule(parameter, excess);

    public override int[]? ClosedClassOf(int component, int state) =>
        EmbeddedDtmc.StatesInSameClosedClass(Query.TypeOf(component), state);

    public override double ExceedanceProbability(int component, int state, int versus)
    {
        var offset = layout.Components[component].Exceedance;
        var index = RankOf(component, state) * Query.TypeOf(component).Values.Length + RankOf(component, versus);
        return IsUsed(component) ? ReadProbability(OfComponent(component), group => Total(group, offset, index)) : 0;
    }

    public override double MixedDifference(int contrast) => Array.TrueForAll(Query.Contrasts[contrast].Members, IsUsed)
        ? ReadOutput(AnyLevel, group => Total(group, layout.JointOffset, contrast))
        : 0;

    public override double TransitionFailureFrequency(int component, int from, int to, int level) =>
        FailureFrequency(component, [(from, to)], level);

    public override double FailureFrequency(int level) => ReadSystemFailureFrequency(ofSubcomponents: false, level);

    public override double FailureFrequencyOfAllSubcomponents(int level) =>
        ReadSystemFailureFrequency(ofSubcomponents: true, level);

    protected override double FailureFrequency(int component, (int From, int To)[] jumps, int level) =>
        layout.Components[component].Failures >= 0 && jumps.Length > 0
            ? ReadFrequency(new(level, component), group => FailureTotal(group, component, jumps, level))
            : 0;

    private static double AddCancelling(double total, double excess) =>
        Math.Abs(total + excess) <= CancellationTolerance * Math.Abs(total) ? 0 : total + excess;

    // Each tail is summed from its own side, so that a small probability keeps its digits.
    private void AccumulateHistogram(int group)
    {
        var histogram = sums[group].AsSpan(origin + TimePointTotalsLayout.HistogramOffset, layout.BinCount);
        var below = weightBelow[group] = new double[histogram.Length + 1];
        var above = weightAtOrAbove[group] = new double[histogram.Length + 1];
        for (var bin = 0; bin < histogram.Length; bin++)
        {
            below[bin + 1] = below[bin] + histogram[bin];
            above[^(bin + 2)] = above[^(bin + 1)] + histogram[^(bin + 1)];
        }
    }

    private bool IsUsed(int component) => layout.Graph.Uses(component);

    private int RankOf(int component, int state) => Query.TypeOf(component).Rank[state];

    private double Total(int group, int offset, int index = 0) => offset < 0 ? 0 : sums[group][origin + offset + index];

    private double UpWeight(int group, int level) => weightAtOrAbove[group][layout.BinOfLevel(level)];

    private double DownWeight(int group, int level) => weightBelow[group][layout.BinOfLevel(level)];

    private double LevelExcess(int group, int component, int state, int level) =>
        Total(group, layout.Components[component].LevelExcess, RankOf(component, state) * layout.LevelCount + level);

    // This is the excess over the histogram, which importance sampling weighs differently from a component's totals.
    private double HeldExcess(int group, int component, int state, int level) =>
        LevelExcess(group, component, state, level)
        - Total(group, layout.ReweightingOffset, component * layout.LevelCount + level);

    /// <summary>Returns the first level above one of the probability levels. It may be one past the last.</summary>
    private int LevelAbove(int point) => point + 1 - (Query.ProbabilityLevels.Length - layout.LevelCount);

    private double MeanExcessTotal(int group, int component, int state) =>
        Total(group, layout.Components[component].MeanExcess, RankOf(component, state));

    private double ChangeTotal(int group, int component, TransitionDirection direction, int quantity)
    {
        var start = direction == TransitionDirection.Next ? ComponentOffsets.ToNext : ComponentOffsets.ToPrevious;
        return Total(group, layout.Components[component].Changes, start + quantity);
    }

    private double FailureTotal(int group, int component, (int From, int To)[] pairs, int level)
    {
        var offsets = layout.Components[component];
        var sum = 0.0;
        for (var i = 0; i < pairs.Length; i++)
        {
            var pair = pairs == offsets.Type.StatePairs ? i : Array.IndexOf(offsets.Type.StatePairs, pairs[i]);
            sum += Total(group, offsets.Failures, pair * layout.LevelCount + level);
        }

        return sum;
    }

    private double ReadSystemFailureFrequency(bool ofSubcomponents, int level)
    {
        if (!failureTotals.TryGetValue((ofSubcomponents, level), out var totals))
        {
            IEnumerable<(int Component, (int, int)[] Pairs)> causes = ofSubcomponents
                ? Query.Subcomponents.Select(subcomponent => (subcomponent.Component, subcomponent.FailureTransitions))
                : layout.ConditionedComponents.Select(component => (component, Query.TypeOf(component).StatePairs));
            double TotalOf(int group) => causes.Sum(cause => FailureTotal(group, cause.Component, cause.Pairs, level));
            failureTotals[(ofSubcomponents, level)] = totals = [.. Enumerable.Range(0, sums.Length).Select(TotalOf)];
        }

        return ReadSystemFrequency(level, group => totals[group]);
    }
}
