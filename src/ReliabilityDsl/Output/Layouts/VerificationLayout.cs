using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>Prints the formula's value, the computed value and the estimate side by side, with the verdict.</summary>
internal static class VerificationLayout
{
    public static void Print(TextPage page, Verification verification)
    {
        var simulation = verification.Simulation.ToString();
        page.WriteBold(AnalysisLayout.Heading(verification.Model, verification.ResolvedQuery, simulation));
        var shown = VerificationText.SelectRows(verification, page.MaxRows);
        var table = new TextTable().AddKeyColumn("measure", shown.Select(row => row.Computed.Measure.Name));
        void AddKeyIfUsed(string heading, Func<Result, string?> getKey, bool isNumber = false)
        {
            if (shown.Exists(row => !string.IsNullOrEmpty(getKey(row.Computed))))
            {
                table.AddKeyColumn(heading, shown.Select(row => getKey(row.Computed) ?? ""), isNumber);
            }
        }

        AddKeyIfUsed("subject", MeasureSeries.DescribeSubject);
        AddKeyIfUsed("level", row => row.Level is { } level ? NumberFormat.Format(level) : null, isNumber: true);
        AddKeyIfUsed("time", row => row.Time is { } time ? NumberFormat.Format(time) : null, isNumber: true);
        AddKeyIfUsed("period", row => row.Period is null ? null : TimeKey.Of(row).ToString(), isNumber: true);
        if (shown.Exists(row => row.Symbolic is not null))
        {
            var cells = shown.Select(row => row.Symbolic is { } value ? NumberFormat.Rounded(value) : "");
            table.AddNumberColumn("formula", "", cells);
        }

        table.AddNumberColumn("computed", "", shown.Select(row => NumberFormat.Format(row.Computed)));
        table.AddNumberColumn("simulated", "", shown.Select(VerificationText.FormatSimulated));
        table.AddTextColumn("", shown.Select(VerificationText.DescribeVerdict));
        page.StartBlock();
        table.PrintWithoutSplitting(page);
        page.WriteTruncationNote(shown.Count, verification.Count, "row");
        page.StartBlock();
        page.WriteBold(VerificationText.DescribeConclusion(verification));
    }
}
