namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>One end of a link, at the time when that link is read.</summary>
/// <param name="Vertex">The vertex.</param>
/// <param name="Position">Its position in a state. It keeps that position while it is in the frontier.</param>
/// <param name="Enters">Whether this is its first link.</param>
/// <param name="LastLink">The index of its last link.</param>
/// <param name="IsTerminal">Whether it is one of the vertices that must be connected.</param>
internal readonly record struct LinkEnd(int Vertex, int Position, bool Enters, int LastLink, bool IsTerminal);

/// <summary>A link of a connectivity gate, as an accumulator reads it.</summary>
/// <param name="From">The end at which a one-way link starts.</param>
/// <param name="To">The other end.</param>
/// <param name="IsTwoWay">Whether the link can also be used from <paramref name="To"/>.</param>
/// <param name="States">For each rank of the link's value, the state of the link.</param>
internal sealed record ConnectivityStep(LinkEnd From, LinkEnd To, bool IsTwoWay, LinkState[] States)
{
    public LinkEnd[] Ends => [From, To];
}

/// <summary>The links of a connectivity gate in the order in which they are read, and its two results.</summary>
/// <param name="Steps">The links.</param>
/// <param name="Root">The vertex that must reach the other terminals.</param>
/// <param name="Disconnected">The handle of the MDD's terminal for a network that is not connected.</param>
/// <param name="Connected">The handle for a connected network.</param>
internal sealed record ConnectivityPlan(ConnectivityStep[] Steps, int Root, int Disconnected, int Connected)
{
    /// <summary>The number of positions in a state.</summary>
    public int Width { get; } = 1 + Steps.Max(step => Math.Max(step.From.Position, step.To.Position));

    /// <summary>The link at which the last terminal vertex enters the frontier, or lies inside the link.</summary>
    public int LastTerminalEntry { get; } = Array.FindLastIndex(Steps, step =>
        step.States[0] == LinkState.CutsOffTerminal
        || Array.Exists(step.Ends, end => end is { Enters: true, IsTerminal: true }));
}

/// <summary>Builds the MDD of the k-terminal connectivity of a network by frontier-based search.</summary>
internal static class ConnectivityConstruction
{
    /// <summary>Returns the MDD, or null if the steps run out.</summary>
    /// <param name="manager">The manager of the operands.</param>
    /// <param name="graph">A graph from <see cref="StructureFunctions.Rewriting.ConnectivityLowering"/>.</param>
    /// <param name="links">For each link, the MDD of its value.</param>
    /// <param name="outer">The function that is applied to the result.</param>
    public static UnreducedMdd? Run(
        MddManager manager, ConnectivityGraph graph, MddOperand[] links, OuterFunction outer)
    {
        var network = OrderedNetwork.Choose(graph.ToFlowGraph(), links);
        var plan = new ConnectivityPlan(
            ListSteps(graph, network),
            graph.Root,
            manager.GetTerminal(outer.Evaluate(0)),
            manager.GetTerminal(outer.Evaluate(1)));
        using var memory = new MemoryLease(manager.Memory.Budget);
        OperandAccumulator accumulator = Array.TrueForAll(graph.Links, link => ActsAsTwoWay(graph, link))
            ? new PartitionAccumulator(plan, memory)
            : new ReachabilityAccumulator(plan, memory);
        return new FrontierConstruction(manager, network.Capacities, accumulator).Run();
    }

    // No path needs to return to the root, or to go on from the only other terminal.
    private static bool ActsAsTwoWay(ConnectivityGraph graph, VertexLink link) =>
        link.Kind == LinkKind.TwoWay || link.From == graph.Root || link.To == graph.OnlyTarget;

    private static ConnectivityStep[] ListSteps(ConnectivityGraph graph, OrderedNetwork network)
    {
        const int NoPosition = -1;
        var links = Array.ConvertAll(network.Order, link => graph.Links[link]);
        var lastLinks = new int[graph.VertexCount];
        for (var link = 0; link < links.Length; link++)
        {
            lastLinks[links[link].From] = lastLinks[links[link].To] = link;
        }

        var terminals = graph.Terminals.ToHashSet();
        var positions = new int[graph.VertexCount];
        Array.Fill(positions, NoPosition);
        var freePositions = new Stack<int>();
        var width = 0;
        LinkEnd Describe(int vertex)
        {
            var enters = positions[vertex] == NoPosition;
            if (enters)
            {
                positions[vertex] = freePositions.TryPop(out var position) ? position : width++;
            }

            return new LinkEnd(vertex, positions[vertex], enters, lastLinks[vertex], terminals.Contains(vertex));
        }

        var steps = new ConnectivityStep[links.Length];
        for (var link = 0; link < links.Length; link++)
        {
            var (kind, from, to) = links[link];
            var states = Array.ConvertAll(network.Capacities[link].Values, links[link].StateAt);
            steps[link] = new ConnectivityStep(Describe(from), Describe(to), kind == LinkKind.TwoWay, states);
            foreach (var end in steps[link].Ends)
            {
                if (end.LastLink == link)
                {
                    freePositions.Push(end.Position);
                }
            }
        }

        return steps;
    }
}
