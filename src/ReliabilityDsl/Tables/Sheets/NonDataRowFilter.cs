using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Removes the rows that are not data: units, repeated headers, separator lines, comments and notes. A row that could
/// be a component with missing numbers is kept, so that it causes an error. A row that is removed by a guess causes a
/// warning.
/// </summary>
/// <param name="header">The header above the rows.</param>
/// <param name="warnings">Receives the warnings.</param>
/// <param name="isTextFile">Whether rows can be shorter than the header, which is not so in a workbook.</param>
internal sealed class NonDataRowFilter(TableHeader header, DiagnosticBag warnings, bool isTextFile)
{
    // Both are heuristic values.
    private const int MinSentenceWords = 4;
    private const int MinSeparatorLength = 3;

    private TableRow? unitRow;

    /// <summary>Returns the unit of a column, from the row of units or else from its name. Call Apply first.</summary>
    public MeasurementUnit? GetUnit(int column)
    {
        var cell = unitRow?[column] ?? TableCell.Empty;
        var unit = MeasurementUnit.Parse(cell.Text);
        if (unit is null && !IsPlaceholder(cell, column))
        {
            warnings.AddTableWarning(
                $"the unit {cell.Quoted} of {header.Names[column]} is unknown, so it cannot be checked", unitRow);
        }

        return unit ?? MeasurementUnit.FindInColumnName(header.Names[column], header.Names);
    }

    /// <summary>Returns the rows that remain. It also changes the given list.</summary>
    public List<TableRow> Apply(List<TableRow> rows)
    {
        rows.RemoveAll(row => header.IsRepeatedIn(row) || IsSeparatorLine(row));
        RemoveUnitRows(rows);
        RemoveComments(rows);
        return WithoutNotes(rows);
    }

    private static bool IsSeparatorLine(TableRow row) =>
        Array.TrueForAll(row.Cells, cell => cell.Text.AsSpan().Trim("-=_+: `").IsEmpty)
        && row.FirstFilledCell.Text.Length >= MinSeparatorLength;

    private static int CountWords(TableCell cell) => cell.Text.AsSpan().Count(' ') + 1;

    private static bool LooksLikeUnit(TableCell cell) =>
        MeasurementUnit.Parse(cell.Text) is not null || cell.Text is ['[', .., ']'] or ['(', .., ')'];

    // Examples are "* estimated", "Notes:", "1) from the vendor" and "Source: plant records".
    private static bool HasNoteMarker(string text) =>
        text is ['*' or '†' or '¹' or '²' or '³' or '©', ..] or [.., ':'] or [_, ')', ' ', ..] or ['(', _, ')', ' ', ..]
        || text.Contains(": ", StringComparison.Ordinal);

    private bool HasNumber(TableRow row) => Array.Exists(header.NumberColumns, column => row[column].IsNumber);

    // Returns whether the row has all cells that the model uses.
    private bool IsComplete(TableRow row)
    {
        // If the model uses at most one key and no number, a note in one cell would look complete.
        var isSingleCellEnough = header.UsedColumns.Length > 1 || header.NumberColumns.Length > 0;
        return Array.TrueForAll(header.KeyColumns, column => !row[column].IsEmpty)
            && Array.TrueForAll(header.NumberColumns, column => row[column].IsNumber)
            && (isSingleCellEnough || row.FilledCount > 1 || header.Names.Length == 1);
    }

    // Returns whether the cell is what a row of units has in a column with no unit.
    private bool IsPlaceholder(TableCell cell, int column) => cell.IsEmpty
        || cell.IsDash
        || header.IsColumnName(column, cell)
        || cell.Text.Trim('[', ']', '(', ')', ':', '#', ' ').ToUpperInvariant()
            is "" or "-" or "UNIT" or "UNITS" or "EINHEIT" or "UNITÉ" or "UNIDAD" or "ENHET";

