using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints a parameter sweep, with a line for each point. The measures of the system share the first table, and each
/// other measure has its own table.
/// </summary>
internal static class SweepLayout
{
    private const string SharedSeedNote = "All points use the same seed, so their errors are not independent.";

    public static void Print(TextPage page, ParameterSweep sweep)
    {
        var results = sweep.Select(row => row.Result);
        var times = results.Select(TimeKey.Of).Where(time => !time.IsEmpty).ToHashSet();
        var points = NumberFormat.Count(sweep.DistinctBy(row => row.Set).Count(), "point");
        var parameters = string.Join(" × ", sweep.Parameters);
        var when = times.Count == 1 ? $", {times.First().Describe(sweep.Model.TimeUnit)}" : "";
        var methods = AnalysisLayout.DescribeMethods(results);
        page.WriteBold($"{sweep.Model.Name}: sweep of {parameters}, {points}{when} ({methods})");

        var legend = new TableLegend(sweep.Model.TimeUnit);
        var tables = sweep.GroupBy(row => (
            Measure: IsSystemValue(row.Result) ? null : row.Result.Measure,
            HasTime: !TimeOf(row).IsEmpty));
        foreach (var rows in tables.OrderBy(rows => rows.Key.Measure is not null))
        {
            page.StartBlock();
            var timeHeading = rows.Key.HasTime && times.Count > 1 ? legend.TimeHeading(times.First()) : null;
            var keys = new KeyColumns(sweep.Parameters, timeHeading);
            if (rows.Key.Measure is not { } measure)
            {
                PrintSystemMeasures(page, [.. rows], keys, legend);
            }
            else if (rows.Any(row => row.Result.Vector is not null))
            {
                PrintVectors(page, [.. rows], keys, measure);
            }
            else
            {
                PrintComponentMeasure(page, [.. rows], keys, legend);
            }
        }

        legend.Print(page, results, results.Any(row => row.StandardError is not null) ? SharedSeedNote : null);
    }

    private static TimeKey TimeOf(SweptResult row) => TimeKey.Of(row.Result);

    private static bool IsSystemValue(Result row) =>
        row is { Component: null, Parameter: null, Order: null, Vector: null };

    private static void PrintSystemMeasures(TextPage page, List<SweptResult> rows, KeyColumns keys, TableLegend legend)
    {
        var lines = keys.SelectLines(rows);
        var resultsAt = rows.ToLookup(row => (row.Set, TimeOf(row), row.Result.Level), row => row.Result);
        var table = keys.CreateTable(lines);
        var shownCount = 0;
        var columnCount = 0;
        foreach (var series in MeasureSeries.GroupByMeasure(rows.Select(row => row.Result)))
        {
            List<Result> columns = [.. series.Rows.DistinctBy(row => row.Level).OrderBy(row => row.Level)];
            columnCount += columns.Count;
            foreach (var column in Subsampling.EvenlySpaced(columns, page.MaxRows))
            {
                var cells = lines.Select(line =>
                    SystemTable.FormatCell(resultsAt[(line.Set, TimeOf(line), column.Level)], series.Measure));
                table.AddNumberColumn(legend.UseSymbol(series.Measure), MeasureSeries.DescribeLevel(column), cells);
                shownCount++;
            }
        }

        table.Print(page);
        page.WriteTruncationNote(shownCount, columnCount, "column");
    }

    private static void PrintComponentMeasure(
        TextPage page, List<SweptResult> rows, KeyColumns keys, TableLegend legend)
    {
        var series = MeasureSeries.GroupByMeasure(rows.Select(row => row.Result))[0];
        var columns = rows
            .GroupBy(row => (Subject: DescribeSubject(row.Result), Level: MeasureSeries.DescribeLevel(row.Result)))
            .ToList();
        var isRanked = series.IsRanked && series.Rows[0].Order is null && columns.Count > 1;
        var ordered = isRanked
            ? ImportanceScore.Rank(columns, column => ImportanceScore.FromRows(column.Select(row => row.Result)))
                .Select(ranked => ranked.Item)
            : columns;
        var lines = keys.SelectLines(rows);
        var table = keys.CreateTable(lines);
        foreach (var column in ordered.Take(page.MaxRows))
        {
            var values = column.ToLookup(row => (row.Set, TimeOf(row)), row => NumberFormat.Format(row.Result));
            var cells = lines.Select(line => values[(line.Set, TimeOf(line))].FirstOrDefault(""));
            table.AddNumberColumn(column.Key.Subject, series.HasManyLevels ? column.Key.Level : "", cells);
        }

        page.WriteLine(CurveTable.Caption(series, isRanked, legend));
        table.Print(page);
        page.WriteTruncationNote(Math.Min(columns.Count, page.MaxRows), columns.Count, "column");
    }

    private static void PrintVectors(TextPage page, List<SweptResult> rows, KeyColumns keys, Measure measure)
    {
        static string FormatLevel(Result row) => row.Level is { } level ? NumberFormat.Format(level) : "";

        var lists = rows.GroupBy(row => (row.Set, TimeOf(row), row.Result.Level, row.Result.Component));
        List<SweptResult> shown = [.. lists.SelectMany(list => list.Take(page.MaxRows))];
        keys.CreateTable(shown)
            .AddKeyColumn("level", shown.Select(row => FormatLevel(row.Result)), isNumber: true)
            .AddTextColumn(measure.Name, shown.Select(row => FormatVector(row.Result)))
            .Print(page);
        page.WriteTruncationNote(shown.Count, rows.Count, "vector");
    }

    private static string FormatVector(Result row)
    {
        var entries = row.Vector?.Select(entry => $"{entry.Component}={NumberFormat.Format(entry.Value)}") ?? [];
        return (row.Component is { } component ? $"{component}: " : "") + string.Join(' ', entries);
    }

    private static string DescribeSubject(Result row) => row.Order is { } order
        ? $"{MeasureSeries.DescribeSubject(row)} #{order}".Trim()
        : MeasureSeries.DescribeSubject(row);

    /// <summary>The columns that identify a line: the parameters, and the time if there are several times.</summary>
    private sealed class KeyColumns(IReadOnlyList<string> parameters, string? timeHeading)
    {
        /// <summary>Returns the first result of each line of the table.</summary>
        public List<SweptResult> SelectLines(List<SweptResult> rows) =>
            [.. rows.DistinctBy(row => (row.Set, timeHeading is null ? default : TimeOf(row)))];

        public TextTable CreateTable(List<SweptResult> lines)
        {
            var table = new TextTable();
            foreach (var name in parameters)
            {
                table.AddKeyColumn(name, lines.Select(line => NumberFormat.Format(line.Set[name])), isNumber: true);
            }

            if (timeHeading is not null)
            {
                var times = lines.Select(line => TimeOf(line).ToString());
                table.AddKeyColumn(timeHeading, times, isNumber: true);
            }

            return table;
        }
    }
}
