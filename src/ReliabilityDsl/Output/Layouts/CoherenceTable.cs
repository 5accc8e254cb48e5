namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// Prints the yes-or-no properties of a structure function: monotonicity, coherence, its classes and the relevance of
/// its components. Each "no" comes with its reason, which is the note of its row.
/// </summary>
internal static class CoherenceTable
{
    private const int LabelWidth = 16;
    private const int MaxNamesPerReason = 4;
    private const int MaxReasonsInOverview = 4;

    public static void Print(TextPage page, Func<Measure, List<Result>> getRows, bool isOverview)
    {
        page.StartBlock();
        foreach (var row in new[] { Measure.Monotone, Measure.Coherent, Measure.Diagonal }.SelectMany(getRows))
        {
            PrintEntry(page, row.Measure.Symbol, Holds(row) ? "yes" : $"no: {row.Note}");
        }

        PrintClasses(page, Measure.ClassMeasures.SelectMany(getRows), isOverview);

        // Each relevance condition has one row for each component.
        var conditions = Measure.RelevanceMeasures.Select(getRows).Where(rows => rows.Count > 0).ToList();
        if (conditions.Count == 0)
        {
            return;
        }

        var isShortened = isOverview && page.MaxRows == TextPage.DefaultMaxRows;
        PrintRelevanceSummary(page, conditions, isShortened ? MaxReasonsInOverview : page.MaxRows);
        if (!isOverview)
        {
            PrintRelevanceTable(page, conditions);
        }
    }

    private static bool Holds(Result row) => row.Note is null;

    private static void PrintClasses(TextPage page, IEnumerable<Result> rows, bool isOverview)
    {
        var byMembership = rows.ToLookup(Holds);
        var label = "classes";
        if (byMembership.Contains(true))
        {
            PrintEntry(page, label, JoinSymbols(byMembership[true]));
            label = "";
        }

        var excluded = byMembership[false].ToList();
        var reasons = string.Join("; ", excluded.Select(row => row.Note).Distinct());
        if (excluded.Count == Measure.ClassMeasures.Length)
        {
            PrintEntry(page, label, $"none: {reasons}");
        }
        else if (excluded.Count > 0 && !isOverview)
        {
            PrintEntry(page, label, $"not {JoinSymbols(excluded)}: {reasons}");
        }
    }

    // Components that fail the same conditions for the same reason share a line.
    private static void PrintRelevanceSummary(TextPage page, List<List<Result>> conditions, int maxReasons)
    {
        var count = conditions[0].Count;
        var weakestCondition = conditions.Find(rows => rows[0].Measure == Measure.RelevanceCm2);
        bool NeverRaisesOutput(int component) => weakestCondition?[component].Note is not null;

        var label = "relevance";
        int[] raising = [.. Enumerable.Range(0, count).Where(component => !NeverRaisesOutput(component))];
        var met = conditions.FindAll(rows => Array.TrueForAll(raising, component => Holds(rows[component])));
        if (raising.Length > 0 && met.Count > 0)
        {
            var subject = raising switch
            {
                [var only] => met[0][only].Component,
                _ when raising.Length == count => "every component",
                _ => "every component that can raise φ",
            };
            PrintEntry(page, label, $"{subject} meets {JoinSymbols(met.Select(rows => rows[0]))}");
            label = "";
        }

        var failures = (
            from component in Enumerable.Range(0, count)
            from sameReason in conditions.Select(rows => rows[component]).Where(row => !Holds(row))
                .GroupBy(row => NeverRaisesOutput(component) ? "a higher value never raises φ" : row.Note)
            group conditions[0][component].Component by $"{JoinSymbols(sameReason)}: {sameReason.Key}").ToList();
        foreach (var failure in failures.Take(maxReasons))
        {
            PrintEntry(page, label, $"{DescribeFailing([.. failure], count)} {failure.Key}");
            label = "";
        }

        page.WriteTruncationNote(Math.Min(failures.Count, maxReasons), failures.Count, "reason");
    }

    /// <summary>Returns the subject and the verb of a sentence, such as "a, b fail".</summary>
    private static string DescribeFailing(string?[] names, int componentCount)
    {
        if (names is [var only])
        {
            return $"{only} fails";
        }

        if (names.Length == componentCount)
        {
            return "every component fails";
        }

        var others = names.Length > MaxNamesPerReason ? $" and {names.Length - MaxNamesPerReason} more" : "";
        return $"{string.Join(", ", names.Take(MaxNamesPerReason))}{others} fail";
    }

    private static void PrintRelevanceTable(TextPage page, List<List<Result>> conditions)
    {
        var components = conditions[0];
        var table = new TextTable()
            .AddKeyColumn("component", components.Take(page.MaxRows).Select(row => row.Component!));
        foreach (var rows in conditions)
        {
            var cells = rows.Take(page.MaxRows).Select(row => Holds(row) ? "yes" : "no");
            table.AddTextColumn(rows[0].Measure.Symbol, cells);
        }

        page.StartBlock();
        table.Print(page);
        page.WriteTruncationNote(Math.Min(components.Count, page.MaxRows), components.Count, "component");
    }

    private static string JoinSymbols(IEnumerable<Result> rows) =>
        string.Join(", ", rows.Select(row => row.Measure.Symbol));

    private static void PrintEntry(TextPage page, string label, string text) =>
        page.WriteParagraph(text, label.PadRight(LabelWidth));
}
