using System.Numerics;

using MathNet.Numerics;

namespace ReliabilityDsl.Engine;

/// <summary>
/// A function of one or two arguments whose values are not rational, such as exp. It is computed in double precision.
/// A function of one argument ignores y.
/// </summary>
internal sealed class RealFunction
{
    /// <summary>Within this distance of 1, exp and log work with the difference from 1 to keep its digits.</summary>
    private const double NearOneRadius = 0.5;

    /// <summary>A heuristic bound on log x and y log x, below which a power is computed as exp(y log x).</summary>
    private const double SmallLogarithm = 0.01;

    /// <summary>A rational power is exact if neither term of its exponent is larger than this.</summary>
    private const int MaxExactDegree = 10;

    private readonly Func<double, double, double> evaluate;
    private readonly Func<Rational, Rational, double[]> differentiate;

    private RealFunction(string name, Func<double, double> evaluate, Func<double, double> derivative)
        : this(name, (x, _) => evaluate(x), (x, _) => [derivative(x.ToDouble())])
    {
    }

    private RealFunction(
        string name, Func<double, double, double> evaluate, Func<Rational, Rational, double[]> differentiate)
    {
        Name = name;
        this.evaluate = evaluate;
        this.differentiate = differentiate;
    }

    public static RealFunction Exp { get; } =
        new("exp", Math.Exp, Math.Exp) { Precise = (x, _) => PreciseExp(x.ToDouble()) };

    /// <summary>1 − exp(−x), which keeps its digits for a small x.</summary>
    public static RealFunction ExponentialCdf { get; } = new("1 - exp(-x)", x => -ExpM1(-x), x => Math.Exp(-x))
    {
        Precise = (x, _) => 1 - PreciseExp(-x.ToDouble()),
    };

    /// <summary>The natural logarithm.</summary>
    public static RealFunction Log { get; } =
        new("log", Math.Log, x => 1 / x) { Precise = (x, _) => IfFinite(PreciseLog(x)) };

    public static RealFunction Log10 { get; } =
        new("log10", Math.Log10, x => 1 / (x * Math.Log(10))) { Precise = (x, _) => IfFinite(PreciseLog10(x)) };

    public static RealFunction Sqrt { get; } = new("sqrt", Math.Sqrt, x => 0.5 / Math.Sqrt(x))
    {
        Precise = (x, _) => FindExactRoot(x, 2) ?? IfFinite(Math.Sqrt(x.ToDouble())),
    };

    /// <summary>The gamma function.</summary>
    public static RealFunction Gamma =>
        field ??= new("gamma", SpecialFunctions.Gamma, x => SpecialFunctions.Gamma(x) * SpecialFunctions.DiGamma(x));

    /// <summary>x to the power y.</summary>
    public static RealFunction Power { get; } = new("pow", Math.Pow, DifferentiatePower) { Precise = PrecisePower };

    /// <summary>A probability that is computed from rounded numbers. Their errors cannot lift it above 1.</summary>
    public static RealFunction RoundedProbability { get; } =
        new("probability", x => Math.Min(x, 1), _ => 1) { Precise = (x, _) => Rational.Min(x, 1) };

    /// <summary>The functions that a formula can call by name.</summary>
    public static RealFunction[] Elementary => field ??=
    [
        Exp, Log, Log10, Sqrt, Power,
        new("sin", Math.Sin, Math.Cos),
        new("cos", Math.Cos, x => -Math.Sin(x)),
        new("tan", Math.Tan, x => Math.Pow(Math.Cos(x), -2)),
        new("sinh", Math.Sinh, Math.Cosh),
        new("cosh", Math.Cosh, Math.Sinh),
        new("tanh", Math.Tanh, x => Math.Pow(Math.Cosh(x), -2)),
        new("asin", Math.Asin, x => 1 / Math.Sqrt(1 - x * x)),
        new("acos", Math.Acos, x => -1 / Math.Sqrt(1 - x * x)),
        new("atan", Math.Atan, x => 1 / (1 + x * x)),
    ];

