using Gradient = System.Collections.Generic.Dictionary<ReliabilityDsl.Engine.Quantity.Parameter, ReliabilityDsl.Rational?>;

namespace ReliabilityDsl.Engine;

/// <summary>How a system's times and probabilities depend on its parameters. A parameter moves those that are defined by it.</summary>
internal sealed class ParameterDependencies
{
    private static readonly Gradient None = [];

    private readonly Dictionary<Quantity, Gradient> gradients = [];
    private readonly Dictionary<Quantity.Parameter, List<int[]>> users = [];

    public ParameterDependencies(MultistateSystem system)
    {
        foreach (var kind in Enumerable.Range(0, system.Components.Length).GroupBy(component => system.Components[component].Type))
        {
            int[] components = [.. kind];
            foreach (var parameter in Quantities(kind.Key).SelectMany(quantity => GradientOf(quantity).Keys).Distinct())
            {
                users.TryAdd(parameter, []);
                users[parameter].Add(components);
            }
        }

        DifferentiableParameters = [.. Enumerable.Range(0, system.Parameters.Length)
            .Where(place => system.Parameters[place] is { IsStructural: false } parameter && users.ContainsKey(parameter))];
    }

    /// <summary>The places of the parameters that set times or probabilities, and neither values nor the structure.</summary>
    public int[] DifferentiableParameters { get; }

    /// <summary>Every time, rate and probability of a component.</summary>
    public static IEnumerable<Quantity> Quantities(ComponentType kind) => (kind.InitialDistribution ?? [])
        .Concat(kind.Transitions.Select(transition => transition.Probability).OfType<Quantity>())
        .Concat(kind.Transitions.SelectMany(transition => transition.Time.Arguments.Select(argument => argument.Value)));

    /// <summary>The components that a varied parameter reaches, kind by kind.</summary>
    public List<int[]> DependentComponents(Quantity.Parameter parameter) => users[parameter];

    /// <summary>The derivative; null at a kink, where there is none.</summary>
    public Rational? Derivative(Quantity quantity, Quantity.Parameter parameter) =>
        GradientOf(quantity).GetValueOrDefault(parameter, Rational.Zero);

    /// <summary>Whether the parameter reaches the quantity through no <see cref="Quantity.Transcendental"/> function.</summary>
    public bool IsRationalIn(Quantity quantity, Quantity.Parameter parameter)
    {
        var (seen, open) = (new HashSet<Quantity>(), new Stack<Quantity>([quantity]));
        while (open.TryPop(out var part))
        {
            if (GradientOf(part).ContainsKey(parameter) && seen.Add(part))
            {
                Array.ForEach(Operands(part), open.Push);
            }
        }

        return !seen.Any(part => part is Quantity.Transcendental);
    }

    private static Quantity[] Operands(Quantity quantity) => quantity switch
    {
        Quantity.Parameter parameter => [parameter.Definition],
        Quantity.Operation operation => [operation.Left, operation.Right],
        Quantity.Kink kink => [kink.Piece, kink.Boundary],
        _ => [],
    };

    private static (Rational Left, Rational Right) Partials(Quantity.Operation operation)
    {
        var (left, right) = (operation.Left.Value, operation.Right.Value);
        return operation.Operator switch
        {
            ArithmeticOperator.Add => (1, 1),
            ArithmeticOperator.Subtract => (1, -1),
            ArithmeticOperator.Multiply => (right, left),
            ArithmeticOperator.Divide => (1 / right, -operation.Value / right),
            _ => (right.IsZero ? 0 : right * left.Pow(right.Numerator - 1), 0),
        };
    }

    // Definitions may nest deeper than the call stack reaches.
    private Gradient GradientOf(Quantity root)
    {
        bool IsOpen(Quantity quantity) => !quantity.IsConstant && !gradients.ContainsKey(quantity);
        for (var open = IsOpen(root) ? new Stack<Quantity>([root]) : null; open?.Count > 0;)
        {
            if (Array.Find(Operands(open.Peek()), IsOpen) is { } operand)
            {
                open.Push(operand);
            }
            else
            {
                gradients[open.Peek()] = ByChainRule(open.Pop());
            }
        }

        return gradients.GetValueOrDefault(root, None);
    }

    private Gradient ByChainRule(Quantity quantity)
    {
        Gradient sum = [];
        void Add(Quantity operand, Rational? partial)
        {
            foreach (var (parameter, slope) in GradientOf(operand))
            {
                sum[parameter] = sum.GetValueOrDefault(parameter, Rational.Zero) + (slope is { IsZero: true } ? slope : partial * slope);
            }
        }

        switch (quantity)
        {
            case Quantity.Parameter parameter:
                Add(parameter.Definition, Rational.One);
                sum[parameter] = Rational.One;
                break;
            case Quantity.Operation operation:
                var (left, right) = Partials(operation);
                Add(operation.Left, left);
                Add(operation.Right, right);
                break;
            case Quantity.Kink kink:
                Add(kink.Piece, Rational.One);
                Add(kink.Boundary, null);
                break;
        }

        return sum;
    }
}
