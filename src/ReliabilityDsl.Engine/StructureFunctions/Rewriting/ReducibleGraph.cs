namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// The edges of a network during a series-parallel reduction. Parallel edges are merged as soon as they arise.
/// </summary>
/// <param name="factory">Creates the gates of merged edges.</param>
/// <param name="vertexCount">The number of vertices.</param>
/// <param name="parallelKind">The operation for edges in parallel. For edges in series it is the minimum.</param>
internal sealed class ReducibleGraph(GateFactory factory, int vertexCount, GateKind parallelKind)
{
    private readonly HashSet<Edge>[] incidentEdges =
        [.. Enumerable.Range(0, vertexCount).Select(_ => new HashSet<Edge>())];

    private readonly Dictionary<(int From, int To, bool IsTwoWay), Edge> edgesByEnds = [];
    private readonly List<Edge> createdEdges = [];

    /// <summary>The vertices whose edges have changed, so that a reduction may apply to them.</summary>
    public Queue<int> ChangedVertices { get; } = new();

    /// <summary>The remaining edges, in the order of their creation.</summary>
    public List<Edge> Edges => createdEdges.FindAll(edge => incidentEdges[edge.From].Contains(edge));

    /// <summary>Returns for each vertex whether a path leads to it from one of the starts.</summary>
    public static bool[] FindReachable(int vertexCount, ILookup<int, int> neighbours, params int[] starts)
    {
        var isReached = new bool[vertexCount];
        var pending = new Stack<int>(starts);
        while (pending.TryPop(out var vertex))
        {
            if (!isReached[vertex])
            {
                isReached[vertex] = true;
                foreach (var neighbour in neighbours[vertex])
                {
                    pending.Push(neighbour);
                }
            }
        }

        return isReached;
    }

    public IReadOnlyCollection<Edge> EdgesAt(int vertex) => incidentEdges[vertex];

    public void Add(int from, int to, bool isTwoWay, Gate capacity)
    {
        var edge = isTwoWay && from > to ? new Edge(to, from, true, capacity) : new Edge(from, to, isTwoWay, capacity);
        if (edgesByEnds.TryGetValue(edge.Key, out var parallel))
        {
            parallel.Capacity = factory.Nary(parallelKind, parallel.Capacity, capacity);
        }
        else
        {
            edgesByEnds[edge.Key] = edge;
            createdEdges.Add(edge);
            incidentEdges[from].Add(edge);
            incidentEdges[to].Add(edge);
        }

        ChangedVertices.Enqueue(from);
        ChangedVertices.Enqueue(to);
    }

    /// <summary>Removes the edges at a vertex, and returns them.</summary>
    public Edge[] RemoveVertex(int vertex)
    {
        Edge[] edges = [.. incidentEdges[vertex]];
        foreach (var edge in edges)
        {
            edgesByEnds.Remove(edge.Key);
            foreach (var end in new[] { edge.From, edge.To })
            {
                incidentEdges[end].Remove(edge);
                ChangedVertices.Enqueue(end);
            }
        }

        return edges;
    }

    /// <summary>Removes a vertex of degree 1, which is a dead end, or of degree 2, whose edges are in series.</summary>
    /// <param name="vertex">The vertex.</param>
    /// <param name="limits">The capacities of the vertex itself, which are in series with its edges.</param>
    public void Bypass(int vertex, params ReadOnlySpan<Gate> limits)
    {
        var edges = RemoveVertex(vertex);
        var first = edges[0];
        var second = edges[^1];
        var a = first.OtherEnd(vertex);
        var b = second.OtherEnd(vertex);
        var leadsFromAToB = first.CanLeave(a) && second.CanLeave(vertex);
        var leadsFromBToA = second.CanLeave(b) && first.CanLeave(vertex);
        if (a != b && (leadsFromAToB || leadsFromBToA))
        {
            var (from, to) = leadsFromAToB ? (a, b) : (b, a);
            var capacity = factory.Nary(GateKind.Min, [first.Capacity, .. limits, second.Capacity]);
            Add(from, to, isTwoWay: leadsFromAToB && leadsFromBToA, capacity);
        }
    }

    /// <summary>A one-way or two-way link between two vertices.</summary>
    internal sealed class Edge(int from, int to, bool isTwoWay, Gate capacity)
    {
        public int From => from;

        public int To => to;

        public bool IsTwoWay => isTwoWay;

        public Gate Capacity { get; set; } = capacity;

        public (int From, int To, bool IsTwoWay) Key => (from, to, isTwoWay);

        public Arc[] Arcs => isTwoWay ? [new(from, to, 0), new(to, from, 0)] : [new(from, to, 0)];

        public int OtherEnd(int vertex) => from + to - vertex;

        /// <summary>Returns whether a path can leave one of the two ends through this edge.</summary>
        public bool CanLeave(int vertex) => isTwoWay || vertex == from;
    }
}
