using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// Creates the gates of a structure function, with hash consing and constant folding: equal gates are the same object,
/// and a gate whose bounds allow only one value becomes a constant. Only one thread at a time may create gates.
/// </summary>
internal sealed class GateFactory(StateSpace[] variables)
{
    // Up to this many operands, a linear search finds duplicates without the cost of a hash set.
    private const int MaxOperandsForLinearSearch = 8;

    private readonly HashSet<Gate> uniqueGates = new(new StructuralComparer());
    private readonly Gate?[] componentGates = new Gate?[variables.Length];
    private readonly Dictionary<StateSpace, ValueBounds> boundsBySpace = [];

    /// <summary>The variables of the structure function. Variable i stands for component i.</summary>
    public StateSpace[] Variables { get; } = variables;

    /// <summary>The number of gates created, which is one more than the highest <see cref="Gate.Id"/>.</summary>
    public int GateCount { get; private set; }

    /// <summary>Returns whether the structure function mentions a component that has more than one value.</summary>
    public bool UsesComponent(int component) => componentGates[component] is { IsConstant: false };

    public Gate Constant(Rational value) => Intern(new Gate(GateKind.Constant, []) { Value = value });

    public Gate Component(int index) => componentGates[index] ??= CreateComponentGate(index);

    /// <summary>
    /// Creates a Sum, Product, Min or Max gate. Its constant operands are folded into one, which is the last operand
    /// and is omitted if it has no effect.
    /// </summary>
    public Gate Nary(GateKind kind, params ReadOnlySpan<Gate> operands)
    {
        var isIdempotent = kind is GateKind.Min or GateKind.Max;
        if (operands.Length > 1 && AreVariableAndAscending(operands))
        {
            return Intern(new Gate(kind, operands.ToArray()));
        }

        var seen = isIdempotent && operands.Length > MaxOperandsForLinearSearch ? new HashSet<Gate>() : null;
        var kept = new List<Gate>(operands.Length);
        Rational? constant = null;
        foreach (var operand in operands)
        {
            if (operand.IsConstant)
            {
                constant = constant is { } earlier ? Gate.Evaluate(kind, earlier, operand.Value) : operand.Value;
            }
            else if (!isIdempotent || (seen?.Add(operand) ?? !kept.Contains(operand)))
            {
                kept.Add(operand);
            }
        }

        if (kept.Count == 0)
        {
            return Constant(constant ?? (kind == GateKind.Product ? 1 : 0));
        }

        if (constant is { } value && !HasNoEffect(kind, value, kept))
        {
            kept.Add(Constant(value));
        }

        return kept.Count == 1 ? kept[0] : Intern(new Gate(kind, [.. kept]));
    }

    /// <summary>Creates a k-out-of-n gate, whose value is the k-th largest operand.</summary>
    public Gate AtLeast(int k, Gate[] operands) => k switch
    {
        1 => Nary(GateKind.Max, operands),
        _ when k == operands.Length => Nary(GateKind.Min, operands),
        _ => Intern(new Gate(GateKind.AtLeast, operands) { Index = k }),
    };

    /// <summary>Creates a gate that is 0 where <paramref name="gate"/> is 0, and 1 elsewhere.</summary>
    public Gate IsNonZero(Gate gate) => gate switch
    {
        { IsBoolean: true } => gate,
        { Bounds.Low.Sign: >= 0 } => Binary(GateKind.Less, Constant(0), gate),
        _ => Not(Not(gate)),
    };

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

    /// <summary>Creates a comparison, or a Divide, Mod or Power gate.</summary>
    public Gate Binary(GateKind kind, Gate left, Gate right) => kind switch
    {
        GateKind.Divide when right.IsConstant && !right.Value.IsZero =>
            Nary(GateKind.Product, left, Constant(1 / right.Value)),
        GateKind.Equal when left.IsConstant && !right.IsConstant => Binary(kind, right, left),

        // For a Boolean x, not not x is x.
        GateKind.Equal when right.IsConstant && right.Value.IsZero && OperandOfNot(left) is { IsBoolean: true } x => x,
        _ => Intern(new Gate(kind, [left, right])),
    };

    /// <summary>Creates an Abs or Floor gate.</summary>
    public Gate Unary(GateKind kind, Gate operand) => Intern(new Gate(kind, [operand]));

    public Gate MaxFlow(FlowGraph graph, Gate[] capacities) =>
        Intern(new Gate(GateKind.MaxFlow, capacities) { Graph = graph });

    public Gate Connected(ConnectivityGraph graph, Gate[] capacities) =>
        Intern(new Gate(GateKind.Connected, capacities) { Connectivity = graph });

    public Gate Call(Func<Rational[], Rational> function, Gate[] arguments) =>
        Intern(new Gate(GateKind.Call, arguments) { Function = function });

