using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>A sweep with its params down the side: first the system's figures, then a table for each measure of the components.</summary>
internal static class SweepLayout
{
    public static void Print(Page page, ParameterSweep sweep)
    {
        var points = sweep.DistinctBy(row => row.Set).Count();
        var results = sweep.Select(row => row.Result);
        var (times, methods) = (results.Select(row => row.Time).OfType<Rational>().ToHashSet(), AnalysisLayout.Methods(results));
        var when = times.Count == 1 ? $", at {Digits.Time(times.First(), sweep.Model.TimeUnit)}" : "";
        page.Strong($"{sweep.Model.Name}: {Digits.Count(points, "point")} of {string.Join(" × ", sweep.Parameters)}{when} ({methods})");

        var legend = new Legend(sweep.Model.TimeUnit);
        var blocks =
            sweep.GroupBy(row => (Measure: IsOfSystem(row.Result) ? null : row.Result.Measure, HasTime: row.Result.Time is not null));
        foreach (var block in blocks.OrderBy(block => block.Key.Measure is not null))
        {
            page.Gap();
            var side = new Side(sweep.Parameters, block.Key.HasTime && times.Count > 1 ? legend.TimeHead : null);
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

    private static void PrintSystem(Page page, List<SweptResult> rows, Side side, Legend legend)
    {
        var lines = side.Lines(rows);
        var moments = rows.ToLookup(row => (row.Set, row.Result.Time, row.Result.Level), row => row.Result);
        var (grid, shown, all) = (side.Grid(lines), 0, 0);
        foreach (var series in Series.Of(rows.Select(row => row.Result)))
        {
            List<Result> levels = [.. series.Rows.DistinctBy(row => row.Level).OrderBy(row => row.Level)];
            all += levels.Count;
            foreach (var first in Spread.Evenly(levels, page.MostRows))
            {
                var cells = lines.Select(line => SystemTable.Cell(moments[(line.Set, line.Result.Time, first.Level)], series.Measure));
                grid.Numbers(legend.Symbol(series.Measure), Series.LevelOf(first), cells);
                shown++;
            }
        }

        grid.Print(page);
        page.Cut(shown, all, "column");
    }

    private static void PrintSubjects(Page page, List<SweptResult> rows, Side side, Legend legend)
    {
        var series = Series.Of(rows.Select(row => row.Result))[0];
        var curves = rows.GroupBy(row => (Subject: Subject(row.Result), Level: Series.LevelOf(row.Result))).ToList();
        var isRanked = series.IsRanked && series.Rows[0].Order is null && curves.Count > 1;
        var ordered = isRanked
            ? Standing.Rank(curves, curve => Standing.Of(curve.Select(row => row.Result))).Select(ranked => ranked.Item)
            : curves;
        var lines = side.Lines(rows);
        var grid = side.Grid(lines);
        foreach (var curve in ordered.Take(page.MostRows))
        {
            var cells = curve.ToLookup(row => (row.Set, row.Result.Time), row => Digits.Of(row.Result));
            var level = series.HasManyLevels ? curve.Key.Level : "";
            grid.Numbers(curve.Key.Subject, level, lines.Select(line => cells[(line.Set, line.Result.Time)].FirstOrDefault("")));
        }

        var at = series.HasManyLevels || series.Rows[0].Level is null ? "" : $" at {curves[0].Key.Level}";
        page.Line($"{legend.Symbol(series.Measure)}{at}{(isRanked ? ", the highest peak first" : "")}");
        grid.Print(page);
        page.Cut(Math.Min(curves.Count, page.MostRows), curves.Count, "column");
    }

    private static void PrintVectors(Page page, List<SweptResult> all, Side side, Measure measure)
    {
        static string Vector(Result row) =>
            string.Join(' ', row.Vector?.Select(entry => $"{entry.Component}={Digits.Of(entry.Value)}") ?? []);

        var lists = all.GroupBy(row => (row.Set, row.Result.Time, row.Result.Level, row.Result.Component));
        List<SweptResult> rows = [.. lists.SelectMany(list => list.Take(page.MostRows))];
        side.Grid(rows)
            .Key("level", rows.Select(row => row.Result.Level is { } level ? Digits.Of(level) : ""), isNumber: true)
            .Text(measure.Name, rows.Select(row => (row.Result.Component is { } component ? $"{component}: " : "") + Vector(row.Result)))
            .Print(page);
        page.Cut(rows.Count, all.Count, "vector");
    }

    private static string Subject(Result row) => row.Order is { } order ? $"{Series.Subject(row)} #{order}".Trim() : Series.Subject(row);

    /// <summary>The columns that name the lines of a table: the params, and the time if there are several.</summary>
    private sealed class Side(IReadOnlyList<string> parameters, string? timeHead)
    {
        public List<SweptResult> Lines(List<SweptResult> rows) =>
            [.. rows.DistinctBy(row => (row.Set, timeHead is null ? null : row.Result.Time))];

        public Grid Grid(List<SweptResult> lines)
        {
            var grid = new Grid();
            foreach (var name in parameters)
            {
                grid.Key(name, lines.Select(line => Digits.Of(line.Set[name])), isNumber: true);
            }

            return timeHead is null ? grid : grid.Key(timeHead, lines.Select(line => Digits.Of(line.Result.Time!.Value)), isNumber: true);
        }
    }
}
