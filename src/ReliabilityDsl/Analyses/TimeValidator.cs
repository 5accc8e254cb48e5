using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Analyses;

/// <summary>Rejects the time points, periods and quantiles of a query that have no meaning.</summary>
internal static class TimeValidator
{
    public static TimeSpecification Validate(TimeSpecification when)
    {
        if (when.ToTimeList() is [var first, ..] times)
        {
            RequireTimes(first, times[^1]);
        }

        foreach (var period in when.Periods)
        {
            if (period.Length.Sign <= 0)
            {
                throw new RequestException($"the period {period} must end after it starts");
            }

            RequireTimes(period.From, period.To);
            if (period.From.ToDouble() == period.To.ToDouble())
            {
                throw new LimitException($"the period {period} is too short for double precision; ask for a time");
            }
        }

        return when;
    }

    /// <summary>Returns the distinct quantiles in ascending order.</summary>
    public static Rational[] ValidateQuantiles(Query query)
    {
        if (query.Quantiles.Count == 0)
        {
            return [];
        }

        if (query.Periods.Count == 0)
        {
            throw new RequestException("quantiles describe the results of a period; give one with --over");
        }

        return query.Measures.Count == 0 || query.Measures.Any(measure => measure.HasQuantiles)
            ? ValidateQuantiles(query.Quantiles)
            : throw new RequestException(
                "none of these measures has quantiles; name a measure of the system, such as mean or down-time");
    }

    /// <inheritdoc cref="ValidateQuantiles(Query)"/>
    public static Rational[] ValidateQuantiles(IReadOnlyList<Rational> quantiles)
    {
        foreach (var quantile in quantiles.Where(quantile => quantile.Sign <= 0 || quantile >= 1))
        {
            throw new RequestException(
                $"a quantile must be above 0 and below 1, but one is {quantile}; write 0.9 for 90%");
        }

        return [.. quantiles.Distinct().Order()];
    }

    private static void RequireTimes(Rational earliest, Rational latest)
    {
        if (earliest.Sign < 0)
        {
            throw new RequestException($"a time cannot be negative, but one is {earliest}");
        }

        if (double.IsInfinity(latest.ToDouble()))
        {
            throw new LimitException($"the time {latest} exceeds the limit of 1e308");
        }
    }
}
