using System.Globalization;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Compares the unit that a file gives a column with the one that the model takes it for.</summary>
internal static class UnitCheck
{
    /// <summary>Lets a year have 365¼ days, and a month 30.</summary>
    private const double Tolerance = 0.02;

    /// <summary>The cause and the remedy, or null if the use fits.</summary>
    /// <param name="stated">What the file says.</param>
    /// <param name="hasPercentSigns">Whether the cells were read as percentages.</param>
    /// <param name="use">What the model does.</param>
    /// <param name="peer">For a model with no time unit: the unit of a column of times that it takes as it is.</param>
    public static string? Misfit(MeasurementUnit? stated, bool hasPercentSigns, ColumnUse use, MeasurementUnit? peer)
    {
        var taken = use.Seconds == 0 ? peer?.Seconds ?? 0 : use.Seconds;
        return stated switch
        {
            _ when hasPercentSigns && Converts(use.Factor, 100) =>
                "is written with percent signs, so 95% is read as 0.95 already; the factor of 100 here may be one too many",
            { IsPercent: true } when !Converts(use.Factor, 100) =>
                "is in %, and a cell stands for its bare number; divide it by 100, or mend the file if its numbers are fractions",
            { Seconds: > 0 } unit when taken > 0 && !Converts(1, unit.Seconds / taken) && !Converts(use.Factor, unit.Seconds / taken) =>
                $"is in {unit.Text}, but is taken here as {(unit.IsRate ? "a number per" : "a multiple of")} {Span(taken)}; "
                + $"{(use.Seconds > 0 ? "" : "give the model a time unit, and ")}write {(unit.IsRate ? "/" : "*")} {Span(unit.Seconds)} "
                + "after the cell",
            _ => null,
        };
    }

    private static bool Converts(double factor, double ratio) =>
        Math.Abs(factor / ratio - 1) < Tolerance || Math.Abs(factor * ratio - 1) < Tolerance;

    // In the longest unit of the language that leaves a whole number.
    private static string Span(double seconds)
    {
        var unit = Vocabulary.units.LastOrDefault(unit => Math.Round(seconds, 3) % unit.Seconds.ToDouble() == 0, Vocabulary.units.Head);
        var count = seconds / unit.Seconds.ToDouble();
        return string.Create(CultureInfo.InvariantCulture, $"{count:G12} {(count == 1 ? unit.Plural[..^1] : unit.Plural)}");
    }
}
