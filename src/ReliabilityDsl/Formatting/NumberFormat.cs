using System.Globalization;

namespace ReliabilityDsl.Formatting;

/// <summary>Numbers as text: in full for programs, and with the digits that matter for people.</summary>
internal static class NumberFormat
{
    private const int Usual = 6;

    /// <summary>This close to 1, a double no longer holds the digits that set a chance apart from it.</summary>
    private const double Indistinct = 1e-12;

    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>The shortest text that reads back as the number.</summary>
    public static string RoundTrip(double number) => number.ToString(Invariant);

    public static void WriteRoundTrip(TextWriter writer, double number)
    {
        Span<char> text = stackalloc char[32];
        _ = number == (int)number
            ? ((int)number).TryFormat(text, out var length, default, Invariant)
            : number.TryFormat(text, out length, default, Invariant);
        writer.Write(text[..length]);
    }

    /// <summary>A simulated value with its standard error, and any other with no more digits than it is known to.</summary>
    public static string Format(Result row) => row switch
    {
        { Exact: { } exact } => FractionFormat.Share(exact),
        { IsBound: true, Value: 0, StandardError: > 0 and < double.PositiveInfinity and var error } => $"< {Significant(3 * error, 2)} †",
        { IsBound: true, StandardError: { } error } => $"{WithError(row.Value, error)} †",
        { StandardError: { } error } => WithError(row.Value, error),
        { Error: > 0 and var error } when error > Math.Abs(row.Value) * 1e-5 && row.Value != 0 => WithError(row.Value, error),
        _ => Rounded(row.Value),
    };

    /// <summary>A chance that is never 1 unless its complement is surely 0.</summary>
    public static string Format(Result chance, Result? complement) => complement switch
    {
        { Value: > 0 and < Indistinct and var rest } => $"1 - {Significant(rest, 3)}",
        { IsBound: true, Value: 0 } when Format(complement) is ['<', ' ', .. var bound] => $"> 1 - {bound}",
        _ => Format(chance),
    };

    /// <summary>Such as "1 hour", "720 hours", or "time 5" where there is no unit.</summary>
    public static string Time(Rational time, string? unit) =>
        unit is null ? $"time {Format(time)}" : $"{Format(time)} {(time == 1 ? unit[..^1] : unit)}";

    /// <summary>Six significant digits; more where that would hide how far the number is from 1.</summary>
    public static string Rounded(double number)
    {
        var gap = Math.Abs(1 - Math.Abs(number));
        return Significant(number, gap is > 1e-15 and < 1e-4 ? Math.Clamp(Magnitude(number) - Magnitude(gap) + 2, Usual, 16) : Usual);
    }

    /// <summary>A level or time: exact where that is short.</summary>
    public static string Format(Rational number) =>
        number.ToString() is var exact && (exact.Length <= 12 || !double.IsNormal(number.ToDouble())) ? exact
        : Significant(number.ToDouble(), 12);

    /// <summary>The error to two digits, and the value to the same place.</summary>
    public static string WithError(double value, double error)
    {
        if (!double.IsFinite(value) || !double.IsFinite(error) || error <= Math.Abs(value) * 1e-13)
        {
            return double.IsFinite(value) && !double.IsFinite(error) ? $"{Significant(value, 3)} ± ?" : Rounded(value);
        }

        var (lead, last) = (Magnitude(Math.Max(Math.Abs(value), error)), Magnitude(error) - 1);
        if (lead is >= -4 and < 9)
        {
            return $"{Fixed(value, -last)} ± {Fixed(error, -last)}";
        }

        var scale = Math.Pow(10, lead);
        return string.Create(Invariant, $"{Fixed(value / scale, lead - last)}e{lead} ± {Fixed(error / scale, lead - last)}e{lead}");
    }

    public static string Count(long count, string noun) => $"{count.ToString("N0", Invariant)} {noun}{(count == 1 ? "" : "s")}";

    public static string Significant(double number, int digits)
    {
        if (!double.IsFinite(number) || number == 0)
        {
            return number == 0 ? "0" : double.IsNaN(number) ? "undefined" : number > 0 ? "∞" : "-∞";
        }

        var parts = number.ToString($"E{digits - 1}", Invariant).Split('E');
        var exponent = int.Parse(parts[1], Invariant);
        return exponent is >= -4 and < 9
            ? Trimmed(Fixed(number, digits - 1 - exponent))
            : $"{Trimmed(parts[0])}e{exponent.ToString(Invariant)}";
    }

    private static string Trimmed(string number) =>
        number.Contains('.', StringComparison.Ordinal) ? number.TrimEnd('0').TrimEnd('.') : number;

    private static string Fixed(double number, int places) => number.ToString($"F{Math.Max(places, 0)}", Invariant);

    private static int Magnitude(double number) => (int)Math.Floor(Math.Log10(Math.Abs(number)));
}