    /// <summary>Creates a gate with the operation of <paramref name="gate"/> and the given operands.</summary>
    public Gate WithOperands(Gate gate, Gate[] operands) => gate.Kind switch
    {
        _ when operands.AsSpan().SequenceEqual(gate.Operands) => gate,
        GateKind.Sum or GateKind.Product or GateKind.Min or GateKind.Max => Nary(gate.Kind, operands),
        GateKind.AtLeast => AtLeast(gate.Index, operands),
        GateKind.If => If(operands[0], operands[1], operands[2]),
        GateKind.Abs or GateKind.Floor => Unary(gate.Kind, operands[0]),
        GateKind.MaxFlow => MaxFlow(gate.Graph!, operands),
        GateKind.Connected => Connected(gate.Connectivity!, operands),
        GateKind.Call => Call(gate.Function!, operands),
        _ => Binary(gate.Kind, operands[0], operands[1]),
    };

    /// <summary>Returns x if the gate is <c>not x</c>, and otherwise null.</summary>
    public static Gate? OperandOfNot(Gate gate) =>
        gate is { Kind: GateKind.Equal, Operands: [var x, { IsConstant: true, Value.IsZero: true }] } ? x : null;

    /// <summary>Lists the root and all its descendants. Each gate comes after its operands.</summary>
    public static List<Gate> TopologicalOrder(Gate root)
    {
        var order = new List<Gate>(root.Id + 1);
        CollectionsMarshal.SetCount(order, root.Id + 1);
        var reachedById = CollectionsMarshal.AsSpan(order);
        reachedById[root.Id] = root;
        for (var id = root.Id; id >= 0; id--)
        {
            foreach (var operand in reachedById[id]?.Operands ?? [])
            {
                reachedById[operand.Id] = operand;
            }
        }

        // The gates move to the start of the same list.
        var count = 0;
        foreach (var gate in reachedById)
        {
            if (gate is not null)
            {
                reachedById[count++] = gate;
            }
        }

        CollectionsMarshal.SetCount(order, count);
        return order;
    }

    // Then there is nothing to fold and no duplicate. That is the usual case in a large tree.
    private static bool AreVariableAndAscending(ReadOnlySpan<Gate> operands)
    {
        for (var i = 0; i < operands.Length; i++)
        {
            if (operands[i].IsConstant || (i > 0 && operands[i].Id <= operands[i - 1].Id))
            {
                return false;
            }
        }

        return true;
    }

    private static bool HasNoEffect(GateKind kind, Rational constant, List<Gate> otherOperands) => kind switch
    {
        GateKind.Sum => constant.IsZero,
        GateKind.Product => constant == 1,
        GateKind.Min => otherOperands.Exists(other => other.Bounds?.High <= constant),
        _ => otherOperands.Exists(other => other.Bounds?.Low >= constant),
    };

    private Gate CreateComponentGate(int index)
    {
        var space = Variables[index];
        if (!boundsBySpace.TryGetValue(space, out var bounds))
        {
            boundsBySpace[space] = bounds = ValueBounds.From(space.Values);
        }

        if (bounds.IsSingleValue)
        {
            return Constant(bounds.Low);
        }

        return new Gate(GateKind.Component, [])
        {
            Index = index,
            Id = GateCount++,
            Bounds = bounds,
            Monotonicity = Monotonicity.Increasing,
        };
    }

    private Gate Intern(Gate gate)
    {
        if (uniqueGates.TryGetValue(gate, out var existing))
        {
            return existing;
        }

        if (!gate.IsConstant && Array.TrueForAll(gate.Operands, operand => operand.IsConstant))
        {
            return Constant(gate.Evaluate(Array.ConvertAll(gate.Operands, operand => operand.Value)));
        }

        gate.Bounds = gate.IsConstant ? ValueBounds.From(gate.Value) : ValueBounds.From(gate);
        if (!gate.IsConstant && gate.Bounds is { IsSingleValue: true } bounds)
        {
            return Constant(bounds.Low);
        }

        gate.Monotonicity = MonotonicityRules.Infer(gate);
        gate.Id = GateCount++;
        uniqueGates.Add(gate);
        return gate;
    }

    /// <summary>Treats two gates as equal if they apply the same operation to the same operands.</summary>
    private sealed class StructuralComparer : IEqualityComparer<Gate>
    {
        private const int HashMultiplier = 1_000_003;

        public bool Equals(Gate? x, Gate? y) =>
            x!.HasSameOperation(y!) && x.Operands.AsSpan().SequenceEqual(y!.Operands);

        public int GetHashCode(Gate gate)
        {
            var hash = (int)gate.Kind + 31 * gate.Value.GetHashCode();
            foreach (var operand in gate.Operands)
            {
                hash = hash * HashMultiplier + operand.Id;
            }

            return hash;
        }
    }
}
