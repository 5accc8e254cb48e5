using ReliabilityDsl.Engine.Dynamics;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Simulation.Estimation;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>An experiment for the measures that have a value at a time or in the long run.</summary>
internal abstract class MomentExperiment(Layout layout, Measure[] measures) : Experiment(layout.Scope, layout.Compiled, measures)
{
    private readonly ParameterSlopes[]? slopes = layout.Scope.AsksSensitivity ? ParameterSlopes.Of(layout.Scope, new Budget()) : null;

    public override int Width => (int)GroupTotals.WithinLimit((long)Moments * layout.Width);

    protected Layout Layout => layout;

    protected int Moments => Scope.Question.Times?.Length ?? 1;

    public override List<Result> Estimate(double[][] sums)
    {
        var (jackknife, views) = (new Jackknife(sums.Length), new SimulatedView?[Moments]);
        SimulatedView View(int moment) => views[moment] ??= new SimulatedView(layout, sums, moment, jackknife, ResolutionAt(moment))
        {
            Known = KnownAt(moment),
            Slopes = slopes?[moment],
        };
        return Rows(jackknife, (cell, moment) => cell.Measure.AtMoment!(View(moment), cell));
    }

    protected abstract Resolution ResolutionAt(int moment);

    protected virtual Occupancy[]? KnownAt(int moment) => null;
}
