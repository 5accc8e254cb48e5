using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints an uncertainty analysis as text: the spread of the system's measures, the parameters' shares of their
/// variance, and a ranking for each measure of the components.
/// </summary>
internal static class UncertaintyLayout
{
    private const int MaxShareColumns = 4;
    private const int MaxRankingsOfMeasure = 3;
    private const int MinDigits = 2, MaxDigits = 15;

    public static void Print(TextPage page, UncertaintyAnalysis analysis)
    {
        var model = analysis.Model;
        var draws = $"{NumberFormat.Count(analysis.Draws, "draw")} of "
            + NumberFormat.Count(analysis.Parameters.Count, "param");
        page.WriteBold(AnalysisLayout.Heading(model, analysis.AtMeans.ResolvedQuery, draws));

        var ofSystem = analysis.Summaries.Where(row => row.FirstRankShare is null).ToList();
        PrintSystem(page, ofSystem, model.TimeUnit);
        PrintVarianceShares(page, ofSystem, analysis.Parameters, model.TimeUnit);
        var ofComponents = analysis.Summaries.Where(row => row.FirstRankShare is not null).ToList();
        foreach (var measure in ofComponents.GroupBy(row => row.Mean.Measure))
        {
            var rankings = measure.GroupBy(row => DescribeLevelAndTime(row.Mean, model.TimeUnit)).ToList();
            var shown = page.MaxRows > TextPage.DefaultMaxRows
                ? rankings
                : Subsampling.EvenlySpaced(rankings, MaxRankingsOfMeasure);
            shown.ForEach(ranking => PrintRanking(page, measure.Key, ranking, model.TimeUnit));
            page.WriteTruncationNote(shown.Count, rankings.Count, "ranking");
        }

        page.StartBlock();
        if (analysis.Summaries is [{ Quantiles: [{ Quantile: { } lowest }, ..] }, ..])
        {
            var lead = $"{QuantileTable.DescribeQuantile(lowest),-5}  ";
            page.WriteNote("the value that this share of the draws stays at or below.", lead);
        }

        if (ofComponents.Count > 0)
        {
            page.WriteNote("the share of the draws in which it ranks first by absolute value. Ties share.", "first  ");
        }

        page.WriteNote(
            FormattableString.Invariant($"one standard error, from the finite number of draws (seed {analysis.Seed}). ")
            + "The other values are rounded to the digit that their error affects.",
            "±      ");
    }

    /// <summary>A value with the digits that its standard error leaves, and one more.</summary>
    public static string FormatRounded(Result row)
    {
        var digits = Math.Floor(Math.Log10(Math.Abs(row.Value))) - Math.Floor(Math.Log10(row.StandardError ?? 0)) + 1;
        return double.IsFinite(digits) && digits <= MaxDigits
            ? NumberFormat.Significant(row.Value, (int)Math.Max(digits, MinDigits))
            : NumberFormat.Rounded(row.Value);
    }

    /// <summary>A share as a percentage with one decimal.</summary>
    public static string FormatShare(double share) =>
        double.IsFinite(share) ? FormattableString.Invariant($"{100 * share:F1}%") : NumberFormat.Rounded(share);

    private static void PrintSystem(TextPage page, List<UncertainResult> rows, string? timeUnit)
    {
        if (rows.Count == 0)
        {
            return;
        }

        page.StartBlock();
        var legend = new TableLegend(timeUnit);
        var measures = rows.GroupBy(row => row.Mean.Measure).ToList();
        var maxRows = Math.Max(page.MaxRows / measures.Count, MaxRankingsOfMeasure);
        var shown = measures.SelectMany(measure => Subsampling.EvenlySpaced(measure.ToList(), maxRows)).ToList();
        var table = new TextTable().AddKeyColumn("measure", shown.Select(row => Name(row.Mean.Measure, legend)));
        AddKey(table, "parameter", shown, row => row.Parameter);
        AddKey(table, "level", shown, row => row.Level is { } level ? NumberFormat.Format(level) : null);
        var timeHeading =
            legend.TimeHeading(shown.Select(row => TimeKey.Of(row.Mean)).FirstOrDefault(key => !key.IsEmpty));
        AddKey(table, timeHeading, shown, row => TimeKey.Of(row) is { IsEmpty: false } time ? time.ToString() : null);
        AddKey(table, "order", shown, row => row.Order is { } order ? NumberFormat.Format(order) : null);
        AddSpread(table, shown).Print(page);
        page.WriteTruncationNote(shown.Count, rows.Count, "row");
    }

