using ReliabilityDsl.Engine;

namespace ReliabilityDsl;

/// <summary>
/// Spare parts that components share, for <see cref="Component.Using"/>. One part is ordered for each request.
/// Components share a stock by using the same object. It is immutable.
/// </summary>
/// <param name="name">The name under which results are reported.</param>
/// <param name="size">The number of parts at time 0, which may be 0.</param>
/// <param name="leadTime">The time from an order until its delivery.</param>
public sealed class Stock(string name, int size, Distribution leadTime)
{
    internal SpareStock Definition { get; } = new(
        ArgumentChecks.NonEmptyName(name),
        size >= 0 ? size : throw new ModelException($"the stock {name} cannot start with {size} parts"),
        leadTime ?? throw new ArgumentNullException(nameof(leadTime)));
}
