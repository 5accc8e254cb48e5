using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Prints time-dependent results, with a row for each time or period and a column for each curve.</summary>
internal static class CurveTable
{
    public static void Print(TextPage page, List<MeasureSeries> allSeries, TableLegend legend)
    {
        PrintSystemCurves(page, allSeries.FindAll(series => series.IsSystemMeasure), legend);
        foreach (var series in allSeries.Where(series => !series.IsSystemMeasure))
        {
            PrintComponentCurves(page, series, legend);
        }
    }

    /// <summary>Returns the caption of a table that has a column for each component, state or parameter.</summary>
    public static string Caption(MeasureSeries series, bool isRanked, TableLegend legend)
    {
        var hasOneLevel = !series.HasManyLevels && series.Rows[0].Level is not null;
        var level = hasOneLevel ? $" at {MeasureSeries.DescribeLevel(series.Rows[0])}" : "";
        return $"{legend.UseSymbol(series.Measure)}{level}{(isRanked ? ", sorted by peak value" : "")}";
    }

    private static void PrintSystemCurves(TextPage page, List<MeasureSeries> allSeries, TableLegend legend)
    {
        if (allSeries.Count == 0)
        {
            return;
        }

        var rowsAt = allSeries.SelectMany(series => series.Rows).ToLookup(row => (row.Level, TimeKey.Of(row)));
        var curvesByMeasure = allSeries.ConvertAll(series => SplitIntoCurves(series, MeasureSeries.DescribeLevel));
        var shown = curvesByMeasure.SelectMany(curves => Subsampling.EvenlySpaced(curves, page.MaxRows)).ToList();
        var table = CreateTimeTable(curvesByMeasure[0][0], legend);
        foreach (var curve in shown)
        {
            var measure = curve[0].Measure;
            var cells = curve.Select(row => SystemTable.FormatCell(rowsAt[(row.Level, TimeKey.Of(row))], measure));
            table.AddNumberColumn(legend.UseSymbol(measure), MeasureSeries.DescribeLevel(curve[0]), cells);
        }

        page.StartBlock();
        table.Print(page);
        page.WriteTruncationNote(shown.Count, curvesByMeasure.Sum(curves => curves.Count), "curve");
    }

    private static void PrintComponentCurves(TextPage page, MeasureSeries series, TableLegend legend)
    {
        var curves = SplitIntoCurves(series, row => $"{MeasureSeries.DescribeSubject(row)}\n{row.Level}");
        var ordered = series.IsRanked
            ? ImportanceScore.Rank(curves, ImportanceScore.FromRows).Select(ranked => ranked.Item)
            : curves;
        var shown = ordered.Take(page.MaxRows).ToList();
        var table = CreateTimeTable(curves[0], legend);
        foreach (var curve in shown)
        {
            var level = series.HasManyLevels ? MeasureSeries.DescribeLevel(curve[0]) : "";
            table.AddNumberColumn(MeasureSeries.DescribeSubject(curve[0]), level, curve.Select(NumberFormat.Format));
        }

        page.StartBlock();
        page.WriteLine(Caption(series, series.IsRanked && curves.Count > 1, legend));
        table.Print(page);
        page.WriteTruncationNote(shown.Count, curves.Count, "curve");
    }

    private static List<List<Result>> SplitIntoCurves(MeasureSeries series, Func<Result, string> curveKey) =>
        [.. series.Rows.GroupBy(curveKey).Select(curve => curve.OrderBy(row => TimeKey.Of(row).SortKey).ToList())];

    private static TextTable CreateTimeTable(List<Result> curve, TableLegend legend) => new TextTable().AddKeyColumn(
        legend.TimeHeading(TimeKey.Of(curve[0])), curve.Select(row => TimeKey.Of(row).ToString()), isNumber: true);
}
