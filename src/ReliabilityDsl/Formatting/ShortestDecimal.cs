using System.Numerics;

namespace ReliabilityDsl.Formatting;

/// <summary>
/// Finds the shortest decimal that reads back as a double, several times faster than .NET does. It gives up in the rare
/// cases that would need exact arithmetic.
/// </summary>
/// <remarks>
/// The double is c × 2^q, and the numbers that round to it form an interval of width 2^q. As in Giulietti's Schubfach,
/// everything is divided by the power of ten that brings this width into [1, 10). The interval then holds at most one
/// multiple of 10, which is the shortest decimal. If it holds none, the nearest integer is the result.
/// </remarks>
internal static class ShortestDecimal
{
    private const int FractionBits = 52;
    private const int ExponentBias = 1075;

    // The scaled width is a fixed-point number of 128 bits, of which this many come before the point.
    private const int WidthIntegerBits = 4;

    // The fractions of the scaled numbers have 64 bits. Their error is far below this many units.
    private const ulong Margin = 1 << 10;
    private const ulong Half = 1UL << 63;

    // By the biased exponent, for the doubles below 2^53. A race only computes an entry twice.
    private static readonly Scale?[] Scales = new Scale?[ExponentBias];

    /// <summary>Finds digits × 10^exponent for the magnitude of a number. The digits may end in 0.</summary>
    public static bool TryFind(double number, out ulong digits, out int exponent)
    {
        var bits = BitConverter.DoubleToUInt64Bits(Math.Abs(number));
        var biasedExponent = (int)(bits >> FractionBits);
        var fraction = bits & ((1UL << FractionBits) - 1);
        digits = 0;
        exponent = 0;

        // Below a power of two, the interval is only half as wide.
        if (fraction == 0 || biasedExponent is 0 or >= ExponentBias)
        {
            return false;
        }

        var scale = Scales[biasedExponent] ??= ComputeScale(biasedExponent - ExponentBias);
        var significand = (fraction | (1UL << FractionBits)) << WidthIntegerBits;
        var whole = Math.BigMul(significand, scale.WidthHigh, out var lowProduct);
        var part = lowProduct + Math.BigMul(significand, scale.WidthLow, out _);
        whole += part < lowProduct ? 1UL : 0;

        var halfWhole = scale.WidthHigh >> (65 - WidthIntegerBits);
        var halfPart = scale.WidthHigh << (WidthIntegerBits - 1);
        var upperPart = part + halfPart;
        var lowerPart = part - halfPart;
        var upper = whole + halfWhole + (upperPart < part ? 1UL : 0);
        var lower = whole - halfWhole - (lowerPart > part ? 1UL : 0);
        var multipleOfTen = upper / 10 * 10;
        digits = multipleOfTen > lower ? multipleOfTen : whole + (part >> 63);
        exponent = scale.Exponent;
        return !IsNearZero(upperPart) && !IsNearZero(lowerPart) && !IsNearZero(part - Half);
    }

    private static bool IsNearZero(ulong fraction) => fraction + Margin < 2 * Margin;

    private static Scale ComputeScale(int binaryExponent)
    {
        var exponent = (int)Math.Floor(binaryExponent * Math.Log10(2));
        var width = BigInteger.Pow(10, -exponent) << (128 - WidthIntegerBits) >> -binaryExponent;
        return new Scale(exponent, (ulong)(width >> 64), (ulong)(width & ulong.MaxValue));
    }

    /// <summary>The power of ten for one binary exponent q, and the two halves of 2^q / 10^Exponent.</summary>
    private sealed record Scale(int Exponent, ulong WidthHigh, ulong WidthLow);
}
