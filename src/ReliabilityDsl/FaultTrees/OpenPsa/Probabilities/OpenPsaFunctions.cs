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

    public static ScalarTerm Apply(string tag, ScalarTerm[] x) => tag switch
    {
        "pi" => ScalarTerm.Constant(Math.PI),
        "abs" => new(QuantityMath.Abs(x[0].Quantity), tag, x),
        "floor" => new(QuantityMath.Floor(x[0].Quantity), tag, x),
        "ceil" => new(QuantityMath.Ceiling(x[0].Quantity), tag, x),
        "min" => new(KthLargest(x.Length, x), tag, x),
        "max" => new(KthLargest(1, x), tag, x),
        "mod" when x[1].Value.IsZero =>
            throw new OpenPsaValueException(OpenPsaCode.OutOfRange, "mod by zero", "check the divisor"),
        "mod" => new(QuantityMath.Modulo(x[0].Quantity, x[1].Quantity), tag, x),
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
        _ => Call(Array.Find(RealFunction.Elementary, function => function.Name == tag)!, x),
    };

    public static ScalarTerm If(ScalarTerm condition, ScalarTerm ifTrue, ScalarTerm ifFalse)
    {
        var selected = IsTrue(condition) ? ifTrue : ifFalse;
        return new(Quantity.Piece.Where(selected.Quantity, condition.Quantity), "if", condition, ifTrue, ifFalse);
    }

    public static ScalarTerm Exp(ScalarTerm x) => x.IsAlwaysZero ? ScalarTerm.One : Call(RealFunction.Exp, x);

    /// <summary>
    /// Applies a function. On import, its result is printed as a number, unless it depends on a parameter and the .rel
    /// language can express it.
    /// </summary>
    public static ScalarTerm Call(RealFunction function, params ScalarTerm[] arguments)
    {
        if (function.TryApply(Array.ConvertAll(arguments, argument => argument.Quantity)) is { } result)
        {
            return result.IsConstant ? new ScalarTerm(result) : WithOperation(result, function, arguments);
        }

        var values = string.Join(", ", arguments.Select(argument => argument.DisplayValue));
        var message = $"{function.Name} has no finite value at {values}";
        throw new OpenPsaValueException(OpenPsaCode.OutOfRange, message, "check its arguments");
    }

    private static ScalarTerm WithOperation(Quantity result, RealFunction function, ScalarTerm[] x)
    {
        // These terms are only printed, so their values do not matter.
        static ScalarTerm Text(string operation, params ScalarTerm[] operands) =>
            new(QuantityMath.Zero, operation, operands);

        return function switch
        {
            _ when function == RealFunction.Exp || function == RealFunction.Sqrt => new(result, function.Name, x),
            _ when function == RealFunction.Log => new(result, "ln", x),
            _ when function == RealFunction.Log10 =>
                new(result, "/", Text("ln", x), Text("ln", ScalarTerm.Constant(10))),
            _ when function == RealFunction.ExponentialCdf => new(result, "-", ScalarTerm.One, Text("exp", -x[0])),
            _ when function == RealFunction.RoundedProbability => new(result, "min", ScalarTerm.One, x[0]),

            // In .rel, a power with a whole exponent is exact, so it can be too large.
            _ when function == RealFunction.Power && !x[1].Value.IsInteger => new(result, "^", x),
            _ => new(result),
        };
    }

    private static bool IsTrue(ScalarTerm term) => !term.Value.IsZero;

    private static Quantity KthLargest(int k, ScalarTerm[] terms) =>
        QuantityMath.KthLargest(k, [.. terms.Select(term => term.Quantity)]);

    private static ScalarTerm Compare(Syntax.Operator comparison, string symbol, ScalarTerm[] operands) =>
        new(ConstantFolding.compare(comparison, operands[0].Quantity, operands[1].Quantity), symbol, operands);

    private static ScalarTerm Logical(string operation, bool result, ScalarTerm[] operands)
    {
        var quantity = operands.Aggregate(
            QuantityMath.FromTruth(result), (value, operand) => Quantity.Piece.Where(value, operand.Quantity));
        return new(quantity, operation, operands);
    }

    private static ScalarTerm Power(ScalarTerm @base, ScalarTerm exponent)
    {
        var y = exponent.ToDouble();
        var isExact = exponent.Quantity.IsConstant
            && exponent.Value.IsInteger
            && Math.Abs(y) * @base.Value.BitLength <= MaxExactPowerBits
            && (y >= 0 || !@base.Value.IsZero);
        return isExact
            ? new(Quantity.Power(@base.Quantity, exponent.Quantity), "^", @base, exponent)
            : Call(RealFunction.Power, @base, exponent);
    }
}
