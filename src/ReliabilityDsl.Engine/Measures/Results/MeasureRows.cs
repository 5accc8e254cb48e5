using System.Runtime.InteropServices;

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
        LabelFirstTime(table, query.Labels, measure);
        for (var timeIndex = 1; timeIndex < TimeCount; timeIndex++)
        {
            table.CopyRows(new RowRange(table, firstRow, Keys.Count), RowOf(timeIndex, 0));
        }

        for (var timeIndex = 0; timeIndex < TimeCount && measure.HasTimeKey(query); timeIndex++)
        {
            table.Times.Fill(RowOf(timeIndex, 0), Keys.Count, query.Labels.Time(timeIndex));
            table.Periods.Fill(RowOf(timeIndex, 0), Keys.Count, query.Labels.Period(timeIndex));
        }
    }

    public List<ResultKey> Keys { get; }

    /// <summary>The number of rows for each key.</summary>
    public int TimeCount { get; }

    /// <summary>Returns the index of a row in the table.</summary>
    public int RowOf(int timeIndex, int keyIndex) => firstRow + timeIndex * Keys.Count + keyIndex;

    private void LabelFirstTime(ResultTable table, ResultLabels labels, Measure measure)
    {
        table.Measures.Fill(firstRow, Keys.Count, measure);
        var hasOtherKeys = measure.HasAnyKey(MeasureKeys.Versus | MeasureKeys.Contrast | MeasureKeys.Parameter);
        var row = firstRow;
        foreach (ref readonly var key in CollectionsMarshal.AsSpan(Keys))
        {
            table.Components[row] = labels.Component(key);
            table.States[row] = labels.State(key);
            table.Levels[row] = labels.Level(key);
            if (hasOtherKeys)
            {
                table.Versus[row] = labels.Versus(key);
                table.Parameters[row] = labels.Parameter(key);
            }

            row++;
        }
    }
}
