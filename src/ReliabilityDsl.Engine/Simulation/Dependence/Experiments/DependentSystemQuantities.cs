using System.Numerics;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Statistics;
using ReliabilityDsl.Engine.Stochastic;
using static ReliabilityDsl.Engine.Simulation.Dependence.DependentTotalsLayout;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// The system quantities of a model with dependency groups, as averages of the totals of one time point or of the
/// steady state. If there are no sums, each member only asks the layout for its totals.
/// </summary>
internal sealed class DependentSystemQuantities(
    DependentTotalsLayout layout, double[][] sums, int timeIndex, Jackknife jackknife, ObservationScale scale)
    : SystemQuantities(layout.Query)
{
    // If two sums cancel to within this fraction, the rest is taken to be rounding error.
    private const double CancellationTolerance = 1e-10;

    private readonly AverageReader all = new(layout, sums, offset: 0, jackknife, scale);
    private readonly AverageReader compared = new(layout, sums, layout.ComparedOffset, jackknife, scale);

    /// <summary>Whether the standard errors of derivatives include their truncation errors.</summary>
    public bool IncludesTruncationErrors { get; init; } = true;

    /// <summary>Whether a derivative that has been read has a truncation error that the replications show.</summary>
    public bool HasTruncationError { get; private set; }

    public override double Mean => all.ReadOutput(totals => totals[TimePointTotalsLayout.MeanIndex]);

    public override double TotalLoss
    {
        get
        {
            var offset = layout.Require(TotalsPart.Losses);
            return all.ReadOutput(totals => DenseAlgebra.Sum(totals.AsSpan(offset, Query.System.Components.Length)));
        }
    }

    public override double Shortfall(int level) => all.ReadOutput(Total(layout.Require(TotalsPart.Shortfall) + level));

    public override double Loss(int component) =>
        layout.Graph.Uses(component) ? all.ReadOutput(Total(layout.Require(TotalsPart.Losses) + component)) : 0;

    public override double Probability(int level) => all.ReadProbability(
        totals => totals[TimePointTotalsLayout.HistogramOffset + TimePointTotalsLayout.BinOfProbabilityLevel(level)]);

    public override double Availability(int level) => all.ReadProbability(totals => all.UpWeight(totals, level));

    public override double Unavailability(int level) => all.ReadProbability(totals => all.DownWeight(totals, level));

    public override double StateProbability(int component, int state) =>
        all.ReadProbability(Total(layout.Require(TotalsPart.States, component) + state));

    public override double EntryRate(int component, int state) => all.ReadFrequency(
        Total(layout.Require(TotalsPart.States, component) + Query.TypeOf(component).States.Length + state));

    public override double QueueLength(int resource) => ReadResource(resource, index: 0);

    public override double BusyMembers(int crew) => ReadResource(crew, index: 1);

    public override double ConditionalAvailability(int component, int state, int level)
    {
        if (!Affects(component))
        {
            return Availability(level);
        }

        var excess = LevelExcess(component, state, level);
        return compared.ReadProbability(totals => AddCancelling(compared.UpWeight(totals, level), totals[excess]));
    }

    public override double ConditionalUnavailability(int component, int state, int level)
    {
        if (!Affects(component))
        {
            return Unavailability(level);
        }

        var excess = LevelExcess(component, state, level);
        return compared.ReadProbability(totals => AddCancelling(compared.DownWeight(totals, level), -totals[excess]));
    }

    public override double ConditionalMean(int component, int state)
    {
        if (!Affects(component))
        {
            return Mean;
        }

        var excess = layout.RequireHolds((component, state)) + MeanExcessIndex;
        var mean = layout.ComparedOffset + TimePointTotalsLayout.MeanIndex;
        return compared.ReadOutput(totals => AddCancelling(totals[mean], totals[excess]));
    }

    public override double AvailabilityGain(int component, int state, int versus, int level)
    {
        if (!Affects(component) || state == versus)
        {
            return 0;
        }

        var first = LevelExcess(component, state, level);
        var second = LevelExcess(component, versus, level);
        return compared.ReadProbability(totals => AddCancelling(totals[first], -totals[second]));
    }

    public override double AvailabilityExcess(int component, int state, int level) =>
        Affects(component) ? compared.ReadProbability(Total(LevelExcess(component, state, level))) : 0;

    public override double MeanExcess(int component, int state) =>
        Affects(component) ? compared.ReadOutput(Total(layout.RequireHolds((component, state)) + MeanExcessIndex)) : 0;

    public override double ChangeProbability(int component, TransitionDirection direction) =>
        Affects(component) ? compared.ReadProbability(Total(RequireMove(component, direction))) : 0;

    public override double ExpectedAbsoluteChange(int component, TransitionDirection direction) =>
        Affects(component) ? compared.ReadOutput(Total(RequireMove(component, direction) + 1)) : 0;

    public override double ExceedanceProbability(int component, int state, int versus)
    {
        var type = Query.TypeOf(component);
        var index = type.Rank[state] * type.Values.Length + type.Rank[versus];
        return Affects(component)
            ? compared.ReadProbability(Total(layout.Require(TotalsPart.Exceedance, component) + index))
            : 0;
    }

    // If the probabilities change with time, the average of their product is not the product of their averages.
    public override double DegradedAndDownProbability(int component, int level) =>
        Affects(component) || Query.When.IsOverPeriods || Query.System.Shared.IsScheduled
            ? compared.ReadProbability(Total(layout.Require(TotalsPart.DegradedAndDown, component) + level))
            : base.DegradedAndDownProbability(component, level);

    public override double MixedDifference(int contrast)
    {
        var (members, states, versus) = Query.Contrasts[contrast];
        if (!Array.TrueForAll(members, Affects))
        {
            return 0;
        }

        // Bit i of a corner is set if member i is in its lower state.
        int OffsetOf(int corner) => layout.RequireHolds(
            [.. members.Select((member, i) => (member, ((corner >> i) & 1) == 0 ? states[i] : versus[i]))]);
        int[] offsets = [.. Enumerable.Range(0, 1 << members.Length).Select(OffsetOf)];
        double SumOver(double[] totals, int parity) => offsets
            .Where((_, corner) => BitOperations.PopCount((uint)corner) % 2 == parity)
            .Sum(offset => totals[offset + MeanExcessIndex]);
        return compared.ReadOutput(totals => AddCancelling(SumOver(totals, parity: 0), -SumOver(totals, parity: 1)));
    }

    public override double FailureFrequency(int level) => ReadFailures(TotalsPart.Failures, Query.CauseCount, level);

    public override double FailureFrequency(int cause, int level) =>
        layout.Models.CanCauseFailure(cause) ? ReadFailures(TotalsPart.Failures, cause, level) : 0;

    public override double FailureFrequency(Subcomponent subcomponent, int level) => Affects(subcomponent.Component)
        ? ReadFailures(TotalsPart.SubcomponentFailures, SubcomponentIndices[subcomponent], level)
        : 0;

    public override double FailureFrequencyOfAllSubcomponents(int level) =>
        ReadFailures(TotalsPart.SubcomponentFailures, Query.Subcomponents.Length, level);

    public override double TransitionFailureFrequency(int component, int from, int to, int level) =>
        throw new NotSupportedException("Failures are recorded by cause and by subcomponent, and not by transition.");

    public override double AvailabilityDerivative(int component, int state, int level) => IsInUsedGroup(component)
        ? ReadDerivative([layout.RequireStretch(component, state)], LevelExcessOffset + level)
        : IfAffects(component, () => base.AvailabilityDerivative(component, state, level));

    public override double MeanDerivative(int component, int state) => IsInUsedGroup(component)
        ? ReadDerivative([layout.RequireStretch(component, state)], MeanExcessIndex)
        : IfAffects(component, () => base.MeanDerivative(component, state));

    public override double AvailabilitySensitivity(int parameter, int level) =>
        base.AvailabilitySensitivity(parameter, level)
        + ReadDerivative(layout.RequireParameter(parameter), LevelExcessOffset + level);

    public override double MeanSensitivity(int parameter) =>
        base.MeanSensitivity(parameter) + ReadDerivative(layout.RequireParameter(parameter), MeanExcessIndex);

    public override double Sensitivity(int parameter, Func<int, int, double> excess) =>
        layout.IndependentDerivatives.ApplyChainRule(timeIndex, parameter, excess);

    public override int[]? ClosedClassOf(int component, int state) =>
        EmbeddedDtmc.StatesInSameClosedClass(Query.TypeOf(component), state);

    private Dictionary<Subcomponent, int> SubcomponentIndices =>
        field ??= Query.Subcomponents.Index().ToDictionary(entry => entry.Item, entry => entry.Index);

    private static Func<double[], double> Total(int index) => totals => totals[index];

    private static double AddCancelling(double total, double excess) =>
        Math.Abs(total + excess) <= CancellationTolerance * Math.Abs(total) ? 0 : total + excess;

    private bool Affects(int component) => layout.Models.AffectsSystem(component);

    private bool IsInUsedGroup(int component) => Query.IsDependent(component) && Affects(component);

    private double IfAffects(int component, Func<double> read) => Affects(component) ? read() : 0;

    private int LevelExcess(int component, int state, int level) =>
        layout.RequireHolds((component, state)) + LevelExcessOffset + level;

    private int RequireMove(int component, TransitionDirection direction) => layout.Require(
        direction == TransitionDirection.Next ? TotalsPart.NextState : TotalsPart.PreviousState, component);

    private double ReadResource(int resource, int index) =>
        all.Read(Total(layout.Require(TotalsPart.Resource, resource) + index), range: 1);

    private double ReadFailures(TotalsPart part, int row, int level) =>
        all.ReadFrequency(Total(layout.Require(part) + row * layout.LevelCount + level));

    private double ReadDerivative(DifferenceStencil?[] groups, int index)
    {
        DifferenceStencil[] stencils = [.. groups.OfType<DifferenceStencil>()];
        var offsets = stencils.SelectMany(stencil => stencil.Offsets).Where(offset => offset >= 0);
        if (stencils.Length < groups.Length || offsets.Any(offset => sums.Any(each => each[offset + KinkIndex] > 0)))
        {
            return double.NaN;
        }

        if (stencils.Length == 0)
        {
            return 0;
        }

        var unit = index == MeanExcessIndex ? compared.OutputScale : 1;
        Func<double[], double> Combine(Func<StencilShape, double[]> weightsOf) =>
            totals => unit * stencils.Sum(stencil => stencil.Apply(weightsOf(stencil.Shape), totals, index));
        var range = (index == MeanExcessIndex ? compared.OutputRange : 1)
            * stencils.Max(stencil => stencil.Shape.Weights.Max() / Math.Abs(stencil.Step));
        var derivative = Combine(shape => shape.Weights);
        double TruncationError() => IncludesTruncationErrors
            ? BoundTruncationError(
                compared.Average(derivative),
                compared.SignificantPart(Combine(shape => shape.CoarseErrorWeights)),
                compared.SignificantPart(Combine(_ => DifferenceStencil.KinkWeights)))
            : 0;

        // A variant differs often by a little, and seldom by a whole outage. The variation may not show the second.
        double OneOutage() => index == MeanExcessIndex ? 0 : range * compared.OneOutage(index - LevelExcessOffset);
        return compared.Read(derivative, range, () => TruncationError() + OneOutage());
    }

    // For a power of the parameter, the error of the fourth order is 1.2 × (that of the second order)² / derivative.
    // The larger factor here also covers a kink between two points, where the fourth difference can vanish.
    private double BoundTruncationError(double derivative, double coarseError, double kinkError)
    {
        const double SafetyFactor = 30, MaxRatio = 2;
        var ratio = coarseError > 0 ? Math.Min(MaxRatio, SafetyFactor * coarseError / Math.Abs(derivative)) : 0;
        var error = Math.Max(ratio * coarseError, kinkError);
        HasTruncationError |= error > 0;
        return error;
    }
}
