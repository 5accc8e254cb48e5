using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>A sweep with its params down the side: first the system's figures, then a table for each measure of the components.</summary>
internal static class SweepLayout
{
    public static void Print(TextPage page, ParameterSweep sweep)
    {
        var points = sweep.DistinctBy(row => row.Set).Count();
        var results = sweep.Select(row => row.Result);
        var (times, methods) = (results.Select(row => row.Time).OfType<Rational>().ToHashSet(), AnalysisLayout.DescribeMethods(results));
        var when = times.Count == 1 ? $", at {NumberFormat.Time(times.First(), sweep.Model.TimeUnit)}" : "";
        page.WriteBold($"{sweep.Model.Name}: {NumberFormat.Count(points, "point")} of {string.Join(" × ", sweep.Parameters)}{when} ({methods})");

        var legend = new TableLegend(sweep.Model.TimeUnit);
        var blocks =
            sweep.GroupBy(row => (Measure: IsOfSystem(row.Result) ? null : row.Result.Measure, HasTime: row.Result.Time is not null));
        foreach (var block in blocks.OrderBy(block => block.Key.Measure is not null))
        {
            page.StartBlock();
            var side = new Side(sweep.Parameters, block.Key.HasTime && times.Count > 1 ? legend.TimeHeading : null);
            if (block.Key.Measure is not { } measure)
            {
                PrintSystem(page, [.. block], side, legend);
            }
            else if (block.Any(row => row.Result.Vector is not null))
            {
                PrintVectors(page, [.. block], side, measure);
            }
            else
            {
                PrintSubjects(page, [.. block], side, legend);
            }
        }

        const string Errors = "one standard error. Every point has the same seed, so their errors are not independent.";
        legend.Print(page, results, results.Any(row => row.StandardError is not null) ? Errors : null);
    }

    private static bool IsOfSystem(Result row) => row is { Component: null, Parameter: null, Order: null, Vector: null };

    private static void PrintSystem(TextPage page, List<SweptResult> rows, Side side, TableLegend legend)
    {
        var lines = side.Lines(rows);
        var moments = rows.ToLookup(row => (row.Set, row.Result.Time, row.Result.Level), row => row.Result);
        var (grid, shown, all) = (side.Grid(lines), 0, 0);
        foreach (var series in MeasureSeries.GroupByMeasure(rows.Select(row => row.Result)))
        {
            List<Result> levels = [.. series.Rows.DistinctBy(row => row.Level).OrderBy(row => row.Level)];
            all += levels.Count;
            foreach (var first in Subsampling.EvenlySpaced(levels, page.MaxRows))
            {
                var cells = lines.Select(line => SystemTable.FormatCell(moments[(line.Set, line.Result.Time, first.Level)], series.Measure));
                grid.AddNumberColumn(legend.UseSymbol(series.Measure), MeasureSeries.DescribeLevel(first), cells);
                shown++;
            }
        }

        grid.Print(page);
        page.WriteTruncationNote(shown, all, "column");
    }

    private static void PrintSubjects(TextPage page, List<SweptResult> rows, Side side, TableLegend legend)
    {
        var series = MeasureSeries.GroupByMeasure(rows.Select(row => row.Result))[0];
        var curves = rows.GroupBy(row => (Subject: Subject(row.Result), Level: MeasureSeries.DescribeLevel(row.Result))).ToList();
        var isRanked = series.IsRanked && series.Rows[0].Order is null && curves.Count > 1;
        var ordered = isRanked
            ? ImportanceScore.Rank(curves, curve => ImportanceScore.FromRows(curve.Select(row => row.Result))).Select(ranked => ranked.Item)
            : curves;
        var lines = side.Lines(rows);
        var grid = side.Grid(lines);
        foreach (var curve in ordered.Take(page.MaxRows))
        {
            var cells = curve.ToLookup(row => (row.Set, row.Result.Time), row => NumberFormat.Format(row.Result));
            var level = series.HasManyLevels ? curve.Key.Level : "";
            grid.AddNumberColumn(curve.Key.Subject, level, lines.Select(line => cells[(line.Set, line.Result.Time)].FirstOrDefault("")));
        }

        var at = series.HasManyLevels || series.Rows[0].Level is null ? "" : $" at {curves[0].Key.Level}";
        page.WriteLine($"{legend.UseSymbol(series.Measure)}{at}{(isRanked ? ", the highest peak first" : "")}");
        grid.Print(page);
        page.WriteTruncationNote(Math.Min(curves.Count, page.MaxRows), curves.Count, "column");
    }

    private static void PrintVectors(TextPage page, List<SweptResult> all, Side side, Measure measure)
    {
        static string Vector(Result row) =>
            string.Join(' ', row.Vector?.Select(entry => $"{entry.Component}={NumberFormat.Format(entry.Value)}") ?? []);

        var lists = all.GroupBy(row => (row.Set, row.Result.Time, row.Result.Level, row.Result.Component));
        List<SweptResult> rows = [.. lists.SelectMany(list => list.Take(page.MaxRows))];
        side.Grid(rows)
            .AddKeyColumn("level", rows.Select(row => row.Result.Level is { } level ? NumberFormat.Format(level) : ""), isNumber: true)
            .AddTextColumn(measure.Name, rows.Select(row => (row.Result.Component is { } component ? $"{component}: " : "") + Vector(row.Result)))
            .Print(page);
        page.WriteTruncationNote(rows.Count, all.Count, "vector");
    }

    private static string Subject(Result row) => row.Order is { } order ? $"{MeasureSeries.DescribeSubject(row)} #{order}".Trim() : MeasureSeries.DescribeSubject(row);

    /// <summary>The columns that name the lines of a table: the params, and the time if there are several.</summary>
    private sealed class Side(IReadOnlyList<string> parameters, string? timeHead)
    {
        public List<SweptResult> Lines(List<SweptResult> rows) =>
            [.. rows.DistinctBy(row => (row.Set, timeHead is null ? null : row.Result.Time))];

        public TextTable Grid(List<SweptResult> lines)
        {
            var grid = new TextTable();
            foreach (var name in parameters)
            {
                grid.AddKeyColumn(name, lines.Select(line => NumberFormat.Format(line.Set[name])), isNumber: true);
            }

            return timeHead is null ? grid : grid.AddKeyColumn(timeHead, lines.Select(line => NumberFormat.Format(line.Result.Time!.Value)), isNumber: true);
        }
    }
}
