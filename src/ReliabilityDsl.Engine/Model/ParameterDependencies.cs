namespace ReliabilityDsl.Engine;

using Gradient = Dictionary<Quantity.Parameter, Rational?>;

/// <summary>
/// Which times and probabilities of a system depend on which parameters, and their exact derivatives (forward-mode
/// automatic differentiation). A parameter also changes the parameters that are defined by it.
/// </summary>
internal sealed class ParameterDependencies
{
    private static readonly Gradient ZeroGradient = [];

    private readonly Dictionary<Quantity, Gradient> gradients = [];
    private readonly Dictionary<Quantity.Parameter, List<int[]>> dependentComponents = [];

    public ParameterDependencies(MultistateSystem system)
    {
        var componentsByType = Enumerable.Range(0, system.Components.Length)
            .GroupBy(component => system.Components[component].Type);
        foreach (var group in componentsByType)
        {
            int[] components = [.. group];
            var parameters = Quantities(group.Key).SelectMany(quantity => GradientOf(quantity).Keys);
            foreach (var parameter in parameters.Distinct())
            {
                dependentComponents.TryAdd(parameter, []);
                dependentComponents[parameter].Add(components);
            }
        }

        foreach (var parameter in system.Shared.Quantities.SelectMany(quantity => GradientOf(quantity).Keys))
        {
            dependentComponents.TryAdd(parameter, []);
        }

        // A change of these times would part the instants that coincide, and change the common period.
        var instants = system.Shared.Calendars.SelectMany(calendar => calendar.Durations).Concat(
            system.Shared.Events.Select(x => x.Schedule).OfType<PeriodicSchedule>()
                .SelectMany(x => new[] { x.Period, x.First }));
        var setsInstants = instants.SelectMany(quantity => GradientOf(quantity).Keys).ToHashSet();
        DifferentiableParameters =
        [
            .. from entry in system.Parameters.Index()
               where !entry.Item.IsStructural && dependentComponents.ContainsKey(entry.Item)
               where !setsInstants.Contains(entry.Item)
               select entry.Index,
        ];
    }

    /// <summary>The indices of the parameters that set times or probabilities, and are not structural.</summary>
    public int[] DifferentiableParameters { get; }

    /// <summary>Every time, rate and probability of a component type.</summary>
    public static IEnumerable<Quantity> Quantities(ComponentType type) => (type.InitialDistribution ?? [])
        .Concat(type.Transitions.Select(transition => transition.Probability).OfType<Quantity>())
        .Concat(type.Transitions.SelectMany(transition => transition.Time.Arguments.Select(entry => entry.Value)))
        .Concat(type.Interactions?.Quantities ?? []);

    /// <summary>The components that depend on a differentiable parameter, in one array for each type.</summary>
    public List<int[]> DependentComponents(Quantity.Parameter parameter) => dependentComponents[parameter];

    /// <summary>The derivative of the quantity in the parameter, or null at a kink, where there is none.</summary>
    public Rational? Derivative(Quantity quantity, Quantity.Parameter parameter) =>
        GradientOf(quantity).GetValueOrDefault(parameter, Rational.Zero);

    /// <summary>Whether the quantity depends on the parameter through no transcendental function.</summary>
    public bool IsRationalIn(Quantity quantity, Quantity.Parameter parameter)
    {
        var visited = new HashSet<Quantity>();
        quantity.VisitBottomUp(
            part => visited.Contains(part) || !GradientOf(part).ContainsKey(parameter),
            part => visited.Add(part));
        return !visited.Any(part => part is Quantity.Transcendental);
    }

    private Gradient GradientOf(Quantity quantity)
    {
        if (!quantity.IsConstant && !gradients.ContainsKey(quantity))
        {
            quantity.VisitBottomUp(gradients.ContainsKey, part => gradients[part] = ApplyChainRule(part));
        }

        return gradients.GetValueOrDefault(quantity, ZeroGradient);
    }

    private Gradient ApplyChainRule(Quantity quantity)
    {
        Gradient sum = [];
        foreach (var (operand, partial) in quantity.Operands.Zip(quantity.PartialDerivatives()))
        {
            foreach (var (parameter, derivative) in GradientOf(operand))
            {
                // A kink does not matter to a parameter that leaves the operand unchanged.
                var term = derivative is { IsZero: true } ? derivative : partial * derivative;
                sum[parameter] = sum.GetValueOrDefault(parameter, Rational.Zero) + term;
            }
        }

        if (quantity is Quantity.Parameter own)
        {
            sum[own] = Rational.One;
        }

        return sum;
    }
}
