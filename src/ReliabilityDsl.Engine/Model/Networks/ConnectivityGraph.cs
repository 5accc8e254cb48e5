namespace ReliabilityDsl.Engine;

/// <summary>A <see cref="Link"/> between numbered vertices. Both ends of a node's link are that node.</summary>
internal readonly record struct VertexLink(LinkKind Kind, int From, int To)
{
    /// <summary>
    /// Whether the link stands for a path whose vertices are all terminals. Its value is 2 if the whole path works, and
    /// 1 if one of its links has failed. It is 0 if more have failed, which cuts off a terminal. Such links occur only
    /// in the graphs from which an MDD is built.
    /// </summary>
    public bool IsPath { get; init; }

    public LinkState StateAt(Rational value) => (IsPath ? value - 1 : value).Sign switch
    {
        > 0 => LinkState.Working,
        < 0 when IsPath => LinkState.CutsOffTerminal,
        _ => LinkState.Failed,
    };
}

/// <summary>What the value of a <see cref="VertexLink"/> means for connectivity.</summary>
internal enum LinkState
{
    CutsOffTerminal,
    Failed,
    Working,
}

/// <summary>
/// A network as links between numbered vertices. It is connected if the root reaches every terminal by working links
/// and working vertices. A vertex works if all its links of kind <see cref="LinkKind.Node"/> work. That applies to the
/// terminals too.
/// </summary>
/// <param name="vertexCount">The number of vertices. Some may have no link.</param>
/// <param name="links">The links, which may include loops and parallel links.</param>
/// <param name="terminals">One or more distinct vertices, of which the first is the root.</param>
internal sealed class ConnectivityGraph(int vertexCount, VertexLink[] links, int[] terminals)
{
    public int VertexCount { get; } = vertexCount;

    public VertexLink[] Links { get; } = links;

    public int[] Terminals { get; } = terminals;

    public int Root => Terminals[0];

    /// <summary>The terminal that is not the root, if there are exactly two.</summary>
    public int? OnlyTarget => Terminals is [_, var target] ? target : null;

    /// <summary>The network as it was written, with its names; null for a graph that was made from another.</summary>
    public ConnectivityNetwork? Network { get; private init; }

    /// <summary>For each vertex, the arcs that leave it. A two-way link is two arcs, and a loop is none.</summary>
    public Arc[][] OutgoingArcs => field ??= GroupArcs(arc => arc.From);

    /// <summary>For each vertex, the arcs that enter it.</summary>
    public Arc[][] IncomingArcs => field ??= GroupArcs(arc => arc.To);

    public static ConnectivityGraph FromNetwork(ConnectivityNetwork network)
    {
        var vertices = Link.NodesOf(network.Links).Index().ToDictionary(node => node.Item, node => node.Index);
        var links = Array.ConvertAll(
            network.Links, link => new VertexLink(link.Kind, vertices[link.From], vertices[link.To]));
        return new(vertices.Count, links, Array.ConvertAll(network.Terminals, node => vertices[node]))
        {
            Network = network,
        };
    }

    /// <summary>Returns whether the graph is connected by the links whose capacity is above 0.</summary>
    public bool IsConnected(ReadOnlySpan<Rational> capacities)
    {
        var works = new bool[Links.Length];
        for (var link = 0; link < works.Length; link++)
        {
            var state = Links[link].StateAt(capacities[link]);
            if (state == LinkState.CutsOffTerminal)
            {
                return false;
            }

            works[link] = state == LinkState.Working;
        }

        var isReached = FindReached(works);
        return Array.TrueForAll(Terminals, terminal => isReached[terminal]);
    }

    /// <summary>Returns for each vertex whether the root reaches it, given for each link whether it works.</summary>
    public bool[] FindReached(bool[] works)
    {
        var hasFailed = new bool[VertexCount];
        for (var link = 0; link < Links.Length; link++)
        {
            hasFailed[Links[link].From] |= Links[link].Kind == LinkKind.Node && !works[link];
        }

        var isReached = new bool[VertexCount];
        for (var pending = new Stack<int>([Root]); pending.TryPop(out var vertex);)
        {
            if (isReached[vertex] || hasFailed[vertex])
            {
                continue;
            }

            isReached[vertex] = true;
            foreach (var arc in OutgoingArcs[vertex])
            {
                if (works[arc.Link])
                {
                    pending.Push(arc.To);
                }
            }
        }

        return isReached;
    }

    /// <summary>
    /// Returns the arcs of the edges, for finding an order of the links. Two terminals become the source and the sink.
    /// With more terminals, the source and the sink have no arcs.
    /// </summary>
    public FlowGraph ToFlowGraph()
    {
        int Renumber(int vertex) => OnlyTarget switch
        {
            not null when vertex == Root => FlowGraph.Source,
            { } target when vertex == target => FlowGraph.Sink,
            _ => FlowGraph.Sink + 1 + vertex,
        };

        var arcs = OutgoingArcs.SelectMany(fromVertex => fromVertex)
            .Select(arc => new Arc(Renumber(arc.From), Renumber(arc.To), arc.Link));
        return new FlowGraph(FlowGraph.Sink + 1 + VertexCount, Links.Length, [.. arcs]);
    }

    private Arc[][] GroupArcs(Func<Arc, int> vertexOf)
    {
        var arcs = new List<Arc>();
        for (var link = 0; link < Links.Length; link++)
        {
            var (kind, from, to) = Links[link];
            if (from != to)
            {
                arcs.Add(new Arc(from, to, link));
                if (kind == LinkKind.TwoWay)
                {
                    arcs.Add(new Arc(to, from, link));
                }
            }
        }

        var byVertex = arcs.ToLookup(vertexOf);
        return [.. Enumerable.Range(0, VertexCount).Select(vertex => byVertex[vertex].ToArray())];
    }
}
