namespace ReliabilityDsl.Engine;

/// <summary>
/// Piecewise functions of quantities. Each result records the conditions that selected its piece, so it has no
/// derivative at a kink, and late binding notices when another piece applies.
/// </summary>
internal static class QuantityMath
{
    public static Quantity Zero { get; } = Rational.Zero;

    public static Quantity One { get; } = Rational.One;

    public static Quantity FromTruth(bool holds) => holds ? One : Zero;

    public static Quantity Abs(Quantity value) =>
        Quantity.Piece.Where(value.Value.Sign < 0 ? Zero - value : value, value);

    public static Quantity Floor(Quantity value)
    {
        Quantity whole = value.Value.Floor();
        var fraction = value - whole;
        return Quantity.Piece.Where(Quantity.Piece.Where(whole, fraction), One - fraction);
    }

    public static Quantity Ceiling(Quantity value) => Zero - Floor(Zero - value);

    /// <summary>The remainder, with the sign of the divisor, which must not be zero.</summary>
    public static Quantity Modulo(Quantity value, Quantity divisor) => value - divisor * Floor(value / divisor);

    /// <summary>
    /// A power, or null if it has no finite value. With a whole exponent it is exact, and a rational function of the
    /// basis. If the basis is positive, it also has a derivative in the exponent.
    /// </summary>
    public static Quantity? TryPower(Quantity basis, Quantity exponent)
    {
        if (!exponent.Value.IsInteger)
        {
            return RealFunction.Power.TryApply(basis, exponent);
        }

        // b^y = b^n b^(y − n). The second factor is 1, and holds only while b and y keep their values.
        var change = exponent - exponent.Value;
        var one = change.IsConstant || basis.Value.Sign <= 0 ? null : RealFunction.Power.TryApply(basis.Value, change);
        if (one is null)
        {
            return Quantity.Power(basis, exponent);
        }

        return Quantity.Power(basis, exponent.Value)
            * Quantity.Piece.Checked(Quantity.Piece.Checked(one, change), basis - basis.Value);
    }

    /// <summary>A piece that applies as long as the order of the two quantities stays the same.</summary>
    public static Quantity WhileOrdered(Quantity left, Quantity right, Quantity piece) =>
        (left.IsConstant && right.IsConstant) || left == right ? piece : Quantity.Piece.Where(piece, left - right);

    /// <summary>The k-th largest value, counted from 1.</summary>
    public static Quantity KthLargest(int k, Quantity[] values)
    {
        Quantity[] descending = [.. values];
        Array.Sort(descending, (one, other) => other.Value.CompareTo(one.Value));
        var chosen = descending[k - 1];
        return values.Aggregate(chosen, (piece, other) => WhileOrdered(chosen, other, piece));
    }
}
