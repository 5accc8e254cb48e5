namespace ReliabilityDsl.FaultTrees;

/// <summary>A unit of time or of rate.</summary>
/// <param name="Name">As the format writes it.</param>
/// <param name="Dimension">1 for a time, −1 for a rate.</param>
/// <param name="Span">The hours that it counts in, or counts per.</param>
internal sealed record TimeScale(string Name, int Dimension, Term Span)
{
    public const int Time = 1, Rate = -1;

    public static Term Year { get; } = Term.Of(8760);

    private static Term Billion { get; } = Term.Of(1_000_000_000);

    public bool IsHourly => Span == Term.One;

    /// <summary>Null for a plain number.</summary>
    public static TimeScale? Named(string? name) => name switch
    {
        "hours" => new(name, Time, Term.One),
        "hours-1" => new(name, Rate, Term.One),
        "years" => new(name, Time, Year),
        "years-1" => new(name, Rate, Year),
        "fit" => new(name, Rate, Billion),
        _ => null,
    };

    public Course ToHours(Course written) => Dimension == Time ? written * Span : written / Span;

    public Course FromHours(Course hourly) => Dimension == Time ? hourly / Span : hourly * Span;
}
