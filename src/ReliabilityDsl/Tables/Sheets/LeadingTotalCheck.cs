using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>Finds a total that stands above its data, and subtotals that stand above their groups.</summary>
internal sealed class LeadingTotalCheck(TableHeader header, DiagnosticBag warnings)
{
    /// <summary>A sum of fewer rows, such as 200 above 100 and 100, is often a coincidence.</summary>
    private const int MinRowsWithoutOtherEvidence = 3;

    private const string Warning =
        "read as data, although it looks like a total of the rows below; if it is one, start it with #";

    /// <summary>Removes the first row if it is labelled as a total, and contains a sum of the other rows.</summary>
    public List<TableRow> RemoveLabelledTotal(List<TableRow> rows)
    {
        if (rows is not [var first, _, ..] || !IsLabelled(first))
        {
            return rows;
        }

        var data = rows.FindAll(row => !IsLabelled(row));
        if (CountSums(first, data) == 0)
        {
            return rows;
        }

        warnings.AddTableWarning(SummaryRowFilter.SkippedWarning, first);
        return rows[1..];
    }

    /// <summary>Warns about totals that only their numbers reveal.</summary>
    public void WarnAboutUnlabelledTotals(List<TableRow> rows)
    {
        if (rows is not [var first, _, _, ..])
        {
            return;
        }

        var sumCount = CountSums(first, rows[1..]);
        var isSuspicious = rows.Count > MinRowsWithoutOtherEvidence || SummaryLabels.SuggestsWhole(first);
        if (sumCount > 1 || (sumCount == 1 && isSuspicious))
        {
            warnings.AddTableWarning(Warning, first);
        }
        else if (header.NumberColumns.Select(column => FindGroupTotals(rows, column)).MaxBy(found => found.Count)
            is { Count: > 1 } totals)
        {
            totals.ForEach(row => warnings.AddTableWarning(Warning, row));
        }
    }

    private static double GetValue(TableRow row, int column) =>
        NumberLiteral.Parse(row[column]).EstimateValue() is var value && double.IsNaN(value) ? 0 : value;

    // Returns the first rows of the groups, if the whole table consists of sums that are followed by their terms.
    private static List<TableRow> FindGroupTotals(List<TableRow> rows, int column)
    {
        var totals = new List<TableRow>();
        for (var next = 0; next < rows.Count;)
        {
            var start = next++;
            var total = GetValue(rows[start], column);
            var sum = 0.0;
            while (next < rows.Count && sum < total && !SummaryRowFilter.IsClose(total, sum))
            {
                sum += GetValue(rows[next++], column);
            }

            if (next - start <= 2 || !SummaryRowFilter.IsClose(total, sum))
            {
                return [];
            }

            totals.Add(rows[start]);
        }

        return totals;
    }

    private bool IsLabelled(TableRow row) => header.KeyColumns.DefaultIfEmpty(row.FirstFilledIndex)
        .Any(column => SummaryLabels.Classify(row[column].Text) == SummaryLabel.Sum);

    // A column in which one row has the whole sum, such as 1, 0, 0, 1, is no evidence.
    private int CountSums(TableRow total, List<TableRow> rows) => header.NumberColumns.Count(column =>
        SummaryRowFilter.IsClose(GetValue(total, column), rows.Sum(row => GetValue(row, column)))
        && (IsLabelled(total) || rows.Count(row => GetValue(row, column) != 0) > 1));
}
