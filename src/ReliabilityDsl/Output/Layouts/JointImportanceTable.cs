using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints the joint structural importance (JSIM) of groups of components, ranked by the absolute value of its sum over
/// all levels.
/// </summary>
internal static class JointImportanceTable
{
    /// <summary>A sum below this fraction of its terms is rounding error. It is about 50 machine epsilons.</summary>
    private const double CancellationTolerance = 1e-14;

    public static void Print(TextPage page, List<Result> rows, bool arePairs, TableLegend legend)
    {
        // Each group has one row for each level.
        List<Result[]> groups = [.. rows.GroupBy(row => row.Component).Select(group => group.ToArray())];
        if (groups.Count == 0)
        {
            return;
        }

        var ranking = ImportanceScore.Rank(groups, group => new ImportanceScore(Math.Abs(Sum(group)), 0));
        var shown = ranking.Take(page.MaxRows).ToList();
        var table = new TextTable()
            .AddKeyColumn("rank", shown.Select(entry => entry.Rank), isNumber: true)
            .AddKeyColumn("components", shown.Select(entry => entry.Item[0].Component!));
        var levels = Subsampling.EvenlySpaced([.. Enumerable.Range(0, groups[0].Length)], page.MaxRows);
        foreach (var level in levels)
        {
            var cells = shown.Select(entry => NumberFormat.Format(entry.Item[level]));
            table.AddNumberColumn(legend.UseSymbol(Measure.Jsim), MeasureSeries.DescribeLevel(groups[0][level]), cells);
        }

        if (levels.Count > 1)
        {
            table.AddNumberColumn(Measure.Jsim.Symbol, "all levels", shown.Select(entry => FormatSum(entry.Item)));
        }

        if (arePairs)
        {
            table.AddTextColumn("", shown.Select(entry => MeasureSeries.DescribeJointImportance(Sum(entry.Item))));
        }

        page.StartBlock();
        table.Print(page);
        page.WriteTruncationNote(shown.Count, groups.Count, "pair");
        page.WriteTruncationNote(levels.Count, groups[0].Length, "level");
    }

    private static Rational? ExactSum(Result[] group) =>
        group[0].Exact is null ? null : Phi.Sum([.. group.Select(row => row.Exact!.Value)]);

    private static double Sum(Result[] group)
    {
        if (ExactSum(group) is { } exact)
        {
            return exact.ToDouble();
        }

        var sum = group.Sum(row => row.Value);
        return Math.Abs(sum) > CancellationTolerance * group.Sum(row => Math.Abs(row.Value)) ? sum : 0;
    }

    private static string FormatSum(Result[] group) =>
        ExactSum(group) is { } exact ? FractionFormat.Share(exact) : NumberFormat.Rounded(Sum(group));
}
