using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Sensitivities;

/// <summary>
/// Differentiates the state probabilities of a component by finite differences. It solves the component again with all
/// its times and probabilities shifted along their exact derivatives. Richardson extrapolation over two step sizes
/// gives the value and the error. Each state has its own differences, so a rare state keeps its relative precision.
/// </summary>
internal sealed class FiniteDifferences(
    ComponentType type, Func<Quantity, Rational> derivativeOf, TimeSpecification when, ResourceBudget budget)
{
    // The constants here were chosen by experience.

    // The step is the scale of the parameter times 2^−11, then 2^−19, and then 2^−27.
    private const int MinStepBits = 11, MaxStepBits = 27, StepBitsIncrement = 8;

    // The noise in a probability is its rounding error, plus a fraction of its distance to the coarse solution.
    private const double RoundingError = 2e-14, CoarseErrorFraction = 0.02;

    // The estimates agree if they differ by less than the sum of a fraction of the derivative, a small change of the
    // probability over the scale of the parameter, and a multiple of the noise.
    private const double RelativeTolerance = 1e-4, ProbabilityTolerance = 1e-5, AbsoluteTolerance = 1e-15;
    private const double NoiseFactor = 10;

    private readonly StateProbabilities[] unshifted =
        StateProbabilitySolver.Compute(type, when, RequiredQuantities.None, budget);

    /// <summary>Returns the derivatives for each time index.</summary>
    public StateDerivatives[] Differentiate()
    {
        var scale = FindParameterScale();
        if (!double.IsFinite(scale))
        {
            return Array.ConvertAll(unshifted, _ => StateDerivatives.Zero(type));
        }

        // A kink or a jump that lies within one step may lie outside a shorter step.
        var results = new StateDerivatives?[unshifted.Length];
        for (var bits = MinStepBits; bits <= MaxStepBits && results.Contains(null); bits += StepBitsIncrement)
        {
            var estimates = TryStep(Rational.FromBits(Math.ScaleB(1, Math.ILogB(scale) - bits)), scale);
            results = [.. results.Select((result, timeIndex) => result ?? estimates?[timeIndex])];
        }

        return Array.ConvertAll(results, result => result ?? StateDerivatives.Undefined(type));
    }

    // Returns null if the estimates do not agree for some state.
    private static StateDerivatives? TryExtrapolate(
        StateProbabilities center, StateProbabilities[] shifted, double step, double scale)
    {
        var values = new double[center.Probability.Length];
        var errors = new double[center.Probability.Length];
        for (var state = 0; state < values.Length; state++)
        {
            var q = center.Probability[state];
            var differences = Array.ConvertAll(shifted, solution => (solution.Probability[state] - q) / step);
            var (wide, narrow, kink) = ApplySecondOrderFormulas(differences);
            var coarseError = Math.Abs((center.Coarse ?? center).Probability[state] - q);
            var noise = (RoundingError * q + CoarseErrorFraction * coarseError) / Math.Abs(step);

            // Halving the step divides a second-order error by 4, so the remaining error is a third of the change.
            var disagreement = Math.Abs(narrow - wide) / 3 + Math.Abs(kink);
            values[state] = narrow + (narrow - wide) / 3;
            errors[state] = disagreement + noise;
            var allowed = RelativeTolerance * Math.Abs(values[state])
                + (ProbabilityTolerance * q + AbsoluteTolerance) / scale
                + NoiseFactor * noise;
            if (disagreement > allowed)
            {
                return null;
            }
        }

        return new StateDerivatives(values, errors);
    }

    // The differences belong to the offsets in TryStep, and each is divided by the whole step. This returns the
    // estimates from the whole and the half step, and the derivative from the right minus that from the left.
    private static (double Wide, double Narrow, double Kink) ApplySecondOrderFormulas(double[] d) => d.Length == 4
        ? ((d[0] - d[3]) / 2, d[1] - d[2], 4 * (d[1] + d[2]) - (d[0] + d[3]))
        : (4 * d[1] - d[0], 2 * (4 * d[2] - d[1]), 0);

    // Returns the smallest change of the parameter that changes some time or probability by its own scale.
    private double FindParameterScale()
    {
        double ChangeFor(Quantity quantity, Rational scale) =>
            (scale.IsZero ? 1 : scale.ToDouble()) / Math.Abs(derivativeOf(quantity).ToDouble());

        var probabilities = type.ListProbabilities().Select(probability => ChangeFor(probability, probability.Value));
        var arguments = type.Transitions.SelectMany(transition => transition.Time.Arguments
            .Select(argument => ChangeFor(argument.Value, transition.Time.GetArgumentScale(argument.Name))));
        return probabilities.Concat(arguments).Min();
    }

    // Returns null if the parameter cannot move by this step. An entry is null if its estimates do not agree.
    private StateDerivatives?[]? TryStep(Rational step, double scale)
    {
        var canIncrease = TryShift(step) is not null;
        var canDecrease = TryShift(-step) is not null;
        if (!canIncrease && !canDecrease)
        {
            return null;
        }

        // At the end of the parameter's range, the differences are one-sided.
        var h = canIncrease ? step : -step;
        Rational[] offsets = canIncrease && canDecrease ? [h, h / 2, -h / 2, -h] : [h, h / 2, h / 4];
        var shifted = Array.ConvertAll(offsets, TryShift);
        if (Array.Exists(shifted, each => each is null))
        {
            return null;
        }

        var solutions = Array.ConvertAll(
            shifted, each => StateProbabilitySolver.Compute(each!, when, RequiredQuantities.None, budget));
        return [.. unshifted.Select((center, timeIndex) =>
            TryExtrapolate(center, Array.ConvertAll(solutions, byTime => byTime[timeIndex]), h.ToDouble(), scale))];
    }

    // Returns null if a number leaves its range, or if two fixed times tie.
    private ComponentType? TryShift(Rational offset) =>
        type.TryMap(quantity => quantity.Value + offset * derivativeOf(quantity), allowsAnySum: true);
}
