namespace ReliabilityDsl.Engine;

/// <summary>
/// A model with new values for some parameters (late binding). Only the formulas of its times and probabilities are
/// evaluated again. The text is not checked again, and φ stays the same, so its gate graph and its MDD can be reused.
/// </summary>
internal sealed class ParameterBinding
{
    private readonly IReadOnlyDictionary<string, Rational> values;
    private readonly Dictionary<Quantity, Quantity> quantities = [];
    private readonly Dictionary<ComponentType, ComponentType> types = [];
    private readonly CappedProbabilities? capped;
    private bool isValid = true;

    private ParameterBinding(IReadOnlyDictionary<string, Rational> values)
    {
        this.values = values;
        capped = (values as DrawnValues)?.Probabilities;
    }

    /// <summary>All parameters of the model, with their new values.</summary>
    public Quantity.Parameter[] Parameters { get; private set; } = [];

    /// <summary>The systems of the model, with their new components.</summary>
    public MultistateSystem[] Systems { get; private set; } = [];

    /// <summary>The further formulas that must hold, with their new values.</summary>
    public Quantity[] Conditions { get; private set; } = [];

    /// <summary>
    /// Binds the values, or returns null if the model must be evaluated again. That is so if a name is unknown, a
    /// structural parameter changes, a piecewise function takes another piece, or a number leaves its valid range.
    /// The new evaluation then gives the right model, or the error with its location.
    /// </summary>
    /// <param name="systems">Systems that share one array of components.</param>
    /// <param name="parameters">All parameters of the model.</param>
    /// <param name="values">The new values, by name. Each replaces the parameter's definition.</param>
    /// <param name="conditions">Further formulas that must hold for the new values.</param>
    public static ParameterBinding? TryCreate(
        MultistateSystem[] systems,
        Quantity.Parameter[] parameters,
        IReadOnlyDictionary<string, Rational> values,
        Quantity[] conditions)
    {
        var binding = new ParameterBinding(values);
        var known = parameters.Where(parameter => !parameter.IsStructural && values.ContainsKey(parameter.Name));
        try
        {
            var required = Array.FindAll(conditions, condition => binding.capped?.IsRangeCheck(condition) != true);
            binding.Conditions = Array.ConvertAll(required, binding.Bind);
            return known.Count() == values.Count && binding.TryBind(systems, parameters) ? binding : null;
        }
        catch (Exception invalid) when (invalid is ModelException or LimitException)
        {
            return null;
        }
    }

    private bool TryBind(MultistateSystem[] systems, Quantity.Parameter[] parameters)
    {
        Parameters = Array.ConvertAll(parameters, Bind);
        var components = Array.ConvertAll(systems[0].Components, Bind);
        var shared = systems[0].Shared.Map(Bind);
        var used = new ParameterSet();
        foreach (var quantity in types.Values.SelectMany(ParameterDependencies.Quantities).Concat(shared.Quantities))
        {
            used.Add(quantity);
        }

        Systems = Array.ConvertAll(
            systems, system => system.WithProcesses(components, shared, Array.FindAll(Parameters, used.Contains)));
        return isValid;
    }

    private Component Bind(Component component)
    {
        if (!types.TryGetValue(component.Type, out var type))
        {
            var changes = ParameterDependencies.Quantities(component.Type).Any(quantity => Bind(quantity) != quantity);
            var bound = changes ? component.Type.TryMap(Bind) : component.Type;
            isValid &= bound is not null;
            type = types[component.Type] = bound ?? component.Type;
        }

        return type == component.Type ? component : new Component(component.Name, type);
    }

    private Quantity.Parameter Bind(Quantity.Parameter parameter) => (Quantity.Parameter)Bind((Quantity)parameter);

    private Quantity Bind(Quantity quantity)
    {
        quantity.VisitBottomUp(quantities.ContainsKey, part => quantities[part] = Evaluate(part));
        return quantities.GetValueOrDefault(quantity, quantity);
    }

    private Quantity Evaluate(Quantity quantity)
    {
        Quantity[] operands = quantity is Quantity.Parameter { Name: var name } && values.ContainsKey(name)
            ? [values[name]]
            : Array.ConvertAll(quantity.Operands, operand => quantities.GetValueOrDefault(operand, operand));
        var result = operands.SequenceEqual(quantity.Operands) ? quantity : quantity.WithOperands(operands);
        isValid &= result is not null;
        if (capped is not null && result?.Value > Rational.One && capped.Contains(quantity))
        {
            return result is Quantity.Parameter parameter
                ? new Quantity.Parameter(parameter.Name, QuantityMath.One)
                : result - (result.Value - 1);
        }

        return result ?? quantity;
    }
}
