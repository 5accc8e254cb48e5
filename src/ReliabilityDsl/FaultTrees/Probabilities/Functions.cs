using Microsoft.FSharp.Collections;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Language;
using Piecewise = ReliabilityDsl.Language.ConstantFolding;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The functions of the format on numbers: exact where the language has them too, and otherwise good to a double.</summary>
internal static class Functions
{
    /// <summary>A whole power is exact up to this many bits.</summary>
    private const int LargestExactPower = 2_000;

    public static Term Apply(string tag, Term[] x) => tag switch
    {
        "pi" => Term.Of(Math.PI),
        "abs" => new(Piecewise.abs(x[0].Quantity), tag, x),
        "floor" => new(Piecewise.floor(x[0].Quantity), tag, x),
        "ceil" => new(Piecewise.ceil(x[0].Quantity), tag, x),
        "min" or "max" => new(Piecewise.kthLargest(tag == "max" ? 1 : x.Length, ListModule.OfSeq(x.Select(term => term.Quantity))), tag, x),
        "mod" when x[1].Value.IsZero => throw new NoValueException(Trouble.OutOfRange, "mod by zero", "check the divisor"),
        "mod" => new(Piecewise.modulo(x[0].Quantity, x[1].Quantity), tag, x),
        "pow" => Power(x[0], x[1]),
        "eq" => Compare(Syntax.Operator.Equal, "==", x),
        "df" => Compare(Syntax.Operator.Unequal, "!=", x),
        "lt" => Compare(Syntax.Operator.Less, "<", x),
        "gt" => Compare(Syntax.Operator.Greater, ">", x),
        "leq" => Compare(Syntax.Operator.AtMost, "<=", x),
        "geq" => Compare(Syntax.Operator.AtLeast, ">=", x),
        "not" => Logic(tag, x[0].Value.IsZero, x),
        "and" => Logic(tag, Array.TrueForAll(x, term => !term.Value.IsZero), x.Length > 1 ? x : [x[0], Term.One]),
        "or" => Logic(tag, Array.Exists(x, term => !term.Value.IsZero), x.Length > 1 ? x : [x[0], Term.Zero]),
        _ => Transcendental(tag, x[0]),
    };

    public static Term If(Term test, Term then, Term otherwise) =>
        new(Piecewise.guardedBy(test.Quantity, (test.Value.IsZero ? otherwise : then).Quantity), "if", test, then, otherwise);

    public static Term Exp(Term x) => x.IsNil ? Term.One : Smooth("exp", Exp(x.Real), (x, Math.Exp(x.Real)));

    /// <summary>A value that the language can write only as a number, with its slope in each argument.</summary>
    public static Term Smooth(string what, Rational? value, params (Term Argument, double Slope)[] slopes)
    {
        if (value is not { } number)
        {
            var arguments = string.Join(", ", slopes.Select(slope => slope.Argument.Shown));
            throw new NoValueException(Trouble.OutOfRange, $"{what} has no finite value at {arguments}", "check its arguments");
        }

        var tangent = Term.Zero.Quantity;
        foreach (var (argument, slope) in slopes.Where(slope => !slope.Argument.Quantity.IsConstant))
        {
            tangent = Finite(slope) is { } rate ? tangent + (argument.Quantity * rate) : Quantity.Piece.KinkAt(tangent, argument.Quantity);
        }

        return new Term(Quantity.Transcendental.WithTangent(tangent, number));
    }

    /// <summary>exp(x) − 1 to all digits. That of .NET has none for a small x, and that of Math.NET has eight.</summary>
    public static double ExpLessOne(double x) => Math.Abs(x) < 1 ? 2 * Math.Sinh(x / 2) * Math.Exp(x / 2) : Math.Exp(x) - 1;

    private static Rational? Finite(double value) => double.IsFinite(value) ? value : null;

    // Near 1 the small part is kept apart, so that 1 − exp(−x) loses no digits.
    private static Rational? Exp(double x) => Math.Abs(x) < 0.5 ? Rational.One + ExpLessOne(x) : Finite(Math.Exp(x));

    private static double Log(Rational x) =>
        (x - 1).ToDouble() is var excess && Math.Abs(excess) < 0.5 ? 2 * Math.Atanh(excess / (2 + excess)) : Math.Log(x.ToDouble());

    private static Term Compare(Syntax.Operator comparison, string sign, Term[] x) =>
        new(Piecewise.compare(comparison, x[0].Quantity, x[1].Quantity), sign, x);

    private static Term Logic(string word, bool holds, Term[] x) =>
        new(x.Aggregate(Piecewise.ofBool(holds), (truth, term) => Piecewise.guardedBy(term.Quantity, truth)), word, x);

    private static Term Power(Term basis, Term exponent)
    {
        var (x, y) = (basis.Real, exponent.Real);
        if (exponent.Quantity.IsConstant && exponent.Value.IsInteger && Math.Abs(y) * basis.Value.BitLength <= LargestExactPower
            && (y >= 0 || !basis.Value.IsZero))
        {
            return new(Quantity.Power(basis.Quantity, exponent.Quantity), "^", basis, exponent);
        }

        var (log, plain) = (Log(basis.Value), Math.Pow(x, y));
        var value = Math.Abs(y * log) < 0.01 || Math.Abs(log) < 0.01 ? Exp(y * log) : Finite(plain);
        return Smooth("pow", value, (basis, y * Math.Pow(x, y - 1)), (exponent, x == 0 && y > 0 ? 0 : plain * log));
    }

    private static Term Transcendental(string tag, Term argument)
    {
        var x = argument.Real;
        var (value, slope) = tag switch
        {
            "log" => (Log(argument.Value), 1 / x),
            "log10" => (Math.Abs(x - 1) < 0.5 ? Log(argument.Value) / Math.Log(10) : Math.Log10(x), 1 / (x * Math.Log(10))),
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
        return Smooth(tag, Finite(value), (argument, slope));
    }
}
