using System.Collections.ObjectModel;
using System.Linq.Expressions;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// Translates the expression tree of a structure function into a gate graph. False becomes 0 and true becomes 1.
/// </summary>
internal sealed class ExpressionTreeReader
{
    private const string DivisionByZero = "division by zero";

    private readonly MultistateSystem system;
    private readonly GateFactory factory;
    private readonly DomainErrors errors;
    private readonly ParameterExpression stateVector;
    private readonly Dictionary<Expression, Translation> translations = new(ReferenceEqualityComparer.Instance);

    // The number of conditions that enclose the current expression.
    private int guardDepth;

    public ExpressionTreeReader(MultistateSystem system)
    {
        this.system = system;
        factory = new GateFactory(system.Variables);
        errors = new DomainErrors(factory);
        stateVector = system.Structure.Parameters[0];
    }

    public StructureGraph Read()
    {
        var root = Read(system.Structure.Body);
        errors.ErrorGate = root.ErrorGate;
        return new StructureGraph(factory, root.Gate, errors);
    }

    private Translation Read(Expression expression)
    {
        if (expression is VariableExpression variable && variable.Index < factory.Variables.Length)
        {
            return new(factory.Component(variable.Index));
        }

        if (expression is MethodCallExpression { Method.Name: "get_Item" } item && item.Object == stateVector)
        {
            return ReadComponent(item.Arguments[0], UserCode.Evaluate(item.Arguments[0]));
        }

        if (!translations.TryGetValue(expression, out var translation))
        {
            translations[expression] = translation = DeepRecursion.HasSufficientStack
                ? Translate(expression)
                : DeepRecursion.RunOnNewStack(Translate, expression);
        }

        return translation;
    }

    private Translation ReadGuarded(Expression expression)
    {
        guardDepth++;
        var translation = Read(expression);
        guardDepth--;
        return translation;
    }

    private Translation ReadComponent(Expression site, object? key) => new(factory.Component(key switch
    {
        int index when (uint)index < system.VariableCount => index,
        string name => system.IndexOf(name),
        Component component => system.IndexOf(component.Name),
        _ => throw new ModelException($"the model has no component {key}", site),
    }));

    private Translation[] ReadArray(Expression array)
    {
        switch (array)
        {
            case NewArrayExpression { NodeType: ExpressionType.NewArrayInit } list:
                return ReadEach(list.Expressions);
            case MethodCallExpression { Method.Name: nameof(StateVector.Of) } call when call.Object == stateVector:
                var components = (IEnumerable<Component>)UserCode.Evaluate(call.Arguments[0])!;
                return [.. components.Select(component => ReadComponent(call, component))];
            default:
                var constants = (Rational[])UserCode.Evaluate(array)!;
                return Array.ConvertAll(constants, value => new Translation(factory.Constant(value)));
        }
    }

    private Translation[] ReadEach(ReadOnlyCollection<Expression> expressions)
    {
        var results = new Translation[expressions.Count];
        for (var i = 0; i < results.Length; i++)
        {
            results[i] = Read(expressions[i]);
        }

        return results;
    }

    private Translation Translate(Expression expression) => expression switch
    {
        VariableExpression variable => ReadComponent(variable, variable.Index),
        ConstantExpression { Value: Rational value } => new(factory.Constant(value)),
        IndexExpression item when item.Object == stateVector =>
            ReadComponent(item.Arguments[0], UserCode.Evaluate(item.Arguments[0])),
        ConditionalExpression conditional => TranslateConditional(conditional),
        UnaryExpression { NodeType: ExpressionType.Convert } conversion when UserCode.IsExactConversion(conversion) =>
            Read(conversion.Operand),
        UnaryExpression { NodeType: ExpressionType.Not or ExpressionType.Negate } unary
            when UserCode.HasGateType(unary.Operand) => TranslateNegation(unary),
        BinaryExpression binary when UserCode.HasGateType(binary.Left) && UserCode.HasGateType(binary.Right) =>
            TranslateOperator(binary) ?? TranslateUserCode(binary),
        MethodCallExpression call when call.Method.DeclaringType == typeof(Phi) => TranslateBuiltInFunction(call),
        _ => TranslateUserCode(expression),
    };

