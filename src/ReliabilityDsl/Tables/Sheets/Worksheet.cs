using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>A sheet as it is in the file. It may have titles, units, notes and totals around its data.</summary>
/// <param name="Name">Its name in messages: the file, and for a workbook also the sheet.</param>
/// <param name="Rows">The rows that are not blank.</param>
/// <param name="Warnings">The warnings that have been found so far.</param>
internal sealed record Worksheet(string Name, List<TableRow> Rows, DiagnosticBag Warnings)
{
    /// <summary>The character between the cells of a text file, or null for a workbook.</summary>
    public char? Delimiter { get; init; }

    /// <summary>Finds the header, and removes all rows that are not data.</summary>
    public Table ToTable(ColumnUse[] uses)
    {
        if (Rows.Count == 0)
        {
            throw new ModelException($"{Name} is empty");
        }

        var headerIndex = TableHeader.FindHeaderRow(Rows, uses).Index;
        var header = TableHeader.FromRow(Rows[headerIndex], uses);
        var filter = new NonDataRowFilter(header, Warnings, isTextFile: Delimiter is not null);
        var rows = filter.Apply(Rows[(headerIndex + 1)..]);
        if (Delimiter is { } delimiter)
        {
            new ColumnAlignmentCheck(header, rows).Run(Name, delimiter, Warnings);
        }

        var leadingTotals = new LeadingTotalCheck(header, Warnings);
        rows = new SummaryRowFilter(Name, header, Warnings).Apply(leadingTotals.RemoveLabelledTotal(rows));
        leadingTotals.WarnAboutUnlabelledTotals(rows);
        if (rows.Count == 0)
        {
            throw new ModelException($"{Name} has no rows of data below its header in row {Rows[headerIndex].Number}");
        }

        foreach (var row in rows.Where(row => row.IsHidden))
        {
            Warnings.AddTableWarning("hidden or filtered out, but still read; delete rows that should not count", row);
        }

        var separators = new DecimalSeparatorResolver(header, rows, Delimiter, Warnings);
        return new Table(
            Name, header, rows, uses, Warnings, column => new(rows, column, separators, filter.GetUnit(column)));
    }
}
