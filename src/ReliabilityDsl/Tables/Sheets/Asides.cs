namespace ReliabilityDsl.Tables;

/// <summary>
/// Takes out the rows that are no data: units, repeated headers, rules, comments and notes. A row that might be a component with its
/// numbers missing stays, and so becomes an error; one that is left out on a judgement gets a remark.
/// </summary>
/// <param name="header">Stands above the rows.</param>
/// <param name="remarks">Told what is left out.</param>
/// <param name="isText">Whether a row has just the cells that were written, so that a short one stands out.</param>
internal sealed class Asides(Header header, Remarks remarks, bool isText)
{
    private const int WordsOfASentence = 4;

    private Row? units;

    public static bool IsComment(Row row) =>
        row[row.Lead] is { Text: ['#'] or ['#', not (>= '0' and <= '9'), ..] or ['/', '/', ..], IsError: false };

    /// <summary>The unit that the row of units gives a column, or else the one in its name.</summary>
    public MeasurementUnit? UnitOf(int column)
    {
        var cell = units?[column] ?? Cell.Empty;
        var unit = MeasurementUnit.Of(cell.Text);
        if (unit is null && !IsFiller(cell, column))
        {
            remarks.Add(units!.Number, $"the unit {cell.Quoted} of {header.Names[column]} is unknown, so it cannot be checked");
        }

        return unit ?? MeasurementUnit.InName(header.Names[column], header.Names);
    }

    public List<Row> Sift(List<Row> rows)
    {
        rows.RemoveAll(row => header.IsRepeatedIn(row) || IsRule(row));
        if (rows.Take(Header.Reach).FirstOrDefault(row => !IsComment(row) || IsUnits(row, rows)) is { } first && IsUnits(first, rows))
        {
            units = first;
            rows.RemoveAll(row => row.Cells.SequenceEqual(first.Cells));
        }

        SiftComments(rows);
        var complete = rows.FindAll(IsComplete);
        var last = complete.Count == 0 ? int.MaxValue : complete[^1].Number;
        var footer = rows.Where((row, i) => row.Number > last && row.Number > rows[i - 1].Number + 1).FirstOrDefault()?.Number;
        var wordiest = complete.Count == rows.Count ? 0 : complete.Select(row => Words(row[row.Lead])).DefaultIfEmpty().Max();
        return rows.FindAll(row =>
        {
            var isNote = !IsComplete(row) && IsNote(row, isBelow: row.Number > last, isApart: row.Number >= footer, wordiest);
            if (isNote)
            {
                remarks.Add(row.Number, "left out as a note; start it with # to say so");
            }

            return !isNote;
        });
    }

    private static bool IsRule(Row row) =>
        Array.TrueForAll(row.Cells, cell => cell.Text.AsSpan().Trim("-=_+: `").IsEmpty) && row[row.Lead].Text.Length >= 3;

    private static int Words(Cell cell) => cell.Text.AsSpan().Count(' ') + 1;

    private static bool IsUnit(Cell cell) => MeasurementUnit.Of(cell.Text) is not null || cell.Text is ['[', .., ']'] or ['(', .., ')'];

    private bool HasNumber(Row row) => Array.Exists(header.Numbers, column => row[column].IsNumber);

    private bool IsComplete(Row row) => header.All.Length == 0
        ? row.Filled > 1 || header.Names.Length == 1
        : Array.TrueForAll(header.Keys, column => !row[column].IsEmpty) && Array.TrueForAll(header.Numbers, column => row[column].IsNumber)
            && (header.All.Length > 1 || header.Numbers.Length > 0 || row.Filled > 1 || header.Names.Length == 1);

    private bool IsFiller(Cell cell, int column) => cell.IsEmpty || cell.IsDash || header.Heads(column, cell)
        || cell.Text.Trim('[', ']', '(', ')', ':', '#', ' ').ToUpperInvariant()
            is "" or "-" or "UNIT" or "UNITS" or "EINHEIT" or "UNITÉ" or "UNIDAD" or "ENHET";

    private bool IsUnits(Row row, List<Row> rows)
    {
        // "1/year" is a unit, unless its column goes on with "2/year".
        bool IsValue(Cell cell, int column) => cell.IsNumber
            && (!IsUnit(cell) || rows.Exists(other => other[column] != cell && Numeral.Of(other[column]).Unit is not null));

        var hasNoName = header.Keys.Length > 0
            ? Array.TrueForAll(header.Keys, column => IsFiller(row[column], column))
                && (row.Filled > 1 || header.Numbers.Contains(row.Lead) || IsUnit(row[row.Lead]))
            : row.Cells.Index().All(cell => IsFiller(cell.Item, cell.Index) || IsUnit(cell.Item));
        var namesUnits = Array.Exists(header.Numbers, column => MeasurementUnit.Of(row[column].Text) is not null && !row[column].IsNumber)
            && !Array.Exists(header.Keys, column => row[column].Text.Any(char.IsDigit));
        return (hasNoName || namesUnits) && !row.Cells.Where(IsValue).Any();
    }

    // Where most rows start with #, that is how their names are spelt.
    private void SiftComments(List<Row> rows)
    {
        var marked = rows.FindAll(IsComment);
        var withData = marked.FindAll(IsComplete);
        var areNames = withData.Count > rows.Count - marked.Count && !withData.Exists(row => row[row.Lead].Text is [_, ' ', ..]);
        foreach (var row in areNames ? [] : withData)
        {
            remarks.Add(row.Number, "left out as a comment, although it has data");
        }

        rows.RemoveAll(row => IsComment(row) && !(areNames && (IsComplete(row) || HasNumber(row))));
    }

    private bool IsNote(Row row, bool isBelow, bool isApart, int wordiest)
    {
        var lead = row[row.Lead];
        var isShort = isText && row.Cells.Length < header.Names.Length;
        var isMarked = lead.Text is ['*' or '†' or '¹' or '²' or '³' or '©', ..] or [.., ':'] or [_, ')', ' ', ..] or ['(', _, ')', ' ', ..]
            || lead.Text.Contains(": ", StringComparison.Ordinal);
        var isSentence = Words(lead) >= WordsOfASentence && (lead.Text.EndsWith('.') || (isBelow && Words(lead) > wordiest + 1));
        return isMarked ? isShort || isApart || !HasNumber(row)
            : isSentence ? !HasNumber(row) && (isShort || row.Filled == 1)
            : isApart && row.Filled == 1 && Words(lead) > wordiest;
    }
}
