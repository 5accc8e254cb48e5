using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Warns about data that can be read, but that may not mean what the model assumes.</summary>
internal sealed class TablePlausibilityCheck(TableHeader header, List<TableRow> rows, DiagnosticBag warnings)
{
    /// <summary>Runs all checks.</summary>
    /// <param name="uses">How the model uses the columns.</param>
    /// <param name="numberColumns">The columns that are used as numbers, by their indices.</param>
    /// <param name="implicitTimeUnit">The unit of time of a model that does not declare one.</param>
    public void Run(ColumnUse[] uses, Dictionary<int, NumberColumn> numberColumns, MeasurementUnit? implicitTimeUnit)
    {
        CheckSimilarKeys();
        Array.ForEach(header.NumberColumns, CheckAmbiguousSuffix);
        foreach (var use in uses)
        {
            var column = header.IndexOf(use);
            if (TableCell.NormalizeSpaces(use.Name) == TableHeader.RowNumberColumn)
            {
                CheckHiddenRowColumn();
            }
            else if (!use.IsKey && numberColumns.GetValueOrDefault(column) is { Unit: null, HasPercentSigns: false })
            {
                CheckUnitInName(header.Names[column], use, implicitTimeUnit);
            }
        }
    }

    // "Bus A" and "bus a." are different nodes, so a network that has both is disconnected there.
    private void CheckSimilarKeys()
    {
        var firstSpellings = new Dictionary<string, TableCell>(StringComparer.OrdinalIgnoreCase);
        foreach (var cell in rows.SelectMany(row => header.KeyColumns.Select(column => row[column])))
        {
            var key = TableCell.NormalizeSymbols(cell.Text)
                .TrimEnd('.', ',', ';', ':', '*')
                .Replace(" ", "", StringComparison.Ordinal);
            if (!firstSpellings.TryAdd(key, cell) && firstSpellings[key].Text != cell.Text)
            {
                warnings.AddTableWarning(
                    $"{firstSpellings[key].Quoted} and {cell.Quoted} count as two names; "
                    + "if they mean the same, spell them in the same way");
                return;
            }
        }
    }

    // 1.2M and 30m are read as lengths in metres, but they may mean 1.2 million and 30 minutes.
    private void CheckAmbiguousSuffix(int column)
    {
        static bool IsAmbiguous(TableCell cell) => cell.Text is [.., 'M'] or [.., >= '0' and <= '9', 'm']
            && NumberLiteral.Parse(cell).Unit?.Text is "m" or "M" or "MM";

        if (rows.Find(row => IsAmbiguous(row[column])) is { } first)
        {
            warnings.AddTableWarning(
                $"{first[column].Quoted} in the column {header.Names[column]} is read without its suffix; "
                + "if it means millions or minutes, write the number or the unit in full");
        }
    }

    // The column that the language adds hides a column of the file with the same name, such as the row of a grid.
    private void CheckHiddenRowColumn()
    {
        const string Name = TableHeader.RowNumberColumn;
        var column = Array.FindIndex(header.Names, name => name.Equals(Name, StringComparison.OrdinalIgnoreCase));
        if (column >= 0 && rows.Where((row, i) => NumberLiteral.Parse(row[column]).EstimateValue() != i + 1).Any())
        {
            warnings.AddTableWarning(
                $"'{Name}' is the row number, not the file's column with that name; write Row for that column");
        }
    }

    // This covers a unit that a name only suggests, and any unit in the name of a graph's attribute.
    private void CheckUnitInName(string name, ColumnUse use, MeasurementUnit? implicitTimeUnit)
    {
        var unit = MeasurementUnit.FindInColumnName(name, header.Names) ?? MeasurementUnit.GuessFromColumnName(name);
        if (unit is { Seconds: > 0 }
            && ColumnUnitCheck.DescribeMismatch(unit, hasPercentSigns: false, use, implicitTimeUnit) is { } mismatch)
        {
            warnings.AddTableWarning($"according to its name, the column {name} {mismatch}");
        }
    }
}
