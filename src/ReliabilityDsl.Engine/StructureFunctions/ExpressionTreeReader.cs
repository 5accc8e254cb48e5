using System.Linq.Expressions;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>Reads the expression tree of a structure function into gates. Truth values become 0 and 1.</summary>
internal sealed class ExpressionTreeReader
{
    private readonly MultistateSystem system;
    private readonly GateFactory circuit;
    private readonly DomainErrors hazards;
    private readonly ParameterExpression states;
    private readonly Dictionary<Expression, Reading> known = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<FlowNetwork, FlowGraph> graphs = [];

    // How many conditions stand between the root and what is being read.
    private int guards;

    public ExpressionTreeReader(MultistateSystem system)
    {
        this.system = system;
        circuit = new GateFactory(system.Components);
        hazards = new DomainErrors(circuit);
        states = system.Structure.Parameters[0];
    }

    public StructureGraph Read()
    {
        var root = Read(system.Structure.Body);
        hazards.ErrorGate = root.Alarm;
        return new StructureGraph(circuit, root.Gate, hazards);
    }

    private Reading Read(Expression expression)
    {
        if (expression is MethodCallExpression { Method.Name: "get_Item" } item && item.Object == states)
        {
            return new(Input(item.Arguments[0], UserCode.Evaluate(item.Arguments[0])), null);
        }

        if (!known.TryGetValue(expression, out var reading))
        {
            known[expression] = reading = DeepRecursion.HasSufficientStack ? Translate(expression) : DeepRecursion.RunOnNewStack(Translate, expression);
        }

        return reading;
    }

    private Reading ReadGuarded(Expression expression)
    {
        guards++;
        var reading = Read(expression);
        guards--;
        return reading;
    }

    private Gate Input(Expression site, object? key) => circuit.Component(key switch
    {
        int index when (uint)index < system.Components.Length => index,
        string name => system.IndexOf(name),
        Component component => system.IndexOf(component.Name),
        _ => throw new ModelException($"the model has no component {key}", site),
    });

    private Reading Translate(Expression expression)
    {
        switch (expression)
        {
            case ConstantExpression { Value: Rational value }:
                return new(circuit.Constant(value), null);
            case IndexExpression item when item.Object == states:
                return new(Input(item.Arguments[0], UserCode.Evaluate(item.Arguments[0])), null);
            case ConditionalExpression choice:
                var (test, then, otherwise) = (Read(choice.Test), ReadGuarded(choice.IfTrue), ReadGuarded(choice.IfFalse));
                return new(
                    circuit.If(test.Gate, then.Gate, otherwise.Gate),
                    hazards.Combine(test.Alarm, hazards.Conditional(test.Gate, then.Alarm, otherwise.Alarm)));
            case UnaryExpression { NodeType: ExpressionType.Convert } conversion when UserCode.IsExactConversion(conversion):
                return Read(conversion.Operand);
            case UnaryExpression { NodeType: ExpressionType.Not or ExpressionType.Negate } unary when UserCode.HasGateType(unary.Operand):
                var operand = Read(unary.Operand);
                return operand with { Gate = unary.Type == typeof(bool) ? circuit.Not(operand.Gate) : circuit.Negate(operand.Gate) };
            case BinaryExpression binary when UserCode.HasGateType(binary.Left) && UserCode.HasGateType(binary.Right):
                return Operator(binary) ?? Foreign(binary);
            case MethodCallExpression call when call.Method.DeclaringType == typeof(Phi):
                return Function(call);
            default:
                return Foreign(expression);
        }
    }

    private Reading? Operator(BinaryExpression binary)
    {
        var isGuarded = binary.NodeType is ExpressionType.AndAlso or ExpressionType.OrElse;
        var (left, right) = (Read(binary.Left), isGuarded ? ReadGuarded(binary.Right) : Read(binary.Right));
        var (a, b) = (left.Gate, right.Gate);
        var gate = binary.NodeType switch
        {
            ExpressionType.Add => circuit.Nary(GateKind.Sum, a, b),
            ExpressionType.Subtract => circuit.Nary(GateKind.Sum, a, circuit.Negate(b)),
            ExpressionType.Multiply => circuit.Nary(GateKind.Product, a, b),
            ExpressionType.Divide => circuit.Binary(GateKind.Divide, a, b),
            ExpressionType.LessThan => circuit.Binary(GateKind.Less, a, b),
            ExpressionType.LessThanOrEqual => circuit.Binary(GateKind.LessOrEqual, a, b),
            ExpressionType.GreaterThan => circuit.Binary(GateKind.Less, b, a),
            ExpressionType.GreaterThanOrEqual => circuit.Binary(GateKind.LessOrEqual, b, a),
            ExpressionType.Equal => circuit.Binary(GateKind.Equal, a, b),
            ExpressionType.NotEqual or ExpressionType.ExclusiveOr => circuit.Not(circuit.Binary(GateKind.Equal, a, b)),
            ExpressionType.AndAlso or ExpressionType.And => circuit.Nary(GateKind.Min, a, b),
            ExpressionType.OrElse or ExpressionType.Or => circuit.Nary(GateKind.Max, a, b),
            _ => null,
        };
        var later = binary.NodeType switch
        {
            ExpressionType.AndAlso => hazards.Conditional(a, right.Alarm, null),
            ExpressionType.OrElse => hazards.Conditional(a, null, right.Alarm),
            ExpressionType.Divide => hazards.Combine(right.Alarm, hazards.RaiseIf(circuit.Not(b), binary, "division by zero")),
            _ => right.Alarm,
        };
        return gate is null ? null : new(gate, hazards.Combine(left.Alarm, later));
    }

