using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;
using static ReliabilityDsl.Output.Layouts.RankingSubjects;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints an importance ranking. It has a row for each subject (a component, unit, state, parameter or pair) and a
/// column for each measure and level. Measures with the same subjects share a table, which is sorted by the first
/// measure in which the subjects do not all tie.
/// </summary>
internal sealed class RankingTable
{
    private const int MaxStateColumns = 4;
    private const int BarWidth = 10;

    private readonly List<MeasureSeries> allSeries = [];

    /// <summary>The keys that identify a row of the table.</summary>
    private readonly MeasureKeys rowKeys;

    private RankingTable(MeasureKeys rowKeys) => this.rowKeys = rowKeys;

    private bool HasStateRows => (rowKeys & (MeasureKeys.State | MeasureKeys.Contrast)) != 0;

    /// <summary>Whether the columns are levels. Such a table has only one measure.</summary>
    private bool HasLevelColumns => allSeries[0].HasManyLevels;

    private string RowNoun => rowKeys switch
    {
        MeasureKeys.Subcomponent => "unit",
        MeasureKeys.Parameter => "parameter",
        MeasureKeys.Component => "component",
        MeasureKeys.Component | MeasureKeys.State => "state",
        MeasureKeys.Crew => "crew",
        MeasureKeys.Crew | MeasureKeys.Stock => "resource",
        _ => "comparison",
    };

    public static void Print(TextPage page, List<MeasureSeries> allSeries, TableLegend legend, int? maxRows = null)
    {
        var tables = new List<RankingTable>();
        foreach (var series in allSeries)
        {
            var columnKeys = HasStateColumns(series) ? MeasureKeys.Level | MeasureKeys.State : MeasureKeys.Level;
            var rowKeys = series.Measure.Keys & ~(columnKeys | MeasureKeys.TimedEvent);
            var table = series.HasManyLevels
                ? null
                : tables.Find(other => other.rowKeys == rowKeys && !other.HasLevelColumns);
            if (table is null)
            {
                table = new RankingTable(rowKeys);
                tables.Add(table);
            }

            table.allSeries.Add(series);
        }

        tables.ForEach(table => table.Print(page, legend, maxRows ?? page.MaxRows));
    }

    // If all components have the same few states, each state gets a column, as in the tables of the literature.
    private static bool HasStateColumns(MeasureSeries series)
    {
        var measure = series.Measure;
        if (!measure.HasAnyKey(MeasureKeys.State) || measure.HasAnyKey(MeasureKeys.Versus) || series.HasManyLevels)
        {
            return false;
        }

        var stateCount = series.FirstRowOfEachState.Count;
        var componentCount = stateCount > MaxStateColumns ? 0 : series.Rows.DistinctBy(row => row.Component).Count();
        return componentCount > 1 && stateCount * componentCount == series.Rows.Count;
    }

    private void Print(TextPage page, TableLegend legend, int maxRows)
    {
        var subjects = new RankingSubjects(allSeries, HasStateRows);
        var ranking = FindRanking(subjects, maxRows);
        var ranked = ranking?.Entries;
        var shown = subjects.RowsOf(ranked?.ConvertAll(entry => entry.Item) ?? [.. subjects.All.Take(maxRows)]);

        var table = new TextTable();
        if (ranked is not null)
        {
            // An event or a calendar causes failures, but it has no value for the other measures.
            table.AddKeyColumn("rank", ranked.Select(entry => entry.Score.IsDefined ? entry.Rank : ""), isNumber: true);
        }

        AddKeyColumns(table, shown.ConvertAll(rows => rows[0]));
        var columns = allSeries.ConvertAll(ListColumnNames);
        var maxColumns = Math.Max(page.MaxRows, MaxStateColumns);
        var shownColumns = columns.ConvertAll(names => Subsampling.EvenlySpaced(names, maxColumns));
        foreach (var (series, names) in allSeries.Zip(shownColumns))
        {
            foreach (var name in names)
            {
                var cells = shown.Select(rows => FormatCell(rows, series.Measure, name));
                table.AddNumberColumn(legend.UseSymbol(series.Measure), name, cells);
            }
        }

        AddLastColumn(page, table, shown, ranked);
        page.StartBlock();
        var rankedColumnCount = ranking is null ? 0 : columns[allSeries.IndexOf(ranking.Series)].Count;
        if (Caption(ranking?.Series, rankedColumnCount) is { } caption)
        {
            page.WriteLine(caption);
        }

        table.Print(page);
        page.WriteTruncationNote(shown.Count, subjects.All.Count, RowNoun);
        page.WriteTruncationNote(shownColumns.Sum(names => names.Count), columns.Sum(names => names.Count), "column");
    }

