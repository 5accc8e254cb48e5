using System.Globalization;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Compares the unit that a file gives a column with the one that the model takes it for.</summary>
internal static class Scales
{
    /// <summary>Lets a year have 365¼ days, and a month 30.</summary>
    private const double Tolerance = 0.02;

    private static readonly (string Name, double Seconds)[] Times =
        [("year", 31_536_000), ("week", 604_800), ("day", 86_400), ("hour", 3600), ("minute", 60), ("second", 1)];

    /// <summary>The cause and the remedy, or null if the use fits.</summary>
    /// <param name="column">What the file says.</param>
    /// <param name="use">What the model does.</param>
    /// <param name="peer">For a model with no time unit: the unit of a column of times that it takes as it is.</param>
    public static string? Misfit(NumberColumn column, ColumnUse use, Unit? peer)
    {
        var taken = use.Seconds == 0 ? peer?.Seconds ?? 0 : use.Seconds;
        return column.Unit switch
        {
            _ when column.HasPercentSigns && Converts(use.Factor, 100) =>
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

    private static string Span(double seconds)
    {
        var (name, length) = Times.FirstOrDefault(time => Math.Round(seconds, 3) % time.Seconds == 0, Times[^1]);
        return string.Create(CultureInfo.InvariantCulture, $"{seconds / length:G12} {name}{(seconds == length ? "" : "s")}");
    }
}
