using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Output.Layouts;

/// <summary>The time point or the period of a result. Both are null in the steady state.</summary>
internal readonly record struct TimeKey(Rational? Time, Period? Period)
{
    public bool IsEmpty => Time is null && Period is null;

    /// <summary>Sorts periods by their start, and then by their end.</summary>
    public (Rational?, Rational?) SortKey => (Time ?? Period?.From, Period?.To);

    public static TimeKey Of(Result row) => new(row.Time, row.Period);

    /// <summary>Returns a phrase such as "at 5 hours" or "from 0 to 10 hours".</summary>
    public string Describe(string? timeUnit) => Period is { } period
        ? $"from {NumberFormat.Format(period.From)} to {NumberFormat.Time(period.To, timeUnit)}"
        : $"at {NumberFormat.Time(Time!.Value, timeUnit)}";

    /// <summary>Returns the text of a table cell, such as "5" or "0 to 10".</summary>
    public override string ToString() => this switch
    {
        { Period: { } period } => $"{NumberFormat.Format(period.From)} to {NumberFormat.Format(period.To)}",
        { Time: { } time } => NumberFormat.Format(time),
        _ => "",
    };
}
