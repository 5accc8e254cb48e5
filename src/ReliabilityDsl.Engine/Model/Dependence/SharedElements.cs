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

/// <summary>An event on which components can change state. It has an interval, a condition or a schedule.</summary>
/// <param name="Name">The name under which results are reported.</param>
/// <param name="Interval">The time between two occurrences.</param>
/// <param name="Condition">The event occurs each time that this condition becomes true.</param>
internal sealed record SharedEvent(string Name, Distribution? Interval, StateExpression? Condition)
{
    /// <summary>The fixed times of an <c>every</c> event.</summary>
    public PeriodicSchedule? Schedule { get; init; }

    /// <summary>Whether its times are known in advance. It then links nothing, and can be in many groups.</summary>
    public bool IsDeterministic =>
        Schedule is not null || Condition is { Components: [], Storages: [], Calendars: not [] };
}

/// <summary>The parts of a model that are no components, each kind in the order of declaration.</summary>
internal sealed record SharedElements(RepairCrew[] Crews, SpareStock[] Stocks, SharedEvent[] Events)
{
    public static SharedElements None { get; } = new([], [], []);

    public SharedCalendar[] Calendars { get; init; } = [];

    public SharedStorage[] Storages { get; init; } = [];

    /// <summary>Whether there is a calendar or an <c>every</c> event, so that the model changes with time.</summary>
    public bool IsScheduled => Calendars.Length > 0 || Array.Exists(Events, shared => shared.Schedule is not null);

    /// <summary>The names of all elements, as results show them.</summary>
    public string[] Names =>
    [
        .. Crews.Select(crew => crew.Name),
        .. Stocks.Select(stock => stock.Name),
        .. Events.Select(shared => shared.Name),
        .. Calendars.Select(calendar => calendar.Name),
        .. Storages.Select(storage => storage.Name),
    ];

    public IEnumerable<Quantity> Quantities => Stocks.Select(stock => stock.LeadTime)
        .Concat(Events.Select(shared => shared.Interval).OfType<Distribution>())
        .SelectMany(time => time.Arguments.Select(argument => argument.Value))
        .Concat(Events.SelectMany(shared => shared.Condition?.Quantities ?? []))
        .Concat(Events.SelectMany(each => new[] { each.Schedule?.Period, each.Schedule?.First }).OfType<Quantity>())
        .Concat(Calendars.SelectMany(calendar => calendar.Formulas))
        .Concat(Storages.SelectMany(storage => new[] { storage.Capacity, storage.Start }));

    /// <summary>The same with each quantity replaced.</summary>
    /// <exception cref="ModelException">A time or an argument of a distribution is then out of range.</exception>
    public SharedElements Map(Func<Quantity, Quantity> map) => new(
        Crews,
        Array.ConvertAll(Stocks, stock => stock with { LeadTime = stock.LeadTime.Map(map) }),
        Array.ConvertAll(Events, shared => shared with
        {
            Interval = shared.Interval?.Map(map),
            Condition = shared.Condition?.MapQuantities(map),
            Schedule = shared.Schedule?.Map(map),
        }))
    {
        Calendars = Array.ConvertAll(Calendars, calendar => calendar.Map(map)),
        Storages = Array.ConvertAll(Storages, storage => storage.Map(map)),
    };
}
