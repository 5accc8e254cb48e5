using ReliabilityDsl.Loading;

namespace ReliabilityDsl;

/// <summary>
/// The values that one parameter takes in a sweep. Times are in the model's time unit. This type is immutable.
/// </summary>
public sealed class Variation
{
    /// <summary>Creates a variation with these values, in this order. A repeated value is used once.</summary>
    public Variation(string parameter, params IEnumerable<Rational> values)
    {
        ArgumentException.ThrowIfNullOrEmpty(parameter);
        ArgumentNullException.ThrowIfNull(values);
        Parameter = parameter;
        Values = [.. values.Distinct()];
        ArgumentOutOfRangeException.ThrowIfZero(Values.Count, nameof(values));
    }

    /// <summary>The name of the parameter.</summary>
    public string Parameter { get; }

    /// <summary>The values of the parameter. There is at least one.</summary>
    public IReadOnlyList<Rational> Values { get; }

    /// <summary>
    /// Creates a variation with evenly spaced values. The arithmetic is exact, so the end is included if a whole number
    /// of steps reaches it.
    /// </summary>
    public static Variation Range(string parameter, Rational from, Rational to, Rational step)
    {
        var values = new List<Rational>();
        ConstantParser.AddRange(values, $"{from}:{to}:{step}", from, to, step);
        return new Variation(parameter, values);
    }
}
