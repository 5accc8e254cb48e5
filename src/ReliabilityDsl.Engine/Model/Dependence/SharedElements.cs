namespace ReliabilityDsl.Engine;

/// <summary>People or tools that components share, such as a repair crew.</summary>
/// <param name="Name">The name under which results are reported.</param>
/// <param name="Size">The number of members, which is at least 1.</param>
internal sealed record RepairCrew(string Name, int Size);

/// <summary>A stock of spare parts. One part is ordered for each request, which is an (S − 1, S) policy.</summary>
/// <param name="Name">The name under which results are reported.</param>
/// <param name="Size">The number of parts at time 0, which may be 0.</param>
/// <param name="LeadTime">The time from an order until its delivery.</param>
internal sealed record SpareStock(string Name, int Size, Distribution LeadTime);

/// <summary>An event on which components can change state. It has either an interval or a condition.</summary>
/// <param name="Name">The name under which results are reported.</param>
/// <param name="Interval">The time between two occurrences.</param>
/// <param name="Condition">The event occurs each time that this condition becomes true.</param>
internal sealed record SharedEvent(string Name, Distribution? Interval, StateExpression? Condition);

/// <summary>The crews, stocks and events of a model, each in the order of declaration.</summary>
internal sealed record SharedElements(RepairCrew[] Crews, SpareStock[] Stocks, SharedEvent[] Events)
{
    public static SharedElements None { get; } = new([], [], []);

    public IEnumerable<Quantity> Quantities => Stocks.Select(stock => stock.LeadTime)
        .Concat(Events.Select(shared => shared.Interval).OfType<Distribution>())
        .SelectMany(time => time.Arguments.Select(argument => argument.Value))
        .Concat(Events.SelectMany(shared => shared.Condition?.Quantities ?? []));

    /// <summary>The same with each quantity replaced.</summary>
    /// <exception cref="ModelException">An argument of a distribution is then out of range.</exception>
    public SharedElements Map(Func<Quantity, Quantity> map) => new(
        Crews,
        Array.ConvertAll(Stocks, stock => stock with { LeadTime = stock.LeadTime.Map(map) }),
        Array.ConvertAll(Events, shared =>
            new SharedEvent(shared.Name, shared.Interval?.Map(map), shared.Condition?.MapQuantities(map))));
}
