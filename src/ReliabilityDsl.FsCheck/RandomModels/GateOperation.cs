using System.Linq.Expressions;
using static System.Linq.Expressions.Expression;

namespace ReliabilityDsl.RandomModels;

/// <summary>An operation that has a value for all operands, as .rel text and as a part of a lambda.</summary>
internal sealed record GateOperation(Func<string[], string> Print, Func<Expression[], Expression> Build)
{
    public static readonly GateOperation
        Min = OfMany("min", nameof(Phi.Min)),
        Max = OfMany("max", nameof(Phi.Max)),
        Sum = OfMany("sum", nameof(Phi.Sum)),
        Product = OfMany("product", nameof(Phi.Product)),
        Abs = OfOne("abs", nameof(Phi.Abs)),
        Floor = OfOne("floor", nameof(Phi.Floor)),
        Ceil = OfOne("ceil", nameof(Phi.Ceil)),
        Plus = new(x => $"{x[0]} + {x[1]}", x => Add(x[0], x[1])),
        Minus = new(x => $"{x[0]} - {x[1]}", x => Subtract(x[0], x[1])),
        Times = new(x => $"{x[0]} * {x[1]}", x => Multiply(x[0], x[1])),
        Negative = new(x => $"-{x[0]}", x => Negate(x[0])),
        Reaches = new(x => $"{x[0]} >= {x[1]}", x => Truth(GreaterThanOrEqual(x[0], x[1]))),
        Exceeds = new(x => $"{x[0]} > {x[1]}", x => Truth(GreaterThan(x[0], x[1]))),
        Negation = new(x => $"not {x[0]}", x => Truth(Equal(x[0], Number(0)))),
        IfLess = new(x => $"if {x[0]} < {x[1]} then {x[2]} else {x[3]}", x => Condition(LessThan(x[0], x[1]), x[2], x[3])),
        GuardedQuotient = new(
            x => $"if {x[0]} != 0 then {x[1]} / {x[0]} else {x[2]}", x => Condition(NotEqual(x[0], Number(0)), Divide(x[1], x[0]), x[2])),
        EqualsOrExceeds = new(
            x => $"{x[0]} == {x[1]} or not {x[2]} <= {x[3]}", x => Truth(OrElse(Equal(x[0], x[1]), Not(LessThanOrEqual(x[2], x[3])))));

    /// <summary>Whether it is written as a call, so that neither it nor its operands need parentheses.</summary>
    public bool IsCall { get; private init; }

    /// <summary>If it takes any number of operands, the fewest that it needs.</summary>
    public int? Fewest { get; private init; }

    /// <summary>The same with a k that is one less, if there is such an operation.</summary>
    public GateOperation? Lower { get; private init; }

    public static GateOperation AtLeast(int k) =>
        new(x => $"atleast({k}, {string.Join(", ", x)})", x => Invoke(nameof(Phi.AtLeast), x, k))
        {
            IsCall = true,
            Fewest = k,
            Lower = k > 1 ? AtLeast(k - 1) : Max,
        };

    public static GateOperation Mod(int k) =>
        new(x => $"mod({x[0]}, {k})", x => Call(typeof(Phi), nameof(Phi.Mod), null, x[0], Number(k)))
        {
            IsCall = true,
            Lower = k > 1 ? Mod(k - 1) : null,
        };

    public static GateOperation Power(int k) =>
        new(x => $"{x[0]}^{k}", x => Call(typeof(Phi), nameof(Phi.Power), null, x[0], Number(k))) { Lower = k > 0 ? Power(k - 1) : null };

    /// <summary>Calls a function of <see cref="Phi"/> that takes a list of values, after any constants.</summary>
    public static Expression Invoke(string function, Expression[] values, params object[] constants) =>
        Call(typeof(Phi), function, null, [.. constants.Select(Constant), NewArrayInit(typeof(Rational), values)]);

    private static GateOperation OfMany(string name, string function) =>
        new(x => $"{name}({string.Join(", ", x)})", x => Invoke(function, x)) { IsCall = true, Fewest = 1 };

    private static GateOperation OfOne(string name, string function) =>
        new(x => $"{name}({x[0]})", x => Call(typeof(Phi), function, null, x)) { IsCall = true };

    private static ConstantExpression Number(Rational value) => Constant(value);

    private static ConditionalExpression Truth(Expression condition) => Condition(condition, Number(1), Number(0));
}
