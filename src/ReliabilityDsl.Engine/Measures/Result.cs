using System.Globalization;

namespace ReliabilityDsl;

/// <summary>How a value was found.</summary>
public enum Method
{
    /// <summary>Exact, but for the rounding of double precision.</summary>
    Exact,

    /// <summary>By quadrature or a numerical solver; see <see cref="Result.Error"/>.</summary>
    Numerical,

    /// <summary>From random samples; see <see cref="Result.StandardError"/>.</summary>
    Simulated,

    /// <summary>From a closed form.</summary>
    Symbolic,
}

/// <summary>One value of one measure. It has those keys that its measure needs, and the others are null.</summary>
/// <remarks>Immutable. Two rows are equal if all that they hold is.</remarks>
public sealed record Result
{
    internal Result(Measure measure, double value, Method method) => (Measure, Value, Method) = (measure, value, method);

    /// <summary>What is measured.</summary>
    public Measure Measure { get; }

    /// <summary>The component or unit; for a joint measure, the members joined by <c>&amp;</c>.</summary>
    public string? Component { get; internal init; }

    /// <summary>The component's state.</summary>
    public string? State { get; internal init; }

    /// <summary>The state with which <see cref="State"/> is compared.</summary>
    public string? Versus { get => Rare.Versus; internal init => Rare = Rare with { Versus = value }; }

    /// <summary>The model's parameter.</summary>
    public string? Parameter { get => Rare.Parameter; internal init => Rare = Rare with { Parameter = value }; }

    /// <summary>The level of the system's state.</summary>
    public Rational? Level { get => SharedLevel?.Value; internal init => SharedLevel = value is { } key ? new(key) : null; }

    /// <summary>The time; null in the long run, and for a measure that has none, such as the mean time to failure.</summary>
    public Rational? Time { get => SharedTime?.Value; internal init => SharedTime = value is { } key ? new(key) : null; }

    /// <summary>The number of a failure in a signature, or how many components a vector names.</summary>
    public int? Order { get => Rare.Order; internal init => Rare = Rare with { Order = value }; }

    /// <summary>The physical values of a path, cut or critical vector, in the order of the model's components.</summary>
    public IReadOnlyList<(string Component, Rational Value)>? Vector
    {
        get => Rare.Vector?.Entries;
        internal init => Rare = Rare with { Vector = value is null ? null : new(value) };
    }

    /// <summary>The value: NaN where it is undefined (0/0), and possibly infinite.</summary>
    public double Value { get; internal init; }

    /// <summary>How the value was found.</summary>
    public Method Method { get; internal init; }

    /// <summary>An estimate of the absolute error of a numerical value.</summary>
    public double? Error { get; internal init; }

    /// <summary>The standard error of a simulated value.</summary>
    public double? StandardError { get => Rare.StandardError; internal init => Rare = Rare with { StandardError = value }; }

    /// <summary>
    /// Whether a simulated value rests on something that the runs never or hardly saw. <see cref="StandardError"/> is then a cautious
    /// bound: the truth very likely lies within three times it.
    /// </summary>
    public bool IsBound { get => Rare.IsBound; internal init => Rare = Rare with { IsBound = value }; }

    /// <summary>Those of <see cref="StandardError"/>.</summary>
    internal int DegreesOfFreedom { get => Rare.DegreesOfFreedom; init => Rare = Rare with { DegreesOfFreedom = value }; }

    /// <summary>How much one sighting moves a simulated value (its third cumulant over its second), which tells how skewed it is.</summary>
    internal double SkewnessScale { get => Rare.Lump; init => Rare = Rare with { Lump = value }; }

    /// <summary>The value without rounding, for a count or a share of counts. A count may be too large for <see cref="Value"/>.</summary>
    public Rational? Exact { get => Rare.Exact; internal init => Rare = Rare with { Exact = value }; }

    /// <summary>The chance that the components are at or below a cut <see cref="Vector"/>, or at or above a path vector.</summary>
    public double? Probability { get => Rare.Probability; internal init => Rare = Rare with { Probability = value }; }

    /// <summary>For a measure of structure: why the answer is no, or that the list of what was counted is cut short.</summary>
    public string? Note { get => Rare.Note; internal init => Rare = Rare with { Note = value }; }

    // There may be millions of rows, so each stays small: many share one level or time, and most share the empty details.
    internal SharedKey? SharedLevel { get; init; }

    internal SharedKey? SharedTime { get; init; }

    private Details Rare { get; init; } = Details.None;

    /// <summary>The measure, its keys and its value, such as <c>birnbaum(pump, level 60) = 0.25</c>. For people, not for parsing.</summary>
    public override string ToString()
    {
        static string? Key(string name, object? key) => key is null ? null : string.Create(CultureInfo.InvariantCulture, $"{name} {key}");
        string?[] keys =
        [
            Component, State, Key("versus", Versus), Parameter, Key("level", Level), Key("time", Time), Key("order", Order),
            .. Vector?.Select(entry => $"{entry.Component}={entry.Value}") ?? [],
        ];
        var named = string.Join(", ", keys.OfType<string>());
        return string.Create(CultureInfo.InvariantCulture, $"{Measure}{(named.Length > 0 ? $"({named})" : "")} = {Value}")
            + (StandardError is null ? "" : Key(" ±", StandardError));
    }

    /// <summary>The row with the error that a rough estimate of its value shows. One that is not finite has no error to speak of.</summary>
    internal Result WithErrorEstimate(double rough) => this with
    {
        Method = Method.Numerical,
        Error = !double.IsFinite(Value) ? 0
            : double.IsNaN(rough) ? double.PositiveInfinity
            : Math.Abs(Value - rough) + 1e-12 * Math.Abs(Value),
    };

    internal sealed record SharedKey(Rational Value);

    private sealed record VectorKey(IReadOnlyList<(string Component, Rational Value)> Entries)
    {
        public bool Equals(VectorKey? other) => other is not null && Entries.SequenceEqual(other.Entries);

        public override int GetHashCode() => Entries.Aggregate(0, HashCode.Combine);
    }

    private sealed record Details
    {
        public static Details None { get; } = new();

        public string? Versus { get; init; }

        public string? Parameter { get; init; }

        public int? Order { get; init; }

        public VectorKey? Vector { get; init; }

        public double? StandardError { get; init; }

        public bool IsBound { get; init; }

        public int DegreesOfFreedom { get; init; }

        public double Lump { get; init; }

        public Rational? Exact { get; init; }

        public double? Probability { get; init; }

        public string? Note { get; init; }
    }
}
