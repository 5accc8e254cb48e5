using System.Globalization;
using System.Text.RegularExpressions;

namespace ReliabilityDsl.Tables;

/// <summary>Reads and writes durations as spreadsheets show them: 8:30, 126:05:30 or 1 day, 2:30:00.</summary>
internal static partial class DurationLiteral
{
    public const int SecondsPerHour = 3600;

    /// <summary>The unit of a duration. A duration is read as a number of hours.</summary>
    public static MeasurementUnit Unit { get; } = new("h:mm", SecondsPerHour);

    /// <summary>Returns the number of seconds as a decimal, or null if the text is not a duration.</summary>
    public static string? ParseSeconds(string text)
    {
        if (!text.Contains(':', StringComparison.Ordinal) || Pattern().Match(text) is not { Success: true } match)
        {
            return null;
        }

        long Count(string name) =>
            match.Groups[name].Success ? long.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture) : 0;

        var seconds = (Count("days") * TimeSpan.SecondsPerDay) + (Count("hours") * SecondsPerHour)
            + (Count("minutes") * TimeSpan.SecondsPerMinute) + Count("seconds");
        var fraction = match.Groups["fraction"].Value.Replace(',', '.');
        return string.Create(CultureInfo.InvariantCulture, $"{match.Groups["sign"].Value}{seconds}{fraction}");
    }

    /// <summary>Writes a duration to the millisecond, which removes the rounding error of a stored value.</summary>
    public static string Format(TimeSpan duration)
    {
        var length = TimeSpan.FromMilliseconds(Math.Round(Math.Abs(duration.TotalMilliseconds)));
        var sign = duration < TimeSpan.Zero ? "-" : "";
        var seconds = length.Seconds + (length.Milliseconds / 1000m);
        var end = seconds == 0 ? "" : string.Create(CultureInfo.InvariantCulture, $":{seconds:00.###}");
        return string.Create(CultureInfo.InvariantCulture, $"{sign}{(long)length.TotalHours}:{length.Minutes:00}{end}");
    }

    [GeneratedRegex(
        "^((?<days>[0-9]{1,9}) ?d(ays?)?,? |(?<sign>-))?(?<hours>[0-9]{1,9}):(?<minutes>[0-5][0-9])"
        + "(:(?<seconds>[0-5][0-9])(?<fraction>[.,][0-9]{1,9})?)?( ?(h|hrs?|hours))?$",
        RegexOptions.ExplicitCapture)]
    private static partial Regex Pattern();
}