    public string Name { get; }

    /// <summary>An evaluation that keeps the digits of a number near 1, which a double would lose.</summary>
    private Func<Rational, Rational, Rational?>? Precise { get; init; }

    /// <summary>The value in plain doubles. It is not finite outside the domain.</summary>
    public double Evaluate(double x, double y = 0) => evaluate(x, y);

    /// <summary>The function of these quantities, or null if it has no finite value there.</summary>
    public Quantity? TryApply(params Quantity[] arguments)
    {
        var x = arguments[0].Value;
        var y = arguments[^1].Value;
        if ((Precise is null ? IfFinite(evaluate(x.ToDouble(), y.ToDouble())) : Precise(x, y)) is not { } value)
        {
            return null;
        }

        return Array.TrueForAll(arguments, argument => argument.IsConstant)
            ? Quantity.Constant(value)
            : new Quantity.Transcendental(this, arguments, value);
    }

    /// <summary>The partial derivative in each argument, or null where there is none.</summary>
    public Rational?[] PartialDerivatives(Quantity[] arguments) =>
        Array.ConvertAll(differentiate(arguments[0].Value, arguments[^1].Value), IfFinite);

    private static Rational? IfFinite(double value) => double.IsFinite(value) ? value : null;

    // This is exp(x) − 1. For a small x, the version in .NET has no correct digits, and that in Math.NET has eight.
    private static double ExpM1(double x) => Math.Abs(x) < 1 ? 2 * Math.Sinh(x / 2) * Math.Exp(x / 2) : Math.Exp(x) - 1;

    // The sum 1 + (exp(x) − 1) is exact in rationals, so a later 1 − exp(−x) loses no digits.
    private static Rational? PreciseExp(double x) =>
        Math.Abs(x) < NearOneRadius ? Rational.One + ExpM1(x) : IfFinite(Math.Exp(x));

    // Near 1, this uses log(1 + d) = 2 atanh(d / (2 + d)).
    private static double PreciseLog(Rational x)
    {
        var d = (x - 1).ToDouble();
        return Math.Abs(d) < NearOneRadius ? 2 * Math.Atanh(d / (2 + d)) : Math.Log(x.ToDouble());
    }

    private static double PreciseLog10(Rational x) =>
        Math.Abs(x.ToDouble() - 1) < NearOneRadius ? PreciseLog(x) / Math.Log(10) : Math.Log10(x.ToDouble());

    // In doubles, 1000^(1/3) is below 10, and its floor would be 9.
    private static Rational? FindExactRoot(Rational x, int degree)
    {
        double RoundedRoot(BigInteger whole) => Math.Round(Math.Pow((double)whole, 1.0 / degree));
        var root = IfFinite(RoundedRoot(x.Numerator)) / IfFinite(RoundedRoot(x.Denominator));
        return root?.Pow(degree) == x ? root : null;
    }

    private static Rational? PrecisePower(Rational basis, Rational exponent)
    {
        var isSimpleFraction = !exponent.IsInteger && exponent.Denominator <= MaxExactDegree
            && basis.Sign > 0 && BigInteger.Abs(exponent.Numerator) <= MaxExactDegree;
        if (isSimpleFraction && FindExactRoot(basis, (int)exponent.Denominator) is { } root)
        {
            return root.Pow(exponent.Numerator);
        }

        var y = exponent.ToDouble();
        var log = PreciseLog(basis);
        var isNearOne = Math.Abs(y * log) < SmallLogarithm || Math.Abs(log) < SmallLogarithm;
        return isNearOne ? PreciseExp(y * log) : IfFinite(Math.Pow(basis.ToDouble(), y));
    }

    private static double[] DifferentiatePower(Rational basis, Rational exponent)
    {
        var x = basis.ToDouble();
        var y = exponent.ToDouble();
        return [y * Math.Pow(x, y - 1), x == 0 && y > 0 ? 0 : Math.Pow(x, y) * PreciseLog(basis)];
    }
}