    private static void PrintVarianceShares(
        TextPage page, List<UncertainResult> rows, IReadOnlyList<string> parameters, string? timeUnit)
    {
        // The unavailability has the same shares as the availability.
        var hasUnavailability = rows.Exists(row => row.Mean.Measure == Measure.Unavailability);
        var candidates = rows.FindAll(row => row is { VarianceShares.Count: > 0, StandardDeviation.Value: > 0 }
            && !(hasUnavailability && row.Mean.Measure == Measure.Availability));
        if (candidates.Count == 0)
        {
            return;
        }

        var columns = page.MaxRows > TextPage.DefaultMaxRows
            ? candidates
            : Subsampling.EvenlySpaced(candidates, MaxShareColumns);
        var shown = Enumerable.Range(0, parameters.Count)
            .OrderByDescending(i => columns.Max(row => row.VarianceShares[i].Value))
            .Take(page.MaxRows)
            .ToList();
        page.StartBlock();
        page.WriteBold("Share of the variance that knowing one param would remove");
        var table = new TextTable().AddKeyColumn("param", shown.Select(i => parameters[i]));
        foreach (var row in columns)
        {
            var cells = shown.Select(i => FormatShareWithError(row.VarianceShares[i]));
            table.AddNumberColumn(row.Mean.Measure.Name, DescribeLevelAndTime(row.Mean, timeUnit), cells);
        }

        table.Print(page);
        page.WriteTruncationNote(shown.Count, parameters.Count, "param");
        page.WriteTruncationNote(columns.Count, candidates.Count, "column");
    }

    private static void PrintRanking(
        TextPage page, Measure measure, IGrouping<string, UncertainResult> rows, string? timeUnit)
    {
        var shown = rows.OrderByDescending(row => Math.Abs(row.Mean.Value)).Take(page.MaxRows).ToList();
        page.StartBlock();
        page.WriteBold(Name(measure, new TableLegend(timeUnit)) + (rows.Key.Length > 0 ? $", {rows.Key}" : ""));
        var table = new TextTable();
        AddKey(table, "component", shown, row => row.Component);
        AddKey(table, "state", shown, row => row.State);
        AddKey(table, "versus", shown, row => row.Versus);
        AddSpread(table, shown)
            .AddNumberColumn("first", "", shown.Select(row => FormatShare(row.FirstRankShare!.Value)))
            .Print(page);
        page.WriteTruncationNote(shown.Count, rows.Count(), "row");
    }

    private static TextTable AddSpread(TextTable table, List<UncertainResult> rows)
    {
        table.AddNumberColumn("mean", "", rows.Select(row => NumberFormat.Format(row.Mean)));
        table.AddNumberColumn("sd", "", rows.Select(row => FormatRounded(row.StandardDeviation)));
        foreach (var (index, quantile) in rows[0].Quantiles.Index())
        {
            var heading = QuantileTable.DescribeQuantile(quantile.Quantile!.Value);
            table.AddNumberColumn(heading, "", rows.Select(row => FormatRounded(row.Quantiles[index])));
        }

        return table;
    }

    private static void AddKey(TextTable table, string heading, List<UncertainResult> rows, Func<Result, string?> key)
    {
        if (rows.Exists(row => key(row.Mean) is not null))
        {
            table.AddKeyColumn(heading, rows.Select(row => key(row.Mean) ?? ""));
        }
    }

    private static string Name(Measure measure, TableLegend legend) =>
        legend.Unit(measure) is { Length: > 0 } unit ? $"{measure.Name} ({unit})" : measure.Name;

    private static string FormatShareWithError(Result share) =>
        $"{FormatShare(share.Value)} ± {FormatShare(share.StandardError ?? 0)}";

    private static string DescribeLevelAndTime(Result row, string? timeUnit)
    {
        string?[] parts =
        [
            row.Level is { } level ? $"level {NumberFormat.Format(level)}" : null,
            TimeKey.Of(row) is { IsEmpty: false } time ? time.Describe(timeUnit) : null,
        ];
        return string.Join(", ", parts.OfType<string>());
    }
}
