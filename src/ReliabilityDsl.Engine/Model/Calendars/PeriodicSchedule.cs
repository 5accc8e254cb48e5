namespace ReliabilityDsl.Engine;

/// <summary>The times of an <c>every</c> event: first, first + period, first + 2 × period, and so on.</summary>
/// <param name="period">The time between two occurrences, which is above zero.</param>
/// <param name="first">The time of the first occurrence. It can be 0, and it can be longer than the period.</param>
internal sealed class PeriodicSchedule(Quantity period, Quantity first)
{
    public Quantity Period { get; } = period.Value.Sign > 0
        ? period
        : throw new ModelException($"the period of an event must be above zero, but is {period.Value}");

    public Quantity First { get; } = first.Value.Sign >= 0
        ? first
        : throw new ModelException($"the first time of an event must be zero or more, but is {first.Value}");

    /// <exception cref="ModelException">A time is then out of range.</exception>
    public PeriodicSchedule Map(Func<Quantity, Quantity> map) => new(map(Period), map(First));
}
