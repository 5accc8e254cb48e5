using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>Remarks on data that can be read, but may not mean what the model takes it for. None of it is an error.</summary>
internal sealed class Doubts(Header header, List<Row> rows, Remarks remarks)
{
    /// <param name="uses">What the model does with the columns.</param>
    /// <param name="numbers">The columns that are used as numbers, by their places.</param>
    /// <param name="bareTime">The unit of a model that names none.</param>
    public void Raise(ColumnUse[] uses, Dictionary<int, NumberColumn> numbers, MeasurementUnit? bareTime)
    {
        OnSpelling();
        Array.ForEach(header.Numbers, OnSuffix);
        foreach (var use in uses)
        {
            var column = header.PlaceOf(use);
            if (Cell.Tidy(use.Name) == Header.Counter)
            {
                OnCounter();
            }
            else if (!use.IsKey && numbers.GetValueOrDefault(column) is { Unit: null, HasPercentSigns: false })
            {
                OnName(header.Names[column], use, bareTime);
            }
        }
    }

    // "Bus A" and "bus a." are two nodes, and a network with both would silently fall apart there.
    private void OnSpelling()
    {
        var spellings = new Dictionary<string, Cell>(StringComparer.OrdinalIgnoreCase);
        foreach (var cell in rows.SelectMany(row => header.Keys.Select(column => row[column])))
        {
            var core = Cell.Narrow(cell.Text).TrimEnd('.', ',', ';', ':', '*').Replace(" ", "", StringComparison.Ordinal);
            if (!spellings.TryAdd(core, cell) && spellings[core].Text != cell.Text)
            {
                remarks.Add($"{spellings[core].Quoted} and {cell.Quoted} count as two names; spell them alike if they are one");
                return;
            }
        }
    }

    // 1.2M and 30m pass for lengths in metres.
    private void OnSuffix(int column)
    {
        static bool IsDoubtful(Cell cell) =>
            cell.Text is [.., 'M'] or [.., >= '0' and <= '9', 'm'] && Numeral.Of(cell).Unit?.Text is "m" or "M" or "MM";

        if (rows.Find(row => IsDoubtful(row[column])) is { } first)
        {
            remarks.Add($"{first[column].Quoted} in the column {header.Names[column]} is read as its bare number; "
                + "if it means millions or minutes, write that out");
        }
    }

    // The language's own column hides one of that name in the file, such as the row of a grid.
    private void OnCounter()
    {
        var column = Array.FindIndex(header.Names, name => name.Equals(Header.Counter, StringComparison.OrdinalIgnoreCase));
        if (column >= 0 && rows.Where((row, place) => Numeral.Of(row[column]).Roughly() != place + 1).Any())
        {
            remarks.Add($"{Header.Counter} counts the rows, and is not the file's column of that name; write Row for that");
        }
    }

    // A sheet has had the plain units in its names compared already, but a graph has not.
    private void OnName(string name, ColumnUse use, MeasurementUnit? bareTime)
    {
        var unit = MeasurementUnit.InName(name, header.Names) ?? MeasurementUnit.SuggestedBy(name);
        if (unit is { Seconds: > 0 } && UnitCheck.Misfit(unit, hasPercentSigns: false, use, bareTime) is { } cause)
        {
            remarks.Add($"by its name, the column {name} {cause}");
        }
    }
}
