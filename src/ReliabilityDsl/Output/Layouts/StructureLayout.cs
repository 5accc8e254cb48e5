using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Lays out the measures of structure alone: whether it is sound, who matters most, and which combinations decide.</summary>
internal static class StructureLayout
{
    /// <summary>The rows of a ranking in an overview, which is to fit one screen.</summary>
    private const int RankedInOverview = 8;

    private static Measure[] Shares => [Measure.Structural, Measure.CmStructural, Measure.JointStructural];

    public static void Print(TextPage page, Analysis analysis, List<MeasureSeries> series, TableLegend legend)
    {
        List<Result> Rows(Measure measure) => series.Find(one => one.Measure == measure)?.Rows ?? [];

        CoherenceTable.Print(page, Rows, analysis.IsOverview);
        PrintShares(page, analysis, series, legend);
        JointImportanceTable.Print(page, Rows(Measure.Jsim), analysis.ResolvedQuery.Requested.JointMembers is null or [_, _], legend);
        var vectors = new VectorTable(page, analysis, Rows);
        if (analysis.IsOverview)
        {
            vectors.PrintOverview();
            PrintSignatureInBrief(page, Rows(Measure.Signature));
        }
        else
        {
            vectors.Print();
            PrintByOrder(page, "Minimal path vectors of each size", "size", Rows(Measure.PathOrders), count => FractionFormat.Count(count));
            PrintByOrder(page, "Maximal cut vectors of each size", "size", Rows(Measure.CutOrders), count => FractionFormat.Count(count));
            PrintByOrder(page, "Signature: the chance that the k-th failure is fatal", "k", Rows(Measure.Signature), FractionFormat.Share);
        }
    }

    private static void PrintShares(TextPage page, Analysis analysis, List<MeasureSeries> series, TableLegend legend)
    {
        var shares = series.FindAll(one => Shares.Contains(one.Measure));
        var vectors = analysis.Model.System.Components.Aggregate(1.0, (product, component) => product * component.Type.States.Length);
        var mayVanish = 1 / vectors < EngineLimits.UnderflowThreshold
            && shares.Exists(one => one.Rows.Exists(row => row is { Value: 0, Exact: null }));
        if (mayVanish && shares.TrueForAll(one => one.Rows.TrueForAll(row => row.Value == 0)))
        {
            page.StartBlock();
            var symbols = string.Join(", ", shares.Select(one => legend.UseSymbol(one.Measure)));
            page.WriteLine($"{symbols}: every share is below 1e-300, too small to rank.");
            return;
        }

        RankingTable.Print(page, shares, legend, analysis.IsOverview && page.MaxRows == TextPage.DefaultMaxRows ? RankedInOverview : page.MaxRows);
        if (mayVanish)
        {
            page.WriteNote("A share below 1e-300 prints as 0.");
        }
    }

    private static void PrintSignatureInBrief(TextPage page, List<Result> rows)
    {
        page.StartBlock();
        foreach (var level in rows.Where(row => row.Exact != Rational.Zero).GroupBy(MeasureSeries.DescribeLevel))
        {
            string[] terms = [.. level.Select(row => $"s({row.Order}) = {FractionFormat.Share(row.Exact!.Value)}")];
            var lead = rows[0].Level == rows[^1].Level ? "Signature: " : $"Signature at {level.Key}: ";
            page.WriteLine(lead + VectorTable.JoinWithinWidth(terms, terms.Length, ", ", page.Width - lead.Length));
        }
    }

    // A row for each order that has something at some level, and a column for each level.
    private static void PrintByOrder(TextPage page, string caption, string head, List<Result> rows, Func<Rational, string> text)
    {
        if (rows.Count == 0)
        {
            return;
        }

        int[] orders = [.. rows.Where(row => row.Exact != Rational.Zero).Select(row => row.Order!.Value).Distinct().Order()];
        int[] shown = [.. orders.Take(page.MaxRows)];
        var grid = new TextTable().AddKeyColumn(head, shown.Select(order => NumberFormat.Format(order)), isNumber: true);
        List<IGrouping<string, Result>> levels = [.. rows.GroupBy(MeasureSeries.DescribeLevel)];
        foreach (var level in Subsampling.EvenlySpaced(levels, page.MaxRows))
        {
            var values = level.ToDictionary(row => row.Order!.Value, row => row.Exact!.Value);
            grid.AddNumberColumn(level.Key, "", shown.Select(order => text(values.GetValueOrDefault(order))));
        }

        page.StartBlock();
        page.WriteLine($"{caption} (0 where not shown)");
        grid.Print(page);
        page.WriteTruncationNote(shown.Length, orders.Length, "row");
        page.WriteTruncationNote(Math.Min(levels.Count, page.MaxRows), levels.Count, "level");
    }
}
