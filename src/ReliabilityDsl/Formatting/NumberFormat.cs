using System.Globalization;

namespace ReliabilityDsl.Formatting;

/// <summary>Formats numbers: with all digits for programs, and with the significant digits for people.</summary>
internal static class NumberFormat
{
    private const int DefaultDigits = 6;
    private const int MaxLevelDigits = 12;

    /// <summary>This close to 1, a double holds fewer than four digits of a probability's distance from 1.</summary>
    private const double MinVisibleComplement = 1e-12;

    /// <summary>A numerical error is shown if it affects the <see cref="DefaultDigits"/>.</summary>
    private const double MinVisibleError = 1e-5;

    /// <summary>A relative error below this is only the rounding of doubles.</summary>
    private const double RoundingError = 1e-13;

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>The shortest text that reads back as the number.</summary>
    public static string RoundTrip(double number) => number.ToString(Invariant);

    /// <summary>A simulated value with its standard error, or another value with only its known digits.</summary>
    public static string Format(Result row) => row switch
    {
        { Exact: { } exact } => FractionFormat.Share(exact),
        { IsBound: true, Value: 0, StandardError: > 0 and < double.PositiveInfinity and var error } =>
            $"< {Significant(3 * error, 2)} †",
        { IsBound: true, StandardError: { } error } => $"{WithError(row.Value, error)} †",
        { StandardError: { } error } => WithError(row.Value, error),
        { Error: > 0 and var error } when error > Math.Abs(row.Value) * MinVisibleError && row.Value != 0 =>
            WithError(row.Value, error),
        _ => Rounded(row.Value),
    };

    /// <summary>A probability that is shown as 1 only if its complement is surely 0.</summary>
    public static string Format(Result probability, Result? complement) => complement switch
    {
        { Value: > 0 and < MinVisibleComplement and var rest } => $"1 - {Significant(rest, 3)}",
        { IsBound: true, Value: 0 } when Format(complement) is ['<', ' ', .. var bound] => $"> 1 - {bound}",
        _ => Format(probability),
    };

    /// <summary>Such as "1 hour", "720 hours", or "time 5" where there is no unit.</summary>
    public static string Time(Rational time, string? unit) =>
        unit is null ? $"time {Format(time)}" : $"{Format(time)} {(time == 1 ? unit[..^1] : unit)}";

    /// <summary>Six significant digits; more where that would hide how far the number is from 1.</summary>
    public static string Rounded(double number)
    {
        var gap = Math.Abs(1 - Math.Abs(number));
        var isNearOne = gap is > 1e-15 and < 1e-4;
        var digits = isNearOne ? Math.Clamp(Magnitude(number) - Magnitude(gap) + 2, DefaultDigits, 16) : DefaultDigits;
        return Significant(number, digits);
    }

    /// <summary>A level or time: exact where that is short.</summary>
    public static string Format(Rational number)
    {
        var exact = number.ToString();
        return exact.Length <= MaxLevelDigits || !double.IsNormal(number.ToDouble())
            ? exact
            : Significant(number.ToDouble(), MaxLevelDigits);
    }

    /// <summary>The error to two digits, and the value to the same decimal place.</summary>
    public static string WithError(double value, double error)
    {
        if (!double.IsFinite(value) || !double.IsFinite(error) || error <= Math.Abs(value) * RoundingError)
        {
            return double.IsFinite(value) && !double.IsFinite(error) ? $"{Significant(value, 3)} ± ?" : Rounded(value);
        }

        var lead = Magnitude(Math.Max(Math.Abs(value), error));
        var last = Magnitude(error) - 1;
        if (UsesFixedPoint(lead))
        {
            return $"{Fixed(value, -last)} ± {Fixed(error, -last)}";
        }

        var scale = Math.Pow(10, lead);
        var exponent = string.Create(Invariant, $"e{lead}");
        return $"{Fixed(value / scale, lead - last)}{exponent} ± {Fixed(error / scale, lead - last)}{exponent}";
    }

    public static string Count(long count, string noun) =>
        $"{count.ToString("N0", Invariant)} {noun}{(count == 1 ? "" : "s")}";

    public static string Significant(double number, int digits)
    {
        if (!double.IsFinite(number) || number == 0)
        {
            return number switch { 0 => "0", > 0 => "∞", < 0 => "-∞", _ => "undefined" };
        }

        var parts = number.ToString($"E{digits - 1}", Invariant).Split('E');
        var exponent = int.Parse(parts[1], Invariant);
        return UsesFixedPoint(exponent)
            ? Trimmed(Fixed(number, digits - 1 - exponent))
            : $"{Trimmed(parts[0])}e{exponent.ToString(Invariant)}";
    }

    private static bool UsesFixedPoint(int exponent) => exponent is >= -4 and < 9;

    private static string Trimmed(string number) =>
        number.Contains('.', StringComparison.Ordinal) ? number.TrimEnd('0').TrimEnd('.') : number;

    private static string Fixed(double number, int places) => number.ToString($"F{Math.Max(places, 0)}", Invariant);

    private static int Magnitude(double number) => (int)Math.Floor(Math.Log10(Math.Abs(number)));
}
