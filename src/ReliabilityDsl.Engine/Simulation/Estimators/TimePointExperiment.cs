using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Statistics;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>An experiment for the measures that have a value at a time or in the steady state.</summary>
internal abstract class TimePointExperiment(TimePointTotalsLayout layout, Measure[] measures)
    : MeasureExperiment(layout.Query, layout.Graph, measures)
{
    private readonly ParameterDerivatives[]? derivatives =
        layout.Query.HasSensitivityMeasure ? ParameterDerivatives.Compute(layout.Query, new ResourceBudget()) : null;

    public override int TotalCount => GroupTotals.CheckTotalCount((long)Query.When.Count * layout.TotalCount);

    protected TimePointTotalsLayout Layout => layout;

    public override List<Result> Estimate(double[][] sums)
    {
        var jackknife = new Jackknife(sums.Length);
        var quantities = new SimulatedSystemQuantities?[Query.When.Count];
        SimulatedSystemQuantities QuantitiesAt(int timeIndex) => quantities[timeIndex] ??=
            new SimulatedSystemQuantities(layout, sums, timeIndex, jackknife, DetectionLimitsAt(timeIndex))
            {
                ComputedProbabilities = ComputedProbabilitiesAt(timeIndex),
                Derivatives = derivatives?[timeIndex],
            };
        return EstimateAll(jackknife, (key, timeIndex) => key.Measure.SystemFormula!(QuantitiesAt(timeIndex), key));
    }

    protected abstract DetectionLimits DetectionLimitsAt(int timeIndex);

    /// <summary>Returns the state probabilities of each component, or null if they must be estimated.</summary>
    protected virtual StateProbabilities[]? ComputedProbabilitiesAt(int timeIndex) => null;
}
