namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Orders the links of a network for frontier-based search, so that the frontier stays narrow. It runs a
/// <see cref="VertexBeamSearch"/> from several starts, for as long as that costs much less than the MDD would.
/// </summary>
/// <remarks>The constants are heuristic. They affect the size of the MDD, and not the function it represents.</remarks>
internal static class LinkOrdering
{
    // A vertex with unprocessed arcs in both directions makes more cut tables differ than other vertices.
    private const int TwoWayWeightInFlows = VertexBeamSearch.VertexWeight + 1;

    // Cut tables merge much less until the frontier has reached the source or the sink. A search that starts elsewhere
    // must therefore be cheaper by this factor.
    private const double InteriorStartPenaltyInFlows = 30;

    // An order with at most this cost is processed faster than another search would run.
    private const double AcceptableCost = 1e4;

    // The start matters more than the width of the beam. So the first few starts are followed by many with a narrower
    // beam, until the moves reach a fraction of the best cost, or a maximum.
    private const int WideSearches = 3;
    private const int MaxSearches = 100;
    private const int NarrowingFactor = 3;
    private const double MovesPerCost = 0.02;
    private const long MaxMoves = 3_000_000;

    /// <summary>Returns the indices of the links of a flow, in the order in which to process them.</summary>
    public static int[] Find(FlowGraph graph, ResourceBudget budget) =>
        Find(graph, new VertexBeamSearch(graph, TwoWayWeightInFlows, budget), InteriorStartPenaltyInFlows);

    /// <summary>The same for a graph from <see cref="ConnectivityGraph.ToFlowGraph"/>.</summary>
    public static int[] FindForConnectivity(FlowGraph graph, ResourceBudget budget) =>
        Find(graph, new VertexBeamSearch(graph, VertexBeamSearch.VertexWeight, budget), interiorStartPenalty: 1);

    private static int[] Find(FlowGraph graph, VertexBeamSearch search, double interiorStartPenalty)
    {
        int[] bestVertices = [];
        var bestCost = double.PositiveInfinity;
        var searches = 0;
        foreach (var start in ListStarts(graph, search))
        {
            var penalty = start <= FlowGraph.Sink ? 1 : interiorStartPenalty;
            var width = search.DefaultBeamWidth / (searches < WideSearches ? 1 : NarrowingFactor);
            if (search.Run(start, Math.Max(1, width), bestCost / penalty) is { } order)
            {
                bestVertices = order.Vertices;
                bestCost = order.Cost * penalty;
            }

            searches++;
            var isAffordable = search.MoveCount < Math.Min(MaxMoves, MovesPerCost * bestCost / interiorStartPenalty);
            if (bestCost <= AcceptableCost || searches == MaxSearches || (searches >= WideSearches && !isAffordable))
            {
                break;
            }
        }

        return OrderLinks(graph, search, bestVertices);
    }

    // The source and the sink if they have links, and then each time the vertex that is farthest from all earlier ones.
    private static IEnumerable<int> ListStarts(FlowGraph graph, VertexBeamSearch search)
    {
        List<int> starts = search.NeighboursOf(FlowGraph.Source).Any()
            ? [FlowGraph.Source, FlowGraph.Sink]
            : [FindFarthestVertex(graph, search, [search.Interior[0]])];
        for (var i = 0; i < starts.Count; i++)
        {
            yield return starts[i];
            if (i == starts.Count - 1 && FindFarthestVertex(graph, search, starts) is var next && next != starts[^1])
            {
                starts.Add(next);
            }
        }
    }

    // Returns the last vertex of a breadth-first search.
    private static int FindFarthestVertex(FlowGraph graph, VertexBeamSearch search, List<int> starts)
    {
        List<int> order = [.. starts];
        var isSeen = new bool[graph.VertexCount];
        starts.ForEach(start => isSeen[start] = true);
        for (var i = 0; i < order.Count; i++)
        {
            foreach (var neighbour in search.NeighboursOf(order[i]).Where(neighbour => !isSeen[neighbour]))
            {
                isSeen[neighbour] = true;
                order.Add(neighbour);
            }
        }

        return order[^1];
    }

    // A link is processed with its last vertex. Links that let an earlier vertex leave the frontier come first.
    private static int[] OrderLinks(FlowGraph graph, VertexBeamSearch search, int[] vertices)
    {
        var position = new int[graph.VertexCount];
        for (var i = 0; i < vertices.Length; i++)
        {
            position[vertices[i]] = i + 1;
        }

        var exitPosition = new int[graph.VertexCount];
        foreach (var vertex in vertices)
        {
            foreach (var neighbour in search.NeighboursOf(vertex))
            {
                exitPosition[neighbour] = position[vertex];
            }
        }

        var keys = new LinkKey[graph.LinkCount];
        for (var link = 0; link < keys.Length; link++)
        {
            var ends = FlowGraph.Endpoints(graph.Links[link]);
            var first = int.MaxValue;
            var last = 0;
            foreach (var end in ends)
            {
                first = Math.Min(first, position[end]);
                last = Math.Max(last, position[end]);
            }

            var removesVertex =
                Array.Exists(ends, end => end > FlowGraph.Sink && position[end] < last && exitPosition[end] == last);
            keys[link] = new LinkKey(link, last, removesVertex, first);
        }

        var sorted = keys.OrderBy(key => key.Last).ThenBy(key => !key.RemovesVertex).ThenBy(key => key.First);
        return [.. sorted.Select(key => key.Link)];
    }

    /// <summary>A link with the last and first position of its ends.</summary>
    private sealed record LinkKey(int Link, int Last, bool RemovesVertex, int First);
}
