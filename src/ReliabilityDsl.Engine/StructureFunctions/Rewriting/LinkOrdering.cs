namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Orders the links of a network for frontier-based search, so that the frontier stays narrow. The frontier is the set
/// of vertices that have both processed and unprocessed links. A beam search adds one vertex at a time. It can start at
/// the source, at the sink, or at the vertex that is farthest from both.
/// </summary>
/// <remarks>The constants are heuristic. They affect the size of the MDD, and not the function it represents.</remarks>
internal sealed class LinkOrdering
{
    // The number of cut tables grows by about this factor for each vertex in the frontier.
    private const double TableGrowthPerVertex = 4;

    // A vertex that has unprocessed arcs in both directions counts as this many vertices.
    private const double TwoWayVertexWeight = 1.5;

    // Keeps the estimated number of tables finite.
    private const double MaxEstimatedWidth = 400;

    // An order with at most this cost is processed faster than another search would run.
    private const double AcceptableCost = 1e4;

    // Cut tables merge much less until the frontier has reached the source or the sink. A search that starts elsewhere
    // must therefore be cheaper by this factor.
    private const double InteriorStartPenalty = 30;

    // The beam width is this number divided by the square of the number of vertices.
    private const double SearchEffort = 2e6;

    // A source may have thousands of neighbours, so only the first few are candidates.
    private const int MaxNeighboursOfStart = 16;

    // A move is scored by its number of tables times this factor, because the next moves will cost about as much.
    private const double LookaheadFactor = 3;

    // The factor grows by this much for each open edge that the move adds. This favours moves that close edges.
    private const double LookaheadPerOpenEdge = 0.01;

    private readonly FlowGraph graph;
    private readonly List<Neighbour>[] neighbours;
    private readonly int interiorVertexCount;
    private readonly ResourceBudget budget;

    private LinkOrdering(FlowGraph graph, ResourceBudget budget)
    {
        this.graph = graph;
        this.budget = budget;
        neighbours = ListNeighbours(graph);
        interiorVertexCount = Enumerable.Range(0, graph.VertexCount).Count(IsInterior);
    }

    /// <summary>Returns the indices of the links, in the order in which to process them.</summary>
    public static int[] Find(FlowGraph graph, ResourceBudget budget)
    {
        var ordering = new LinkOrdering(graph, budget);
        return ordering.OrderLinks(ordering.FindVertexOrder());
    }

    private static bool IsSourceOrSink(int vertex) => vertex is FlowGraph.Source or FlowGraph.Sink;

    private static List<Neighbour>[] ListNeighbours(FlowGraph graph)
    {
        // The value is 1 if an arc leads from the first vertex to the second, and otherwise 0.
        var adjacency = new Dictionary<(int From, int To), int>();
        foreach (var link in graph.Links)
        {
            // All ends of a link are in the frontier together, even those that no arc joins.
            var ends = FlowGraph.Endpoints(link);
            Array.ForEach(ends, a => Array.ForEach(ends, b => adjacency.TryAdd((a, b), 0)));
            Array.ForEach(link, arc => adjacency[(arc.From, arc.To)] = 1);
        }

        List<Neighbour>[] neighbours = [.. Enumerable.Range(0, graph.VertexCount).Select(_ => new List<Neighbour>())];
        foreach (var ((from, to), arcsOut) in adjacency)
        {
            if (from != to)
            {
                neighbours[from].Add(new Neighbour(to, adjacency[(to, from)], arcsOut));
            }
        }

        return neighbours;
    }

    private bool IsInterior(int vertex) => !IsSourceOrSink(vertex) && neighbours[vertex].Count > 0;

    private VertexSequence? FindVertexOrder()
    {
        var best = BeamSearch(FlowGraph.Source);
        if (best.Cost > AcceptableCost)
        {
            var fromSink = BeamSearch(FlowGraph.Sink);
            var fromInterior = BeamSearch(FindFarthestVertex());
            best = fromSink.Cost < best.Cost ? fromSink : best;
            best = fromInterior.Cost * InteriorStartPenalty < best.Cost ? fromInterior : best;
        }

        return best.Sequence;
    }

    // A link is processed with its last vertex. Links that let an earlier vertex leave the frontier come first.
    private int[] OrderLinks(VertexSequence? sequence)
    {
        var position = new int[graph.VertexCount];
        for (var count = interiorVertexCount; sequence is not null; sequence = sequence.Previous)
        {
            position[sequence.Last] = count--;
        }

        var exitPosition = Array.ConvertAll(
            neighbours, list => list.Count == 0 ? 0 : list.Max(neighbour => position[neighbour.Vertex]));
        return
        [
            .. from link in Enumerable.Range(0, graph.LinkCount)
               let ends = FlowGraph.Endpoints(graph.Links[link])
               let last = ends.Max(end => position[end])
               let removesVertex = ends.Any(
                   end => !IsSourceOrSink(end) && position[end] < last && exitPosition[end] == last)
               orderby last, removesVertex descending, ends.Min(end => position[end])
               select link,
        ];
    }

    // Returns the last vertex of a breadth-first search from the source and the sink.
    private int FindFarthestVertex()
    {
        List<int> order = [FlowGraph.Source, FlowGraph.Sink];
        var seen = new HashSet<int>(order);
        for (var i = 0; i < order.Count; i++)
        {
            order.AddRange(neighbours[order[i]].Select(neighbour => neighbour.Vertex).Where(seen.Add));
        }

        return order[^1];
    }

