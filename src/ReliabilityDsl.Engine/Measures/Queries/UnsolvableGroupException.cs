namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// A dependency group has no exact solution within the limits, so it must be simulated. The message says which group,
/// and why.
/// </summary>
internal sealed class UnsolvableGroupException(MultistateSystem system, DependencyGroup group, string reason)
    : LimitException($"{DependentComponents.Describe(system, group)} cannot be computed exactly: {reason}")
{
    public DependencyGroup Group { get; } = group;

    /// <summary>The part of the message that says why.</summary>
    public string Reason { get; } = reason;
}
