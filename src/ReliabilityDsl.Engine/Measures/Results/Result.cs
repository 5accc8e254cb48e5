using System.Globalization;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

/// <summary>
/// One value of one measure, with the keys that identify it. The keys that the measure does not use are null.
/// </summary>
/// <remarks>This type is immutable. Two results are equal if all their properties are equal.</remarks>
public sealed record Result
{
    internal Result(Measure measure, double value, Method method)
    {
        Measure = measure;
        Value = value;
        Method = method;
    }

    /// <summary>The measure that this is a value of.</summary>
    public Measure Measure { get; }

    /// <summary>
    /// The name of the component or unit. For a joint measure, the names of the members are joined by <c>&amp;</c>.
    /// </summary>
    public string? Component { get; internal init; }

    /// <summary>The name of the component's state.</summary>
    public string? State { get; internal init; }

    /// <summary>The name of the state with which <see cref="State"/> is compared.</summary>
    public string? Versus
    {
        get => Details.Versus;
        internal init => Details = Details with { Versus = value };
    }

    /// <summary>The name of the model's parameter, for a sensitivity or a share of the variance.</summary>
    public string? Parameter
    {
        get => Details.Parameter;
        internal init => Details = Details with { Parameter = value };
    }

    /// <summary>The level: the demand with which the state of the system is compared.</summary>
    public Rational? Level
    {
        get => LevelLabel?.Value;
        internal init => LevelLabel = value is { } level ? new NumberLabel(level) : null;
    }

    /// <summary>
    /// The time point. It is null in the steady state, over a period, and for a measure that does not depend on time,
    /// such as the mean time to failure.
    /// </summary>
    public Rational? Time
    {
        get => TimeLabel?.Value;
        internal init => TimeLabel = value is { } time ? new NumberLabel(time) : null;
    }

    /// <summary>The period of which the value is an average or a total.</summary>
    public Period? Period
    {
        get => PeriodLabel is { } label ? new Period(label.From.Value, label.To.Value) : null;
        internal init => PeriodLabel = value is { } period ? new(new(period.From), new(period.To)) : null;
    }

    /// <summary>If the value is a quantile and not a mean, the probability of a result at or below it.</summary>
    public Rational? Quantile
    {
        get => Details.Quantile?.Value;
        internal init => Details = Details with { Quantile = value is { } quantile ? new(quantile) : null };
    }

    /// <summary>In an uncertainty analysis, what the value is, unless it is the mean or a quantile.</summary>
    public Statistic? Statistic
    {
        get => Details.Statistic;
        internal init => Details = Details with { Statistic = value };
    }

    /// <summary>The number of the failure in a signature, or the number of components in the counted vectors.</summary>
    public int? Order
    {
        get => Details.Order;
        internal init => Details = Details with { Order = value };
    }

    /// <summary>The physical values in a path, cut or critical vector, in the order of the components.</summary>
    public IReadOnlyList<(string Component, Rational Value)>? Vector
    {
        get => Details.Vector?.Entries;
        internal init => Details = Details with { Vector = value is null ? null : new VectorLabel(value) };
    }

    /// <summary>The value of the measure. It is NaN if it is undefined (0/0), and it can be infinite.</summary>
    public double Value { get; internal init; }

    /// <summary>The method by which the value was obtained.</summary>
    public Method Method { get; internal init; }

    /// <summary>An estimate of the absolute error of a numerical value.</summary>
    public double? Error { get; internal init; }

    /// <summary>The standard error of a simulated value.</summary>
    public double? StandardError
    {
        get => Details.StandardError;
        internal init => Details = Details with { StandardError = value };
    }

    /// <summary>
    /// Whether <see cref="StandardError"/> is a conservative bound, because the value depends on an event that the runs
    /// observed rarely or never. The true value is then very likely within three times the standard error.
    /// </summary>
    public bool IsBound
    {
        get => Details.IsBound;
        internal init => Details = Details with { IsBound = value };
    }

    /// <summary>
    /// The value as an exact number, for a count or a ratio of counts. A count can be too large for
    /// <see cref="Value"/>.
    /// </summary>
    public Rational? Exact
    {
        get => Details.Exact;
        internal init => Details = Details with { Exact = value };
    }

    /// <summary>
    /// The probability that the components are at or below a cut <see cref="Vector"/>, or at or above a path vector.
    /// </summary>
    public double? Probability
    {
        get => Details.Probability;
        internal init => Details = Details with { Probability = value };
    }

    /// <summary>
    /// For a structural measure, the reason why the answer is no, or a note that the list of vectors is incomplete.
    /// For a simulated value, a warning about what the runs could not observe.
    /// </summary>
    public string? Note
    {
        get => Details.Note;
        internal init => Details = Details with { Note = value };
    }

    /// <summary>The degrees of freedom of <see cref="StandardError"/>.</summary>
    internal int DegreesOfFreedom
    {
        get => Details.DegreesOfFreedom;
        init => Details = Details with { DegreesOfFreedom = value };
    }

    /// <summary>
    /// The third cumulant of a simulated value divided by its second. It is about the change that one more observation
    /// of a rare event would make.
    /// </summary>
    internal double SkewnessScale
    {
        get => Details.SkewnessScale;
        init => Details = Details with { SkewnessScale = value };
    }

    // A caller may hold millions of results, so each is kept small. Many share one label, and most share empty details.
    internal NumberLabel? LevelLabel { get; init; }

    internal NumberLabel? TimeLabel { get; init; }

    internal PeriodLabel? PeriodLabel
    {
        get => Details.Period;
        init => Details = Details with { Period = value };
    }

    internal ResultDetails Details { get; init; } = ResultDetails.Empty;

    /// <summary>
    /// Returns the measure, its keys and its value, such as <c>birnbaum(pump, level 60) = 0.25</c>. The text is meant
    /// for people, and not for parsing.
    /// </summary>
    public override string ToString()
    {
        static string? Key(string name, object? key) =>
            key is null ? null : string.Create(CultureInfo.InvariantCulture, $"{name} {key}");

        string?[] keys =
        [
            Component, State, Key("versus", Versus), Parameter, Key("level", Level), Key("time", Time),
            Key("period", Period), Key("quantile", Quantile), Statistic?.ToString(), Key("order", Order),
            .. Vector?.Select(entry => $"{entry.Component}={entry.Value}") ?? [],
        ];
        var keyList = string.Join(", ", keys.OfType<string>());
        var subject = keyList.Length > 0 ? $"{Measure}({keyList})" : Measure.Name;
        return string.Create(CultureInfo.InvariantCulture, $"{subject} = {Value}{Key(" ±", StandardError)}");
    }
}
