namespace ReliabilityDsl.Engine.Numerics;

internal static class ElementaryFunctions
{
    /// <summary>1 − e^−x, without the loss of digits near 0. The expm1 of .NET loses them, and that of MathNet half of them.</summary>
    public static double OneMinusExpOfMinus(double x) => x < 0.5 ? 2 * Math.Exp(-x / 2) * Math.Sinh(x / 2) : 1 - Math.Exp(-x);
}
