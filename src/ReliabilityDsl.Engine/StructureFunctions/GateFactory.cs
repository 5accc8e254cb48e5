namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// Makes the gates of a structure function. Equal gates are one object, and a gate that can take one value only is a constant.
/// Not safe for threads that add gates at once.
/// </summary>
internal sealed class GateFactory(Component[] components)
{
    private readonly HashSet<Gate> gates = new(new SameOperation());
    private readonly Gate?[] inputs = new Gate?[components.Length];
    private readonly Dictionary<ComponentType, ValueBounds> kindBounds = [];

    public Component[] Components { get; } = components;

    /// <summary>One more than the highest <see cref="Gate.Id"/>.</summary>
    public int GateCount { get; private set; }

    /// <summary>Whether the structure names this component, and it has more than one value.</summary>
    public bool UsesComponent(int component) => inputs[component] is { IsConstant: false };

    public Gate Constant(Rational value) => Intern(new Gate(GateKind.Constant, []) { Value = value });

    public Gate Component(int index)
    {
        if (inputs[index] is null)
        {
            var kind = Components[index].Type;
            if (!kindBounds.TryGetValue(kind, out var bounds))
            {
                kindBounds[kind] = bounds = ValueBounds.From(kind.Values);
            }

            inputs[index] = bounds.IsSingleValue
                ? Constant(bounds.Low)
                : new Gate(GateKind.Component, []) { Index = index, Id = GateCount++, Bounds = bounds, Monotonicity = Monotonicity.Increasing };
        }

        return inputs[index]!;
    }

    /// <summary>A Sum, Product, Min or Max. Its constants merge into one, which comes last and is left out if it changes nothing.</summary>
    public Gate Nary(GateKind kind, params ReadOnlySpan<Gate> operands)
    {
        var idempotent = kind is GateKind.Min or GateKind.Max;
        var seen = idempotent && operands.Length > 8 ? new HashSet<Gate>() : null;
        var kept = new List<Gate>(operands.Length);
        Rational? constant = null;
        foreach (var operand in operands)
        {
            if (operand.IsConstant)
            {
                constant = constant is { } earlier ? Gate.Evaluate(kind, earlier, operand.Value) : operand.Value;
            }
            else if (!idempotent || (seen?.Add(operand) ?? !kept.Contains(operand)))
            {
                kept.Add(operand);
            }
        }

        if (kept.Count == 0)
        {
            return Constant(constant ?? (kind == GateKind.Product ? 1 : 0));
        }

        if (constant is { } value && !IsNeutral(kind, value, kept))
        {
            kept.Add(Constant(value));
        }

        return kept.Count == 1 ? kept[0] : Intern(new Gate(kind, [.. kept]));
    }

    public Gate AtLeast(int k, Gate[] operands) =>
        k == 1 ? Nary(GateKind.Max, operands)
        : k == operands.Length ? Nary(GateKind.Min, operands)
        : Intern(new Gate(GateKind.AtLeast, operands) { Index = k });

    /// <summary>1 where the gate is not 0.</summary>
    public Gate IsNonZero(Gate gate) =>
        gate.IsBoolean ? gate : gate.Bounds?.Low.Sign >= 0 ? Binary(GateKind.Less, Constant(0), gate) : Not(Not(gate));

    public Gate Not(Gate gate) => Binary(GateKind.Equal, gate, Constant(0));

    public Gate Negate(Gate gate) => Nary(GateKind.Product, gate, Constant(-1));

    public Gate If(Gate condition, Gate then, Gate otherwise)
    {
        condition = IsNonZero(condition);
        if (condition.IsConstant || then == otherwise)
        {
            return condition.Value.IsZero ? otherwise : then;
        }

        if (then.IsConstant && otherwise.IsConstant && then.IsBoolean && otherwise.IsBoolean)
        {
            return otherwise.Value.IsZero ? condition : Not(condition);
        }

        return Intern(new Gate(GateKind.If, [condition, then, otherwise]));
    }

