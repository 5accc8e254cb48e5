using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// A time, a rate or a probability of a model that is built in code, as a formula in <see cref="ModelParameter"/>s. It
/// follows them in <c>With</c>, sweeps, sensitivities and uncertainty analyses. It is immutable.
/// </summary>
public class ParameterFormula
{
    internal ParameterFormula(Quantity quantity) => Quantity = quantity;

    /// <summary>The value for the parameters' own values. An uncertain parameter counts with its mean.</summary>
    public Rational Value => Quantity.Value;

    internal Quantity Quantity { get; }

    /// <summary>A constant.</summary>
    public static implicit operator ParameterFormula(double value) => new((Rational)value);

    /// <summary>An exact constant, such as 1/3.</summary>
    public static implicit operator ParameterFormula(Rational value) => new(value);

    /// <summary>The sum.</summary>
    public static ParameterFormula operator +(ParameterFormula left, ParameterFormula right) =>
        new(Read(left) + Read(right));

    /// <summary>The difference.</summary>
    public static ParameterFormula operator -(ParameterFormula left, ParameterFormula right) =>
        new(Read(left) - Read(right));

    /// <summary>The product.</summary>
    public static ParameterFormula operator *(ParameterFormula left, ParameterFormula right) =>
        new(Read(left) * Read(right));

    /// <summary>The quotient.</summary>
    /// <exception cref="DivideByZeroException">The divisor is zero.</exception>
    public static ParameterFormula operator /(ParameterFormula left, ParameterFormula right) =>
        new(Read(left) / Read(right));

    /// <exception cref="ArgumentNullException">The formula is null.</exception>
    internal static Quantity Read(ParameterFormula formula) =>
        formula?.Quantity ?? throw new ArgumentNullException(nameof(formula));
}
