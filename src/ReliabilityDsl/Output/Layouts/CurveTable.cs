using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Values over time: a row for each time, and a column for each curve.</summary>
internal static class CurveTable
{
    public static void Print(Page page, List<Series> series, Legend legend)
    {
        PrintSystem(page, series.FindAll(one => one.IsOfSystem), legend);
        foreach (var one in series.Where(one => !one.IsOfSystem))
        {
            PrintSubjects(page, one, legend);
        }
    }

    private static void PrintSystem(Page page, List<Series> series, Legend legend)
    {
        if (series.Count == 0)
        {
            return;
        }

        var moments = series.SelectMany(one => one.Rows).ToLookup(row => (row.Level, row.Time));
        var curves = series.ConvertAll(one => Curves(one, Series.LevelOf));
        var (grid, shown) = (Times(curves[0][0], legend), 0);
        foreach (var curve in curves.SelectMany(ofMeasure => Spread.Evenly(ofMeasure, page.MostRows)))
        {
            var measure = curve[0].Measure;
            grid.Numbers(legend.Symbol(measure), Series.LevelOf(curve[0]),
                curve.Select(row => SystemTable.Cell(moments[(row.Level, row.Time)], measure)));
            shown++;
        }

        page.Gap();
        grid.Print(page);
        page.Cut(shown, curves.Sum(ofMeasure => ofMeasure.Count), "curve");
    }

    private static void PrintSubjects(Page page, Series series, Legend legend)
    {
        var curves = Curves(series, row => $"{Series.Subject(row)}\n{row.Level}");
        var ordered = series.IsRanked ? Standing.Rank(curves, Standing.Of).Select(ranked => ranked.Item) : curves;
        var shown = ordered.Take(page.MostRows).ToList();
        var grid = Times(curves[0], legend);
        foreach (var curve in shown)
        {
            grid.Numbers(Series.Subject(curve[0]), series.HasManyLevels ? Series.LevelOf(curve[0]) : "", curve.Select(Digits.Of));
        }

        var level = series.HasManyLevels || series.Rows[0].Level is null ? "" : $" at {Series.LevelOf(series.Rows[0])}";
        page.Gap();
        page.Line($"{legend.Symbol(series.Measure)}{level}{(series.IsRanked && curves.Count > 1 ? ", the highest peak first" : "")}");
        grid.Print(page);
        page.Cut(shown.Count, curves.Count, "curve");
    }

    private static List<List<Result>> Curves(Series series, Func<Result, string> name) =>
        [.. series.Rows.GroupBy(name).Select(curve => curve.OrderBy(row => row.Time).ToList())];

    private static Grid Times(List<Result> curve, Legend legend) =>
        new Grid().Key(legend.TimeHead, curve.Select(row => Digits.Of(row.Time!.Value)), isNumber: true);
}
