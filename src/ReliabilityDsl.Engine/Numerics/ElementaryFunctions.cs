namespace ReliabilityDsl.Engine.Numerics;

/// <summary>Elementary functions that the libraries do not compute precisely enough.</summary>
internal static class ElementaryFunctions
{
    /// <summary>
    /// Returns 1 − exp(−x) with full relative precision. Near x = 0, the expm1 of .NET loses all digits, and that of
    /// MathNet loses half of them.
    /// </summary>
    public static double OneMinusExpOfMinus(double x) =>
        x < 0.5 ? 2 * Math.Exp(-x / 2) * Math.Sinh(x / 2) : 1 - Math.Exp(-x);
}