    private SearchState BeamSearch(int start)
    {
        var affordableWidth = SearchEffort / ((double)graph.VertexCount * graph.VertexCount);
        var beamWidth = (int)Math.Clamp(affordableWidth, 1, Math.Max(1, 2 * interiorVertexCount));
        List<SearchState> beam = [new SearchState(this)];
        for (var count = 0; count < interiorVertexCount; count++)
        {
            var moves = new List<Move>();
            foreach (var state in beam)
            {
                foreach (var vertex in state.ListCandidates(start))
                {
                    moves.Add(state.ScoreMove(vertex, moves.Count));
                }
            }

            budget.SpendSteps(moves.Count);
            moves.Sort((a, b) => a.Score != b.Score ? a.Score.CompareTo(b.Score) : a.TieBreaker - b.TieBreaker);
            var seen = new HashSet<long>();
            var bestMoves = moves.Where(move => seen.Add((long)move.SetHash)).Take(beamWidth);
            beam = [.. bestMoves.Select(move => move.State.Apply(move, inPlace: beamWidth == 1))];
        }

        return beam[0];
    }

    /// <summary>An adjacent vertex, with the number of arcs (0 or 1) that come from it and that go to it.</summary>
    private readonly record struct Neighbour(int Vertex, int ArcsIn, int ArcsOut);

    /// <summary>The numbers of unprocessed neighbours of a vertex, and of the arcs from and to them.</summary>
    private record struct VertexState(int Degree, int InDegree, int OutDegree, bool IsProcessed);

    /// <summary>An immutable linked list of vertices, so that search states can share a prefix.</summary>
    private sealed record VertexSequence(int Last, VertexSequence? Previous);

    /// <summary>The addition of one vertex to a search state. A lower score is better.</summary>
    private sealed record Move(SearchState State, int Vertex, double FrontierWidth, double Score, int TieBreaker)
    {
        // The multipliers are arbitrary large odd numbers.
        public ulong SetHash => State.SetHash
            + (ulong)Math.BigMul((Vertex + 1) * 0x2545F4914F6CDD1D, (Vertex + 7) * 0x5851F42D4C957F2D, out _);
    }

    /// <summary>A sequence of processed vertices, with its frontier and its estimated cost.</summary>
    private sealed class SearchState(LinkOrdering ordering)
    {
        private VertexState[] vertices = Array.ConvertAll(ordering.neighbours, all =>
        {
            var interior = all.FindAll(neighbour => !IsSourceOrSink(neighbour.Vertex));
            return new VertexState(interior.Count, interior.Sum(n => n.ArcsIn), interior.Sum(n => n.ArcsOut), false);
        });

        private List<int> frontier = [];
        private double frontierWidth;

        /// <summary>The estimated total number of cut tables so far.</summary>
        public double Cost { get; private set; }

        public VertexSequence? Sequence { get; private set; }

        /// <summary>A hash of the set of processed vertices. It does not depend on their order.</summary>
        public ulong SetHash { get; private set; }

        public IEnumerable<int> ListCandidates(int start)
        {
            bool IsUnprocessed(int vertex) => ordering.IsInterior(vertex) && !vertices[vertex].IsProcessed;

            IEnumerable<int> Adjacent(int vertex) =>
                ordering.neighbours[vertex].Select(neighbour => neighbour.Vertex).Where(IsUnprocessed);

            List<int> nearby = IsUnprocessed(start)
                ? [start]
                : [.. frontier.SelectMany(Adjacent).Concat(Adjacent(start).Take(MaxNeighboursOfStart)).Distinct()];
            return nearby.Count > 0 ? nearby : Enumerable.Range(0, vertices.Length).Where(IsUnprocessed).Take(1);
        }

        public Move ScoreMove(int vertex, int tieBreaker)
        {
            var width = frontierWidth + Weight(vertices[vertex]);
            var addedOpenEdges = vertices[vertex].Degree;
            foreach (var neighbour in ordering.neighbours[vertex])
            {
                if (vertices[neighbour.Vertex].IsProcessed)
                {
                    width += Weight(WithoutEdge(neighbour)) - Weight(vertices[neighbour.Vertex]);
                    addedOpenEdges--;
                }
            }

            var score = Cost + EstimateTables(width) * (LookaheadFactor + LookaheadPerOpenEdge * addedOpenEdges);
            return new Move(this, vertex, width, score, tieBreaker);
        }

        public SearchState Apply(Move move, bool inPlace)
        {
            var next = inPlace ? this : (SearchState)MemberwiseClone();
            next.SetHash = move.SetHash;
            next.Cost += EstimateTables(move.FrontierWidth);
            next.frontierWidth = move.FrontierWidth;
            next.Sequence = new VertexSequence(move.Vertex, Sequence);
            next.vertices = inPlace ? vertices : vertices[..];
            next.vertices[move.Vertex].IsProcessed = true;
            foreach (var neighbour in ordering.neighbours[move.Vertex])
            {
                next.vertices[neighbour.Vertex] = next.WithoutEdge(neighbour);
            }

            next.frontier = [.. frontier.Append(move.Vertex).Where(vertex => next.vertices[vertex].Degree > 0)];
            return next;
        }

        private static double EstimateTables(double width) =>
            Math.Pow(TableGrowthPerVertex, Math.Min(width, MaxEstimatedWidth));

        // Returns what a processed vertex adds to the width of the frontier.
        private static double Weight(VertexState vertex) => vertex switch
        {
            { Degree: 0 } => 0,
            { InDegree: > 0, OutDegree: > 0 } => TwoWayVertexWeight,
            _ => 1,
        };

        // Returns the state of a neighbour of v after v is processed. An arc out of v is an arc into the neighbour.
        private VertexState WithoutEdge(Neighbour neighbour)
        {
            var (degree, inDegree, outDegree, isProcessed) = vertices[neighbour.Vertex];
            return new(degree - 1, inDegree - neighbour.ArcsOut, outDegree - neighbour.ArcsIn, isProcessed);
        }
    }
}
