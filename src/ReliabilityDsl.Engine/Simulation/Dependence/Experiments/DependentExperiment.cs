using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>An experiment of the event kernel, in the steady state, at given times or over periods.</summary>
internal abstract class DependentExperiment(DependentTotalsLayout layout, Measure[] measures)
    : MeasureExperiment(layout.Query, layout.Graph, measures)
{
    // More replications are added only while the truncation error is below this fraction of the precision.
    private const double MaxTruncationShare = 0.8;

    // Trials and variants are evaluated so often that they cost this multiple of the events, or this many steps.
    private const double ObservationCostRatio = 4, MinObservationSteps = 400;

    private bool hasTruncationError;

    protected DependentTotalsLayout Layout => layout;

    /// <summary>The number of components that the variants let move, as a multiple of those of the main path.</summary>
    protected double VariantLoad { get; } =
        layout.Variants.Sum(each => each.Size) / Math.Max(layout.Model.Components.Length, 1);

    /// <summary>The approximate cost of starting the main path and all variants.</summary>
    protected double StartSteps => TotalCount / 2.0 + OverheadSteps * (1.0 + layout.Variants.Count)
        + 2 * KernelStepsPerEvent * layout.Model.Components.Length;

    /// <summary>The approximate cost of one event of the main path, and of the variants' events beside it.</summary>
    protected double KernelStepsPerEvent =>
        VariantLoad > 0 ? SimulationKernel.StepsPerCoupledEvent * (1 + VariantLoad) : SimulationKernel.StepsPerEvent;

    public static DependentExperiment Create(
        ResolvedQuery query, CompiledGateGraph graph, Measure[] measures, SimulationOptions options)
    {
        var totals = new DependentTotalsLayout(query, graph, measures);
        return query.When.Match<DependentExperiment>(
            () => new DependentSteadyStateExperiment(totals, measures, options),
            _ => new DependentTransientExperiment(totals, measures, options.Cancellation),
            _ => new DependentPeriodExperiment(totals, measures, options.Cancellation));
    }

    public override List<Result> Estimate(double[][] sums) => Estimate(sums, includesTruncationErrors: true);

    // Truncation errors do not fall with more replications, so a large one must not keep the simulation running.
    public override IEnumerable<Result> SelectImprovable(List<Result> results, double[][] sums, PrecisionGoal goal)
    {
        bool IsOutOfReach(Result whole, Result random) =>
            Math.Pow(whole.StandardError!.Value, 2) - Math.Pow(random.StandardError!.Value, 2)
            > Math.Pow(MaxTruncationShare * goal.ToleranceFor(whole.Value), 2);

        return hasTruncationError
            ? results.Zip(Estimate(sums, includesTruncationErrors: false), (whole, random) =>
                IsOutOfReach(whole, random) ? random : whole)
            : results;
    }

    public override IEnumerable<string> CreateWarnings(double[][] sums)
    {
        const double WarningRatio = 2;
        var pairs = hasTruncationError ? Estimate(sums).Zip(Estimate(sums, includesTruncationErrors: false)) : [];
        return pairs.Where(pair => pair.First.StandardError > WarningRatio * pair.Second.StandardError)
            .Select(pair => $"some values of {pair.First.Measure} are limited by the step of their finite differences; "
                + "their standard errors include that, and more runs do not reduce them")
            .Distinct();
    }

    protected override bool IsUnused(int component) =>
        component < Query.System.Components.Length && !layout.Models.AffectsSystem(component);

    /// <summary>Returns the approximate cost of evaluating all trials and variants once.</summary>
    protected double ObservationSteps(KernelPilot pilot) =>
        layout.Variants.Count * (1 + pilot.EvaluationSteps / 2)
        + TrialRecorder.CountTrials(layout) * (SimulationKernel.StepsPerEvent + pilot.EvaluationSteps);

    /// <summary>Returns the fraction of the intervals of a time average in which they are evaluated.</summary>
    protected double ChooseComparedFraction(KernelPilot pilot)
    {
        var eventSteps = KernelStepsPerEvent + pilot.EvaluationSteps;
        return Math.Min(Math.Max(ObservationCostRatio * eventSteps, MinObservationSteps) / ObservationSteps(pilot), 1);
    }

    /// <summary>Returns the totals of one time point or period, from all totals of a group.</summary>
    protected virtual double[] SelectTotals(double[] sums, int timeIndex) =>
        sums[(timeIndex * layout.TotalCount)..((timeIndex + 1) * layout.TotalCount)];

    /// <summary>Returns the scale for one time point, from its totals in each group.</summary>
    protected abstract ObservationScale FindScale(double[][] totals, int timeIndex);

    /// <summary>Leaves out the groups whose only replication was cancelled.</summary>
    protected double[][] SelectCompleted(double[][] sums) =>
        Array.FindAll(sums, totals => AverageReader.WeightOf(layout, totals) > 0);

    private List<Result> Estimate(double[][] sums, bool includesTruncationErrors)
    {
        sums = SelectCompleted(sums) is [_, ..] completed ? completed : throw new OperationCanceledException();
        var jackknife = new Jackknife(sums.Length);
        DependentSystemQuantities Create(int timeIndex)
        {
            var totals = Array.ConvertAll(sums, group => SelectTotals(group, timeIndex));
            return new(layout, totals, timeIndex, jackknife, FindScale(totals, timeIndex))
            {
                IncludesTruncationErrors = includesTruncationErrors,
                PeriodLength = Query.When.PeriodLength(timeIndex),
            };
        }

        DependentSystemQuantities[] quantities = [.. Enumerable.Range(0, Query.When.Count).Select(Create)];
        var results = EstimateAll(jackknife, (key, index) => key.Measure.SystemFormula!(quantities[index], key));
        hasTruncationError |= Array.Exists(quantities, each => each.HasTruncationError);
        return results;
    }
}
