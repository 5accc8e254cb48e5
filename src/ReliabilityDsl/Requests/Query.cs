namespace ReliabilityDsl;

/// <summary>What to compute. Only that is paid for. An empty list leaves the choice open. Immutable.</summary>
public sealed record Query
{
    /// <summary>Asks for these measures, or with none for a short choice that suits the model.</summary>
    public Query(params Measure[] measures) => Measures = [.. measures ?? throw new ArgumentNullException(nameof(measures))];

    /// <summary>The measures, in the order of their rows.</summary>
    public IReadOnlyList<Measure> Measures { get; init; }

    /// <summary>The levels of demand; by default every value of the system above its lowest.</summary>
    public IReadOnlyList<Rational> Levels { get; init; } = [];

    /// <summary>The components that get rows; by default all. The name of an array stands for its members.</summary>
    public IReadOnlyList<string> Components { get; init; } = [];

    /// <summary>Times of zero or more, in the model's time unit; by default the long run.</summary>
    public IReadOnlyList<Rational> Times { get; init; } = [];

    /// <summary>Two or more components for <see cref="Measure.Joint"/>; by default all pairs.</summary>
    public IReadOnlyList<string> Joint { get; init; } = [];

    /// <summary>How many path, cut or critical vectors to list at each level; by default 1,000, and 20 in an overview.</summary>
    public int? MostVectors { get; init; }

    /// <summary>Whether a jump that stops several units counts for each, in the measures of Hellmich and Berg.</summary>
    public bool CommonCause { get; init; }
}
