using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Sensitivities;

/// <summary>
/// The slopes of a component's state probabilities, by solving it again with all its numbers moved along their exact derivatives.
/// Differences over two steps are extrapolated, and what that adds is the error. Each state is differenced by itself, so a rare one
/// keeps its digits.
/// </summary>
internal sealed class FiniteDifferences(ComponentType kind, Func<Quantity, Rational> slope, TimeSpecification times, ResourceBudget budget)
{
    private readonly StateProbabilities[] here = StateProbabilitySolver.Compute(kind, times, RequiredQuantities.None, budget);

    /// <summary>One for each time, or one for the long run.</summary>
    public StateDerivatives[] Slopes()
    {
        if (Reach() is not (var reach and < double.PositiveInfinity))
        {
            return Array.ConvertAll(here, _ => new StateDerivatives(new double[kind.States.Length], null));
        }

        // A kink or a jump that lies within one step may lie beyond a shorter one.
        var slopes = new StateDerivatives?[here.Length];
        for (var bits = 11; bits <= 27 && Array.Exists(slopes, found => found is null); bits += 8)
        {
            var estimates = Estimate(Rational.FromBits(Math.ScaleB(1, Math.ILogB(reach) - bits)), reach);
            slopes = [.. slopes.Select((found, moment) => found ?? estimates?[moment])];
        }

        return Array.ConvertAll(slopes, found => found ?? new StateDerivatives(Array.ConvertAll(kind.States, _ => double.NaN), null));
    }

    // The least change in the parameter that changes some number by its own scale.
    private double Reach()
    {
        double For(Quantity quantity, Rational scale) => (scale.IsZero ? 1 : scale.ToDouble()) / Math.Abs(slope(quantity).ToDouble());

        var chances = (kind.InitialDistribution ?? []).Concat(kind.Transitions.Select(transition => transition.Probability).OfType<Quantity>());
        var arguments = kind.Transitions
            .SelectMany(exit => exit.Time.Arguments.Select(entry => For(entry.Value, exit.Time.GetArgumentScale(entry.Name))));
        return chances.Select(chance => For(chance, chance.Value)).Concat(arguments).Min();
    }

    // Null for a moment where the differences do not agree, and for all if the parameter can move neither way.
    private StateDerivatives?[]? Estimate(Rational step, double reach)
    {
        var (above, below) = (Moved(step), Moved(-step));
        if (above is null && below is null)
        {
            return null;
        }

        // At the edge of its range a parameter can move one way only.
        var isCentral = above is not null && below is not null;
        step = above is null ? -step : step;
        Rational[] offsets = isCentral ? [step, step / 2, -step / 2, -step] : [step, step / 2, step / 4];
        var samples = Array.ConvertAll(offsets, offset => StateProbabilitySolver.Compute(Moved(offset)!, times, RequiredQuantities.None, budget));
        return [.. here.Select((centre, moment) =>
            Combine(centre, Array.ConvertAll(samples, sample => sample[moment]), step.ToDouble(), reach))];
    }

    private static StateDerivatives? Combine(StateProbabilities centre, StateProbabilities[] samples, double step, double reach)
    {
        var (values, errors) = (new double[centre.Probability.Length], new double[centre.Probability.Length]);
        for (var state = 0; state < values.Length; state++)
        {
            var q = centre.Probability[state];
            var f = Array.ConvertAll(samples, sample => (sample.Probability[state] - q) / step);

            // Both estimates are of second order. The bend is the difference between the slopes on the two sides: 0 where q is smooth.
            var (wide, narrow, bend) = f.Length == 4
                ? ((f[0] - f[3]) / 2, f[1] - f[2], 4 * (f[1] + f[2]) - (f[0] + f[3]))
                : (4 * f[1] - f[0], 2 * (4 * f[2] - f[1]), 0);
            var noise = (2e-14 * q + 0.02 * Math.Abs((centre.Coarse ?? centre).Probability[state] - q)) / Math.Abs(step);
            var doubt = Math.Abs(narrow - wide) / 3 + Math.Abs(bend);
            (values[state], errors[state]) = (narrow + (narrow - wide) / 3, doubt + noise);
            if (doubt > 1e-4 * Math.Abs(values[state]) + (1e-5 * q + 1e-15) / reach + 10 * noise)
            {
                return null;
            }
        }

        return new StateDerivatives(values, errors);
    }

    // Null if that takes a number out of its range.
    private ComponentType? Moved(Rational step)
    {
        Quantity Move(Quantity quantity) => quantity.Value + step * slope(quantity);
        Distribution MoveTime(Distribution time) =>
            Distribution.Create(time.Family, Array.ConvertAll(time.Arguments, argument => (argument.Name, Move(argument.Value))));

        try
        {
            var start = kind.InitialDistribution is null ? null : Array.ConvertAll(kind.InitialDistribution, Move);
            ComponentType moved = kind is ComponentType.LifeCycle cycle
                ? new ComponentType.LifeCycle(kind.States, Array.ConvertAll(cycle.SojournTimes, MoveTime), start)
                : new ComponentType.SemiMarkov(kind.States, Array.ConvertAll(kind.Transitions, exit => exit with
                {
                    Time = MoveTime(exit.Time),
                    Probability = exit.Probability is null ? null : Move(exit.Probability),
                }), start);
            var chances = (start ?? []).Concat(moved.Transitions.Select(exit => exit.Probability));
            return chances.Any(chance => chance?.Value.Sign < 0) ? null : moved;
        }
        catch (ModelException)
        {
            return null;
        }
    }
}
