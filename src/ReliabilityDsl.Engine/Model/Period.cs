namespace ReliabilityDsl;

/// <summary>
/// The time interval (From, To] over which results are averaged. Times are in the model's time unit, and the model
/// starts at time 0. This type is immutable.
/// </summary>
/// <param name="From">The start of the period. A transition at exactly this time is not in the period.</param>
/// <param name="To">The end of the period. A transition at exactly this time is in the period.</param>
public readonly record struct Period(Rational From, Rational To)
{
    /// <summary>The time from the start of the period to its end.</summary>
    public Rational Length => To - From;

    /// <summary>Divides the period into consecutive periods of this length. The last one may be shorter.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The step is not above zero.</exception>
    public IEnumerable<Period> Split(Rational step)
    {
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(step, Rational.Zero);
        return ListSteps(From, To, step);
    }

    /// <summary>Returns the period as <c>FROM:TO</c>, which is its form on the command line.</summary>
    public override string ToString() => $"{From}:{To}";

    private static IEnumerable<Period> ListSteps(Rational from, Rational to, Rational step)
    {
        for (var start = from; start < to; start += step)
        {
            yield return new Period(start, Rational.Min(start + step, to));
        }
    }
}
