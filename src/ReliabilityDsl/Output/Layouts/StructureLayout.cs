using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints the structural measures: coherence, structural importance, path and cut vectors, and the signature.
/// </summary>
internal static class StructureLayout
{
    /// <summary>An overview must fit on one screen, so its ranking is short.</summary>
    private const int MaxRankedInOverview = 8;

    private static Measure[] ImportanceMeasures => [Measure.Structural, Measure.CmStructural, Measure.JointStructural];

    public static void Print(TextPage page, Analysis analysis, List<MeasureSeries> allSeries, TableLegend legend)
    {
        List<Result> GetRows(Measure measure) => allSeries.Find(series => series.Measure == measure)?.Rows ?? [];

        CoherenceTable.Print(page, GetRows, analysis.IsOverview);
        var importance = allSeries.FindAll(series => ImportanceMeasures.Contains(series.Measure));
        PrintImportance(page, analysis, importance, legend);
        var arePairs = analysis.ResolvedQuery.Requested.JointMembers is null or [_, _];
        JointImportanceTable.Print(page, GetRows(Measure.Jsim), arePairs, legend);
        var vectors = new VectorTable(page, analysis, GetRows);
        if (analysis.IsOverview)
        {
            vectors.PrintOverview();
            PrintSignatureOverview(page, GetRows(Measure.Signature));
            return;
        }

        static string FormatCount(Rational count) => FractionFormat.Count(count);
        vectors.Print();
        PrintByOrder(page, "Number of minimal path vectors by size", "size", GetRows(Measure.PathOrders), FormatCount);
        PrintByOrder(page, "Number of maximal cut vectors by size", "size", GetRows(Measure.CutOrders), FormatCount);
        PrintByOrder(
            page,
            "Signature: the probability that the k-th component failure fails the system",
            "k",
            GetRows(Measure.Signature),
            FractionFormat.Share);
    }

    private static void PrintImportance(
        TextPage page, Analysis analysis, List<MeasureSeries> importance, TableLegend legend)
    {
        // A structural importance is a fraction of all state vectors, so with many components it can underflow.
        var stateVectorCount = analysis.Model.System.Components
            .Aggregate(1.0, (product, component) => product * component.Type.States.Length);
        var mayUnderflow = 1 / stateVectorCount < EngineLimits.UnderflowThreshold
            && importance.Exists(series => series.Rows.Exists(row => row is { Value: 0, Exact: null }));
        if (mayUnderflow && importance.TrueForAll(series => series.Rows.TrueForAll(row => row.Value == 0)))
        {
            page.StartBlock();
            var symbols = string.Join(", ", importance.Select(series => legend.UseSymbol(series.Measure)));
            page.WriteLine($"{symbols}: every value is below 1e-300, which is too small to rank.");
            return;
        }

        var isShortened = analysis.IsOverview && page.MaxRows == TextPage.DefaultMaxRows;
        RankingTable.Print(page, importance, legend, isShortened ? MaxRankedInOverview : page.MaxRows);
        if (mayUnderflow)
        {
            page.WriteNote("A value below 1e-300 is printed as 0.");
        }
    }

    private static void PrintSignatureOverview(TextPage page, List<Result> rows)
    {
        page.StartBlock();
        foreach (var level in rows.Where(row => row.Exact != Rational.Zero).GroupBy(MeasureSeries.DescribeLevel))
        {
            string[] terms = [.. level.Select(row => $"s({row.Order}) = {FractionFormat.Share(row.Exact!.Value)}")];
            var label = rows[0].Level == rows[^1].Level ? "Signature: " : $"Signature at {level.Key}: ";
            page.WriteLine(label + VectorTable.JoinWithinWidth(terms, terms.Length, ", ", page.Width - label.Length));
        }
    }

    /// <summary>Prints a column for each level, and a row for each order that is not zero at every level.</summary>
    private static void PrintByOrder(
        TextPage page, string caption, string orderHeading, List<Result> rows, Func<Rational, string> format)
    {
        if (rows.Count == 0)
        {
            return;
        }

        int[] orders =
            [.. rows.Where(row => row.Exact != Rational.Zero).Select(row => row.Order!.Value).Distinct().Order()];
        int[] shown = [.. orders.Take(page.MaxRows)];
        var table = new TextTable()
            .AddKeyColumn(orderHeading, shown.Select(order => NumberFormat.Format(order)), isNumber: true);
        List<IGrouping<string, Result>> levels = [.. rows.GroupBy(MeasureSeries.DescribeLevel)];
        foreach (var level in Subsampling.EvenlySpaced(levels, page.MaxRows))
        {
            var values = level.ToDictionary(row => row.Order!.Value, row => row.Exact!.Value);
            table.AddNumberColumn(level.Key, "", shown.Select(order => format(values.GetValueOrDefault(order))));
        }

        page.StartBlock();
        page.WriteLine($"{caption} (0 where not shown)");
        table.Print(page);
        page.WriteTruncationNote(shown.Length, orders.Length, "row");
        page.WriteTruncationNote(Math.Min(levels.Count, page.MaxRows), levels.Count, "level");
    }
}
