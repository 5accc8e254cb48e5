namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>The operation that a gate performs.</summary>
internal enum GateKind : byte
{
    Constant,
    Component,
    Sum,
    Product,
    Min,
    Max,

    /// <summary>The k-out-of-n gate: the k-th largest operand, with k in <see cref="Gate.Index"/>.</summary>
    AtLeast,

    /// <summary>If-then-else. The operands are a Boolean condition, the value for 1, and the value for 0.</summary>
    If,
    Less,
    LessOrEqual,
    Equal,
    Divide,
    Mod,
    Power,
    Abs,
    Floor,

    /// <summary>The maximum flow through <see cref="Gate.Graph"/>. The operands are the link capacities.</summary>
    MaxFlow,

    /// <summary>A call to the user-defined <see cref="Gate.Function"/>.</summary>
    Call,

    /// <summary>1 if <see cref="Gate.Connectivity"/> is connected by the links whose operand is above 0.</summary>
    Connected,
}

/// <summary>
/// One operation of a structure function. Logic is arithmetic on 0 and 1: AND is Min, OR is Max, and NOT is Equal to 0.
/// Every gate is a total function. An undefined operation such as x / 0 gives 0, and <see cref="DomainErrors"/> tracks
/// whether evaluation can reach one.
/// </summary>
internal sealed class Gate(GateKind kind, Gate[] operands)
{
    // A gate has at most one of a value, a network and a function. They share a field, because there can be millions.
    private readonly object? detail;

    public GateKind Kind { get; } = kind;

    public Gate[] Operands { get; } = operands;

    /// <summary>The gate's number in its <see cref="GateFactory"/>. It is higher than those of its operands.</summary>
    public int Id { get; set; }

    /// <summary>The index of the component in the system, or the k of <see cref="GateKind.AtLeast"/>.</summary>
    public int Index { get; init; }

    /// <summary>The value of a constant. It is 0 for other gates.</summary>
    public Rational Value { get => detail is Rational value ? value : 0; init => detail = value; }

    public FlowGraph? Graph { get => detail as FlowGraph; init => detail = value; }

    public ConnectivityGraph? Connectivity { get => detail as ConnectivityGraph; init => detail = value; }

    public Func<Rational[], Rational>? Function { get => detail as Func<Rational[], Rational>; init => detail = value; }

    /// <summary>The bounds on the gate's values, or null if none are known.</summary>
    public ValueBounds? Bounds { get; set; }

    public Monotonicity Monotonicity { get; set; }

    public bool IsConstant => Kind == GateKind.Constant;

    public bool IsNetwork => Kind is GateKind.MaxFlow or GateKind.Connected;

    public bool IsBoolean => Bounds is { IsBoolean: true };

    /// <summary>Returns whether two gates differ at most in their operands.</summary>
    public bool HasSameOperation(Gate other) =>
        Kind == other.Kind && Index == other.Index && Equals(detail, other.detail);

    /// <summary>Returns the gate's value when its operands have the values <paramref name="x"/>.</summary>
    public Rational Evaluate(ReadOnlySpan<Rational> x) => Kind switch
    {
        GateKind.Constant => Value,
        GateKind.AtLeast => Phi.AtLeast(Index, x.ToArray()),
        GateKind.If => x[0].IsZero ? x[2] : x[1],
        GateKind.Abs => x[0].Abs(),
        GateKind.Floor => x[0].Floor(),
        GateKind.MaxFlow => EdmondsKarp.MaxFlow(Graph!, x),
        GateKind.Connected => Connectivity!.IsConnected(x) ? 1 : 0,
        GateKind.Call => Function!(x.ToArray()),
        _ => Fold(x),
    };

    /// <summary>Evaluates an operation on two operands.</summary>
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
