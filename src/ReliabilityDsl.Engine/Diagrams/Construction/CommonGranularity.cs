namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>Sums and flows are worked out in whole multiples of one unit.</summary>
internal static class CommonGranularity
{
    /// <summary>The largest number of which all the values are whole multiples; 1 if all are zero.</summary>
    public static Rational Find(Rational[][] values)
    {
        var grain = Rational.Zero;
        foreach (var operand in values)
        {
            foreach (var value in operand)
            {
                grain = Rational.Gcd(grain, value).WithinLimit();
            }
        }

        return grain.IsZero ? 1 : grain;
    }
}
