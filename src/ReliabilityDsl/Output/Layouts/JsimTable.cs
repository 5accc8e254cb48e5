using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Groups of components, ranked by the size of their joint structural importance over all levels.</summary>
internal static class JsimTable
{
    public static void Print(Page page, List<Result> rows, bool isOfPairs, Legend legend)
    {
        List<Result[]> groups = [.. rows.GroupBy(row => row.Component).Select(group => group.ToArray())];
        if (groups.Count == 0)
        {
            return;
        }

        static Rational? ExactSum(Result[] group) => group[0].Exact is null ? null : Phi.Sum([.. group.Select(row => row.Exact!.Value)]);
        static double Sum(Result[] group) => ExactSum(group)?.ToDouble()
            ?? (group.Sum(row => row.Value) is var sum && Math.Abs(sum) > 1e-14 * group.Sum(row => Math.Abs(row.Value)) ? sum : 0);

        var shown = Standing.Rank(groups, group => new Standing(Math.Abs(Sum(group)), 0)).Take(page.MostRows).ToList();
        var grid = new Grid()
            .Key("rank", shown.Select(entry => entry.Rank), isNumber: true)
            .Key("components", shown.Select(entry => entry.Item[0].Component!));
        var levels = Spread.Evenly([.. Enumerable.Range(0, groups[0].Length)], page.MostRows);
        foreach (var level in levels)
        {
            var cells = shown.Select(entry => Digits.Of(entry.Item[level]));
            grid.Numbers(legend.Symbol(Measure.Jsim), Series.LevelOf(groups[0][level]), cells);
        }

        if (levels.Count > 1)
        {
            grid.Numbers(Measure.Jsim.Symbol, "all levels", shown.Select(entry =>
                ExactSum(entry.Item) is { } exact ? Fractions.Share(exact) : Digits.Rounded(Sum(entry.Item))));
        }

        if (isOfPairs)
        {
            grid.Text("", shown.Select(entry => Series.Relation(Sum(entry.Item))));
        }

        page.Gap();
        grid.Print(page);
        page.Cut(shown.Count, groups.Count, "pair");
        page.Cut(levels.Count, groups[0].Length, "level");
    }
}
