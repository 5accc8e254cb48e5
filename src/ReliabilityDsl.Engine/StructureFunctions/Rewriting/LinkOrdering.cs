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

    // After the first searches, more are run until their moves reach a fraction of the best cost, or a maximum.
    private const int MinSearches = 3;
    private const int MaxSearches = 32;
    private const double MovesPerCost = 0.1;
    private const long MaxMoves = 2_000_000;

    /// <summary>Returns the indices of the links of a flow, in the order in which to process them.</summary>
    public static int[] Find(FlowGraph graph, ResourceBudget budget) =>
        Find(graph, new VertexBeamSearch(graph, TwoWayWeightInFlows, budget), InteriorStartPenaltyInFlows);

    /// <summary>The same for a graph from <see cref="ConnectivityGraph.ToFlowGraph"/>.</summary>
    public static int[] FindForConnectivity(FlowGraph graph, ResourceBudget budget) =>
        Find(graph, new VertexBeamSearch(graph, VertexBeamSearch.VertexWeight, budget), interiorStartPenalty: 1);

    private static int[] Find(FlowGraph graph, VertexBeamSearch search, double interiorStartPenalty)
    {
        var best = new VertexOrder([], double.PositiveInfinity);
        foreach (var (index, start) in ListStarts(graph, search).Take(MaxSearches).Index())
        {
            var order = search.Run(start);
            var cost = start <= FlowGraph.Sink ? order.Cost : order.Cost * interiorStartPenalty;
            best = cost < best.Cost ? order with { Cost = cost } : best;
            var affordableMoves = Math.Min(MaxMoves, MovesPerCost * best.Cost / interiorStartPenalty);
            if (best.Cost <= AcceptableCost || (index + 1 >= MinSearches && search.MoveCount > affordableMoves))
            {
                break;
            }
        }

        return OrderLinks(graph, search, best.Vertices);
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

        int[] exitPosition =
        [
            .. from vertex in Enumerable.Range(0, graph.VertexCount)
               select search.NeighboursOf(vertex).Select(neighbour => position[neighbour]).DefaultIfEmpty().Max(),
        ];
        return
        [
            .. from link in Enumerable.Range(0, graph.LinkCount)
               let ends = FlowGraph.Endpoints(graph.Links[link])
               let last = ends.Max(end => position[end])
               let removesVertex = ends.Any(
                   end => end > FlowGraph.Sink && position[end] < last && exitPosition[end] == last)
               orderby last, removesVertex descending, ends.Min(end => position[end])
               select link,
        ];
    }
}
