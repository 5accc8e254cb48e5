using Microsoft.FSharp.Collections;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The mathematical functions of Open-PSA. Those that the .rel language also has are exact, and the others are computed
/// in double precision.
/// </summary>
internal static class OpenPsaFunctions
{
    /// <summary>An integer power is exact if its result has at most about this many bits.</summary>
    private const int MaxExactPowerBits = 2_000;

    /// <summary>Within this distance of 1, exp and log work with the difference from 1 to keep its digits.</summary>
    private const double NearOneRadius = 0.5;

    /// <summary>A heuristic bound on log x and y log x, below which a power is computed as exp(y log x).</summary>
    private const double SmallLogarithm = 0.01;

    public static ScalarTerm Apply(string tag, ScalarTerm[] x) => tag switch
    {
        "pi" => ScalarTerm.Constant(Math.PI),
        "abs" => new(ConstantFolding.abs(x[0].Quantity), tag, x),
        "floor" => new(ConstantFolding.floor(x[0].Quantity), tag, x),
        "ceil" => new(ConstantFolding.ceil(x[0].Quantity), tag, x),
        "min" => new(KthLargest(x.Length, x), tag, x),
        "max" => new(KthLargest(1, x), tag, x),
        "mod" when x[1].Value.IsZero =>
            throw new OpenPsaValueException(OpenPsaCode.OutOfRange, "mod by zero", "check the divisor"),
        "mod" => new(ConstantFolding.modulo(x[0].Quantity, x[1].Quantity), tag, x),
        "pow" => Power(x[0], x[1]),
        "eq" => Compare(Syntax.Operator.Equal, "==", x),
        "df" => Compare(Syntax.Operator.Unequal, "!=", x),
        "lt" => Compare(Syntax.Operator.Less, "<", x),
        "gt" => Compare(Syntax.Operator.Greater, ">", x),
        "leq" => Compare(Syntax.Operator.AtMost, "<=", x),
        "geq" => Compare(Syntax.Operator.AtLeast, ">=", x),
        "not" => Logical(tag, x[0].Value.IsZero, x),
        "and" => Logical(tag, Array.TrueForAll(x, IsTrue), x.Length > 1 ? x : [x[0], ScalarTerm.One]),
        "or" => Logical(tag, Array.Exists(x, IsTrue), x.Length > 1 ? x : [x[0], ScalarTerm.Zero]),
        _ => Transcendental(tag, x[0]),
    };

    public static ScalarTerm If(ScalarTerm condition, ScalarTerm ifTrue, ScalarTerm ifFalse)
    {
        var selected = IsTrue(condition) ? ifTrue : ifFalse;
        return new(ConstantFolding.guardedBy(condition.Quantity, selected.Quantity), "if", condition, ifTrue, ifFalse);
    }

    public static ScalarTerm Exp(ScalarTerm x) => x.IsAlwaysZero
        ? ScalarTerm.One
        : FromValueAndDerivatives("exp", Exp(x.ToDouble()), (x, Math.Exp(x.ToDouble())));

    /// <summary>
    /// Creates the result of a function that the .rel language does not have. It is printed as a number, and its
    /// partial derivatives give the sensitivities.
    /// </summary>
    /// <param name="function">The name of the function in an error message.</param>
    /// <param name="value">The result, or null if it is not finite, which is an error.</param>
    /// <param name="partials">Each argument with its derivative, which is not finite if it does not exist.</param>
    public static ScalarTerm FromValueAndDerivatives(
        string function, Rational? value, params (ScalarTerm Argument, double Derivative)[] partials)
    {
        if (value is not { } number)
        {
            var arguments = string.Join(", ", partials.Select(partial => partial.Argument.DisplayValue));
            var message = $"{function} has no finite value at {arguments}";
            throw new OpenPsaValueException(OpenPsaCode.OutOfRange, message, "check its arguments");
        }

        var tangent = ScalarTerm.Zero.Quantity;
        foreach (var (argument, derivative) in partials.Where(partial => !partial.Argument.Quantity.IsConstant))
        {
            tangent = IfFinite(derivative) is { } slope
                ? tangent + (argument.Quantity * slope)
                : Quantity.Piece.KinkAt(tangent, argument.Quantity);
        }

        return new ScalarTerm(Quantity.Transcendental.WithTangent(tangent, number));
    }

