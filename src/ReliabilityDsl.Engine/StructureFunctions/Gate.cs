namespace ReliabilityDsl.Engine.StructureFunctions;

internal enum GateKind
{
    Constant,
    Component,
    Sum,
    Product,
    Min,
    Max,

    /// <summary>The <see cref="Gate.Index"/>-th largest operand.</summary>
    AtLeast,

    /// <summary>Operands: a condition that is 0 or 1, the value if it is 1, and the value if it is 0.</summary>
    If,
    Less,
    LessOrEqual,
    Equal,
    Divide,
    Mod,
    Power,
    Abs,
    Floor,

    /// <summary>One operand for each link of <see cref="Gate.Graph"/>.</summary>
    MaxFlow,

    /// <summary>A caller's own <see cref="Gate.Function"/>.</summary>
    Call,
}

/// <summary>
/// One operation of a structure function. Logic is arithmetic on 0 and 1: <c>and</c> is Min, <c>or</c> is Max, <c>not</c> is Equal to 0.
/// Every gate is total: what has no value (x / 0) gives 0, and <see cref="DomainErrors"/> proves apart that this is never used.
/// </summary>
internal sealed class Gate(GateKind kind, Gate[] operands)
{
    public GateKind Kind { get; } = kind;

    public Gate[] Operands { get; } = operands;

    /// <summary>Its place in its circuit, after all its operands.</summary>
    public int Id { get; set; }

    /// <summary>The component's place in the system, or k of <see cref="GateKind.AtLeast"/>.</summary>
    public int Index { get; init; }

    /// <summary>The value of a constant.</summary>
    public Rational Value { get; init; }

    public FlowGraph? Graph { get; init; }

    public Func<Rational[], Rational>? Function { get; init; }

    /// <summary>Where its values lie, or null where that is not known.</summary>
    public ValueBounds? Bounds { get; set; }

    public Monotonicity Monotonicity { get; set; }

    public bool IsConstant => Kind == GateKind.Constant;

    public bool IsBoolean => Bounds is { IsBoolean: true };

    /// <summary>The gate's value for these values of its operands.</summary>
    public Rational Evaluate(ReadOnlySpan<Rational> x) => Kind switch
    {
        GateKind.Constant => Value,
        GateKind.AtLeast => Phi.AtLeast(Index, x.ToArray()),
        GateKind.If => x[0].IsZero ? x[2] : x[1],
        GateKind.Abs => x[0].Abs(),
        GateKind.Floor => x[0].Floor(),
        GateKind.MaxFlow => EdmondsKarp.MaxFlow(Graph!, x),
        GateKind.Call => Function!(x.ToArray()),
        _ => Fold(x),
    };

    /// <summary>The value of a gate of two operands; Sum, Product, Min and Max fold it over any number.</summary>
    public static Rational Evaluate(GateKind kind, Rational a, Rational b) => kind switch
    {
        GateKind.Sum => (a + b).WithinLimit(),
        GateKind.Product => (a * b).WithinLimit(),
        GateKind.Min => Rational.Min(a, b),
        GateKind.Max => Rational.Max(a, b),
        GateKind.Less => a < b ? 1 : 0,
        GateKind.LessOrEqual => a <= b ? 1 : 0,
        GateKind.Equal => a == b ? 1 : 0,
        GateKind.Divide => b.IsZero ? 0 : (a / b).WithinLimit(),
        GateKind.Mod => b.IsZero ? 0 : Phi.Mod(a, b),
        GateKind.Power => !b.IsInteger || (a.IsZero && b.Sign < 0) ? 0 : a.Pow(b.Numerator),
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    private Rational Fold(ReadOnlySpan<Rational> x)
    {
        var result = x[0];
        foreach (var value in x[1..])
        {
            result = Evaluate(Kind, result, value);
        }

        return result;
    }
}
