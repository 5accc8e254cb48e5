using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Values over time: a row for each time, and a column for each curve.</summary>
internal static class CurveTable
{
    public static void Print(TextPage page, List<MeasureSeries> series, TableLegend legend)
    {
        PrintSystem(page, series.FindAll(one => one.IsSystemMeasure), legend);
        foreach (var one in series.Where(one => !one.IsSystemMeasure))
        {
            PrintSubjects(page, one, legend);
        }
    }

    private static void PrintSystem(TextPage page, List<MeasureSeries> series, TableLegend legend)
    {
        if (series.Count == 0)
        {
            return;
        }

        var moments = series.SelectMany(one => one.Rows).ToLookup(row => (row.Level, row.Time));
        var curves = series.ConvertAll(one => Curves(one, MeasureSeries.DescribeLevel));
        var (grid, shown) = (Times(curves[0][0], legend), 0);
        foreach (var curve in curves.SelectMany(ofMeasure => Subsampling.EvenlySpaced(ofMeasure, page.MaxRows)))
        {
            var measure = curve[0].Measure;
            grid.AddNumberColumn(legend.UseSymbol(measure), MeasureSeries.DescribeLevel(curve[0]),
                curve.Select(row => SystemTable.FormatCell(moments[(row.Level, row.Time)], measure)));
            shown++;
        }

        page.StartBlock();
        grid.Print(page);
        page.WriteTruncationNote(shown, curves.Sum(ofMeasure => ofMeasure.Count), "curve");
    }

    private static void PrintSubjects(TextPage page, MeasureSeries series, TableLegend legend)
    {
        var curves = Curves(series, row => $"{MeasureSeries.DescribeSubject(row)}\n{row.Level}");
        var ordered = series.IsRanked ? ImportanceScore.Rank(curves, ImportanceScore.FromRows).Select(ranked => ranked.Item) : curves;
        var shown = ordered.Take(page.MaxRows).ToList();
        var grid = Times(curves[0], legend);
        foreach (var curve in shown)
        {
            grid.AddNumberColumn(MeasureSeries.DescribeSubject(curve[0]), series.HasManyLevels ? MeasureSeries.DescribeLevel(curve[0]) : "", curve.Select(NumberFormat.Format));
        }

        var level = series.HasManyLevels || series.Rows[0].Level is null ? "" : $" at {MeasureSeries.DescribeLevel(series.Rows[0])}";
        page.StartBlock();
        page.WriteLine($"{legend.UseSymbol(series.Measure)}{level}{(series.IsRanked && curves.Count > 1 ? ", the highest peak first" : "")}");
        grid.Print(page);
        page.WriteTruncationNote(shown.Count, curves.Count, "curve");
    }

    private static List<List<Result>> Curves(MeasureSeries series, Func<Result, string> name) =>
        [.. series.Rows.GroupBy(name).Select(curve => curve.OrderBy(row => row.Time).ToList())];

    private static TextTable Times(List<Result> curve, TableLegend legend) =>
        new TextTable().AddKeyColumn(legend.TimeHeading, curve.Select(row => NumberFormat.Format(row.Time!.Value)), isNumber: true);
}
