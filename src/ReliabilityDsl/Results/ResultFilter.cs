namespace ReliabilityDsl;

/// <summary>The keys by which a caller looks a row up. A null key matches any.</summary>
internal sealed record ResultFilter(
    Measure Measure, string? Component, string? State, string? Versus, string? Parameter, Rational? Level, Rational? Time)
{
    public static ResultFilter FromResult(Result row) => new(row.Measure, row.Component, row.State, row.Versus, row.Parameter, row.Level, row.Time);

    public bool Matches(Result row) => row.Measure == Measure
        && Same(Component, row.Component) && Same(State, row.State) && Same(Versus, row.Versus) && Same(Parameter, row.Parameter)
        && Same(Level, row.Level) && Same(Time, row.Time);

    /// <exception cref="KeyNotFoundException">No row matches, or several do.</exception>
    public TRow Single<TRow>(IEnumerable<TRow> rows, Func<TRow, Result> keysOf) =>
        rows.Where(row => Matches(keysOf(row))).Take(2).ToList() switch
        {
            [var only] => only,
            [] => throw new KeyNotFoundException($"There is no row of {this}."),
            _ => throw new KeyNotFoundException($"There are several rows of {this}; give more keys."),
        };

    public override string ToString() => Measure + Part("component", Component) + Part("state", State) + Part("versus", Versus)
        + Part("parameter", Parameter) + Part("level", Level) + Part("time", Time);

    private static string Part(string key, object? value) => value is null ? "" : $", {key} {value}";

    private static bool Same(string? wanted, string? actual) => wanted is null || wanted == actual;

    // A caller who writes 10.0 / 3 means the level 10/3.
    private static bool Same(Rational? wanted, Rational? actual) =>
        wanted is not { } number || (actual is { } other && number.ToDouble() == other.ToDouble());
}
