using System.Globalization;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Compares the unit that a file gives for a column with the unit that the model assumes.</summary>
internal static class ColumnUnitCheck
{
    /// <summary>The relative tolerance of a conversion. It accepts a year of 365¼ days, and a month of 30.</summary>
    private const double Tolerance = 0.02;

    /// <summary>Returns the rest of a message that starts with "the column X", or null if the units agree.</summary>
    /// <param name="unit">The unit in the file.</param>
    /// <param name="hasPercentSigns">Whether the cells were read as percentages.</param>
    /// <param name="use">How the model uses the column.</param>
    /// <param name="implicitTimeUnit">The unit of time of a model that does not declare one.</param>
    public static string? DescribeMismatch(
        MeasurementUnit? unit, bool hasPercentSigns, ColumnUse use, MeasurementUnit? implicitTimeUnit)
    {
        if (hasPercentSigns && Converts(use.Factor, 100))
        {
            return "has percent signs, so 95% is already read as 0.95; the factor of 100 here may be a mistake";
        }

        if (unit is { IsPercent: true } && !Converts(use.Factor, 100))
        {
            return "is in %, but a cell is read as a plain number; divide it by 100, or correct the unit in the file "
                + "if its numbers are fractions";
        }

        var assumedSeconds = use.Seconds == 0 ? implicitTimeUnit?.Seconds ?? 0 : use.Seconds;
        if (unit == DurationLiteral.Unit
            && assumedSeconds is 0 or DurationLiteral.SecondsPerHour
            && use.Factor is TimeSpan.HoursPerDay or TimeSpan.MinutesPerDay)
        {
            return "has durations, so 8:30 is already read as 8.5 hours, and not as a fraction of a day; "
                + "the factor here may be a mistake";
        }

        if (unit is { Seconds: > 0 }
            && assumedSeconds > 0
            && !Converts(1, unit.Seconds / assumedSeconds)
            && !Converts(use.Factor, unit.Seconds / assumedSeconds))
        {
            var assumed = $"{(unit.IsRate ? "a number per" : "a multiple of")} {FormatDuration(assumedSeconds)}";
            var conversion = $"{(unit.IsRate ? "/" : "*")} {FormatDuration(unit.Seconds)}";
            var firstStep = use.Seconds > 0 ? "" : "give the model a time unit, and ";
            return $"is in {unit.Text}, but is used here as {assumed}; {firstStep}write {conversion} after the cell";
        }

        return null;
    }

    // The model may multiply or divide by the ratio.
    private static bool Converts(double factor, double ratio) =>
        Math.Abs(factor / ratio - 1) < Tolerance || Math.Abs(factor * ratio - 1) < Tolerance;

    // Uses the longest time unit of the language that gives a whole number.
    private static string FormatDuration(double seconds)
    {
        var rounded = Math.Round(seconds, 3);
        var unit = Vocabulary.units.LastOrDefault(
            candidate => rounded % candidate.Seconds.ToDouble() == 0, Vocabulary.units.Head);
        var count = seconds / unit.Seconds.ToDouble();
        var name = count == 1 ? unit.Plural[..^1] : unit.Plural;
        return string.Create(CultureInfo.InvariantCulture, $"{count:G12} {name}");
    }
}
