using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// A number that does not depend on time, with the expression that it was computed from. The expression is kept so that
/// it can be printed as .rel text. The operators simplify it where the result is the same for all parameter values.
/// </summary>
/// <param name="quantity">The exact value, and how it depends on the parameters.</param>
/// <param name="operation">An operator or a function of the .rel language, or null for a number or a name.</param>
/// <param name="operands">The operands of the operation.</param>
internal sealed class ScalarTerm(Quantity quantity, string? operation = null, params ScalarTerm[] operands)
{
    /// <summary>A fraction with more bits than this is rounded in messages.</summary>
    private const int MaxDisplayBits = 64;

    public static ScalarTerm Zero { get; } = Constant(0);

    public static ScalarTerm One { get; } = Constant(1);

    public Quantity Quantity { get; } = quantity;

    public string? Operation { get; } = operation;

    public ScalarTerm[] Operands { get; } = operands;

    /// <summary>The parameter, if the term is a reference to one.</summary>
    public OpenPsaDefinition? Parameter { get; init; }

    public Rational Value => Quantity.Value;

    /// <summary>The value for a message. A long fraction is rounded, unless that would give 0, 1 or infinity.</summary>
    public string DisplayValue => Value.BitLength > MaxDisplayBits && double.IsNormal(ToDouble()) && ToDouble() != 1
        ? ((Rational)ToDouble()).ToString()
        : Value.ToString();

    /// <summary>Whether it is zero for all values of the parameters.</summary>
    public bool IsAlwaysZero => Quantity.IsConstant && Value.IsZero;

    private bool IsAlwaysOne => Quantity.IsConstant && Value == Rational.One;

    public static ScalarTerm Constant(Rational value) => new(Quantity.Constant(value));

    public static ScalarTerm operator -(ScalarTerm term) => term switch
    {
        { IsAlwaysZero: true } => term,
        { Operation: "-", Operands: [var negated] } => negated,
        _ => new(Zero.Quantity - term.Quantity, "-", term),
    };

    public static ScalarTerm operator +(ScalarTerm left, ScalarTerm right) => (left, right) switch
    {
        ({ IsAlwaysZero: true }, _) => right,
        (_, { IsAlwaysZero: true }) => left,
        _ => new(left.Quantity + right.Quantity, "+", left, right),
    };

    public static ScalarTerm operator -(ScalarTerm left, ScalarTerm right) => (left, right) switch
    {
        (_, { IsAlwaysZero: true }) => left,
        ({ IsAlwaysZero: true }, _) => -right,
        _ => new(left.Quantity - right.Quantity, "-", left, right),
    };

    // (a / b) * b and (a * b) / b become a. This removes a conversion of units that is later reversed.
    public static ScalarTerm operator *(ScalarTerm left, ScalarTerm right) => (left, right) switch
    {
        _ when left.IsAlwaysZero || right.IsAlwaysOne => left,
        _ when right.IsAlwaysZero || left.IsAlwaysOne => right,
        ({ Operation: "/", Operands: [var dividend, var divisor] }, _) when divisor == right => dividend,
        ({ Operation: "-", Operands: [var negated] }, _) => -(negated * right),
        (_, { Operation: "-", Operands: [var negated] }) => -(left * negated),
        _ => new(left.Quantity * right.Quantity, "*", left, right),
    };

    public static ScalarTerm operator /(ScalarTerm left, ScalarTerm right) => left switch
    {
        _ when right.Value.IsZero =>
            throw new OpenPsaValueException(OpenPsaCode.OutOfRange, "division by zero", "check the divisor"),
        _ when left.IsAlwaysZero || right.IsAlwaysOne => left,
        { Operation: "*", Operands: [var first, var second] } when second == right => first,
        _ => new(left.Quantity / right.Quantity, "/", left, right),
    };

    public double ToDouble() => Value.ToDouble();

    public ScalarTerm RequireProbability(string description, ValueDecisions decisions) => Require(
        decisions.Sign(this) >= 0 && decisions.Compare(this, One) <= 0,
        description,
        "lie between 0 and 1",
        "write a probability as a fraction: 5% is 0.05");

    public ScalarTerm RequirePositive(string description, ValueDecisions decisions) =>
        Require(decisions.Sign(this) > 0, description, "be greater than zero", "check the order of the arguments");

    public ScalarTerm RequireNonNegative(string description, ValueDecisions decisions) =>
        Require(decisions.Sign(this) >= 0, description, "be zero or more", "check the order of the arguments");

    private ScalarTerm Require(bool isValid, string description, string requirement, string hint) => isValid
        ? this
        : throw new OpenPsaValueException(
            OpenPsaCode.OutOfRange, $"{description} must {requirement}, but it is {DisplayValue}", hint);
}
