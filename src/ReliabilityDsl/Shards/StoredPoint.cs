using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Shards;

/// <summary>The stored form of a <see cref="SweepPointResult"/>.</summary>
internal sealed record StoredPoint(
    int Point, StoredRow[] Rows, StoredNote[] Notes, StoredInapplicableMeasure[] Refusals)
{
    public static StoredPoint From(SweepPointResult point) => new(
        point.Point,
        [.. point.Rows.Indices.Select(row => StoredRow.From(point.Rows.Table, row))],
        Array.ConvertAll(point.Notes, StoredNote.From),
        Array.ConvertAll(point.NotApplicable, inapplicable =>
            new StoredInapplicableMeasure(inapplicable.Measure, StoredNote.From(inapplicable.Why))));

    /// <summary>Adds the rows to a table that all points share, and returns the point.</summary>
    public SweepPointResult ToPoint(ResultTable table)
    {
        var rows = new RowRange(table, table.Count, Rows.Length);
        Array.ForEach(Rows, row => row.AddTo(table));
        return new(
            Point,
            rows,
            Array.ConvertAll(Notes, note => note.ToNote()),
            Array.ConvertAll(Refusals, inapplicable => (inapplicable.Measure, inapplicable.Why.ToNote())));
    }
}

/// <summary>The stored form of a <see cref="Diagnostic"/>.</summary>
internal sealed record StoredNote(Severity Severity, string Message, string? File = null)
{
    public static StoredNote From(Diagnostic note) => new(note.Severity, note.Message, Path.GetFileName(note.File));

    public Diagnostic ToNote() => new(Severity, Message, File);
}

/// <summary>A measure that does not apply at a point of a sweep, and the reason.</summary>
internal sealed record StoredInapplicableMeasure(Measure Measure, StoredNote Why);

/// <summary>A row of a sweep. Unlike the JSON output, it keeps levels and times exact.</summary>
internal sealed record StoredRow(Measure Measure, double Value, Method Method)
{
    public string? Component { get; init; }

    public string? State { get; init; }

    public string? Versus { get; init; }

    public string? Parameter { get; init; }

    public Rational? Level { get; init; }

    public Rational? Time { get; init; }

    public StoredPeriod? Period { get; init; }

    public Rational? Quantile { get; init; }

    public int? Order { get; init; }

    public StoredEntry[]? Vector { get; init; }

    public double? Error { get; init; }

    public double? Stderr { get; init; }

    public bool? Bound { get; init; }

    public Rational? Exact { get; init; }

    public double? Probability { get; init; }

    public string? Note { get; init; }

    public bool? TableOnly { get; init; }

    public static StoredRow From(ResultTable table, int index)
    {
        var row = table[index];
        return new(row.Measure, row.Value, row.Method)
        {
            Component = row.Component,
            State = row.State,
            Versus = row.Versus,
            Parameter = row.Parameter,
            Level = row.Level,
            Time = row.Time,
            Period = row.Period is { } period ? StoredPeriod.FromPeriod(period) : null,
            Quantile = row.Quantile,
            Order = row.Order,
            Vector = row.Vector?.Select(entry => new StoredEntry(entry.Component, entry.Value)).ToArray(),
            Error = row.Error,
            Stderr = row.StandardError,
            Bound = row.IsBound ? true : null,
            Exact = row.Exact,
            Probability = row.Probability,
            Note = row.Note,
            TableOnly = table.IsTextOnly[index] ? true : null,
        };
    }

    public void AddTo(ResultTable table)
    {
        var row = new Result(Measure, Value, Method)
        {
            Component = Component,
            State = State,
            Versus = Versus,
            Parameter = Parameter,
            Level = Level,
            Time = Time,
            Period = Period?.ToPeriod(),
            Quantile = Quantile,
            Order = Order,
            Vector = Vector?.Select(entry => (entry.Component, entry.Value)).ToArray(),
            Error = Error,
            StandardError = Stderr,
            IsBound = Bound == true,
            Exact = Exact,
            Probability = Probability,
            Note = Note,
        };
        table.Add(row);
        if (TableOnly == true)
        {
            table.IsTextOnly[table.Count - 1] = true;
        }
    }
}

/// <summary>The value of one component in a state vector.</summary>
internal sealed record StoredEntry(string Component, Rational Value);
