namespace ReliabilityDsl.Engine.Replications;

/// <summary>The limits that every standard error must meet. If both are given, both apply.</summary>
/// <param name="Absolute">The largest standard error, or null.</param>
/// <param name="Relative">The largest ratio of a standard error to the magnitude of its value, or null.</param>
internal sealed record PrecisionGoal(double? Absolute, double? Relative)
{
    /// <summary>Returns the largest acceptable standard error of a value.</summary>
    public double ToleranceFor(double value) =>
        Math.Min(Absolute ?? double.PositiveInfinity, Relative * Math.Abs(value) ?? double.PositiveInfinity);

    public override string ToString() => this switch
    {
        { Relative: null } => FormattableString.Invariant($"a precision of {Absolute}"),
        { Absolute: null } => FormattableString.Invariant($"a relative precision of {Relative}"),
        _ => FormattableString.Invariant($"a precision of {Absolute} with a relative precision of {Relative}"),
    };
}
