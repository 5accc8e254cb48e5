namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// The rows of one measure in a <see cref="ResultTable"/>: all keys at the first time, then all keys at the second
/// time, and so on. Their key columns are filled at once, so that a solver only sets values, in any order.
/// </summary>
internal sealed class MeasureRows
{
    private readonly int firstRow;

    /// <summary>Adds the rows to the end of the table.</summary>
    public MeasureRows(ResultTable table, ResolvedQuery query, Measure measure)
    {
        Keys = query.ListKeys(measure);
        TimeCount = query.CountTimes(measure);
        firstRow = table.AddEmptyRows(Keys.Count * TimeCount);
        LabelFirstTime(table, query.Labels);
        for (var timeIndex = 1; timeIndex < TimeCount; timeIndex++)
        {
            table.CopyRows(new RowRange(table, firstRow, Keys.Count), RowOf(timeIndex, 0));
        }

        if (measure.HasTimeKey(query))
        {
            for (var offset = 0; offset < Keys.Count * TimeCount; offset++)
            {
                table.Times[firstRow + offset] = query.Labels.Time(offset / Keys.Count);
                table.Periods[firstRow + offset] = query.Labels.Period(offset / Keys.Count);
            }
        }
    }

    public List<ResultKey> Keys { get; }

    /// <summary>The number of rows for each key.</summary>
    public int TimeCount { get; }

    /// <summary>Returns the index of a row in the table.</summary>
    public int RowOf(int timeIndex, int keyIndex) => firstRow + timeIndex * Keys.Count + keyIndex;

    private void LabelFirstTime(ResultTable table, ResultLabels labels)
    {
        var row = firstRow;
        foreach (var key in Keys)
        {
            table.Measures[row] = key.Measure;
            table.Components[row] = labels.Component(key);
            table.States[row] = labels.State(key);
            table.Versus[row] = labels.Versus(key);
            table.Parameters[row] = labels.Parameter(key);
            table.Levels[row] = labels.Level(key);
            row++;
        }
    }
}
