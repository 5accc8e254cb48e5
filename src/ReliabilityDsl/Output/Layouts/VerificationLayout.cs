using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>The three ways side by side, and the verdict.</summary>
internal static class VerificationLayout
{
    public static void Print(TextPage page, Verification verification)
    {
        page.WriteBold(AnalysisLayout.Heading(verification.Model, verification.ResolvedQuery, verification.Simulation.ToString()));
        var shown = VerificationText.SelectRows(verification, page.MaxRows);
        var grid = new TextTable().AddKeyColumn("measure", shown.Select(row => row.Computed.Measure.Name));
        void Key(string head, Func<Result, string?> key, bool isNumber = false)
        {
            if (shown.Exists(row => !string.IsNullOrEmpty(key(row.Computed))))
            {
                grid.AddKeyColumn(head, shown.Select(row => key(row.Computed) ?? ""), isNumber);
            }
        }

        Key("of", MeasureSeries.DescribeSubject);
        Key("level", row => row.Level is { } level ? NumberFormat.Format(level) : null, isNumber: true);
        Key("time", row => row.Time is { } time ? NumberFormat.Format(time) : null, isNumber: true);
        if (shown.Exists(row => row.Symbolic is not null))
        {
            grid.AddNumberColumn("formula", "", shown.Select(row => row.Symbolic is { } value ? NumberFormat.Rounded(value) : ""));
        }

        grid.AddNumberColumn("computed", "", shown.Select(row => NumberFormat.Format(row.Computed)));
        grid.AddNumberColumn("simulated", "", shown.Select(VerificationText.FormatSimulated));
        grid.AddTextColumn("", shown.Select(VerificationText.DescribeVerdict));
        page.StartBlock();
        grid.PrintWithoutSplitting(page);
        page.WriteTruncationNote(shown.Count, verification.Count, "row");
        page.StartBlock();
        page.WriteBold(VerificationText.DescribeConclusion(verification));
    }
}
