using System.Globalization;
using System.Numerics;

namespace ReliabilityDsl.Formatting;

/// <summary>Formats exact counts and fractions.</summary>
internal static class FractionFormat
{
    public const int DefaultMaxDigits = 15;

    private const int ShortDenominator = 10_000;

    /// <summary>Such as <c>7/64</c> or <c>12</c>, however long.</summary>
    public static string Exact(Rational number) => number.IsInteger
        ? number.Numerator.ToString(CultureInfo.InvariantCulture)
        : string.Create(CultureInfo.InvariantCulture, $"{number.Numerator}/{number.Denominator}");

    /// <summary>A share as a fraction where that is short, and otherwise rounded.</summary>
    public static string Share(Rational number) =>
        number.Denominator < ShortDenominator ? Exact(number) : NumberFormat.Rounded(number.ToDouble());

    /// <summary>A count, rounded only if it is long. It may lie beyond the range of a double.</summary>
    public static string Count(Rational count, int maxDigits = DefaultMaxDigits)
    {
        var length = Exact(count).Length;
        if (length <= maxDigits)
        {
            return count.Numerator.ToString("N0", CultureInfo.InvariantCulture);
        }

        var head = (double)(count.Numerator / BigInteger.Pow(10, length - DefaultMaxDigits));
        var lead = NumberFormat.Significant(head / Math.Pow(10, DefaultMaxDigits - 1), 6);
        return lead == "10" ? $"1e{length}" : $"{lead}e{length - 1}";
    }
}
