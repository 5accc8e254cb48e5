using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>The system's own figures at one time or in the long run: a line for each that has no level, and a row for each level.</summary>
internal static class SystemTable
{
    /// <summary>A chance this close to 0 or 1 marks a level at which little happens.</summary>
    private const double Remote = 1e-9;

    public static void Print(TextPage page, List<MeasureSeries> series, ResolvedQuery scope, TableLegend legend)
    {
        page.StartBlock();
        foreach (var row in series.Select(one => one.Rows[0]).Where(row => row.Level is null))
        {
            page.WriteLine($"{row.Measure.Name} {row.Measure.Symbol} = {NumberFormat.Format(row)}");
        }

        var byLevel = series.FindAll(one => one.Rows[0].Level is not null);
        if (byLevel.Count == 0)
        {
            return;
        }

        var levels = byLevel.SelectMany(one => one.Rows).GroupBy(row => row.Level!.Value).OrderBy(group => group.Key).ToList();
        var shown = scope.Requested.Levels?.Length <= 5 * TextPage.DefaultMaxRows ? levels : Telling(levels, page.MaxRows);
        var grid = new TextTable().AddKeyColumn("level", shown.Select(level => NumberFormat.Format(level.Key)), isNumber: true);
        foreach (var measure in byLevel.Select(one => one.Measure))
        {
            grid.AddNumberColumn(measure.Name, legend.Unit(measure), shown.Select(level => FormatCell(level, measure)));
        }

        grid.Print(page);
        page.WriteTruncationNote(shown.Count, levels.Count, "level");
    }

    /// <summary>
    /// The measure's value among the rows of one level and time. A chance too near 1 for a double is told by its complement.
    /// </summary>
    public static string FormatCell(IEnumerable<Result> rows, Measure measure)
    {
        var complement = measure == Measure.Availability ? Measure.Unavailability
            : measure == Measure.Unavailability ? Measure.Availability
            : null;
        return rows.FirstOrDefault(row => row.Measure == measure) is { } found
            ? NumberFormat.Format(found, rows.FirstOrDefault(row => row.Measure == complement))
            : "";
    }

    private static List<IGrouping<Rational, Result>> Telling(List<IGrouping<Rational, Result>> levels, int most)
    {
        static bool IsRemote(Result row) => row.Value is < Remote or > 1 - Remote
            && (row.Measure == Measure.Availability || row.Measure == Measure.Unavailability || row.Measure == Measure.Probability);

        var telling = levels.FindAll(level => !level.Any(IsRemote));
        return Subsampling.EvenlySpaced(levels.Count > most && telling.Count >= most / 2 ? telling : levels, most);
    }
}
