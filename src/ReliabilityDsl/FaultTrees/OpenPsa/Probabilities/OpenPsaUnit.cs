namespace ReliabilityDsl.FaultTrees;

/// <summary>A unit of time or of rate in an Open-PSA file.</summary>
/// <param name="Name">The name in the file, such as <c>years-1</c>.</param>
/// <param name="Dimension">The power of time: <see cref="Time"/> or <see cref="Rate"/>.</param>
/// <param name="Hours">The length of the time unit, or of the period of the rate, in hours.</param>
internal sealed record OpenPsaUnit(string Name, int Dimension, ScalarTerm Hours)
{
    public const int Time = 1;
    public const int Rate = -1;

    public static ScalarTerm HoursPerYear { get; } = ScalarTerm.Constant(8760);

    /// <summary>One FIT is one failure in this many hours.</summary>
    public static ScalarTerm FitHours { get; } = ScalarTerm.Constant(1_000_000_000);

    public bool IsHourly => Hours == ScalarTerm.One;

    /// <summary>Returns null for the units that are plain numbers, such as <c>demands</c>.</summary>
    public static OpenPsaUnit? FromName(string? name) => name switch
    {
        "hours" => new(name, Time, ScalarTerm.One),
        "hours-1" => new(name, Rate, ScalarTerm.One),
        "years" => new(name, Time, HoursPerYear),
        "years-1" => new(name, Rate, HoursPerYear),
        "fit" => new(name, Rate, FitHours),
        _ => null,
    };

    public TimeFunction ToHours(TimeFunction value) => Dimension == Time ? value * Hours : value / Hours;

    public TimeFunction FromHours(TimeFunction value) => Dimension == Time ? value / Hours : value * Hours;
}
