namespace ReliabilityDsl.Engine;

/// <summary>
/// Components that share one stochastic process, because speeds, conditions, events, crews or stocks link them.
/// Different groups are independent of each other. Each array holds indices in ascending order.
/// </summary>
internal sealed record DependencyGroup(int[] Components, int[] Crews, int[] Stocks, int[] Events)
{
    /// <summary>
    /// Finds the connected components of the graph of links, by union-find. A component with no interactions that
    /// nothing reads is in no group: it has a process of its own.
    /// </summary>
    public static DependencyGroup[] FindAll(Component[] components, SharedElements shared)
    {
        if (!Array.Exists(components, component => component.Type.Interactions is not null))
        {
            return [];
        }

        var firstCrew = components.Length;
        var firstStock = firstCrew + shared.Crews.Length;
        var firstEvent = firstStock + shared.Stocks.Length;
        int[] parent = [.. Enumerable.Range(0, firstEvent + shared.Events.Length)];
        int Find(int node)
        {
            while (parent[node] != node)
            {
                node = parent[node] = parent[parent[node]];
            }

            return node;
        }

        IEnumerable<int> LinksOf(ComponentInteractions own) => own.Clocks
            .SelectMany(clock => new[] { firstCrew + clock.Crew, firstStock + clock.Stock })
            .Concat(own.ImmediateTransitions.Select(transition => firstEvent + transition.Event))
            .OfType<int>()
            .Concat(own.Expressions.SelectMany(expression => expression.Components));

        var dependent = Enumerable.Range(0, components.Length).Where(i => components[i].Type.Interactions is not null);
        var usedEvents = new HashSet<int>();
        foreach (var component in dependent)
        {
            foreach (var link in LinksOf(components[component].Type.Interactions!))
            {
                parent[Find(link)] = Find(component);
                if (link >= firstEvent && usedEvents.Add(link))
                {
                    foreach (var read in shared.Events[link - firstEvent].Condition?.Components ?? [])
                    {
                        parent[Find(read)] = Find(component);
                    }
                }
            }
        }

        var roots = dependent.Select(Find).ToHashSet();
        static int[] Within(IEnumerable<int> nodes, int first, int end) =>
            [.. nodes.Where(node => node >= first && node < end).Select(node => node - first)];
        return
        [
            .. from nodes in Enumerable.Range(0, parent.Length).GroupBy(Find)
               where roots.Contains(nodes.Key)
               select new DependencyGroup(
                   Within(nodes, 0, firstCrew),
                   Within(nodes, firstCrew, firstStock),
                   Within(nodes, firstStock, firstEvent),
                   Within(nodes, firstEvent, parent.Length)),
        ];
    }
}
