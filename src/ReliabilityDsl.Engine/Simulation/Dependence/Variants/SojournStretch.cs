using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Plans the variants for a derivative in μ(j), the mean time in j by its own clocks at speed 1.</summary>
internal static class SojournStretch
{
    private const double Tolerance = 1e-10;

    // The integral of a survival function leaves out the tails of this probability.
    private const double NegligibleProbability = 1e-14;

    /// <param name="model">The dependency group of the component.</param>
    /// <param name="component">The index of the component in the system.</param>
    /// <param name="state">A state that has a clock.</param>
    /// <param name="addVariant">Adds a variant, and returns the offset of its totals.</param>
    public static DifferenceStencil Plan(KernelModel model, int component, int state, Func<PathVariant, int> addVariant)
    {
        var exits = Array.FindAll(model.System.Components[component].Type.Transitions, exit => exit.From == state);
        var step = exits.Min(exit => DifferenceStencil.RelativeStepOf(exit.Time));

        // The points are equally spaced in ln μ, and ∂/∂μ = (1 / μ) ∂/∂(ln μ).
        int Add(int multiple) => multiple == 0
            ? -1
            : addVariant(new PathVariant(model) { Stretch = (component, state, Math.Exp(multiple * step)) });
        var shape = StencilShape.Central;
        return new DifferenceStencil(Array.ConvertAll(shape.Multiples, Add), step * MeanSojournTime(exits), shape);
    }

    private static double MeanSojournTime(Transition[] exits)
    {
        if (exits.Length == 1 || exits[0].Probability is not null)
        {
            return exits.Sum(exit => (exit.Probability?.Value.ToDouble() ?? 1) * exit.Time.Mean);
        }

        var times = Array.ConvertAll(exits, exit => exit.Time.Numeric);
        var start = NegligibleProbability * times.Min(time => time.Mean);
        var end = times.Min(time => time.UpperQuantile(NegligibleProbability));
        var landmarks = exits.SelectMany(exit => exit.Time.Breakpoints.Select(time => time.ToDouble()))
            .Concat(times.SelectMany(time => new[] { time.LowerQuantile(NegligibleProbability), time.TypicalTime }))
            .Where(time => time > start && time < end);
        double[] Survival(double t) => [times.Aggregate(1.0, (product, time) => product * time.Tails(t).Survival)];
        double[] breakpoints = [start, .. landmarks.Distinct().Order(), end];
        return AdaptiveQuadrature.Integrate(breakpoints, 1, Tolerance, at => Array.ConvertAll(at, Survival))[0].Value;
    }
}
