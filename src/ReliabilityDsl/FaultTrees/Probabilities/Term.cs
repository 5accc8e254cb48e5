using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>A number that does not change with time: its exact value, its tie to the parameters, and how the language writes it.</summary>
/// <param name="quantity">The value and the tie.</param>
/// <param name="operation">An operator or function of the language; null for a number or a name.</param>
/// <param name="operands">Those of the operation.</param>
internal sealed class Term(Quantity quantity, string? operation = null, params Term[] operands)
{
    public static Term Zero { get; } = Of(0);

    public static Term One { get; } = Of(1);

    public Quantity Quantity { get; } = quantity;

    public string? Operation { get; } = operation;

    public Term[] Operands { get; } = operands;

    /// <summary>The parameter that it names, if any.</summary>
    public OpenPsaDefinition? Named { get; init; }

    public Rational Value => Quantity.Value;

    public double Real => Value.ToDouble();

    /// <summary>Whether it is zero whatever the parameters are.</summary>
    public bool IsNil => Quantity.IsConstant && Value.IsZero;

    private bool IsUnit => Quantity.IsConstant && Value == Rational.One;

    public static Term Of(Rational value) => new(Quantity.Constant(value));

    public static Term operator -(Term term) =>
        term.IsNil ? term : term is { Operation: "-", Operands: [var negated] } ? negated : new(Zero.Quantity - term.Quantity, "-", term);

    public static Term operator +(Term left, Term right) =>
        left.IsNil ? right : right.IsNil ? left : new(left.Quantity + right.Quantity, "+", left, right);

    public static Term operator -(Term left, Term right) =>
        right.IsNil ? left : left.IsNil ? -right : new(left.Quantity - right.Quantity, "-", left, right);

    // A conversion of units that is undone leaves no trace.
    public static Term operator *(Term left, Term right) => left.IsNil || right.IsUnit ? left
        : right.IsNil || left.IsUnit ? right
        : left.Operation == "/" && left.Operands[1] == right ? left.Operands[0]
        : left is { Operation: "-", Operands: [var negated] } ? -(negated * right)
        : right is { Operation: "-", Operands: [var opposite] } ? -(left * opposite)
        : new(left.Quantity * right.Quantity, "*", left, right);

    public static Term operator /(Term left, Term right) =>
        right.Value.IsZero ? throw new NoValueException(Trouble.OutOfRange, "division by zero", "check the divisor")
        : left.IsNil || right.IsUnit ? left
        : left.Operation == "*" && left.Operands[1] == right ? left.Operands[0]
        : new(left.Quantity / right.Quantity, "/", left, right);

    /// <summary>This term, if it lies between 0 and 1.</summary>
    public Term AsProbability(string what) => Value.Sign >= 0 && Value <= Rational.One
        ? this
        : throw new NoValueException(
            Trouble.OutOfRange, $"{what} must lie between 0 and 1, but it is {Shown}", "a probability is a fraction: 5% is 0.05");

    /// <summary>This term, if it is above zero, or may be zero and is.</summary>
    public Term AsPositive(string what, bool mayBeZero = false) => Value.Sign > 0 || (mayBeZero && Value.IsZero)
        ? this
        : throw new NoValueException(
            Trouble.OutOfRange,
            $"{what} must be {(mayBeZero ? "zero or more" : "above zero")}, but it is {Shown}",
            "check the order of the arguments");

    /// <summary>The value for a message, without thousands of digits.</summary>
    public string Shown => Value.BitLength > 64 && double.IsNormal(Real) && Real != 1 ? ((Rational)Real).ToString() : Value.ToString();
}
