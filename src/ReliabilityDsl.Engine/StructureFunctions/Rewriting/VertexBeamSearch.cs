using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>An order of the vertices of a network, without the source and the sink.</summary>
/// <param name="Vertices">The vertices in that order.</param>
/// <param name="Cost">The estimated total number of states of a frontier-based search.</param>
internal sealed record VertexOrder(int[] Vertices, double Cost);

/// <summary>
/// Searches for an order of the vertices with a narrow frontier. The frontier is the set of processed vertices that
/// have unprocessed neighbours. The search adds one vertex at a time, and keeps the best few sets of each size.
/// </summary>
/// <remarks>The constants are heuristic. They affect the size of the MDD, and not the function it represents.</remarks>
internal sealed class VertexBeamSearch
{
    /// <summary>The weight of a frontier vertex. The number of states grows by a factor of about 2^weight.</summary>
    public const int VertexWeight = 2;

    // Keeps the estimated number of states finite.
    private const int MaxTotalWeight = 800;

    // The default beam width is this number divided by the square of the number of vertices.
    private const double SearchEffort = 2e6;

    // A source may have thousands of neighbours, so only the first few are candidates.
    private const int MaxNeighboursOfStart = 16;

    // A move is scored by its number of states times this factor, because the next moves will cost about as much.
    private const double LookaheadFactor = 3;

    // The factor grows by this much for each open edge that the move adds. This favours moves that close edges.
    private const double LookaheadPerOpenEdge = 0.01;

    private readonly int twoWayWeight;
    private readonly ResourceBudget budget;
    private readonly Neighbour[][] neighbours;
    private readonly VertexState[] initialVertices;

    // The moves of one step, and their scores. Lower is better.
    private readonly List<Move> moves = [];
    private readonly List<double> scores = [];

    // For each vertex, the last search state for which it was a candidate.
    private readonly SearchState?[] candidateOf;

    /// <param name="graph">The network.</param>
    /// <param name="twoWayWeight">The weight of a frontier vertex with unprocessed arcs in both directions.</param>
    /// <param name="budget">The limits on the work.</param>
    public VertexBeamSearch(FlowGraph graph, int twoWayWeight, ResourceBudget budget)
    {
        this.twoWayWeight = twoWayWeight;
        this.budget = budget;
        neighbours = ListNeighbours(graph);
        initialVertices = new VertexState[graph.VertexCount];
        for (var vertex = 0; vertex < graph.VertexCount; vertex++)
        {
            ref var state = ref initialVertices[vertex];
            state.IsCandidate = vertex > FlowGraph.Sink && neighbours[vertex].Length > 0;
            if (state.IsCandidate)
            {
                Interior.Add(vertex);
            }

            foreach (var neighbour in neighbours[vertex])
            {
                if (neighbour.Vertex > FlowGraph.Sink)
                {
                    state.Degree++;
                    state.InDegree += neighbour.ArcsIn;
                    state.OutDegree += neighbour.ArcsOut;
                }
            }
        }

        var affordableWidth = SearchEffort / ((double)Interior.Count * Interior.Count);
        DefaultBeamWidth = (int)Math.Clamp(affordableWidth, 1, Math.Max(1, 2 * Interior.Count));
        candidateOf = new SearchState?[graph.VertexCount];
    }

    /// <summary>The vertices that have links, except the source and the sink.</summary>
    public List<int> Interior { get; } = [];

    public int DefaultBeamWidth { get; }

    /// <summary>The number of moves that all searches so far have scored.</summary>
    public long MoveCount { get; private set; }

    public IEnumerable<int> NeighboursOf(int vertex) => neighbours[vertex].Select(neighbour => neighbour.Vertex);

    /// <summary>Finds an order that begins with this vertex, or next to it if it is the source or the sink.</summary>
    /// <returns>The order, or null if its cost would not be below <paramref name="costToBeat"/>.</returns>
    public VertexOrder? Run(int start, int beamWidth, double costToBeat)
    {
        List<SearchState> beam = [new([.. initialVertices], [], 0, 0, 0, null)];
        var spareArrays = new Stack<VertexState[]>();
        var sets = new HashSet<long>();
        for (var count = 0; count < Interior.Count; count++)
        {
            moves.Clear();
            scores.Clear();
            beam.ForEach(state => AddMoves(state, start));
            MoveCount += moves.Count;
            budget.SpendSteps(moves.Count);

            var next = new List<SearchState>();
            sets.Clear();
            foreach (var index in RankMoves())
            {
                if (next.Count < beamWidth && sets.Add(moves[(int)index].SetHash))
                {
                    next.Add(Apply(moves[(int)index], inPlace: beamWidth == 1, spareArrays));
                }
            }

            beam.ForEach(state => spareArrays.Push(state.Vertices));
            beam = next;
            if (beam.TrueForAll(state => state.Cost >= costToBeat))
            {
                return null;
            }
        }

        var order = new Stack<int>();
        for (var sequence = beam[0].Sequence; sequence is not null; sequence = sequence.Previous)
        {
            order.Push(sequence.Last);
        }

        return beam[0].Cost < costToBeat ? new VertexOrder([.. order], beam[0].Cost) : null;
    }

    private static Neighbour[][] ListNeighbours(FlowGraph graph)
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

        var neighbours = Array.ConvertAll(new int[graph.VertexCount], _ => new List<Neighbour>());
        foreach (var ((from, to), arcsOut) in adjacency)
        {
            if (from != to)
            {
                neighbours[from].Add(new Neighbour(to, adjacency[(to, from)], arcsOut));
            }
        }

