using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Sensitivities;

/// <summary>
/// The derivatives ∂q(j)/∂θ of one component's state probabilities. They may be off by a common multiple of q(j), which
/// changes no sensitivity.
/// </summary>
/// <param name="Values">The derivative for each state, or NaN if it does not exist.</param>
/// <param name="Errors">The absolute errors, or null if the values are exact.</param>
internal sealed record StateDerivatives(double[] Values, double[]? Errors)
{
    public static StateDerivatives Undefined(ComponentType type) =>
        new(Array.ConvertAll(type.States, _ => double.NaN), null);

    public static StateDerivatives Zero(ComponentType type) => new(new double[type.States.Length], null);
}

/// <summary>
/// The derivatives of all state probabilities with respect to each parameter, in the steady state or at one time point.
/// </summary>
internal sealed class ParameterDerivatives
{
    // For each parameter, the groups of components of one type that depend on it.
    private readonly Dictionary<int, List<(int[] Components, StateDerivatives Derivatives)>> byParameter;
    private readonly bool isCoarse;

    private ParameterDerivatives(Dictionary<int, List<(int[], StateDerivatives)>> byParameter, bool isCoarse)
    {
        this.byParameter = byParameter;
        this.isCoarse = isCoarse;
    }

    /// <summary>A version whose <see cref="ApplyChainRule"/> adds all errors to its result.</summary>
    public ParameterDerivatives Coarse => new(byParameter, isCoarse: true);

    /// <summary>Returns the derivatives for each time index of the query.</summary>
    public static ParameterDerivatives[] Compute(ResolvedQuery query, ResourceBudget budget)
    {
        var parameters = query.Parameters.DifferentiableParameters;
        ParameterDerivatives CreateEmpty(int timeIndex) =>
            new(parameters.ToDictionary(index => index, _ => new List<(int[], StateDerivatives)>()), isCoarse: false);
        ParameterDerivatives[] byTime = [.. Enumerable.Range(0, query.When.Count).Select(CreateEmpty)];

        var rationalSolutions = new Dictionary<ComponentType, Quantity[]?>();
        foreach (var index in parameters)
        {
            var parameter = query.System.Parameters[index];
            foreach (var components in query.Parameters.DependentComponents(parameter))
            {
                var type = query.TypeOf(components[0]);
                var derivatives = Differentiate(type, parameter, query, rationalSolutions, budget);
                for (var timeIndex = 0; timeIndex < byTime.Length; timeIndex++)
                {
                    byTime[timeIndex].byParameter[index].Add((components, derivatives[timeIndex]));
                }
            }
        }

        return byTime;
    }

    public bool IsExact(int parameter) => byParameter[parameter].TrueForAll(group => group.Derivatives.Errors is null);

    /// <summary>Differentiates a measure: it is the sum over components and states of ∂q(j)/∂θ × excess.</summary>
    /// <param name="parameter">The index of θ.</param>
    /// <param name="excess">Gives, for a component and a state j, the measure given j minus the measure.</param>
    public double ApplyChainRule(int parameter, Func<int, int, double> excess)
    {
        var sum = 0.0;
        var error = 0.0;
        foreach (var (components, (values, errors)) in byParameter[parameter])
        {
            foreach (var component in components)
            {
                for (var state = 0; state < values.Length; state++)
                {
                    // An undefined derivative does no harm if the measure does not depend on the state.
                    if (excess(component, state) is var weight && weight != 0)
                    {
                        sum += values[state] * weight;
                        error += isCoarse && errors is not null ? errors[state] * Math.Abs(weight) : 0;
                    }
                }
            }
        }

        return sum + error;
    }

    // Returns the derivatives of one component type for each time index, by the most accurate method that applies.
    private static StateDerivatives[] Differentiate(
        ComponentType type,
        Quantity.Parameter parameter,
        ResolvedQuery query,
        Dictionary<ComponentType, Quantity[]?> rationalSolutions,
        ResourceBudget budget)
    {
        Rational? TryDerivativeOf(Quantity quantity) => query.Parameters.Derivative(quantity, parameter);
        Rational DerivativeOf(Quantity quantity) => TryDerivativeOf(quantity)!.Value;
        var exact = ParameterDependencies.Quantities(type).Any(quantity => TryDerivativeOf(quantity) is null)
            ? StateDerivatives.Undefined(type)
            : TryClosedForm(type, query.When.IsSteadyState, DerivativeOf);
        if (exact is null && query.When.IsSteadyState)
        {
            if (!rationalSolutions.TryGetValue(type, out var probabilities))
            {
                rationalSolutions[type] = probabilities = RationalSteadyState.TrySolve(type);
            }

            exact = probabilities is null ? null : FromQuantities(probabilities, DerivativeOf);
        }

        return exact is null
            ? new FiniteDifferences(type, DerivativeOf, query.When, budget).Differentiate()
            : [.. Enumerable.Repeat(exact, query.When.Count)];
    }

    private static StateDerivatives? TryClosedForm(
        ComponentType type, bool isSteadyState, Func<Quantity, Rational> derivativeOf)
    {
        switch (type)
        {
            case ComponentType.Static constant:
                return FromQuantities(constant.Probabilities, derivativeOf);
            case ComponentType.LifeCycle { IsRepaired: true, SojournTimes: var times } when isSteadyState:
                // The derivative of μ(j) / Σμ has a second term, but that is a multiple of q(j).
                var cycleTime = times.Sum(time => time.Mean);
                return new(Array.ConvertAll(times, time => time.DifferentiateMean(derivativeOf) / cycleTime), null);
            case ComponentType.LifeCycle when isSteadyState:
                return StateDerivatives.Zero(type);
            default:
                return null;
        }
    }

    private static StateDerivatives FromQuantities(Quantity[] probabilities, Func<Quantity, Rational> derivativeOf) =>
        new(Array.ConvertAll(probabilities, probability => derivativeOf(probability).ToDouble()), null);
}
