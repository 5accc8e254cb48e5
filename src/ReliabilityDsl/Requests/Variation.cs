using ReliabilityDsl.Loading;

namespace ReliabilityDsl;

/// <summary>The values that a sweep gives one <c>param</c>. Times are in the model's time unit. Immutable.</summary>
public sealed class Variation
{
    /// <summary>These values, in this order. One that is repeated is taken once.</summary>
    public Variation(string parameter, params IEnumerable<Rational> values)
    {
        ArgumentException.ThrowIfNullOrEmpty(parameter);
        ArgumentNullException.ThrowIfNull(values);
        (Parameter, Values) = (parameter, [.. values.Distinct()]);
        ArgumentOutOfRangeException.ThrowIfZero(Values.Count, nameof(values));
    }

    /// <summary>The name of the <c>param</c>.</summary>
    public string Parameter { get; }

    /// <summary>Its values; there is at least one.</summary>
    public IReadOnlyList<Rational> Values { get; }

    /// <summary>Values at even steps. They are exact, so the end is among them if a whole number of steps reaches it.</summary>
    public static Variation Range(string parameter, Rational from, Rational to, Rational step)
    {
        var values = new List<Rational>();
        ConstantParser.AddRange(values, $"{from}:{to}:{step}", from, to, step);
        return new Variation(parameter, values);
    }
}
