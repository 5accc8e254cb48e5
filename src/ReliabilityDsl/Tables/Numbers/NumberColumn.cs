namespace ReliabilityDsl.Tables;

/// <summary>A column that is used as numbers: for each cell its exact value, or the cause why it has none.</summary>
internal sealed class NumberColumn
{
    private readonly Rational[] values;
    private readonly Dictionary<int, string> faults = [];
    private readonly MeasurementUnit? unitOfCells;

    /// <param name="rows">The data.</param>
    /// <param name="column">Its place in them.</param>
    /// <param name="marks">Settles ambiguous cells.</param>
    /// <param name="stated">The unit that the header gives it.</param>
    public NumberColumn(List<Row> rows, int column, DecimalMarks marks, MeasurementUnit? stated)
    {
        var numerals = rows.ConvertAll(row => Numeral.Of(row[column]));
        unitOfCells = numerals.Find(numeral => numeral.Unit is not null).Unit;
        HasPercentSigns = unitOfCells is { IsPercent: true } || rows.Exists(row => row[column].Kind == CellKind.Percentage);
        Unit = HasPercentSigns ? null : stated ?? unitOfCells;
        values = new Rational[rows.Count];
        for (var i = 0; i < values.Length; i++)
        {
            if (Read(rows[i][column], numerals[i], stated, cell => marks.Settle(column, cell), out values[i]) is { } fault)
            {
                faults[i] = fault;
            }
        }
    }

    /// <summary>The unit of the values, if the file says it.</summary>
    public MeasurementUnit? Unit { get; }

    /// <summary>Whether the cells are written as percentages, so that 95% has become 0.95.</summary>
    public bool HasPercentSigns { get; }

    /// <summary>The places of the rows that have no value.</summary>
    public IEnumerable<int> Faulty => faults.Keys;

    public Rational this[int row] => values[row];

    /// <summary>Why a cell has no value of any kind, or null.</summary>
    public static string? Absence(Cell cell) => cell switch
    {
        { Kind: CellKind.Fault } => cell.Text,
        { IsEmpty: true } => "the cell is empty",
        { IsError: true } => $"the cell holds the error {cell.Text}",
        { IsMissing: true } => $"the cell says {cell.Quoted}, and the model needs a value",
        _ => null,
    };

    public string? FaultAt(int row) => faults.GetValueOrDefault(row);

    private string? Read(Cell cell, Numeral numeral, MeasurementUnit? stated, Func<Cell, Marks> settle, out Rational value)
    {
        value = default;
        if (!numeral.IsNumber)
        {
            return Absence(cell) ?? (cell.Kind == CellKind.Date
                ? $"the cell holds a date or a time of day ({cell.Text}), not a number; format it as a number, and type the value again"
                : $"{cell.Quoted} is not a number");
        }

        var mark = numeral.IsAmbiguous ? settle(cell) : numeral.ByPoint is null ? Marks.Comma : Marks.Point;
        if (mark == Marks.None)
        {
            return $"{cell.Quoted} is ambiguous: it may be {numeral.ByPoint} or {numeral.ByComma}, and the other numbers do not settle "
                + "which mark is the decimal one; write it with no thousands separator, or with one more decimal";
        }

        try
        {
            value = Rational.ParseDecimal((mark == Marks.Point ? numeral.ByPoint : numeral.ByComma)!);
            value = numeral.Unit is { IsPercent: true } ? value / 100 : value;
        }
        catch (LimitException)
        {
            return $"{cell.Quoted} has too many digits, or too large an exponent";
        }

        return value.IsZero ? null : Discord(cell, numeral.Unit, stated);
    }

    // A cell may repeat the unit of its column, but may not have another; and beside "2%", "0.5" may be either.
    private string? Discord(Cell cell, MeasurementUnit? own, MeasurementUnit? stated) =>
        own is not null && (stated ?? unitOfCells) is { } usual && !own.Matches(usual)
            ? $"{cell.Quoted} is not in the column's unit, {usual.Text}; give the whole column one unit"
        : own is null && cell.Kind != CellKind.Percentage && unitOfCells is not null && (stated is null || unitOfCells.IsPercent)
            ? $"{cell.Quoted} has no unit, and other cells of the column are in {unitOfCells.Text}; write them all alike"
        : null;
}
