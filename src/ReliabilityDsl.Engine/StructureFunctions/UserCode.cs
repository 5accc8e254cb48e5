using System.Linq.Expressions;

namespace ReliabilityDsl.Engine.StructureFunctions;

/// <summary>
/// Handles the parts of a C# lambda for which there is no gate: captured variables, and calls to the user's own pure
/// functions.
/// </summary>
internal static class UserCode
{
    private const string UsageHint = "write x[component], or x.Of(components) as the argument of a function of Phi";

    /// <summary>Returns whether a gate can represent the expression's type.</summary>
    public static bool HasGateType(Expression expression) =>
        expression.Type == typeof(Rational) || expression.Type == typeof(bool);

    /// <summary>
    /// Returns whether a conversion to a rational can be skipped, as the one around <c>condition ? 1 : 0</c> can.
    /// </summary>
    public static bool IsExactConversion(UnaryExpression conversion) =>
        conversion.Type == typeof(Rational) && conversion.Operand is ConditionalExpression or ConstantExpression;

    /// <summary>Evaluates an expression that does not depend on the state vector.</summary>
    public static object? Evaluate(Expression expression) => expression is ConstantExpression constant
        ? constant.Value
        : Compile(Expression.Lambda<Func<object?>>(Expression.Convert(expression, typeof(object))), expression)();

    /// <summary>
    /// Turns an expression into a function and its arguments. The arguments are the largest subexpressions that depend
    /// on the state vector and have a gate type.
    /// </summary>
    public static (Func<Rational[], Rational> Function, Expression[] Arguments) ExtractFunction(
        Expression expression, ParameterExpression stateVector)
    {
        var extractor = new ArgumentExtractor(expression, stateVector);
        var body = Expression.Convert(extractor.Visit(expression)!, typeof(object));
        var function = Compile(Expression.Lambda<Func<Rational[], object?>>(body, extractor.Values), expression);
        return (Invoke, [.. extractor.Arguments]);

        Rational Invoke(Rational[] values)
        {
            try
            {
                return function(values) switch
                {
                    Rational value => value,
                    bool isTrue => isTrue ? 1 : 0,
                    int integer => integer,
                    long integer => integer,
                    double real => real,
                    _ => throw new ModelException($"{expression} is not a number", expression),
                };
            }
            catch (Exception error) when (
                error is ArithmeticException or ArgumentException or IndexOutOfRangeException or KeyNotFoundException)
            {
                throw new ModelException(
                    $"{expression} has no value for ({string.Join(", ", values)}): {error.Message}", expression);
            }
        }
    }

    /// <summary>Calls a function from <see cref="ExtractFunction"/>, and returns null if it has no value.</summary>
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

    private static TDelegate Compile<TDelegate>(Expression<TDelegate> lambda, Expression site)
    {
        try
        {
            return lambda.Compile(preferInterpretation: true);
        }
        catch (InvalidOperationException)
        {
            // The state vector is still a free variable of the lambda.
            throw new ModelException($"cannot determine which components {site} uses: {UsageHint}", site);
        }
    }

    /// <summary>Replaces each argument by an element of the array <see cref="Values"/>.</summary>
    private sealed class ArgumentExtractor(Expression root, ParameterExpression stateVector) : ExpressionVisitor
    {
        public ParameterExpression Values { get; } = Expression.Parameter(typeof(Rational[]));

        public List<Expression> Arguments { get; } = [];

        public override Expression? Visit(Expression? node)
        {
            if (node is null || node == root || !HasGateType(node) || !new ParameterFinder(stateVector).OccursIn(node))
            {
                return base.Visit(node);
            }

            var value = Expression.ArrayIndex(Values, Expression.Constant(Arguments.Count));
            Arguments.Add(node);
            return node.Type == typeof(bool) ? Expression.NotEqual(value, Expression.Constant(Rational.Zero)) : value;
        }
    }

    /// <summary>Searches an expression for one parameter.</summary>
    private sealed class ParameterFinder(ParameterExpression parameter) : ExpressionVisitor
    {
        private bool isFound;

        public bool OccursIn(Expression expression)
        {
            Visit(expression);
            return isFound;
        }

        protected override Expression VisitParameter(ParameterExpression node)
        {
            isFound |= node == parameter;
            return node;
        }
    }
}
