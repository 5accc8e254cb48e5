namespace ReliabilityDsl.Engine.Measures;

/// <summary>The properties of a <see cref="Result"/> that most results do not have.</summary>
internal sealed record ResultDetails
{
    public static ResultDetails Empty { get; } = new();

    public string? Versus { get; init; }

    public string? Parameter { get; init; }

    public PeriodLabel? Period { get; init; }

    public NumberLabel? Quantile { get; init; }

    public Statistic? Statistic { get; init; }

    public int? Order { get; init; }

    public VectorLabel? Vector { get; init; }

    public double? StandardError { get; init; }

    public bool IsBound { get; init; }

    public int DegreesOfFreedom { get; init; }

    public double SkewnessScale { get; init; }

    public Rational? Exact { get; init; }

    public double? Probability { get; init; }

    public string? Note { get; init; }
}

/// <summary>A level or a time as the key of a result. Many results share one instance.</summary>
internal sealed class NumberLabel(Rational value)
{
    public Rational Value { get; } = value;

    /// <summary>The nearest double, which JSON and CSV show.</summary>
    public double Rounded { get; } = value.ToDouble();

    public override bool Equals(object? obj) => obj is NumberLabel other && Value == other.Value;

    public override int GetHashCode() => Value.GetHashCode();
}

/// <summary>A period as the key of a result. Many results share one instance.</summary>
internal sealed record PeriodLabel(NumberLabel From, NumberLabel To);

/// <summary>A path, cut or critical vector as the key of a result. Vectors with equal entries are equal.</summary>
internal sealed record VectorLabel(IReadOnlyList<(string Component, Rational Value)> Entries)
{
    public bool Equals(VectorLabel? other) => other is not null && Entries.SequenceEqual(other.Entries);

    public override int GetHashCode() => Entries.Aggregate(0, HashCode.Combine);
}
