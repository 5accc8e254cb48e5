namespace ReliabilityDsl;

/// <summary>
/// The keys by which a caller looks up a result. A key that is null matches every value, except that a quantile is
/// found only if it is asked for. The further statistics of an uncertainty analysis are never found.
/// </summary>
internal sealed record ResultFilter(
    Measure Measure,
    string? Component = null,
    string? State = null,
    string? Versus = null,
    string? Parameter = null,
    Rational? Level = null,
    Rational? Time = null,
    Period? Period = null,
    Rational? Quantile = null)
{
    public static ResultFilter FromResult(Result row) => new(
        row.Measure, row.Component, row.State, row.Versus, row.Parameter, row.Level, row.Time, row.Period,
        row.Quantile);

    public bool Matches(Result row) => row.Measure == Measure
        && KeyMatches(Component, row.Component)
        && KeyMatches(State, row.State)
        && KeyMatches(Versus, row.Versus)
        && KeyMatches(Parameter, row.Parameter)
        && KeyMatches(Level, row.Level)
        && KeyMatches(Time, row.Time)
        && KeyMatches(Period?.From, row.Period?.From)
        && KeyMatches(Period?.To, row.Period?.To)
        && Quantile?.ToDouble() == row.Quantile?.ToDouble()
        && row.Statistic is null;

    /// <exception cref="KeyNotFoundException">No row matches, or several rows match.</exception>
    public TRow FindSingle<TRow>(IEnumerable<TRow> rows, Func<TRow, Result> resultOf) =>
        rows.Where(row => Matches(resultOf(row))).Take(2).ToList() switch
        {
            [var only] => only,
            [] => throw new KeyNotFoundException($"There is no row of {this}."),
            _ => throw new KeyNotFoundException($"There are several rows of {this}; give more keys."),
        };

    public override string ToString() => Measure
        + Describe("component", Component) + Describe("state", State) + Describe("versus", Versus)
        + Describe("parameter", Parameter) + Describe("level", Level) + Describe("time", Time)
        + Describe("period", Period) + Describe("quantile", Quantile);

    private static string Describe(string key, object? value) => value is null ? "" : $", {key} {value}";

    private static bool KeyMatches(string? wanted, string? actual) => wanted is null || wanted == actual;

    // The numbers are compared as doubles, because a caller who writes 10.0 / 3 means 10/3.
    private static bool KeyMatches(Rational? wanted, Rational? actual) =>
        wanted is not { } number || number.ToDouble() == actual?.ToDouble();
}
