using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Statistics;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>An experiment for the measures that have a value at a time or in the steady state.</summary>
internal abstract class TimePointExperiment(TimePointTotalsLayout layout, Measure[] measures)
    : MeasureExperiment(layout.Query, layout.Graph, measures)
{
    // The state probabilities for an OutputTailPilot may cost about a fifth of a default simulation.
    private const long MaxSolverSteps = 20_000_000;

    private readonly ParameterDerivatives[]? derivatives =
        layout.Query.HasSensitivityMeasure ? ParameterDerivatives.Compute(layout.Query, new ResourceBudget()) : null;

    private readonly Lazy<StateProbabilities[][]?> solvedProbabilities = new(() => TrySolve(layout.Query));

    public override int TotalCount => GroupTotals.CheckTotalCount((long)Query.When.Count * layout.TotalCount);

    public TimePointTotalsLayout Layout => layout;

    public override List<Result> Estimate(double[][] sums) => Estimate(sums, DetectionLimitsAt);

    protected List<Result> Estimate(double[][] sums, Func<int, DetectionLimits> limitsAt)
    {
        var jackknife = new Jackknife(sums.Length);
        var quantities = new SimulatedSystemQuantities?[Query.When.Count];
        SimulatedSystemQuantities QuantitiesAt(int timeIndex) => quantities[timeIndex] ??=
            new SimulatedSystemQuantities(layout, sums, timeIndex, jackknife, limitsAt(timeIndex))
            {
                ComputedProbabilities = ComputedProbabilitiesAt(timeIndex),
                PeriodLength = Query.When.PeriodLength(timeIndex),
                Derivatives = derivatives?[timeIndex],
                EstimateUnobservedMean = (function, weight) => EstimateUnobservedMean(timeIndex, function, weight),
            };
        return EstimateAll(jackknife, (key, timeIndex) => key.Measure.SystemFormula!(QuantitiesAt(timeIndex), key));
    }

    protected abstract DetectionLimits DetectionLimitsAt(int timeIndex);

    /// <summary>Returns the state probabilities of each component, or null if they must be estimated.</summary>
    protected virtual StateProbabilities[]? ComputedProbabilitiesAt(int timeIndex) => null;

    /// <inheritdoc cref="SimulatedSystemQuantities.EstimateUnobservedMean"/>
    protected virtual double? EstimateUnobservedMean(int timeIndex, Func<double, double> function, double weight)
    {
        if ((ComputedProbabilitiesAt(timeIndex) ?? solvedProbabilities.Value?[timeIndex]) is not { } solutions)
        {
            return null;
        }

        var pilot = new OutputTailPilot(layout, [.. solutions.Select(each => new StateOccurrence(each.Probability))]);
        return pilot.UnobservedMean(function, weight, replicationWeight: 1);
    }

    private static StateProbabilities[][]? TrySolve(ResolvedQuery query)
    {
        try
        {
            var types = Array.ConvertAll(query.System.Components, component => component.Type);
            var budget = new ResourceBudget { MaxSteps = MaxSolverSteps };
            return StateProbabilitySolver.Compute(types, query.When, RequiredQuantities.None, budget);
        }
        catch (LimitException)
        {
            return null;
        }
    }
}
