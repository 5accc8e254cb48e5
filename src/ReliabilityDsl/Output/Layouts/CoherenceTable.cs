namespace ReliabilityDsl.Output.Layouts;

/// <summary>The answers that are yes or no, each no with its reason.</summary>
internal static class CoherenceTable
{
    private const int LeadWidth = 16, MostNamed = 4, ReasonsInOverview = 4;

    public static void Print(TextPage page, Func<Measure, List<Result>> rowsOf, bool isOverview)
    {
        page.StartBlock();
        foreach (var row in new[] { Measure.Monotone, Measure.Coherent, Measure.Diagonal }.SelectMany(rowsOf))
        {
            Say(page, row.Measure.Symbol, row.Note is null ? "yes" : $"no: {row.Note}");
        }

        var memberships = Measure.ClassMeasures.SelectMany(rowsOf).GroupBy(row => row.Note is null).OrderByDescending(group => group.Key);
        foreach (var (i, classes) in memberships.Index())
        {
            var reasons = string.Join("; ", classes.Select(row => row.Note).Distinct());
            var answer = classes.Key ? Symbols(classes)
                : classes.Count() == Measure.ClassMeasures.Length ? $"none: {reasons}"
                : isOverview ? null
                : $"not {Symbols(classes)}: {reasons}";
            if (answer is not null)
            {
                Say(page, i == 0 ? "classes" : "", answer);
            }
        }

        var conditions = Measure.RelevanceMeasures.Select(rowsOf).Where(rows => rows.Count > 0).ToList();
        if (conditions.Count > 0)
        {
            PrintReasons(page, conditions, isOverview && page.MaxRows == TextPage.DefaultMaxRows ? ReasonsInOverview : page.MaxRows);
        }

        if (conditions.Count > 0 && !isOverview)
        {
            var grid = new TextTable().AddKeyColumn("component", conditions[0].Take(page.MaxRows).Select(row => row.Component!));
            conditions.ForEach(rows =>
                grid.AddTextColumn(rows[0].Measure.Symbol, rows.Take(page.MaxRows).Select(row => row.Note is null ? "yes" : "no")));
            page.StartBlock();
            grid.Print(page);
            page.WriteTruncationNote(Math.Min(conditions[0].Count, page.MaxRows), conditions[0].Count, "component");
        }
    }

    // Components that fail the same conditions for the same reason share a line.
    private static void PrintReasons(TextPage page, List<List<Result>> conditions, int most)
    {
        var (count, lead) = (conditions[0].Count, "relevance");
        var weakest = conditions.Find(rows => rows[0].Measure == Measure.RelevanceCm2);
        bool NeverRaises(int component) => weakest?[component].Note is not null;

        int[] active = [.. Enumerable.Range(0, count).Where(component => !NeverRaises(component))];
        var met = conditions.FindAll(rows => Array.TrueForAll(active, component => rows[component].Note is null));
        if (active.Length > 0 && met.Count > 0)
        {
            var who = active is [var only] ? met[0][only].Component : active.Length == count ? "every component" : "each that can raise φ";
            Say(page, lead, $"{who} meets {Symbols(met.Select(rows => rows[0]))}");
            lead = "";
        }

        var failures = (
            from component in Enumerable.Range(0, count)
            from alike in conditions.Select(rows => rows[component]).Where(row => row.Note is not null)
                .GroupBy(row => NeverRaises(component) ? "no step up ever raises φ" : row.Note)
            group conditions[0][component].Component by $"{Symbols(alike)}: {alike.Key}").ToList();
        foreach (var failure in failures.Take(most))
        {
            var failing = failure.Count();
            var who = failing == count && count > 1 ? "every component"
                : string.Join(", ", failure.Take(MostNamed)) + (failing > MostNamed ? $" and {failing - MostNamed} more" : "");
            Say(page, lead, $"{who} {(failing == 1 || failing == count ? "fails" : "fail")} {failure.Key}");
            lead = "";
        }

        page.WriteTruncationNote(Math.Min(failures.Count, most), failures.Count, "reason");
    }

    private static string Symbols(IEnumerable<Result> rows) => string.Join(", ", rows.Select(row => row.Measure.Symbol));

    private static void Say(TextPage page, string lead, string text) => page.WriteParagraph(text, lead.PadRight(LeadWidth));
}
