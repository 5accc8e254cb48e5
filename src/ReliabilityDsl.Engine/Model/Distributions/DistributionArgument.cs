namespace ReliabilityDsl.Engine;

/// <summary>The name, the unit and the allowed range of one argument of a family of distributions.</summary>
/// <param name="Name">The name in a model.</param>
/// <param name="TimeExponent">The power of time in its unit: 1 for a time, −1 for a rate, and 0 for a number.</param>
/// <param name="MinSign">The lowest sign that its value may have.</param>
internal sealed record DistributionArgument(string Name, int TimeExponent, int MinSign)
{
    /// <summary>Sums, ratios and squares of values between these bounds stay within the range of a double.</summary>
    public const double MinMagnitude = 1e-100, MaxMagnitude = 1e100;

    public static DistributionArgument Mean { get; } = PositiveTime("mean");

    public static DistributionArgument Rate { get; } = new("rate", TimeExponent: -1, MinSign: 1);

    public static DistributionArgument Shape { get; } = PositiveNumber("shape");

    public static DistributionArgument Scale { get; } = PositiveTime("scale");

    public static DistributionArgument Min { get; } = NonNegativeTime("min");

    public static DistributionArgument Max { get; } = PositiveTime("max");

    public static DistributionArgument PositiveTime(string name) => new(name, TimeExponent: 1, MinSign: 1);

    public static DistributionArgument NonNegativeTime(string name) => new(name, TimeExponent: 1, MinSign: 0);

    public static DistributionArgument PositiveNumber(string name) => new(name, TimeExponent: 0, MinSign: 1);

    public static DistributionArgument AnyNumber(string name) => new(name, TimeExponent: 0, MinSign: -1);

    /// <exception cref="ModelException">The value is out of range.</exception>
    public void Validate(Rational value)
    {
        if (value.Sign < MinSign)
        {
            var range = MinSign == 0 ? "zero or more" : "above zero";
            throw new ModelException($"{Name} must be {range}, but it is {value}", Name);
        }

        if (!value.IsZero && Math.Abs(value.ToDouble()) is < MinMagnitude or > MaxMagnitude)
        {
            throw new ModelException($"{Name} must lie between 1e-100 and 1e100", Name);
        }
    }
}