    private Reading Function(MethodCallExpression call)
    {
        var last = call.Arguments[^1];
        var readings = last.Type.IsArray ? Many(last) : [.. call.Arguments.Select(Read)];
        var x = Array.ConvertAll(readings, reading => reading.Gate);
        if (x.Length == 0 && call.Method.Name is nameof(Phi.Min) or nameof(Phi.Max))
        {
            throw new ModelException("a minimum or maximum needs at least one value", call);
        }

        Reading result = call.Method.Name switch
        {
            nameof(Phi.Min) => new(circuit.Nary(GateKind.Min, x), null),
            nameof(Phi.Max) => new(circuit.Nary(GateKind.Max, x), null),
            nameof(Phi.Sum) => new(circuit.Nary(GateKind.Sum, x), null),
            nameof(Phi.Product) => new(circuit.Nary(GateKind.Product, x), null),
            nameof(Phi.AtLeast) => UserCode.Evaluate(call.Arguments[0]) is int k && k >= 1 && k <= x.Length
                ? new(circuit.AtLeast(k, x), null)
                : throw new ModelException($"k must lie between 1 and the number of values, {x.Length}", call),
            nameof(Phi.Abs) => new(circuit.Unary(GateKind.Abs, x[0]), null),
            nameof(Phi.Floor) => new(circuit.Unary(GateKind.Floor, x[0]), null),
            nameof(Phi.Ceil) => new(circuit.Negate(circuit.Unary(GateKind.Floor, circuit.Negate(x[0]))), null),
            nameof(Phi.Mod) => new(circuit.Binary(GateKind.Mod, x[0], x[1]), hazards.RaiseIf(circuit.Not(x[1]), call, "division by zero")),
            nameof(Phi.Power) => Power(call, x[0], x[1]),
            _ => MaxFlow(call, x),
        };
        return result with { Alarm = hazards.Combine([.. readings.Select(reading => reading.Alarm), result.Alarm]) };
    }

    private Reading Power(MethodCallExpression call, Gate basis, Gate exponent)
    {
        var fractional = exponent.Bounds?.Granularity is { IsInteger: true }
            ? circuit.Constant(0)
            : circuit.Binary(GateKind.Less, circuit.Unary(GateKind.Floor, exponent), exponent);
        var infinite = circuit.Nary(GateKind.Min, circuit.Not(basis), IsNegative(exponent));
        return new(
            circuit.Binary(GateKind.Power, basis, exponent),
            hazards.Combine(hazards.RaiseIf(fractional, call, "an exponent that is not whole"), hazards.RaiseIf(infinite, call, "division by zero")));
    }

    private Reading MaxFlow(MethodCallExpression call, Gate[] capacities)
    {
        var network = (FlowNetwork)UserCode.Evaluate(call.Arguments[0])!;
        if (capacities.Length != network.Links.Length)
        {
            throw new ModelException($"the network has {network.Links.Length} links, but is given {capacities.Length} capacities", call);
        }

        var alarms = new Gate?[capacities.Length];
        for (var link = 0; link < capacities.Length; link++)
        {
            if (capacities[link].Bounds is not { Low.Sign: >= 0 })
            {
                var site = call.Arguments[1] is NewArrayExpression list ? list.Expressions[link] : call;
                alarms[link] = hazards.RaiseIf(IsNegative(capacities[link]), new DomainError(site, "a negative capacity") { IsNegativeCapacity = true });
                capacities[link] = circuit.Nary(GateKind.Max, capacities[link], circuit.Constant(0));
            }
        }

        if (!graphs.TryGetValue(network, out var graph))
        {
            graphs[network] = graph = FlowGraph.FromNetwork(network);
        }

        return new(circuit.MaxFlow(graph, capacities), hazards.Combine(alarms));
    }

    private Gate IsNegative(Gate gate) => circuit.Binary(GateKind.Less, gate, circuit.Constant(0));

    private Reading[] Many(Expression values) => values switch
    {
        NewArrayExpression { NodeType: ExpressionType.NewArrayInit } list => [.. list.Expressions.Select(Read)],
        MethodCallExpression { Method.Name: nameof(StateVector.Of) } call when call.Object == states =>
            [.. ((IEnumerable<Component>)UserCode.Evaluate(call.Arguments[0])!).Select(part => new Reading(Input(call, part), null))],
        _ => Array.ConvertAll((Rational[])UserCode.Evaluate(values)!, value => new Reading(circuit.Constant(value), null)),
    };

    private Reading Foreign(Expression expression)
    {
        var (function, arguments) = UserCode.ExtractFunction(expression, states);
        var readings = Array.ConvertAll(arguments, Read);
        var x = Array.ConvertAll(readings, reading => reading.Gate);
        var alarm = hazards.Combine(Array.ConvertAll(readings, reading => reading.Alarm));
        if (guards == 0)
        {
            return new(circuit.Call(function, x), alarm);
        }

        // A guard may keep the function from the values that it fails on, as in x > 0 ? log(x) : 0. So it is made total, with an alarm.
        var fails = circuit.Call(values => UserCode.InvokeOrNull(function, values) is null ? 1 : 0, x);
        return new(
            circuit.Call(values => UserCode.InvokeOrNull(function, values) ?? 0, x),
            hazards.Combine(alarm, hazards.RaiseIf(fails, expression, $"{expression} has no value")));
    }

    private readonly record struct Reading(Gate Gate, Gate? Alarm);
}
