namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>Finds the scale on which sums and flows of rational values can be computed in integers.</summary>
internal static class CommonGranularity
{
    /// <summary>Returns the greatest common divisor of all values of all operands, or 1 if they are all 0.</summary>
    public static Rational Find(Rational[][] valuesByOperand)
    {
        var divisor = Rational.Zero;
        foreach (var values in valuesByOperand)
        {
            foreach (var value in values)
            {
                divisor = Rational.Gcd(divisor, value).WithinLimit();
            }
        }

        return divisor.IsZero ? 1 : divisor;
    }
}
