using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Who matters most: a row for each component, unit, state or pair, and a column for each measure and level.
/// Measures of the same subjects share a table, which is ranked by the first of them that tells these apart.
/// </summary>
internal sealed class RankingTable
{
    private const int MostStatesAcross = 4, BarCells = 10;

    private readonly List<MeasureSeries> series = [];
    private readonly MeasureKeys subject;

    private RankingTable(MeasureKeys subject) => this.subject = subject;

    private bool HasStateRows => (subject & (MeasureKeys.State | MeasureKeys.Contrast)) != 0;

    private string Noun => subject switch
    {
        MeasureKeys.Subcomponent => "unit",
        MeasureKeys.Parameter => "parameter",
        MeasureKeys.Component => "component",
        MeasureKeys.Component | MeasureKeys.State => "state",
        _ => "comparison",
    };

    public static void Print(TextPage page, List<MeasureSeries> series, TableLegend legend, int? mostRows = null)
    {
        var tables = new List<RankingTable>();
        foreach (var one in series)
        {
            var subject = one.Measure.Keys & ~MeasureKeys.Level & ~(HasStatesAcross(one) ? MeasureKeys.State : MeasureKeys.None);
            var table = tables.Find(table => table.subject == subject && !one.HasManyLevels && !table.series[0].HasManyLevels);
            if (table is null)
            {
                tables.Add(table = new RankingTable(subject));
            }

            table.series.Add(one);
        }

        tables.ForEach(table => table.Print(page, legend, mostRows ?? page.MaxRows));
    }

    // Where all components have the same few states, these go across, as in the tables of the literature.
    private static bool HasStatesAcross(MeasureSeries series)
    {
        if (!series.Measure.HasAnyKey(MeasureKeys.State) || series.Measure.HasAnyKey(MeasureKeys.Versus) || series.HasManyLevels)
        {
            return false;
        }

        var (states, components) = (series.Rows.DistinctBy(row => row.State).Count(), series.Rows.DistinctBy(row => row.Component).Count());
        return components > 1 && states <= MostStatesAcross && states * components == series.Rows.Count;
    }

    private void Print(TextPage page, TableLegend legend, int mostRows)
    {
        List<Result[]> subjects = [.. series.SelectMany(one => one.Rows).GroupBy(RowName).Select(rows => rows.ToArray())];
        var rankings = series.Where(one => one.IsRanked && subjects.Count > 1).Select(one => (
            Leader: one,
            Entries: ImportanceScore.Rank(subjects, rows => ImportanceScore.FromRows(rows.Where(row => row.Measure == one.Measure))).ToList()));
        var (leader, entries) = rankings.Where(ranking => ranking.Entries[0].Rank != ranking.Entries[^1].Rank)
            .Concat(rankings).FirstOrDefault();
        var ranked = entries?.Take(mostRows).ToList();
        var shown = ranked?.ConvertAll(entry => entry.Item) ?? [.. subjects.Take(mostRows)];

        var grid = new TextTable();
        if (ranked is not null)
        {
            grid.AddKeyColumn("rank", ranked.Select(entry => entry.Rank), isNumber: true);
        }

        AddKeys(grid, shown.ConvertAll(rows => rows[0]));
        var columns = series.ConvertAll(one => one.Rows.Select(ColumnName).Distinct().ToList());
        var shownColumns = columns.ConvertAll(names => Subsampling.EvenlySpaced(names, Math.Max(page.MaxRows, MostStatesAcross)));
        foreach (var (one, names) in series.Zip(shownColumns))
        {
            foreach (var name in names)
            {
                string Cell(Result[] rows) =>
                    Array.Find(rows, row => row.Measure == one.Measure && ColumnName(row) == name) is { } found ? NumberFormat.Format(found) : "";

                grid.AddNumberColumn(legend.UseSymbol(one.Measure), name, shown.Select(Cell));
            }
        }

        if (series[0].Measure == Measure.Joint && shown[0][0].State!.Split('&').Length == 2)
        {
            grid.AddTextColumn("", shown.Select(rows => MeasureSeries.DescribeJointImportance(rows[0].Value, rows[0].StandardError ?? 0)));
        }
        else if (ranked is not null && grid.Fits(page, BarCells + 1))
        {
            grid.AddTextColumn("", ranked.Select(entry => entry.Score.DrawBar(ranked[0].Score, BarCells)));
        }

        page.StartBlock();
        if (Caption(leader, leader is null ? 0 : columns[series.IndexOf(leader)].Count) is { } caption)
        {
            page.WriteLine(caption);
        }

        grid.Print(page);
        page.WriteTruncationNote(shown.Count, subjects.Count, Noun);
        page.WriteTruncationNote(shownColumns.Sum(names => names.Count), columns.Sum(names => names.Count), "column");
    }

    private string? Caption(MeasureSeries? leader, int columns)
    {
        var level = series[0].HasManyLevels ? null : series.Find(one => one.Rows[0].Level is not null)?.Rows[0];
        var at = level is null ? "" : $"At {MeasureSeries.DescribeLevel(level)}";
        if (leader is null)
        {
            return level is null ? null : at;
        }

        var size = leader.Rows.Exists(row => row.Value < 0) ? $"|{leader.Measure.Symbol}|" : leader.Measure.Symbol;
        return $"{at}{(level is null ? "Ranked" : ", ranked")} by {(columns > 1 ? "the largest " : "")}{size}";
    }

    private void AddKeys(TextTable grid, List<Result> rows)
    {
        var head = subject == MeasureKeys.Contrast ? "components" : HasStateRows ? "component" : Noun;
        grid.AddKeyColumn(head, rows.Select(row => row.Component ?? row.Parameter!));
        if (HasStateRows)
        {
            grid.AddKeyColumn("state", rows.Select(row => row.State!));
        }

        if (rows[0].Versus is not null)
        {
            grid.AddKeyColumn("versus", rows.Select(row => row.Versus!));
        }
    }

    private string RowName(Result row) => HasStateRows ? $"{row.Component}\n{row.State}\n{row.Versus}" : row.Component ?? row.Parameter!;

    private string ColumnName(Result row) =>
        series[0].HasManyLevels ? MeasureSeries.DescribeLevel(row) : HasStateRows || row.State is null ? "" : $"state {row.State}";
}