    // Only comments can come before the row of units. It may be repeated on each printed page.
    private void RemoveUnitRows(List<TableRow> rows)
    {
        var first = rows.Take(TableHeader.MaxSearchRows).FirstOrDefault(row => !row.IsComment || IsUnitRow(row, rows));
        if (first is not null && IsUnitRow(first, rows))
        {
            unitRow = first;
            rows.RemoveAll(row => row.Cells.SequenceEqual(first.Cells));
        }
    }

    private bool IsUnitRow(TableRow row, List<TableRow> rows)
    {
        // "1/year" is a unit, unless its column also has a cell such as "2/year".
        bool IsValue(TableCell cell, int column) => cell.IsNumber && (!LooksLikeUnit(cell)
            || rows.Exists(other => other[column] != cell && NumberLiteral.Parse(other[column]).Unit is not null));

        bool HasUnit(int column) => MeasurementUnit.Parse(row[column].Text) is not null && !row[column].IsNumber;

        var hasUnits = Array.Exists(header.NumberColumns, HasUnit)
            && !Array.Exists(header.KeyColumns, column => row[column].Text.Any(char.IsDigit));
        return (HasNoName(row) || hasUnits) && !row.Cells.Where(IsValue).Any();
    }

    private bool HasNoName(TableRow row)
    {
        if (header.KeyColumns.Length == 0)
        {
            return row.Cells.Index().All(cell => IsPlaceholder(cell.Item, cell.Index) || LooksLikeUnit(cell.Item));
        }

        // A single cell of other text is more likely a heading.
        return Array.TrueForAll(header.KeyColumns, column => IsPlaceholder(row[column], column))
            && (row.FilledCount > 1
                || header.NumberColumns.Contains(row.FirstFilledIndex)
                || LooksLikeUnit(row.FirstFilledCell));
    }

    // If most rows start with # and have data, the # is part of their names.
    private void RemoveComments(List<TableRow> rows)
    {
        var comments = rows.FindAll(row => row.IsComment);
        var withData = comments.FindAll(IsComplete);
        var areNames = withData.Count > rows.Count - comments.Count
            && !withData.Exists(row => row.FirstFilledCell.Text is [_, ' ', ..]);
        if (!areNames)
        {
            withData.ForEach(row => warnings.AddTableWarning("skipped as a comment, although it has data", row));
        }

        rows.RemoveAll(row => row.IsComment && !(areNames && (IsComplete(row) || HasNumber(row))));
    }

    private List<TableRow> WithoutNotes(List<TableRow> rows)
    {
        var completeRows = rows.FindAll(IsComplete);
        if (completeRows.Count == rows.Count)
        {
            return rows;
        }

        // The footer starts after the first gap in the row numbers below the data.
        var lastDataRow = completeRows.Count == 0 ? int.MaxValue : completeRows[^1].Number;
        var footerStart = rows.Where((row, i) => row.Number > lastDataRow && row.Number > rows[i - 1].Number + 1)
            .FirstOrDefault()?.Number;
        var maxNameWords = completeRows.Select(row => CountWords(row.FirstFilledCell)).DefaultIfEmpty().Max();
        return rows.FindAll(row =>
        {
            var isNote = !IsComplete(row)
                && IsNote(row, isBelowData: row.Number > lastDataRow, row.Number >= footerStart, maxNameWords);
            if (isNote)
            {
                warnings.AddTableWarning("skipped as a note; start the row with # to remove this warning", row);
            }

            return !isNote;
        });
    }

    private bool IsNote(TableRow row, bool isBelowData, bool isInFooter, int maxNameWords)
    {
        var cell = row.FirstFilledCell;
        var isShort = isTextFile && row.Cells.Length < header.Names.Length;
        if (HasNoteMarker(cell.Text))
        {
            return isShort || isInFooter || !HasNumber(row);
        }

        var words = CountWords(cell);
        var isSentence =
            words >= MinSentenceWords && (cell.Text.EndsWith('.') || (isBelowData && words > maxNameWords + 1));
        return isSentence
            ? !HasNumber(row) && (isShort || row.FilledCount == 1)
            : isInFooter && row.FilledCount == 1 && words > maxNameWords;
    }
}
