using System.Linq.Expressions;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>The parts of a C# lambda that are not gates: captured variables, and calls to the caller's own pure functions.</summary>
internal static class UserCode
{
    private const string HowToWrite = "write x[component], or x.Of(components) as the argument of a function of Phi";

    public static bool HasGateType(Expression expression) => expression.Type == typeof(Rational) || expression.Type == typeof(bool);

    /// <summary>Whether a conversion to a rational keeps what its operand means, as in <c>condition ? 1 : 0</c>.</summary>
    public static bool IsExactConversion(UnaryExpression conversion) =>
        conversion.Type == typeof(Rational) && conversion.Operand is ConditionalExpression or ConstantExpression;

    /// <summary>The value of an expression that does not depend on the state vector.</summary>
    public static object? Evaluate(Expression expression) => expression is ConstantExpression constant
        ? constant.Value
        : Interpret(Expression.Lambda<Func<object?>>(Expression.Convert(expression, typeof(object))), expression)();

    /// <summary>The expression as a function of its largest parts that are rationals or truth values and depend on the states.</summary>
    public static (Func<Rational[], Rational> Function, Expression[] Arguments) ExtractFunction(Expression expression, ParameterExpression states)
    {
        var abstraction = new Abstraction(expression, states);
        var body = Expression.Convert(abstraction.Visit(expression)!, typeof(object));
        var function = Interpret(Expression.Lambda<Func<Rational[], object?>>(body, abstraction.Values), expression);
        return (Call, [.. abstraction.Arguments]);

        Rational Call(Rational[] values)
        {
            try
            {
                return function(values) switch
                {
                    Rational value => value,
                    bool truth => truth ? 1 : 0,
                    int whole => whole,
                    long whole => whole,
                    double real => real,
                    _ => throw new ModelException($"{expression} is no number", expression),
                };
            }
            catch (Exception failure) when (
                failure is ArithmeticException or ArgumentException or IndexOutOfRangeException or KeyNotFoundException)
            {
                throw new ModelException($"{expression} has no value for ({string.Join(", ", values)}): {failure.Message}", expression);
            }
        }
    }

    /// <summary>The value of a function from <see cref="ExtractFunction"/>, or null where it has none.</summary>
    public static Rational? InvokeOrNull(Func<Rational[], Rational> function, Rational[] values)
    {
        try
        {
            return function(values);
        }
        catch (ModelException)
        {
            return null;
        }
    }

    private static TDelegate Interpret<TDelegate>(Expression<TDelegate> lambda, Expression site)
    {
        try
        {
            return lambda.Compile(preferInterpretation: true);
        }
        catch (InvalidOperationException)
        {
            throw new ModelException($"cannot tell which components {site} uses: {HowToWrite}", site);
        }
    }

    private sealed class Abstraction(Expression whole, ParameterExpression states) : ExpressionVisitor
    {
        public ParameterExpression Values { get; } = Expression.Parameter(typeof(Rational[]));

        public List<Expression> Arguments { get; } = [];

        public override Expression? Visit(Expression? node)
        {
            if (node is null || node == whole || !HasGateType(node) || !new Use(states).IsIn(node))
            {
                return base.Visit(node);
            }

            var value = Expression.ArrayIndex(Values, Expression.Constant(Arguments.Count));
            Arguments.Add(node);
            return node.Type == typeof(bool) ? Expression.NotEqual(value, Expression.Constant(Rational.Zero)) : value;
        }
    }

    private sealed class Use(ParameterExpression parameter) : ExpressionVisitor
    {
        private bool found;

        public bool IsIn(Expression expression)
        {
            Visit(expression);
            return found;
        }

        protected override Expression VisitParameter(ParameterExpression node)
        {
            found |= node == parameter;
            return node;
        }
    }
}
