namespace ReliabilityDsl.Tables;

/// <summary>
/// Takes out totals, subtotals and averages. A label alone is not enough, since a pump may be called Max, and neither is arithmetic
/// alone, since 100, 100 and 200 may be three pumps. Whichever way a suspect row goes, it gets a remark or an error.
/// </summary>
internal sealed class Totals(string origin, Header header, Remarks remarks)
{
    /// <summary>Allows for figures that were rounded when the sheet was saved.</summary>
    private const double Tolerance = 0.002;

    private readonly Tally[] overall = new Tally[header.Numbers.Length], section = new Tally[header.Numbers.Length];
    private Row? previous;

    public List<Row> Sift(List<Row> rows)
    {
        var data = new List<Row>(rows.Count);
        foreach (var row in rows)
        {
            var values = Array.ConvertAll(header.Numbers, column => Numeral.Of(row[column]).Roughly());
            if (IsSummary(row, values, isLast: ReferenceEquals(row, rows[^1])))
            {
                remarks.Add(row.Number, "left out as a total or an average; start it with # to say so");
                Array.Clear(section);
                continue;
            }

            data.Add(previous = row);
            for (var i = 0; i < values.Length; i++)
            {
                (overall[i], section[i]) = (overall[i].With(values[i]), section[i].With(values[i]));
            }
        }

        return data;
    }

    private static bool Near(double value, double to) => value != 0 && Math.Abs(value - to) <= Tolerance * Math.Abs(to);

    private bool IsSummary(Row row, double[] values, bool isLast)
    {
        var (label, column) = LabelOf(row);
        var hasNoName = header.Keys.Length > 0 ? Array.TrueForAll(header.Keys, key => row[key].IsMissing) : HasLostItsText(row);
        return label == TotalsLabel.None
            ? (hasNoName || isLast) && IsUnlabelledSummary(row, values, hasNoName, isLast)
            : IsLabelledSummary(row, values, (label, column), hasNoName, isLast);
    }

    private bool IsUnlabelledSummary(Row row, double[] values, bool hasNoName, bool isLast)
    {
        var sums = Agreeing(values, (tally, value) => tally.Count > 1 && Near(value, tally.Sum));
        if (hasNoName && sums > 0 && (header.Keys.Length > 0 || sums > 1 || HasGaps(row)))
        {
            return true;
        }

        var addsUp = sums > 1 || (sums == 1 && (hasNoName || (values.Length == 1 && overall[0].Count > 2)));
        if (addsUp || (hasNoName && isLast && HoldsStatistics(values)))
        {
            remarks.Add(row.Number, "read as data, although it sums up the rows above; if it is a total, start it with #");
        }

        return false;
    }

    private bool IsLabelledSummary(Row row, double[] values, (TotalsLabel Kind, int Column) label, bool hasNoName, bool isLast)
    {
        var (isKey, isUnnamed) = (header.Keys.Contains(label.Column), header.Keys.Length == 0);
        var addsUp = Agreeing(values, (tally, value) => Near(value, tally.Sum)) > 0;

        // In a column that the model does not use, the word may be data like any other, as in a total loss.
        var namesTheRow = isKey || hasNoName || (isUnnamed && isLast && previous?[label.Column] != row[label.Column]);
        var hasNoOtherName = Array.TrueForAll(header.Keys, key => key == label.Column || row[key].IsMissing);
        var isSummary = label.Kind switch
        {
            TotalsLabel.Sum => (namesTheRow && HasGaps(row)) || (addsUp && (namesTheRow || isUnnamed || (isLast && overall[0].Count > 1))),
            TotalsLabel.Statistic => namesTheRow && hasNoOtherName && (HasGaps(row) || HoldsStatistics(values)),
            _ => hasNoName || (addsUp && (isKey || isUnnamed) && (HasGaps(row) || overall[0].Count > 1)),
        };
        if (!isSummary && label.Kind == TotalsLabel.Sum && isKey && values.Length > 0)
        {
            throw new ModelException(
                $"{origin}, row {row.Number}, column {header.Names[label.Column]}: {row[label.Column].Quoted} marks a total, but the row "
                + "does not hold the sums of those above; delete it or start it with #, or rename it if it is data");
        }

        if (!isSummary && (isKey || isLast || isUnnamed))
        {
            remarks.Add(row.Number, "read as data, although it is named like a total or an average; if it is one, start it with #");
        }

        return isSummary;
    }

    private int Agreeing(double[] values, Func<Tally, double, bool> test) =>
        Enumerable.Range(0, values.Length).Count(i => test(overall[i], values[i]) || test(section[i], values[i]));

    private bool HoldsStatistics(double[] values) => values.Length > 0 && values.Length == Agreeing(
        values, (tally, value) => Near(value, tally.Sum / tally.Count) || value == tally.Least || value == tally.Most);

    private bool HasGaps(Row row) => Array.Exists(header.All, column => row[column].IsMissing);

    // A label stands where a name would, or first in its row.
    private (TotalsLabel Label, int Column) LabelOf(Row row)
    {
        foreach (var column in header.Keys)
        {
            if (TotalsWords.Of(row[column].Text) is not TotalsLabel.None and var label)
            {
                return (label, column);
            }
        }

        return (TotalsWords.Of(row[row.Lead].Text), row.Lead);
    }

    private bool HasLostItsText(Row row) =>
        previous is not null && row.Lead > previous.Lead && Array.TrueForAll(row.Cells, IsBare)
            && !Array.TrueForAll(previous.Cells, IsBare);

    private static bool IsBare(Cell cell) => cell.IsEmpty || cell.IsNumber;

    private readonly record struct Tally(int Count, double Sum, double? Least, double? Most)
    {
        public Tally With(double value) => double.IsNaN(value)
            ? this
            : new(Count + 1, Sum + value, Math.Min(Least ?? value, value), Math.Max(Most ?? value, value));
    }
}
