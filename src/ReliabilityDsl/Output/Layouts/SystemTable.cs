using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints the measures of the system in the steady state or at one time point. A measure that has no level gets one
/// line. The others share a table with a row for each level.
/// </summary>
internal static class SystemTable
{
    /// <summary>A shortened table leaves out levels at which a probability is this close to 0 or 1.</summary>
    private const double ExtremeProbability = 1e-9;

    /// <summary>If the user names at most this many levels, the table shows them all.</summary>
    private const int MaxNamedLevels = 5 * TextPage.DefaultMaxRows;

    public static void Print(
        TextPage page, List<MeasureSeries> allSeries, ResolvedQuery query, TableLegend legend, string? lostOutput)
    {
        page.StartBlock();
        foreach (var row in allSeries.Select(series => series.Rows[0]).Where(row => row.Level is null))
        {
            page.WriteLine($"{row.Measure.Name} {row.Measure.Symbol} = {NumberFormat.Format(row)}");
        }

        if (lostOutput is not null)
        {
            page.WriteLine(lostOutput);
        }

        var withLevels = allSeries.FindAll(series => series.Rows[0].Level is not null);
        if (withLevels.Count == 0)
        {
            return;
        }

        var levels = withLevels.SelectMany(series => series.Rows)
            .GroupBy(row => row.Level!.Value)
            .OrderBy(level => level.Key)
            .ToList();
        var shown = query.Requested.Levels?.Length <= MaxNamedLevels ? levels : SelectLevels(levels, page.MaxRows);
        var table = new TextTable()
            .AddKeyColumn("level", shown.Select(level => NumberFormat.Format(level.Key)), isNumber: true);
        foreach (var measure in withLevels.Select(series => series.Measure))
        {
            var cells = shown.Select(level => FormatCell(level, measure));
            table.AddNumberColumn(measure.Name, legend.Unit(measure), cells);
        }

        table.Print(page);
        page.WriteTruncationNote(shown.Count, levels.Count, "level");
    }

    /// <summary>
    /// Formats the value of a measure, given the rows of one level and one time. A probability that is too close to 1
    /// for a double is written with its complement, as in "1 - 2e-17".
    /// </summary>
    public static string FormatCell(IEnumerable<Result> rows, Measure measure)
    {
        var complement = FindComplement(measure);
        return rows.FirstOrDefault(row => row.Measure == measure) is { } found
            ? NumberFormat.Format(found, rows.FirstOrDefault(row => row.Measure == complement))
            : "";
    }

    private static Measure? FindComplement(Measure measure) => measure switch
    {
        _ when measure == Measure.Availability => Measure.Unavailability,
        _ when measure == Measure.Unavailability => Measure.Availability,
        _ when measure == Measure.Reliability => Measure.Unreliability,
        _ when measure == Measure.Unreliability => Measure.Reliability,
        _ => null,
    };

    private static List<IGrouping<Rational, Result>> SelectLevels(List<IGrouping<Rational, Result>> levels, int max)
    {
        static bool IsExtreme(Result row) =>
            row is { Measure.IsProbability: true, Value: < ExtremeProbability or > 1 - ExtremeProbability };

        var informative = levels.FindAll(level => !level.Any(IsExtreme));
        return Subsampling.EvenlySpaced(levels.Count > max && informative.Count >= max / 2 ? informative : levels, max);
    }
}
