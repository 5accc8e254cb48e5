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
        NameSpellingCheck.Run(rows.SelectMany(row => header.KeyColumns.Select(column => row[column])), warnings);
        Array.ForEach(header.UsedColumns, ReportCellWarnings);
        Array.ForEach(header.NumberColumns, CheckMixedPercentages);
        Array.ForEach(header.NumberColumns, CheckAmbiguousSuffix);
        foreach (var use in uses)
        {
            var column = header.IndexOf(use);
            if (TableCell.NormalizeSpaces(use.Name) == TableHeader.RowNumberColumn)
            {
                CheckHiddenRowColumn();
            }
            else if (!use.IsKey && numberColumns.GetValueOrDefault(column) is { HasNoUnit: true })
            {
                CheckUnitInName(header.Names[column], use, implicitTimeUnit);
            }
        }
    }

    private void ReportCellWarnings(int column)
    {
        foreach (var row in rows)
        {
            // A number format does not change a name.
            if (row[column] is { Annotation.Warning: { } warning } cell
                && (cell.Kind == CellKind.Text || header.NumberColumns.Contains(column)))
            {
                warnings.AddTableWarning($"in the column {header.Names[column]}, {warning}", row);
            }
        }
    }

    // Next to a cell that is formatted as 2%, the number 0.5 could mean 0.5% or 50%.
    private void CheckMixedPercentages(int column)
    {
        if (rows.Exists(row => row[column].Kind == CellKind.Percentage))
        {
            foreach (var row in rows.Where(row => row[column] is { Kind: CellKind.Number, Text: not "0" }))
            {
                warnings.AddTableWarning(
                    $"the column {header.Names[column]} has percentages, but this cell is not formatted as one; "
                    + "format all cells in the same way",
                    row);
            }
        }
    }

    // 1.2M and 30m are read as lengths in metres, but they may mean 1.2 million and 30 minutes.
    private void CheckAmbiguousSuffix(int column)
    {
        static bool IsAmbiguous(TableCell cell) =>
            (cell.Annotation?.Unit?.Text is "M" or "MM" || cell.Text is [.., 'M'] or [.., >= '0' and <= '9', 'm'])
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
