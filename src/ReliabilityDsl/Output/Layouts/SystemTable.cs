using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>The system's own figures at one time or in the long run: a line for each that has no level, and a row for each level.</summary>
internal static class SystemTable
{
    /// <summary>A chance this close to 0 or 1 marks a level at which little happens.</summary>
    private const double Remote = 1e-9;

    public static void Print(Page page, List<Series> series, Scope scope, Legend legend)
    {
        page.Gap();
        foreach (var row in series.Select(one => one.Rows[0]).Where(row => row.Level is null))
        {
            page.Line($"{row.Measure.Name} {row.Measure.Symbol} = {Digits.Of(row)}");
        }

        var byLevel = series.FindAll(one => one.Rows[0].Level is not null);
        if (byLevel.Count == 0)
        {
            return;
        }

        var levels = byLevel.SelectMany(one => one.Rows).GroupBy(row => row.Level!.Value).OrderBy(group => group.Key).ToList();
        var shown = scope.Question.Levels?.Length <= 5 * Page.UsualRows ? levels : Telling(levels, page.MostRows);
        var grid = new Grid().Key("level", shown.Select(level => Digits.Of(level.Key)), isNumber: true);
        foreach (var measure in byLevel.Select(one => one.Measure))
        {
            grid.Numbers(measure.Name, legend.Unit(measure), shown.Select(level => Cell(level, measure)));
        }

        grid.Print(page);
        page.Cut(shown.Count, levels.Count, "level");
    }

    /// <summary>
    /// The measure's value among the rows of one level and time. A chance too near 1 for a double is told by its complement.
    /// </summary>
    public static string Cell(IEnumerable<Result> rows, Measure measure)
    {
        var complement = measure == Measure.Availability ? Measure.Unavailability
            : measure == Measure.Unavailability ? Measure.Availability
            : null;
        return rows.FirstOrDefault(row => row.Measure == measure) is { } found
            ? Digits.Of(found, rows.FirstOrDefault(row => row.Measure == complement))
            : "";
    }

    private static List<IGrouping<Rational, Result>> Telling(List<IGrouping<Rational, Result>> levels, int most)
    {
        static bool IsRemote(Result row) => row.Value is < Remote or > 1 - Remote
            && (row.Measure == Measure.Availability || row.Measure == Measure.Unavailability || row.Measure == Measure.Probability);

        var telling = levels.FindAll(level => !level.Any(IsRemote));
        return Spread.Evenly(levels.Count > most && telling.Count >= most / 2 ? telling : levels, most);
    }
}
