using System.Globalization;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// A level that prints like a value of φ is that value. 6.66667 and 6.666666666666667 are how 20/3 prints, and both lie above it:
/// taken as written they would ask for another level.
/// </summary>
internal static class RoundedLevel
{
    /// <summary>Whether a level has digits enough to be how another value prints.</summary>
    public static bool MayBeRounded(Rational level) => DigitsOf(level.ToDouble()) >= (level.IsInteger ? 16 : 6);

    /// <summary>The one of these rising values that the level stands for, or else the level itself.</summary>
    public static Rational Resolve(Rational level, Rational[] values)
    {
        var place = Array.BinarySearch(values, level);
        if (place >= 0 || !MayBeRounded(level))
        {
            return level;
        }

        var real = level.ToDouble();
        bool PrintsAlike(Rational value) =>
            value.ToDouble() == real || (Rounded(value.ToDouble(), DigitsOf(real)) == real && (Rational)value.ToDouble() != value);

        Rational[] near = [.. values[Math.Max(~place - 1, 0)..Math.Min(~place + 1, values.Length)].Where(PrintsAlike)];
        return near.Length > 0 ? near.MinBy(value => (value - level).Abs()) : level;
    }

    private static int DigitsOf(double number) => Enumerable.Range(1, 16).FirstOrDefault(digits => Rounded(number, digits) == number, 17);

    private static double Rounded(double number, int digits) =>
        double.Parse(number.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
