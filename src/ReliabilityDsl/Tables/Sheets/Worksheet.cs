using ReliabilityDsl.Language;

namespace ReliabilityDsl.Tables;

/// <summary>A sheet as people lay it out, with titles, units, notes and totals around its data.</summary>
/// <param name="Origin">The file, and for a workbook its sheet.</param>
/// <param name="Rows">Those that are not blank.</param>
/// <param name="Remarks">What was found so far.</param>
internal sealed record Worksheet(string Origin, List<Row> Rows, Remarks Remarks)
{
    /// <summary>Null for a workbook.</summary>
    public char? Separator { get; init; }

    public Table ToTable(ColumnUse[] uses)
    {
        if (Rows.Count == 0)
        {
            throw new ModelException($"{Origin} is empty");
        }

        var top = Header.Find(Rows, uses).Place;
        var header = Header.Of(Rows[top], uses);
        var asides = new Asides(header, Remarks, isText: Separator is not null);
        var rows = asides.Sift(Rows[(top + 1)..]);
        if (Separator is { } separator)
        {
            new Alignment(header, rows).Check(Origin, separator, Remarks);
        }

        rows = new Totals(Origin, header, Remarks).Sift(rows);
        if (rows.Count == 0)
        {
            throw new ModelException($"{Origin} has no rows of data below its header in row {Rows[top].Number}");
        }

        foreach (var row in rows.Where(row => row.IsHidden))
        {
            Remarks.Add(row.Number, "hidden or filtered out, and read all the same; delete what should not count");
        }

        var marks = new DecimalMarks(header, rows, Separator, Remarks);
        return new Table(Origin, header, rows, uses, Remarks, column => new NumberColumn(rows, column, marks, asides.UnitOf(column)));
    }
}
