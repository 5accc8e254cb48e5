using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Removes summary rows: totals, subtotals and averages. A label is not enough evidence, because a pump may be named
/// Max. Arithmetic is not enough either, because 100, 100 and 200 may be three pumps. A suspicious row always causes a
/// warning or an error, whether it is removed or kept.
/// </summary>
internal sealed class SummaryRowFilter(string tableName, TableHeader header, DiagnosticBag warnings)
{
    public const string SkippedWarning =
        "skipped as a total or an average; start the row with # to remove this warning";

    /// <summary>A heuristic relative tolerance, for numbers that were rounded when the sheet was saved.</summary>
    private const double Tolerance = 0.002;

    // For each number column, the statistics of all data rows so far, and of those since the last summary row.
    private readonly RunningTotal[] allRows = new RunningTotal[header.NumberColumns.Length];
    private readonly RunningTotal[] sectionRows = new RunningTotal[header.NumberColumns.Length];
    private TableRow? previousRow;

    private bool HasKeys => header.KeyColumns.Length > 0;

    /// <summary>Returns the rows that remain.</summary>
    /// <exception cref="ModelException">A row is named as a total, but does not contain the sums.</exception>
    public List<TableRow> Apply(List<TableRow> rows)
    {
        var dataRows = new List<TableRow>(rows.Count);
        foreach (var row in rows)
        {
            var values = Array.ConvertAll(header.NumberColumns, i => NumberLiteral.Parse(row[i]).EstimateValue());
            if (IsSummary(row, values, isLast: ReferenceEquals(row, rows[^1])))
            {
                warnings.AddTableWarning(SkippedWarning, row);
                Array.Clear(sectionRows);
                continue;
            }

            dataRows.Add(row);
            previousRow = row;
            for (var i = 0; i < values.Length; i++)
            {
                allRows[i] = allRows[i].Add(values[i]);
                sectionRows[i] = sectionRows[i].Add(values[i]);
            }
        }

        return dataRows;
    }

    public static bool IsClose(double value, double expected) =>
        value != 0 && Math.Abs(value - expected) <= Tolerance * Math.Abs(expected);

    private static bool HasText(TableRow row) => Array.Exists(row.Cells, cell => !cell.IsEmpty && !cell.IsNumber);

    private bool IsSummary(TableRow row, double[] values, bool isLast)
    {
        var label = FindLabel(row);
        var hasNoName = HasKeys ? Array.TrueForAll(header.KeyColumns, key => row[key].IsMissing) : OmitsText(row);
        return label.Kind == SummaryLabel.None
            ? (hasNoName || isLast) && IsUnlabelledSummary(row, values, hasNoName, isLast)
            : IsLabelledSummary(row, values, label, hasNoName, isLast);
    }

    private bool IsUnlabelledSummary(TableRow row, double[] values, bool hasNoName, bool isLast)
    {
        var sumCount = CountMatches(values, (total, value) => total.Count > 1 && IsClose(value, total.Sum));
        if (hasNoName && sumCount > 0 && (HasKeys || sumCount > 1 || HasMissingCells(row)))
        {
            return true;
        }

        // In a named row, one matching column is a coincidence unless it is the only column and sums three rows.
        var isSuspicious =
            hasNoName || SummaryLabels.SuggestsWhole(row) || (values.Length == 1 && allRows[0].Count > 2);
        var looksLikeSum = sumCount > 1 || (sumCount == 1 && isSuspicious);
        if (looksLikeSum || (hasNoName && isLast && HasOnlyStatistics(values)))
        {
            warnings.AddTableWarning(
                "read as data, although it looks like a summary of the rows above; if it is one, start it with #", row);
        }

        return false;
    }

    private bool IsLabelledSummary(
        TableRow row, double[] values, (SummaryLabel Kind, int Column) label, bool hasNoName, bool isLast)
    {
        var isKey = header.KeyColumns.Contains(label.Column);
        var hasSum = CountMatches(values, (total, value) => IsClose(value, total.Sum)) > 0;
        var hasGaps = HasMissingCells(row);

        // In a column that the model does not use, the word may be ordinary data, as in "total" for a kind of loss.
        var isRowName = isKey || hasNoName || (!HasKeys && isLast && previousRow?[label.Column] != row[label.Column]);
        var hasNoOtherName = Array.TrueForAll(header.KeyColumns, key => key == label.Column || row[key].IsMissing);
        var isSummary = label.Kind switch
        {
            SummaryLabel.Sum =>
                (isRowName && hasGaps) || (hasSum && (isRowName || !HasKeys || (isLast && allRows[0].Count > 1))),
            SummaryLabel.Statistic => isRowName && hasNoOtherName && (hasGaps || HasOnlyStatistics(values)),
            _ => hasNoName || (hasSum && (isKey || !HasKeys) && (hasGaps || allRows[0].Count > 1)),
        };
        if (!isSummary && label.Kind == SummaryLabel.Sum && isKey && values.Length > 0)
        {
            throw new ModelException(
                $"{tableName}, row {row.Number}, column {header.Names[label.Column]}: {row[label.Column].Quoted} marks "
                + "a total, but the row does not contain the sums of the rows above; delete the row or start it "
                + "with #, or rename it if it is data");
        }

        if (!isSummary && (isKey || isLast || !HasKeys))
        {
            warnings.AddTableWarning(
                "read as data, although it is named like a total or an average; if it is one, start it with #", row);
        }

        return isSummary;
    }

    // Counts the columns in which the value matches either all rows above, or the current section.
    private int CountMatches(double[] values, Func<RunningTotal, double, bool> matches) => Enumerable
        .Range(0, values.Length)
        .Count(i => matches(allRows[i], values[i]) || matches(sectionRows[i], values[i]));

    private bool HasOnlyStatistics(double[] values)
    {
        static bool IsStatistic(RunningTotal total, double value) =>
            IsClose(value, total.Sum / total.Count) || value == total.Min || value == total.Max;

        return values.Length > 0 && CountMatches(values, IsStatistic) == values.Length;
    }

    private bool HasMissingCells(TableRow row) => Array.Exists(header.UsedColumns, column => row[column].IsMissing);

    // A label is in a key column, or is the first cell of its row.
    private (SummaryLabel Kind, int Column) FindLabel(TableRow row)
    {
        foreach (var column in header.KeyColumns)
        {
            if (SummaryLabels.Classify(row[column].Text) is not SummaryLabel.None and var label)
            {
                return (label, column);
            }
        }

        return (SummaryLabels.Classify(row.FirstFilledCell.Text), row.FirstFilledIndex);
    }

    // Returns whether the row has only numbers and starts further right, while the previous row has text.
    private bool OmitsText(TableRow row) => previousRow is not null
        && row.FirstFilledIndex > previousRow.FirstFilledIndex
        && !HasText(row)
        && HasText(previousRow);

    /// <summary>The count, sum and range of the numbers in a column so far.</summary>
    private readonly record struct RunningTotal(int Count, double Sum, double? Min, double? Max)
    {
        public RunningTotal Add(double value) => double.IsNaN(value)
            ? this
            : new(Count + 1, Sum + value, Math.Min(Min ?? value, value), Math.Max(Max ?? value, value));
    }
}
