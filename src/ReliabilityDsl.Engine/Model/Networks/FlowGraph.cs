namespace ReliabilityDsl.Engine;

/// <summary>An arc that takes its capacity from <paramref name="Link"/>.</summary>
internal readonly record struct Arc(int From, int To, int Link);

/// <summary>
/// A network as directed arcs between numbered vertices, with one source and one sink. A two-way link is two arcs.
/// A node with a capacity is split into an entry and an exit, with an arc between them. Arcs that are loops, enter the
/// source or leave the sink are dropped, so a link may have no arc.
/// </summary>
internal sealed class FlowGraph(int vertexCount, int linkCount, Arc[] arcs)
{
    public const int Source = 0;
    public const int Sink = 1;

    public int VertexCount { get; } = vertexCount;

    public int LinkCount { get; } = linkCount;

    public Arc[] Arcs { get; } = [.. arcs.Where(arc => arc.From != arc.To && arc.To != Source && arc.From != Sink)];

    /// <summary>The network as it was written, with its names; null for a graph that was made from another.</summary>
    public FlowNetwork? Network { get; private init; }

    /// <summary>For each link, its arcs.</summary>
    public Arc[][] Links => field ??= ByLink();

    /// <summary>The distinct vertices that a link's arcs touch.</summary>
    public static int[] Endpoints(Arc[] link) =>
        [.. link.Select(arc => arc.From).Concat(link.Select(arc => arc.To)).Distinct()];

    /// <summary>The graph in which link i has the i-th of these lists of arcs.</summary>
    public static FlowGraph FromLinks(int vertexCount, IEnumerable<Arc[]> links)
    {
        var list = links.ToList();
        Arc[] numbered = [.. list.SelectMany((arcs, link) => arcs.Select(arc => arc with { Link = link }))];
        return new(vertexCount, list.Count, numbered);
    }

    /// <summary>The graph in which link i is this one's link <c>order[i]</c>.</summary>
    public FlowGraph Reordered(int[] order) => FromLinks(VertexCount, order.Select(link => Links[link]));

    public static FlowGraph FromNetwork(FlowNetwork network)
    {
        var limits = network.Links.Index().Where(link => link.Item.Kind == LinkKind.Node)
            .ToLookup(link => link.Item.From, link => link.Index);
        var sources = network.Sources.ToHashSet();
        var sinks = network.Sinks.ToHashSet();
        var ends = new Dictionary<string, (int Entry, int Exit)>();
        var arcs = new List<Arc>();
        var vertices = 2;

        (int Entry, int Exit) Split(string node)
        {
            if (!ends.TryGetValue(node, out var pair))
            {
                // The capacities of one node are arcs in series.
                int[] chain = [.. limits[node]];
                int Vertex(int step) => step switch
                {
                    0 when sources.Contains(node) => Source,
                    _ when step == chain.Length && sinks.Contains(node) => Sink,
                    _ => vertices++,
                };

                pair.Entry = pair.Exit = Vertex(0);
                for (var step = 0; step < chain.Length; step++)
                {
                    arcs.Add(new Arc(pair.Exit, pair.Exit = Vertex(step + 1), chain[step]));
                }

                ends[node] = pair;
            }

            return pair;
        }

        foreach (var (index, link) in network.Links.Index())
        {
            var from = Split(link.From);
            var to = Split(link.To);
            if (link.From != link.To)
            {
                arcs.Add(new Arc(from.Exit, to.Entry, index));
                if (link.Kind == LinkKind.TwoWay)
                {
                    arcs.Add(new Arc(to.Exit, from.Entry, index));
                }
            }
        }

        return new FlowGraph(vertices, network.Links.Length, [.. arcs]) { Network = network };
    }

    private Arc[][] ByLink()
    {
        var links = new Arc[LinkCount][];
        Array.Fill(links, []);
        Array.ForEach(Arcs, arc => links[arc.Link] = [.. links[arc.Link], arc]);
        return links;
    }
}
