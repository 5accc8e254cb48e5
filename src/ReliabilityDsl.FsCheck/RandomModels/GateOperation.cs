using System.Linq.Expressions;
using static System.Linq.Expressions.Expression;

namespace ReliabilityDsl.RandomModels;

/// <summary>An operation of a structure function. It is defined for all values of its operands.</summary>
/// <param name="Print">Writes the operation as .rel text.</param>
/// <param name="Build">Builds the operation as an expression tree.</param>
internal sealed record GateOperation(Func<string[], string> Print, Func<Expression[], Expression> Build)
{
    public static readonly GateOperation
        Min = Variadic("min", nameof(Phi.Min)),
        Max = Variadic("max", nameof(Phi.Max)),
        Sum = Variadic("sum", nameof(Phi.Sum)),
        Product = Variadic("product", nameof(Phi.Product)),
        Abs = Unary("abs", nameof(Phi.Abs)),
        Floor = Unary("floor", nameof(Phi.Floor)),
        Ceil = Unary("ceil", nameof(Phi.Ceil)),
        Plus = new(x => $"{x[0]} + {x[1]}", x => Add(x[0], x[1])),
        Minus = new(x => $"{x[0]} - {x[1]}", x => Subtract(x[0], x[1])),
        Times = new(x => $"{x[0]} * {x[1]}", x => Multiply(x[0], x[1])),
        UnaryMinus = new(x => $"-{x[0]}", x => Negate(x[0])),
        GreaterOrEqual = new(x => $"{x[0]} >= {x[1]}", x => Indicator(GreaterThanOrEqual(x[0], x[1]))),
        Greater = new(x => $"{x[0]} > {x[1]}", x => Indicator(GreaterThan(x[0], x[1]))),
        LogicalNot = new(x => $"not {x[0]}", x => Indicator(Equal(x[0], Literal(0)))),
        IfLess = new(
            x => $"if {x[0]} < {x[1]} then {x[2]} else {x[3]}",
            x => Condition(LessThan(x[0], x[1]), x[2], x[3])),
        GuardedQuotient = new(
            x => $"if {x[0]} != 0 then {x[1]} / {x[0]} else {x[2]}",
            x => Condition(NotEqual(x[0], Literal(0)), Divide(x[1], x[0]), x[2])),
        EqualOrOthersGreater = new(
            x => $"{x[0]} == {x[1]} or not {x[2]} <= {x[3]}",
            x => Indicator(OrElse(Equal(x[0], x[1]), Not(LessThanOrEqual(x[2], x[3])))));

    /// <summary>Whether it is written as a call, so that neither it nor its operands need parentheses.</summary>
    public bool IsCall { get; private init; }

    /// <summary>The smallest number of operands, or null if the number of operands is fixed.</summary>
    public int? MinOperands { get; private init; }

    /// <summary>The same operation with k − 1 instead of k, or null if there is none.</summary>
    public GateOperation? WithSmallerK { get; private init; }

    public static GateOperation AtLeast(int k) =>
        new(x => $"atleast({k}, {string.Join(", ", x)})", x => CallPhi(nameof(Phi.AtLeast), x, k))
        {
            IsCall = true,
            MinOperands = k,
            WithSmallerK = k > 1 ? AtLeast(k - 1) : Max,
        };

    public static GateOperation Mod(int k) =>
        new(x => $"mod({x[0]}, {k})", x => Call(typeof(Phi), nameof(Phi.Mod), null, x[0], Literal(k)))
        {
            IsCall = true,
            WithSmallerK = k > 1 ? Mod(k - 1) : null,
        };

    public static GateOperation Power(int k) =>
        new(x => $"{x[0]}^{k}", x => Call(typeof(Phi), nameof(Phi.Power), null, x[0], Literal(k)))
        {
            WithSmallerK = k > 0 ? Power(k - 1) : null,
        };

    /// <summary>Calls a method of <see cref="Phi"/> that takes some constants and then a list of values.</summary>
    public static Expression CallPhi(string method, Expression[] values, params object[] constants) =>
        Call(typeof(Phi), method, null, [.. constants.Select(Constant), NewArrayInit(typeof(Rational), values)]);

    private static GateOperation Variadic(string name, string method) =>
        new(x => $"{name}({string.Join(", ", x)})", x => CallPhi(method, x)) { IsCall = true, MinOperands = 1 };

    private static GateOperation Unary(string name, string method) =>
        new(x => $"{name}({x[0]})", x => Call(typeof(Phi), method, null, x)) { IsCall = true };

    private static ConstantExpression Literal(Rational value) => Constant(value);

    private static ConditionalExpression Indicator(Expression test) => Condition(test, Literal(1), Literal(0));
}
