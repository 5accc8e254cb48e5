using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// People or tools that components share, for <see cref="Component.Using"/>. Components share a crew by using the same
/// object. It is immutable.
/// </summary>
/// <param name="name">The name under which results are reported.</param>
/// <param name="size">The number of members, which is at least 1.</param>
public sealed class Crew(string name, int size)
{
    internal RepairCrew Definition { get; } = new(
        ArgumentChecks.NonEmptyName(name),
        size >= 1 ? size : throw new ModelException($"the crew {name} needs at least one member, but has {size}"));
}
