using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>The three ways side by side, and the verdict.</summary>
internal static class VerificationLayout
{
    public static void Print(Page page, Verification verification)
    {
        page.Strong(AnalysisLayout.Heading(verification.Model, verification.Scope, verification.Simulation.ToString()));
        var shown = Verdicts.Shown(verification, page.MostRows);
        var grid = new Grid().Key("measure", shown.Select(row => row.Computed.Measure.Name));
        void Key(string head, Func<Result, string?> key, bool isNumber = false)
        {
            if (shown.Exists(row => !string.IsNullOrEmpty(key(row.Computed))))
            {
                grid.Key(head, shown.Select(row => key(row.Computed) ?? ""), isNumber);
            }
        }

        Key("of", Series.Subject);
        Key("level", row => row.Level is { } level ? Digits.Of(level) : null, isNumber: true);
        Key("time", row => row.Time is { } time ? Digits.Of(time) : null, isNumber: true);
        if (shown.Exists(row => row.Symbolic is not null))
        {
            grid.Numbers("formula", "", shown.Select(row => row.Symbolic is { } value ? Digits.Rounded(value) : ""));
        }

        grid.Numbers("computed", "", shown.Select(row => Digits.Of(row.Computed)));
        grid.Numbers("simulated", "", shown.Select(Verdicts.Simulated));
        grid.Text("", shown.Select(Verdicts.Of));
        page.Gap();
        grid.PrintUnbroken(page);
        page.Cut(shown.Count, verification.Count, "row");
        page.Gap();
        page.Strong(Verdicts.Conclusion(verification));
    }
}
