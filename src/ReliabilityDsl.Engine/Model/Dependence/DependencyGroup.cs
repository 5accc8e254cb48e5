namespace ReliabilityDsl.Engine;

/// <summary>
/// Components that share one stochastic process, because speeds, conditions, events, crews, stocks or storages link
/// them. Different groups are independent of each other. Each array holds indices in ascending order. Calendars and
/// deterministic events link no components, so each of them can be in several groups.
/// </summary>
internal sealed record DependencyGroup(int[] Components, int[] Crews, int[] Stocks, int[] Events)
{
    /// <summary>The calendars that its speeds and conditions read.</summary>
    public int[] Calendars { get; init; } = [];

    /// <summary>The storages that its members supply or drain, or that its speeds and conditions read.</summary>
    public int[] Storages { get; init; } = [];

    /// <summary>
    /// Finds the connected components of the graph of links, by union-find. A component with no interactions that
    /// nothing reads is in no group: it has a process of its own.
    /// </summary>
    public static DependencyGroup[] FindAll(Component[] components, SharedElements shared)
    {
        if (!Array.Exists(components, component => component.Type.Interactions is not null) && shared.Storages is [])
        {
            return [];
        }

        var firstCrew = components.Length;
        var firstStock = firstCrew + shared.Crews.Length;
        var firstEvent = firstStock + shared.Stocks.Length;
        var firstStorage = firstEvent + shared.Events.Length;
        int[] parent = [.. Enumerable.Range(0, firstStorage + shared.Storages.Length)];
        int Find(int node)
        {
            while (parent[node] != node)
            {
                node = parent[node] = parent[parent[node]];
            }

            return node;
        }

        IEnumerable<int> NodesReadBy(StateExpression? expression) =>
            expression?.Components.Concat(expression.Storages.Select(storage => firstStorage + storage)) ?? [];

        IEnumerable<int> LinksOf(ComponentInteractions own) => own.Clocks
            .SelectMany(clock => new[] { firstCrew + clock.Crew, firstStock + clock.Stock })
            .Concat(own.ImmediateTransitions.Select(transition => firstEvent + transition.Event))
            .OfType<int>()
            .Where(link => link < firstEvent || !shared.Events[link - firstEvent].IsDeterministic)
            .Concat(own.Expressions.SelectMany(NodesReadBy));

        var dependent = Enumerable.Range(0, components.Length).Where(i => components[i].Type.Interactions is not null);
        var usedEvents = new HashSet<int>();
        foreach (var component in dependent)
        {
            foreach (var link in LinksOf(components[component].Type.Interactions!))
            {
                parent[Find(link)] = Find(component);
                if (link >= firstEvent && link < firstStorage && usedEvents.Add(link))
                {
                    foreach (var read in NodesReadBy(shared.Events[link - firstEvent].Condition))
                    {
                        parent[Find(read)] = Find(component);
                    }
                }
            }
        }

        var firstStorageVariable = components.Length + shared.Calendars.Length;
        foreach (var (index, storage) in shared.Storages.Index())
        {
            var others = Within(storage.Variables, firstStorageVariable, int.MaxValue).Select(i => firstStorage + i);
            foreach (var read in Within(storage.Variables, 0, components.Length).Concat(others))
            {
                parent[Find(read)] = Find(firstStorage + index);
            }
        }

        var roots = dependent.Concat(Enumerable.Range(firstStorage, shared.Storages.Length)).Select(Find).ToHashSet();
        static int[] Within(IEnumerable<int> nodes, int first, int end) =>
            [.. nodes.Where(node => node >= first && node < end).Select(node => node - first)];
        return
        [
            .. from nodes in Enumerable.Range(0, parent.Length).GroupBy(Find)
               where roots.Contains(nodes.Key) && nodes.First() < components.Length
               select new DependencyGroup(
                   Within(nodes, 0, firstCrew),
                   Within(nodes, firstCrew, firstStock),
                   Within(nodes, firstStock, firstEvent),
                   Within(nodes, firstEvent, firstStorage))
               {
                   Storages = Within(nodes, firstStorage, parent.Length),
               }.WithInputs(components, shared),
        ];
    }

    // Adds what the group reads but is not linked by.
    private DependencyGroup WithInputs(Component[] components, SharedElements shared)
    {
        if (!shared.IsScheduled && shared.Storages.Length == 0)
        {
            return this;
        }

        var members = Components.Select(i => components[i].Type.Interactions).OfType<ComponentInteractions>().ToList();
        var triggers = members.SelectMany(own => own.ImmediateTransitions).Select(transition => transition.Event);
        int[] events = [.. triggers.OfType<int>().Distinct().Order()];
        var expressions = members.SelectMany(own => own.Expressions)
            .Concat(events.Select(index => shared.Events[index].Condition).OfType<StateExpression>())
            .ToList();
        return this with
        {
            Events = events,
            Calendars = [.. expressions.SelectMany(expression => expression.Calendars).Distinct().Order()],

        };
    }
}