    /// <summary>A comparison, Divide, Mod or Power.</summary>
    public Gate Binary(GateKind kind, Gate left, Gate right) => kind switch
    {
        GateKind.Divide when right.IsConstant && !right.Value.IsZero => Nary(GateKind.Product, left, Constant(1 / right.Value)),
        GateKind.Equal when left.IsConstant && !right.IsConstant => Binary(kind, right, left),
        GateKind.Equal when right.IsConstant && right.Value.IsZero && OperandOfNot(left) is { IsBoolean: true } twiceNegated => twiceNegated,
        _ => Intern(new Gate(kind, [left, right])),
    };

    /// <summary>Abs or Floor.</summary>
    public Gate Unary(GateKind kind, Gate operand) => Intern(new Gate(kind, [operand]));

    public Gate MaxFlow(FlowGraph graph, Gate[] capacities) => Intern(new Gate(GateKind.MaxFlow, capacities) { Graph = graph });

    public Gate Call(Func<Rational[], Rational> function, Gate[] arguments) =>
        Intern(new Gate(GateKind.Call, arguments) { Function = function });

    /// <summary>The same operation on other operands.</summary>
    public Gate WithOperands(Gate gate, Gate[] x) => gate.Kind switch
    {
        _ when x.AsSpan().SequenceEqual(gate.Operands) => gate,
        GateKind.Sum or GateKind.Product or GateKind.Min or GateKind.Max => Nary(gate.Kind, x),
        GateKind.AtLeast => AtLeast(gate.Index, x),
        GateKind.If => If(x[0], x[1], x[2]),
        GateKind.Abs or GateKind.Floor => Unary(gate.Kind, x[0]),
        GateKind.MaxFlow => MaxFlow(gate.Graph!, x),
        GateKind.Call => Call(gate.Function!, x),
        _ => Binary(gate.Kind, x[0], x[1]),
    };

    /// <summary>x, if the gate is <c>not x</c>.</summary>
    public static Gate? OperandOfNot(Gate gate) =>
        gate is { Kind: GateKind.Equal, Operands: [var operand, { IsConstant: true, Value.IsZero: true }] } ? operand : null;

    /// <summary>The root and all that it uses, each after its operands.</summary>
    public static List<Gate> TopologicalOrder(Gate root)
    {
        var byId = new Gate?[root.Id + 1];
        byId[root.Id] = root;
        var below = new List<Gate>();
        for (var id = root.Id; id >= 0; id--)
        {
            if (byId[id] is { } gate)
            {
                below.Add(gate);
                foreach (var operand in gate.Operands)
                {
                    byId[operand.Id] = operand;
                }
            }
        }

        below.Reverse();
        return below;
    }

    private static bool IsNeutral(GateKind kind, Rational constant, List<Gate> others) => kind switch
    {
        GateKind.Sum => constant.IsZero,
        GateKind.Product => constant == 1,
        GateKind.Min => others.Exists(other => other.Bounds?.High <= constant),
        _ => others.Exists(other => other.Bounds?.Low >= constant),
    };

    private Gate Intern(Gate gate)
    {
        if (gates.TryGetValue(gate, out var known))
        {
            return known;
        }

        if (!gate.IsConstant && Array.TrueForAll(gate.Operands, operand => operand.IsConstant))
        {
            return Constant(gate.Evaluate(Array.ConvertAll(gate.Operands, operand => operand.Value)));
        }

        gate.Bounds = gate.IsConstant ? ValueBounds.From(gate.Value) : ValueBounds.From(gate, Array.ConvertAll(gate.Operands, operand => operand.Bounds));
        if (!gate.IsConstant && gate.Bounds is { IsSingleValue: true } point)
        {
            return Constant(point.Low);
        }

        gate.Monotonicity = MonotonicityRules.Infer(gate);
        gate.Id = GateCount++;
        gates.Add(gate);
        return gate;
    }

    private sealed class SameOperation : IEqualityComparer<Gate>
    {
        public bool Equals(Gate? x, Gate? y) =>
            x!.Kind == y!.Kind && x.Index == y.Index && x.Value == y.Value && x.Graph == y.Graph && x.Function == y.Function
            && x.Operands.AsSpan().SequenceEqual(y.Operands);

        public int GetHashCode(Gate gate)
        {
            var hash = (int)gate.Kind + 31 * gate.Value.GetHashCode();
            foreach (var operand in gate.Operands)
            {
                hash = hash * 1_000_003 + operand.Id;
            }

            return hash;
        }
    }
}
