using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output;

/// <summary>The wording of a verification, which the terminal and the report share.</summary>
internal static class VerificationText
{
    /// <summary>Selects the rows to show: first those that disagree, and then some of every measure.</summary>
    public static List<VerifiedResult> SelectRows(Verification verification, int maxRows)
    {
        var selected = verification
            .GroupBy(row => row.Computed.Measure)
            .SelectMany(rowsOfMeasure => rowsOfMeasure.Index())
            .OrderBy(entry => entry.Item.Agrees)
            .ThenBy(entry => entry.Index)
            .Take(maxRows)
            .Select(entry => entry.Item)
            .ToHashSet();
        return [.. verification.Where(selected.Contains)];
    }

    public static string DescribeConclusion(Verification verification)
    {
        var disagreeing = verification.Count(row => !row.Agrees);
        var tooRare = verification.Count(row => row.IsTooRare);
        var total = NumberFormat.Count(verification.Count, "value");
        if (disagreeing > 0)
        {
            return $"DISAGREEMENT in {disagreeing} of {total}: the difference is too large to be a random error.";
        }

        if (tooRare > 0)
        {
            return $"Agreement in {verification.Count - tooRare} of {total}; too rare to check with these runs: "
                + $"{tooRare}.";
        }

        return verification.Count == 1 ? "Agreement in the one value." : $"Agreement in all {total}.";
    }

    public static string DescribeVerdict(VerifiedResult row) => row switch
    {
        { Agrees: false } => "DISAGREES",
        { IsTooRare: true } => "too rare",
        _ => "ok",
    };

    /// <summary>Formats the simulated value without the † of a bound, because the verdict says the same.</summary>
    public static string FormatSimulated(VerifiedResult row) => NumberFormat.Format(row.Simulated).TrimEnd(' ', '†');
}
