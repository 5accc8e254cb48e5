using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Simulation.Estimation;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>An experiment for the measures that have a value at a time or in the long run.</summary>
internal abstract class TimePointExperiment(TimePointTotalsLayout layout, Measure[] measures) : Experiment(layout.Scope, layout.Compiled, measures)
{
    private readonly ParameterDerivatives[]? slopes = layout.Scope.HasSensitivityMeasure ? ParameterDerivatives.Compute(layout.Scope, new ResourceBudget()) : null;

    public override int TotalCount => (int)GroupTotals.WithinLimit((long)Moments * layout.TotalCount);

    protected TimePointTotalsLayout Layout => layout;

    protected int Moments => Scope.When.Count;

    public override List<Result> Estimate(double[][] sums)
    {
        var (jackknife, views) = (new Jackknife(sums.Length), new SimulatedSystemQuantities?[Moments]);
        SimulatedSystemQuantities View(int moment) => views[moment] ??= new SimulatedSystemQuantities(layout, sums, moment, jackknife, ResolutionAt(moment))
        {
            Known = KnownAt(moment),
            Slopes = slopes?[moment],
        };
        return Rows(jackknife, (cell, moment) => cell.Measure.SystemFormula!(View(moment), cell));
    }

    protected abstract DetectionLimits ResolutionAt(int moment);

    protected virtual StateProbabilities[]? KnownAt(int moment) => null;
}