    /// <summary>Returns null if there is only one subject, or if no measure is an importance measure.</summary>
    private Ranking? FindRanking(RankingSubjects subjects, int maxRows)
    {
        Ranking? first = null;
        foreach (var series in allSeries.Where(series => series.IsRanked && subjects.All.Count > 1))
        {
            var scores = subjects.ScoresIn(series);
            var entries = ImportanceScore.Rank(subjects.All, subject => scores[subject.Index]);
            var ranking = new Ranking(series, [.. entries.Take(maxRows)]);
            if (ranking.Entries[0].TiedCount < scores.Count(score => score.IsDefined))
            {
                return ranking;
            }

            first ??= ranking;
        }

        return first;
    }

    private void AddKeyColumns(TextTable table, List<Result> rows)
    {
        var heading = rowKeys switch
        {
            MeasureKeys.Contrast => "components",
            _ when HasStateRows => "component",
            _ => RowNoun,
        };
        table.AddKeyColumn(heading, rows.Select(row => row.Component ?? row.Parameter!));
        if (HasStateRows)
        {
            table.AddKeyColumn("state", rows.Select(row => row.State!));
        }

        if (rows[0].Versus is not null)
        {
            table.AddKeyColumn("versus", rows.Select(row => row.Versus!));
        }
    }

    /// <summary>Adds "complements" or "substitutes" for pairs, and otherwise a bar chart if it fits.</summary>
    private void AddLastColumn(TextPage page, TextTable table, List<Result[]> shown, List<Ranked<Subject>>? ranked)
    {
        if (allSeries[0].Measure == Measure.Joint && shown[0][0].State!.Split('&').Length == 2)
        {
            table.AddTextColumn("", shown.Select(rows =>
                MeasureSeries.DescribeJointImportance(rows[0].Value, rows[0].StandardError ?? 0)));
        }
        else if (ranked is not null && table.Fits(page, BarWidth + 1))
        {
            table.AddTextColumn("", ranked.Select(entry => entry.Score.DrawBar(ranked[0].Score, BarWidth)));
        }
    }

    private string? Caption(MeasureSeries? rankedBy, int columnCount)
    {
        var rowWithLevel = HasLevelColumns ? null : allSeries.Find(series => series.Rows[0].Level is not null)?.Rows[0];
        var atLevel = rowWithLevel is null ? null : $"At {MeasureSeries.DescribeLevel(rowWithLevel)}";
        if (rankedBy is null)
        {
            return atLevel;
        }

        var symbol = rankedBy.Measure.Symbol;
        var magnitude = rankedBy.Rows.Exists(row => row.Value < 0) ? $"|{symbol}|" : symbol;
        var criterion = columnCount > 1 ? $"the largest {magnitude}" : magnitude;
        return atLevel is null ? $"Ranked by {criterion}" : $"{atLevel}, ranked by {criterion}";
    }

    private string FormatCell(Result[] rows, Measure measure, string column) =>
        Array.Find(rows, row => row.Measure == measure && ColumnName(row) == column) is { } found
            ? NumberFormat.Format(found)
            : "";

    private List<string> ListColumnNames(MeasureSeries series)
    {
        // Only one row of each column is formatted.
        var examples = HasLevelColumns ? series.Rows.DistinctBy(row => row.LevelLabel) : series.FirstRowOfEachState;
        return [.. examples.Select(ColumnName).Distinct()];
    }

    private string ColumnName(Result row)
    {
        if (HasLevelColumns)
        {
            return MeasureSeries.DescribeLevel(row);
        }

        return HasStateRows || row.State is null ? "" : $"state {row.State}";
    }

    /// <summary>The first subjects in the order of one measure.</summary>
    private sealed record Ranking(MeasureSeries Series, List<Ranked<Subject>> Entries);
}