    /// <summary>
    /// Returns exp(x) − 1 in full precision. For a small x, the version in .NET has no correct digits, and the version
    /// in Math.NET has eight.
    /// </summary>
    public static double ExpM1(double x) => Math.Abs(x) < 1 ? 2 * Math.Sinh(x / 2) * Math.Exp(x / 2) : Math.Exp(x) - 1;

    private static bool IsTrue(ScalarTerm term) => !term.Value.IsZero;

    private static Rational? IfFinite(double value) => double.IsFinite(value) ? value : null;

    // The sum 1 + (exp(x) − 1) is exact in rationals, so a later 1 − exp(−x) loses no digits.
    private static Rational? Exp(double x) =>
        Math.Abs(x) < NearOneRadius ? Rational.One + ExpM1(x) : IfFinite(Math.Exp(x));

    // Near 1, this uses log(1 + d) = 2 atanh(d / (2 + d)).
    private static double Log(Rational x)
    {
        var d = (x - 1).ToDouble();
        return Math.Abs(d) < NearOneRadius ? 2 * Math.Atanh(d / (2 + d)) : Math.Log(x.ToDouble());
    }

    private static Quantity KthLargest(int k, ScalarTerm[] terms) =>
        ConstantFolding.kthLargest(k, ListModule.OfSeq(terms.Select(term => term.Quantity)));

    private static ScalarTerm Compare(Syntax.Operator comparison, string symbol, ScalarTerm[] operands) =>
        new(ConstantFolding.compare(comparison, operands[0].Quantity, operands[1].Quantity), symbol, operands);

    private static ScalarTerm Logical(string operation, bool result, ScalarTerm[] operands)
    {
        var quantity = operands.Aggregate(
            ConstantFolding.ofBool(result), (value, operand) => ConstantFolding.guardedBy(operand.Quantity, value));
        return new(quantity, operation, operands);
    }

    private static ScalarTerm Power(ScalarTerm @base, ScalarTerm exponent)
    {
        var x = @base.ToDouble();
        var y = exponent.ToDouble();
        var isExact = exponent.Quantity.IsConstant
            && exponent.Value.IsInteger
            && Math.Abs(y) * @base.Value.BitLength <= MaxExactPowerBits
            && (y >= 0 || !@base.Value.IsZero);
        if (isExact)
        {
            return new(Quantity.Power(@base.Quantity, exponent.Quantity), "^", @base, exponent);
        }

        var log = Log(@base.Value);
        var power = Math.Pow(x, y);
        var isNearOne = Math.Abs(y * log) < SmallLogarithm || Math.Abs(log) < SmallLogarithm;
        var value = isNearOne ? Exp(y * log) : IfFinite(power);
        var derivativeByExponent = x == 0 && y > 0 ? 0 : power * log;
        return FromValueAndDerivatives("pow", value, (@base, y * Math.Pow(x, y - 1)), (exponent, derivativeByExponent));
    }

    private static ScalarTerm Transcendental(string tag, ScalarTerm argument)
    {
        var x = argument.ToDouble();
        var (value, derivative) = tag switch
        {
            "log" => (Log(argument.Value), 1 / x),
            "log10" when Math.Abs(x - 1) < NearOneRadius =>
                (Log(argument.Value) / Math.Log(10), 1 / (x * Math.Log(10))),
            "log10" => (Math.Log10(x), 1 / (x * Math.Log(10))),
            "sqrt" => (Math.Sqrt(x), 0.5 / Math.Sqrt(x)),
            "sin" => (Math.Sin(x), Math.Cos(x)),
            "cos" => (Math.Cos(x), -Math.Sin(x)),
            "tan" => (Math.Tan(x), Math.Pow(Math.Cos(x), -2)),
            "sinh" => (Math.Sinh(x), Math.Cosh(x)),
            "cosh" => (Math.Cosh(x), Math.Sinh(x)),
            "tanh" => (Math.Tanh(x), Math.Pow(Math.Cosh(x), -2)),
            "asin" => (Math.Asin(x), 1 / Math.Sqrt(1 - x * x)),
            "acos" => (Math.Acos(x), -1 / Math.Sqrt(1 - x * x)),
            _ => (Math.Atan(x), 1 / (1 + x * x)),
        };
        return FromValueAndDerivatives(tag, IfFinite(value), (argument, derivative));
    }
}