    private Translation TranslateConditional(ConditionalExpression conditional)
    {
        var test = Read(conditional.Test);
        var then = ReadGuarded(conditional.IfTrue);
        var otherwise = ReadGuarded(conditional.IfFalse);
        return new(
            factory.If(test.Gate, then.Gate, otherwise.Gate),
            errors.Combine(test.ErrorGate, errors.Conditional(test.Gate, then.ErrorGate, otherwise.ErrorGate)));
    }

    private Translation TranslateNegation(UnaryExpression unary)
    {
        var (operand, errorGate) = Read(unary.Operand);
        return new(unary.Type == typeof(bool) ? factory.Not(operand) : factory.Negate(operand), errorGate);
    }

    // Returns null if there is no gate for the operator.
    private Translation? TranslateOperator(BinaryExpression binary)
    {
        var shortCircuits = binary.NodeType is ExpressionType.AndAlso or ExpressionType.OrElse;
        var (left, leftError) = Read(binary.Left);
        var (right, rightError) = shortCircuits ? ReadGuarded(binary.Right) : Read(binary.Right);
        var gate = binary.NodeType switch
        {
            ExpressionType.Add => factory.Nary(GateKind.Sum, left, right),
            ExpressionType.Subtract => factory.Nary(GateKind.Sum, left, factory.Negate(right)),
            ExpressionType.Multiply => factory.Nary(GateKind.Product, left, right),
            ExpressionType.Divide => factory.Binary(GateKind.Divide, left, right),
            ExpressionType.LessThan => factory.Binary(GateKind.Less, left, right),
            ExpressionType.LessThanOrEqual => factory.Binary(GateKind.LessOrEqual, left, right),
            ExpressionType.GreaterThan => factory.Binary(GateKind.Less, right, left),
            ExpressionType.GreaterThanOrEqual => factory.Binary(GateKind.LessOrEqual, right, left),
            ExpressionType.Equal => factory.Binary(GateKind.Equal, left, right),
            ExpressionType.NotEqual or ExpressionType.ExclusiveOr =>
                factory.Not(factory.Binary(GateKind.Equal, left, right)),
            ExpressionType.AndAlso or ExpressionType.And => factory.Nary(GateKind.Min, left, right),
            ExpressionType.OrElse or ExpressionType.Or => factory.Nary(GateKind.Max, left, right),
            _ => null,
        };
        var errorAfterLeft = binary.NodeType switch
        {
            ExpressionType.AndAlso => errors.Conditional(left, rightError, null),
            ExpressionType.OrElse => errors.Conditional(left, null, rightError),
            ExpressionType.Divide => errors.Combine(rightError, RaiseIfZero(right, binary)),
            _ => rightError,
        };
        return gate is null ? null : new(gate, errors.Combine(leftError, errorAfterLeft));
    }

    private Translation TranslateBuiltInFunction(MethodCallExpression call)
    {
        // The property Arguments would allocate a collection for each call.
        IArgumentProvider provider = call;
        var last = provider.GetArgument(provider.ArgumentCount - 1);
        var arguments = last.Type.IsArray ? ReadArray(last) : ReadEach(call.Arguments);
        var x = new Gate[arguments.Length];
        var mayHaveErrors = false;
        for (var i = 0; i < x.Length; i++)
        {
            x[i] = arguments[i].Gate;
            mayHaveErrors |= arguments[i].ErrorGate is not null;
        }

        if (x.Length == 0 && call.Method.Name is nameof(Phi.Min) or nameof(Phi.Max))
        {
            throw new ModelException("a minimum or maximum needs at least one value", call);
        }

        Translation result = call.Method.Name switch
        {
            nameof(Phi.Min) => new(factory.Nary(GateKind.Min, x)),
            nameof(Phi.Max) => new(factory.Nary(GateKind.Max, x)),
            nameof(Phi.Sum) => new(factory.Nary(GateKind.Sum, x)),
            nameof(Phi.Product) => new(factory.Nary(GateKind.Product, x)),
            nameof(Phi.AtLeast) => UserCode.Evaluate(call.Arguments[0]) is int k && k >= 1 && k <= x.Length
                ? new(factory.AtLeast(k, x))
                : throw new ModelException($"k must be between 1 and {x.Length}, the number of values", call),
            nameof(Phi.Abs) => new(factory.Unary(GateKind.Abs, x[0])),
            nameof(Phi.Floor) => new(factory.Unary(GateKind.Floor, x[0])),
            nameof(Phi.Ceil) => new(factory.Negate(factory.Unary(GateKind.Floor, factory.Negate(x[0])))),
            nameof(Phi.Mod) => new(factory.Binary(GateKind.Mod, x[0], x[1]), RaiseIfZero(x[1], call)),
            nameof(Phi.Power) => TranslatePower(call, x[0], x[1]),
            _ => TranslateNetwork(call, x),
        };
        return mayHaveErrors
            ? new(result.Gate, errors.Combine([.. Array.ConvertAll(arguments, a => a.ErrorGate), result.ErrorGate]))
            : result;
    }

