using System.Globalization;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// Recognises a level that a user has copied from rounded output. For example, the value 20/3 is printed as 6.66667 or
/// 6.666666666666667. Both are above 20/3, so if they were taken literally they would ask for the next higher level.
/// </summary>
internal static class RoundedLevel
{
    // Tables print six significant digits, but they print whole numbers in full as far as a double holds them.
    private const int MinRoundedDigits = 6;
    private const int MinRoundedIntegerDigits = 16;

    // This many significant digits identify any double.
    private const int RoundTripDigits = 17;

    /// <summary>Whether a level has enough digits to be the rounded form of another value.</summary>
    public static bool MayBeRounded(Rational level) =>
        CountSignificantDigits(level.ToDouble()) >= (level.IsInteger ? MinRoundedIntegerDigits : MinRoundedDigits);

    /// <summary>Returns the one of these increasing values that prints as the level, or else the level.</summary>
    public static Rational Resolve(Rational level, Rational[] values)
    {
        var index = Array.BinarySearch(values, level);
        if (index >= 0 || !MayBeRounded(level))
        {
            return level;
        }

        var printed = level.ToDouble();
        bool PrintsAsLevel(Rational value)
        {
            var nearest = value.ToDouble();
            return nearest == printed
                || (Round(nearest, CountSignificantDigits(printed)) == printed && (Rational)nearest != value);
        }

        var neighbours = values[Math.Max(~index - 1, 0)..Math.Min(~index + 1, values.Length)];
        var matches = Array.FindAll(neighbours, PrintsAsLevel);
        return matches.Length > 0 ? matches.MinBy(value => (value - level).Abs()) : level;
    }

    private static int CountSignificantDigits(double number) => Enumerable.Range(1, RoundTripDigits - 1)
        .FirstOrDefault(digits => Round(number, digits) == number, RoundTripDigits);

    private static double Round(double number, int digits) =>
        double.Parse(number.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
