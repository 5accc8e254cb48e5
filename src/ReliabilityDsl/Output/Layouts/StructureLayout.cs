using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Lays out the measures of structure alone: whether it is sound, who matters most, and which combinations decide.</summary>
internal static class StructureLayout
{
    /// <summary>The rows of a ranking in an overview, which is to fit one screen.</summary>
    private const int RankedInOverview = 8;

    private static Measure[] Shares => [Measure.Structural, Measure.CmStructural, Measure.JointStructural];

    public static void Print(Page page, Analysis analysis, List<Series> series, Legend legend)
    {
        List<Result> Rows(Measure measure) => series.Find(one => one.Measure == measure)?.Rows ?? [];

        CoherenceTable.Print(page, Rows, analysis.IsOverview);
        PrintShares(page, analysis, series, legend);
        JsimTable.Print(page, Rows(Measure.Jsim), analysis.Scope.Question.Joint is null or [_, _], legend);
        var vectors = new VectorTable(page, analysis, Rows);
        if (analysis.IsOverview)
        {
            vectors.PrintInBrief();
            PrintSignatureInBrief(page, Rows(Measure.Signature));
        }
        else
        {
            vectors.Print();
            PrintByOrder(page, "Minimal path vectors of each size", "size", Rows(Measure.PathOrders), count => Fractions.Whole(count));
            PrintByOrder(page, "Maximal cut vectors of each size", "size", Rows(Measure.CutOrders), count => Fractions.Whole(count));
            PrintByOrder(page, "Signature: the chance that the k-th failure is fatal", "k", Rows(Measure.Signature), Fractions.Share);
        }
    }

    private static void PrintShares(Page page, Analysis analysis, List<Series> series, Legend legend)
    {
        var shares = series.FindAll(one => Shares.Contains(one.Measure));
        var vectors = analysis.Model.System.Components.Aggregate(1.0, (product, component) => product * component.Kind.States.Length);
        var mayVanish = 1 / vectors < Limits.LeastValue
            && shares.Exists(one => one.Rows.Exists(row => row is { Value: 0, Exact: null }));
        if (mayVanish && shares.TrueForAll(one => one.Rows.TrueForAll(row => row.Value == 0)))
        {
            page.Gap();
            var symbols = string.Join(", ", shares.Select(one => legend.Symbol(one.Measure)));
            page.Line($"{symbols}: every share is below 1e-300, too small to rank.");
            return;
        }

        RankingTable.Print(page, shares, legend, analysis.IsOverview && page.MostRows == Page.UsualRows ? RankedInOverview : page.MostRows);
        if (mayVanish)
        {
            page.Remark("A share below 1e-300 prints as 0.");
        }
    }

    private static void PrintSignatureInBrief(Page page, List<Result> rows)
    {
        page.Gap();
        foreach (var level in rows.Where(row => row.Exact != Rational.Zero).GroupBy(Series.LevelOf))
        {
            string[] terms = [.. level.Select(row => $"s({row.Order}) = {Fractions.Share(row.Exact!.Value)}")];
            var lead = rows[0].Level == rows[^1].Level ? "Signature: " : $"Signature at {level.Key}: ";
            page.Line(lead + VectorTable.AsManyAsFit(terms, terms.Length, ", ", page.Width - lead.Length));
        }
    }

    // A row for each order that has something at some level, and a column for each level.
    private static void PrintByOrder(Page page, string caption, string head, List<Result> rows, Func<Rational, string> text)
    {
        if (rows.Count == 0)
        {
            return;
        }

        int[] orders = [.. rows.Where(row => row.Exact != Rational.Zero).Select(row => row.Order!.Value).Distinct().Order()];
        int[] shown = [.. orders.Take(page.MostRows)];
        var grid = new Grid().Key(head, shown.Select(order => Digits.Of(order)), isNumber: true);
        List<IGrouping<string, Result>> levels = [.. rows.GroupBy(Series.LevelOf)];
        foreach (var level in Spread.Evenly(levels, page.MostRows))
        {
            var values = level.ToDictionary(row => row.Order!.Value, row => row.Exact!.Value);
            grid.Numbers(level.Key, "", shown.Select(order => text(values.GetValueOrDefault(order))));
        }

        page.Gap();
        page.Line($"{caption} (0 where not shown)");
        grid.Print(page);
        page.Cut(shown.Length, orders.Length, "row");
        page.Cut(Math.Min(levels.Count, page.MostRows), levels.Count, "level");
    }
}
