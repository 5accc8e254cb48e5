namespace ReliabilityDsl.Engine.Measures;

/// <summary>One column of a <see cref="ResultTable"/>. It takes no memory until a cell is set.</summary>
internal abstract class ResultColumn
{
    /// <summary>Whether any cell has been set.</summary>
    public abstract bool IsUsed { get; }

    /// <summary>Copies cells from this column, or from the same column of another table.</summary>
    public abstract void CopyFrom(ResultColumn source, int sourceRow, int targetRow, int count);
}

/// <summary>A column that stores one value for each row. A cell that was not set has the default value.</summary>
internal sealed class ValueColumn<T>(ResultTable table) : ResultColumn
{
    private T?[] cells = [];

    public override bool IsUsed => cells.Length > 0;

    public T? this[int row]
    {
        get => (uint)row < (uint)cells.Length ? cells[row] : default;
        set
        {
            if (value is not null)
            {
                if (row >= cells.Length)
                {
                    Reserve(row + 1);
                }

                cells[row] = value;
            }
        }
    }

    /// <summary>Returns consecutive cells, so that the caller can set them.</summary>
    public Span<T?> Cells(int firstRow, int count)
    {
        Reserve(count == 0 ? 0 : firstRow + count);
        return count == 0 ? [] : cells.AsSpan(firstRow, count);
    }

    public override void CopyFrom(ResultColumn source, int sourceRow, int targetRow, int count)
    {
        var sourceCells = ((ValueColumn<T>)source).cells;
        var storedCount = Math.Min(count, sourceCells.Length - sourceRow);
        if (storedCount > 0)
        {
            Reserve(targetRow + storedCount);
            Array.Copy(sourceCells, sourceRow, cells, targetRow, storedCount);
        }
    }

    private void Reserve(int length)
    {
        if (length > cells.Length)
        {
            Array.Resize(ref cells, (int)Math.Clamp(2L * cells.Length, table.Count, Array.MaxLength));
        }
    }
}

/// <summary>
/// A dictionary-encoded column: it stores each distinct label once, and for each row the index of its label. A cell
/// that was not set is null.
/// </summary>
internal sealed class KeyColumn<T>(ResultTable table) : ResultColumn
    where T : class
{
    private const int MaxSearchedLabels = 8;

    // Index 0 stands for no label.
    private readonly ValueColumn<int> indices = new(table);
    private readonly List<T?> labels = [null];
    private Dictionary<T, int>? indexOfLabel;
    private int lastIndex;

    public override bool IsUsed => indices.IsUsed;

    public T? this[int row]
    {
        get => labels[indices[row]];
        set
        {
            if (value is not null)
            {
                indices[row] = FindOrAdd(value);
            }
        }
    }

    /// <summary>Gives consecutive rows one label.</summary>
    public void Fill(int firstRow, int count, T? label)
    {
        if (label is not null && count > 0)
        {
            indices.Cells(firstRow, count).Fill(FindOrAdd(label));
        }
    }

    /// <summary>Whether any row has this label.</summary>
    public bool Contains(T label) => indexOfLabel?.ContainsKey(label) == true;

    public override void CopyFrom(ResultColumn source, int sourceRow, int targetRow, int count)
    {
        if (source == this)
        {
            indices.CopyFrom(indices, sourceRow, targetRow, count);
        }
        else if (source is KeyColumn<T> { IsUsed: true } other)
        {
            for (var i = 0; i < count; i++)
            {
                this[targetRow + i] = other[sourceRow + i];
            }
        }
    }

    private int FindOrAdd(T label)
    {
        // Neighbouring rows often have the same label, which then needs no hashing.
        if (ReferenceEquals(label, labels[lastIndex]))
        {
            return lastIndex;
        }

        // A few labels, such as the levels, often take turns.
        for (var index = 1; index < Math.Min(labels.Count, MaxSearchedLabels); index++)
        {
            if (ReferenceEquals(label, labels[index]))
            {
                return lastIndex = index;
            }
        }

        indexOfLabel ??= [];
        if (!indexOfLabel.TryGetValue(label, out lastIndex))
        {
            lastIndex = labels.Count;
            indexOfLabel.Add(label, lastIndex);
            labels.Add(label);
        }

        return lastIndex;
    }
}
