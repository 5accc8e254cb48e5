namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// The three ways side by side, and the verdict. A list that is cut keeps what disagrees, and some rows of every measure.
/// </summary>
internal static class VerificationLayout
{
    public static void Print(Page page, Verification verification)
    {
        page.Strong(AnalysisLayout.Heading(verification.Model, verification.Scope, verification.Simulation.ToString()));
        var shown = Shown(verification, page.MostRows);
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
        grid.Numbers("simulated", "", shown.Select(row => Digits.Of(row.Simulated).TrimEnd(' ', '†')));
        grid.Text("", shown.Select(row => !row.Agrees ? "DISAGREES" : row.IsTooRare ? "too rare" : "ok"));
        page.Gap();
        grid.Print(page);
        page.Cut(shown.Count, verification.Count, "row");
        page.Gap();
        page.Strong(Conclusion(verification));
    }

    public static List<VerifiedResult> Shown(Verification verification, int most)
    {
        var turns = verification.GroupBy(row => row.Computed.Measure).SelectMany(rows => rows.Select((row, turn) => (row, turn)));
        var chosen = turns.OrderBy(entry => entry.row.Agrees).ThenBy(entry => entry.turn).Take(most).Select(entry => entry.row).ToHashSet();
        return [.. verification.Where(chosen.Contains)];
    }

    public static string Conclusion(Verification verification)
    {
        var (wrong, rare) = (verification.Count(row => !row.Agrees), verification.Count(row => row.IsTooRare));
        var all = Digits.Count(verification.Count, "value");
        return wrong > 0 ? $"DISAGREEMENT in {wrong} of {all}: more than chance allows."
            : rare == 0 ? $"Agreement in {(verification.Count == 1 ? "the one value" : $"all {all}")}."
            : $"Agreement in {verification.Count - rare} of {all}; too rare for these runs to judge: {rare}.";
    }
}
