using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Groups of components, ranked by the size of their joint structural importance over all levels.</summary>
internal static class JointImportanceTable
{
    public static void Print(TextPage page, List<Result> rows, bool isOfPairs, TableLegend legend)
    {
        List<Result[]> groups = [.. rows.GroupBy(row => row.Component).Select(group => group.ToArray())];
        if (groups.Count == 0)
        {
            return;
        }

        static Rational? ExactSum(Result[] group) => group[0].Exact is null ? null : Phi.Sum([.. group.Select(row => row.Exact!.Value)]);
        static double Sum(Result[] group) => ExactSum(group)?.ToDouble()
            ?? (group.Sum(row => row.Value) is var sum && Math.Abs(sum) > 1e-14 * group.Sum(row => Math.Abs(row.Value)) ? sum : 0);

        var shown = ImportanceScore.Rank(groups, group => new ImportanceScore(Math.Abs(Sum(group)), 0)).Take(page.MaxRows).ToList();
        var grid = new TextTable()
            .AddKeyColumn("rank", shown.Select(entry => entry.Rank), isNumber: true)
            .AddKeyColumn("components", shown.Select(entry => entry.Item[0].Component!));
        var levels = Subsampling.EvenlySpaced([.. Enumerable.Range(0, groups[0].Length)], page.MaxRows);
        foreach (var level in levels)
        {
            var cells = shown.Select(entry => NumberFormat.Format(entry.Item[level]));
            grid.AddNumberColumn(legend.UseSymbol(Measure.Jsim), MeasureSeries.DescribeLevel(groups[0][level]), cells);
        }

        if (levels.Count > 1)
        {
            grid.AddNumberColumn(Measure.Jsim.Symbol, "all levels", shown.Select(entry =>
                ExactSum(entry.Item) is { } exact ? FractionFormat.Share(exact) : NumberFormat.Rounded(Sum(entry.Item))));
        }

        if (isOfPairs)
        {
            grid.AddTextColumn("", shown.Select(entry => MeasureSeries.DescribeJointImportance(Sum(entry.Item))));
        }

        page.StartBlock();
        grid.Print(page);
        page.WriteTruncationNote(shown.Count, groups.Count, "pair");
        page.WriteTruncationNote(levels.Count, groups[0].Length, "level");
    }
}