        return Array.ConvertAll(neighbours, list => list.ToArray());
    }

    private static double EstimateStates(int totalWeight) => Math.ScaleB(1, Math.Min(totalWeight, MaxTotalWeight));

    // Returns the state of a neighbour of v after v is processed. An arc out of v is an arc into the neighbour.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static VertexState WithoutEdge(VertexState state, Neighbour neighbour)
    {
        state.Degree--;
        state.InDegree -= neighbour.ArcsOut;
        state.OutDegree -= neighbour.ArcsIn;
        return state;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int WeightOf(VertexState vertex) => vertex switch
    {
        { Degree: 0 } => 0,
        { InDegree: > 0, OutDegree: > 0 } => twoWayWeight,
        _ => VertexWeight,
    };

    // Returns the indices of the moves from the best down. Of two equal scores, the earlier move wins.
    private long[] RankMoves()
    {
        // Positive doubles are ordered like their bits. The lowest bits make room for the index.
        var indexMask = (long)BitOperations.RoundUpToPowerOf2((uint)moves.Count) - 1;
        var keys = new long[moves.Count];
        for (var index = 0; index < keys.Length; index++)
        {
            keys[index] = (BitConverter.DoubleToInt64Bits(scores[index]) & ~indexMask) | (long)index;
        }

        Array.Sort(keys);
        foreach (ref var key in keys.AsSpan())
        {
            key &= indexMask;
        }

        return keys;
    }

    private void AddMoves(SearchState state, int start)
    {
        var before = moves.Count;
        if (TryAddMove(state, start))
        {
            return;
        }

        foreach (var vertex in state.Frontier)
        {
            foreach (var neighbour in neighbours[vertex])
            {
                TryAddMove(state, neighbour.Vertex);
            }
        }

        for (int i = 0, added = 0; i < neighbours[start].Length && added < MaxNeighboursOfStart; i++)
        {
            added += TryAddMove(state, neighbours[start][i].Vertex) ? 1 : 0;
        }

        for (var i = 0; moves.Count == before; i++)
        {
            TryAddMove(state, Interior[i]);
        }
    }

    private bool TryAddMove(SearchState state, int vertex)
    {
        var vertices = state.Vertices;
        if (!vertices[vertex].IsCandidate || ReferenceEquals(candidateOf[vertex], state))
        {
            return false;
        }

        candidateOf[vertex] = state;
        var weight = state.TotalWeight + WeightOf(vertices[vertex]);
        var addedOpenEdges = vertices[vertex].Degree;
        foreach (var neighbour in neighbours[vertex])
        {
            if (vertices[neighbour.Vertex] is { IsProcessed: true } other)
            {
                weight += WeightOf(WithoutEdge(other, neighbour)) - WeightOf(other);
                addedOpenEdges--;
            }
        }

        var lookahead = Math.Max(1, LookaheadFactor + LookaheadPerOpenEdge * addedOpenEdges);
        moves.Add(new Move(state, vertex, weight));
        scores.Add(state.Cost + EstimateStates(weight) * lookahead);
        return true;
    }

    private SearchState Apply(Move move, bool inPlace, Stack<VertexState[]> spareArrays)
    {
        var (state, vertex, weight) = move;

        // A beam of one state needs no copy, so the search of a huge network takes linear time.
        var vertices = state.Vertices;
        if (!inPlace)
        {
            vertices = spareArrays.TryPop(out var spare) ? spare : new VertexState[vertices.Length];
            state.Vertices.CopyTo(vertices, 0);
        }

        vertices[vertex].IsCandidate = false;
        vertices[vertex].IsProcessed = true;
        foreach (var neighbour in neighbours[vertex])
        {
            vertices[neighbour.Vertex] = WithoutEdge(vertices[neighbour.Vertex], neighbour);
        }

        List<int> frontier = [.. state.Frontier, vertex];
        frontier.RemoveAll(member => vertices[member].Degree == 0);
        var cost = state.Cost + EstimateStates(weight);
        return new SearchState(vertices, frontier, weight, cost, move.SetHash, new(vertex, state.Sequence));
    }

    /// <summary>An adjacent vertex, with the number of arcs (0 or 1) that come from it and that go to it.</summary>
    private readonly record struct Neighbour(int Vertex, int ArcsIn, int ArcsOut);

    /// <summary>The numbers of unprocessed neighbours of a vertex, and of the arcs from and to them.</summary>
    private record struct VertexState(int Degree, int InDegree, int OutDegree, bool IsCandidate, bool IsProcessed);

    /// <summary>An immutable linked list of vertices, so that search states can share a prefix.</summary>
    private sealed record VertexSequence(int Last, VertexSequence? Previous);

    /// <summary>The addition of one vertex to a search state, and the weight of the frontier after it.</summary>
    private readonly record struct Move(SearchState State, int Vertex, int TotalWeight)
    {
        // It does not depend on the order of the vertices. The multipliers are arbitrary large odd numbers.
        public long SetHash => State.SetHash
            + Math.BigMul((Vertex + 1) * 0x2545F4914F6CDD1D, (Vertex + 7) * 0x5851F42D4C957F2D, out _);
    }

    /// <summary>A sequence of processed vertices, with its frontier and its estimated number of states.</summary>
    private sealed record SearchState(
        VertexState[] Vertices,
        List<int> Frontier,
        int TotalWeight,
        double Cost,
        long SetHash,
        VertexSequence? Sequence);
}