    private Translation TranslatePower(MethodCallExpression call, Gate @base, Gate exponent)
    {
        var isFractional = exponent.Bounds?.Granularity is { IsInteger: true }
            ? factory.Constant(0)
            : factory.Binary(GateKind.Less, factory.Unary(GateKind.Floor, exponent), exponent);
        var dividesByZero = factory.Nary(GateKind.Min, factory.Not(@base), IsNegative(exponent));
        return new(
            factory.Binary(GateKind.Power, @base, exponent),
            errors.Combine(
                errors.RaiseIf(isFractional, call, "an exponent that is not an integer"),
                errors.RaiseIf(dividesByZero, call, DivisionByZero)));
    }

    private Translation TranslateNetwork(MethodCallExpression call, Gate[] capacities)
    {
        var network = (INetwork)UserCode.Evaluate(call.Arguments[0])!;
        if (capacities.Length != network.Links.Length)
        {
            throw new ModelException(
                $"the network has {network.Links.Length} links, but is given {capacities.Length} capacities", call);
        }

        var errorGates = new Gate?[capacities.Length];
        for (var link = 0; link < capacities.Length; link++)
        {
            if (capacities[link].Bounds is not { Low.Sign: >= 0 })
            {
                var site = call.Arguments[1] is NewArrayExpression list ? list.Expressions[link] : call;
                var error = new DomainError(site, "a negative capacity") { IsNegativeCapacity = true };
                errorGates[link] = errors.RaiseIf(IsNegative(capacities[link]), error);
                capacities[link] = factory.Nary(GateKind.Max, capacities[link], factory.Constant(0));
            }
        }

        var gate = network is FlowNetwork flow
            ? factory.MaxFlow(flow.Graph, capacities)
            : factory.Connected(((ConnectivityNetwork)network).Graph, capacities);
        return new(gate, errors.Combine(errorGates));
    }

    private Translation TranslateUserCode(Expression expression)
    {
        var (function, argumentExpressions) = UserCode.ExtractFunction(expression, stateVector);
        var arguments = Array.ConvertAll(argumentExpressions, Read);
        var x = Array.ConvertAll(arguments, argument => argument.Gate);
        var argumentError = errors.Combine(Array.ConvertAll(arguments, argument => argument.ErrorGate));
        if (guardDepth == 0)
        {
            return new(factory.Call(function, x), argumentError);
        }

        // A guard may exclude the arguments for which the function throws, as in x > 0 ? log(x) : 0.
        // The function is therefore made total, and the exception becomes a domain error.
        var throws = factory.Call(values => UserCode.InvokeOrNull(function, values) is null ? 1 : 0, x);
        return new(
            factory.Call(values => UserCode.InvokeOrNull(function, values) ?? 0, x),
            errors.Combine(argumentError, errors.RaiseIf(throws, expression, $"{expression} has no value")));
    }

    private Gate IsNegative(Gate gate) => factory.Binary(GateKind.Less, gate, factory.Constant(0));

    private Gate? RaiseIfZero(Gate divisor, Expression site) =>
        errors.RaiseIf(factory.Not(divisor), site, DivisionByZero);

    /// <summary>The gate for the value of an expression, and its error gate (see <see cref="DomainErrors"/>).</summary>
    private readonly record struct Translation(Gate Gate, Gate? ErrorGate = null);
}
