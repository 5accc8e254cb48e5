using ReliabilityDsl.Analyses;

namespace ReliabilityDsl.Shards;

/// <summary>A <see cref="SweepPointResult"/>.</summary>
internal sealed record StoredPoint(int Point, StoredRow[] Rows, StoredNote[] Notes, StoredRefusal[] Refusals)
{
    public static StoredPoint Of(SweepPointResult point) => new(
        point.Point,
        Array.ConvertAll(point.Rows, StoredRow.Of),
        Array.ConvertAll(point.Notes, StoredNote.Of),
        Array.ConvertAll(point.NotApplicable, refusal => new StoredRefusal(refusal.Measure, StoredNote.Of(refusal.Why))));

    public SweepPointResult ToPoint(SweepGrid points)
    {
        var set = points.ParameterValuesAt(Point);
        return new(
            Point,
            Array.ConvertAll(Rows, row => row.ToRow(set)),
            Array.ConvertAll(Notes, note => note.ToNote()),
            Array.ConvertAll(Refusals, refusal => (refusal.Measure, refusal.Why.ToNote())));
    }
}

internal sealed record StoredNote(Severity Severity, string Message, string? File = null)
{
    public static StoredNote Of(Diagnostic note) => new(note.Severity, note.Message, Path.GetFileName(note.File));

    public Diagnostic ToNote() => new(Severity, Message, File);
}

internal sealed record StoredRefusal(Measure Measure, StoredNote Why);

/// <summary>A <see cref="SweptResult"/>. Unlike the JSON of an answer, it keeps levels and times exact.</summary>
internal sealed record StoredRow(Measure Measure, double Value, Method Method)
{
    public string? Component { get; init; }

    public string? State { get; init; }

    public string? Versus { get; init; }

    public string? Parameter { get; init; }

    public Rational? Level { get; init; }

    public Rational? Time { get; init; }

    public int? Order { get; init; }

    public StoredEntry[]? Vector { get; init; }

    public double? Error { get; init; }

    public double? Stderr { get; init; }

    public bool? Bound { get; init; }

    public Rational? Exact { get; init; }

    public double? Probability { get; init; }

    public string? Note { get; init; }

    public bool? TableOnly { get; init; }

    public static StoredRow Of(SweptResult swept)
    {
        var row = swept.Result;
        return new(row.Measure, row.Value, row.Method)
        {
            Component = row.Component,
            State = row.State,
            Versus = row.Versus,
            Parameter = row.Parameter,
            Level = row.Level,
            Time = row.Time,
            Order = row.Order,
            Vector = row.Vector?.Select(entry => new StoredEntry(entry.Component, entry.Value)).ToArray(),
            Error = row.Error,
            Stderr = row.StandardError,
            Bound = row.IsBound ? true : null,
            Exact = row.Exact,
            Probability = row.Probability,
            Note = row.Note,
            TableOnly = swept.IsExported ? null : true,
        };
    }

    public SweptResult ToRow(IReadOnlyDictionary<string, Rational> set)
    {
        var row = new Result(Measure, Value, Method)
        {
            Component = Component,
            State = State,
            Versus = Versus,
            Parameter = Parameter,
            Level = Level,
            Time = Time,
            Order = Order,
            Vector = Vector?.Select(entry => (entry.Component, entry.Value)).ToArray(),
            Error = Error,
            StandardError = Stderr,
            IsBound = Bound == true,
            Exact = Exact,
            Probability = Probability,
            Note = Note,
        };
        return new SweptResult(set, row) { IsExported = TableOnly != true };
    }
}

internal sealed record StoredEntry(string Component, Rational Value);
