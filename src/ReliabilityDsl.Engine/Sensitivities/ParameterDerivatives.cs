using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Sensitivities;

/// <summary>∂q(j)/∂θ of one component, but for a multiple of q(j), which changes no measure. NaN where there is no derivative.</summary>
/// <param name="Values">For each state.</param>
/// <param name="Errors">Their absolute errors; null if they are exact.</param>
internal sealed record StateDerivatives(double[] Values, double[]? Errors);

/// <summary>How the state probabilities of all components move with each parameter, at one moment.</summary>
internal sealed class ParameterDerivatives
{
    private readonly Dictionary<int, List<(int[] Components, StateDerivatives Slopes)>> byParameter;
    private readonly bool isRough;

    private ParameterDerivatives(Dictionary<int, List<(int[], StateDerivatives)>> byParameter, bool isRough) =>
        (this.byParameter, this.isRough) = (byParameter, isRough);

    /// <summary>The same, but with every error added to what is weighed.</summary>
    public ParameterDerivatives Coarse => new(byParameter, isRough: true);

    /// <summary>One for each of the question's times, or one for the long run.</summary>
    public static ParameterDerivatives[] Compute(ResolvedQuery scope, ResourceBudget budget)
    {
        var (use, times) = (scope.Parameters, scope.When);
        ParameterDerivatives Empty() => new(use.DifferentiableParameters.ToDictionary(place => place, _ => new List<(int[], StateDerivatives)>()), isRough: false);
        ParameterDerivatives[] moments = [.. Enumerable.Range(0, times.Count).Select(_ => Empty())];
        var shares = new Dictionary<ComponentType, Quantity[]?>();
        Quantity[]? Shares(ComponentType kind) =>
            !times.IsSteadyState ? null : shares.TryGetValue(kind, out var known) ? known : shares[kind] = RationalSteadyState.TrySolve(kind);

        foreach (var place in use.DifferentiableParameters)
        {
            var parameter = scope.System.Parameters[place];
            foreach (var components in use.DependentComponents(parameter))
            {
                var kind = scope.TypeOf(components[0]);
                Rational Slope(Quantity quantity) => use.Derivative(quantity, parameter)!.Value;
                var exact = ParameterDependencies.Quantities(kind).Any(quantity => use.Derivative(quantity, parameter) is null)
                    ? Array.ConvertAll(kind.States, _ => double.NaN)
                    : ClosedForm(kind, times.IsSteadyState, Slope) ?? Shares(kind)?.Select(share => Slope(share).ToDouble()).ToArray();
                var differenced = exact is null ? new FiniteDifferences(kind, Slope, times, budget).Slopes() : null;
                for (var moment = 0; moment < moments.Length; moment++)
                {
                    moments[moment].byParameter[place].Add((components, differenced?[moment] ?? new StateDerivatives(exact!, null)));
                }
            }
        }

        return moments;
    }

    public bool IsExact(int parameter) => byParameter[parameter].TrueForAll(entry => entry.Slopes.Errors is null);

    /// <summary>Σ over components and states of ∂q(j)/∂θ × the excess of a measure, with the component in j, over its mean.</summary>
    public double ApplyChainRule(int parameter, Func<int, int, double> excess)
    {
        var (sum, error) = (0.0, 0.0);
        foreach (var (components, (values, errors)) in byParameter[parameter])
        {
            foreach (var component in components)
            {
                for (var state = 0; state < values.Length; state++)
                {
                    if (excess(component, state) is var weight && weight != 0)
                    {
                        sum += values[state] * weight;
                        error += isRough && errors is not null ? errors[state] * Math.Abs(weight) : 0;
                    }
                }
            }
        }

        return sum + error;
    }

    private static double[]? ClosedForm(ComponentType kind, bool isLongRun, Func<Quantity, Rational> slope) => kind switch
    {
        ComponentType.Static still => Array.ConvertAll(still.Probabilities, probability => slope(probability).ToDouble()),
        ComponentType.LifeCycle { IsRepaired: true } cycle when isLongRun && cycle.SojournTimes.Sum(stay => stay.Mean) is var length =>
            Array.ConvertAll(cycle.SojournTimes, stay => stay.DifferentiateMean(slope) / length),
        ComponentType.LifeCycle when isLongRun => new double[kind.States.Length],
        _ => null,
    };
}
