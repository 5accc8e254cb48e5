using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>How a verification is told, in the terminal and in a report alike.</summary>
internal static class VerificationText
{
    /// <summary>A list that is cut keeps what disagrees, and some rows of every measure.</summary>
    public static List<VerifiedResult> SelectRows(Verification verification, int most)
    {
        var turns = verification.GroupBy(row => row.Computed.Measure).SelectMany(rows => rows.Select((row, turn) => (row, turn)));
        var chosen = turns.OrderBy(entry => entry.row.Agrees).ThenBy(entry => entry.turn).Take(most).Select(entry => entry.row).ToHashSet();
        return [.. verification.Where(chosen.Contains)];
    }

    public static string DescribeConclusion(Verification verification)
    {
        var (wrong, rare) = (verification.Count(row => !row.Agrees), verification.Count(row => row.IsTooRare));
        var all = NumberFormat.Count(verification.Count, "value");
        return wrong > 0 ? $"DISAGREEMENT in {wrong} of {all}: more than chance allows."
            : rare == 0 ? $"Agreement in {(verification.Count == 1 ? "the one value" : $"all {all}")}."
            : $"Agreement in {verification.Count - rare} of {all}; too rare for these runs to judge: {rare}.";
    }

    public static string DescribeVerdict(VerifiedResult row) => !row.Agrees ? "DISAGREES" : row.IsTooRare ? "too rare" : "ok";

    /// <summary>With no mark of a bound, since the verdict beside it says as much.</summary>
    public static string FormatSimulated(VerifiedResult row) => NumberFormat.Format(row.Simulated).TrimEnd(' ', '†');
}
