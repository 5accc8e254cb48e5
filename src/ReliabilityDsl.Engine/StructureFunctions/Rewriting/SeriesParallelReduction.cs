namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Reduces a network without changing its maximum flow. Links that lie on no path from the source to the sink are
/// removed. Links in parallel are replaced by their sum, and links in series by their minimum. The remaining links are
/// sorted by <see cref="LinkOrdering"/>.
/// </summary>
internal sealed class SeriesParallelReduction
{
    private readonly GateFactory factory;
    private readonly HashSet<Edge>[] incidentEdges;
    private readonly Dictionary<(int From, int To, bool IsTwoWay), Edge> edgesByEnds = [];
    private readonly List<Edge> createdEdges = [];
    private readonly Queue<int> changedVertices = new();

    // A node with a capacity is two vertices, so a two-way link at that node has arcs between up to four vertices.
    // Such a link is not reduced, and its vertices are not removed.
    private readonly List<(Arc[] Arcs, Gate Capacity)> irreducibleLinks = [];
    private readonly bool[] mustKeepVertex;

    private SeriesParallelReduction(GateFactory factory, int vertexCount)
    {
        this.factory = factory;
        incidentEdges = [.. Enumerable.Range(0, vertexCount).Select(_ => new HashSet<Edge>())];
        mustKeepVertex = new bool[vertexCount];
        mustKeepVertex[FlowGraph.Source] = mustKeepVertex[FlowGraph.Sink] = true;
    }

    /// <summary>Returns a gate for the maximum flow of the reduced network.</summary>
    public static Gate Run(GateFactory factory, FlowGraph graph, Gate[] capacities, ResourceBudget budget)
    {
        var reduction = new SeriesParallelReduction(factory, graph.VertexCount);
        Arc[] arcs = [.. graph.Arcs.Where(arc => capacities[arc.Link].Bounds is not { High.IsZero: true })];
        var successors = arcs.ToLookup(arc => arc.From, arc => arc.To);
        var predecessors = arcs.ToLookup(arc => arc.To, arc => arc.From);
        var isReachedFromSource = FindReachable(graph.VertexCount, successors, FlowGraph.Source);
        var reachesSink = FindReachable(graph.VertexCount, predecessors, FlowGraph.Sink);
        var usableArcs = arcs.Where(arc => isReachedFromSource[arc.From] && reachesSink[arc.To]);
        foreach (var link in usableArcs.GroupBy(arc => arc.Link))
        {
            reduction.AddLink([.. link], capacities[link.Key]);
        }

        while (reduction.changedVertices.TryDequeue(out var vertex))
        {
            reduction.ReduceVertex(vertex);
        }

        return reduction.CreateGate(budget);
    }

    private static bool[] FindReachable(int vertexCount, ILookup<int, int> neighbours, int start)
    {
        var isReached = new bool[vertexCount];
        var pending = new Stack<int>([start]);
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

    private void AddLink(Arc[] arcs, Gate capacity)
    {
        if (arcs.Length == 1 || (arcs[0].From == arcs[1].To && arcs[0].To == arcs[1].From))
        {
            AddEdge(arcs[0].From, arcs[0].To, isTwoWay: arcs.Length == 2, capacity);
            return;
        }

        irreducibleLinks.Add((arcs, capacity));
        Array.ForEach(arcs, arc => mustKeepVertex[arc.From] = mustKeepVertex[arc.To] = true);
    }

    // The parallel reduction happens here.
    private void AddEdge(int from, int to, bool isTwoWay, Gate capacity)
    {
        var edge = isTwoWay && from > to ? new Edge(to, from, true, capacity) : new Edge(from, to, isTwoWay, capacity);
        if (edgesByEnds.TryGetValue(edge.Key, out var parallel))
        {
            parallel.Capacity = factory.Nary(GateKind.Sum, parallel.Capacity, capacity);
        }
        else
        {
            edgesByEnds[edge.Key] = edge;
            createdEdges.Add(edge);
            incidentEdges[from].Add(edge);
            incidentEdges[to].Add(edge);
        }

        changedVertices.Enqueue(from);
        changedVertices.Enqueue(to);
    }

    private void RemoveEdge(Edge edge)
    {
        edgesByEnds.Remove(edge.Key);
        foreach (var end in new[] { edge.From, edge.To })
        {
            incidentEdges[end].Remove(edge);
            changedVertices.Enqueue(end);
        }
    }

    // Removes a vertex of degree 1, which is a dead end, or of degree 2, whose edges are in series.
    private void ReduceVertex(int vertex)
    {
        if (mustKeepVertex[vertex] || incidentEdges[vertex].Count is 0 or > 2)
        {
            return;
        }

        Edge[] edges = [.. incidentEdges[vertex]];
        Array.ForEach(edges, RemoveEdge);
        var first = edges[0];
        var second = edges[^1];
        var a = first.OtherEnd(vertex);
        var b = second.OtherEnd(vertex);
        var leadsFromAToB = first.CanLeave(a) && second.CanLeave(vertex);
        var leadsFromBToA = second.CanLeave(b) && first.CanLeave(vertex);
        if (a != b && (leadsFromAToB || leadsFromBToA))
        {
            var (from, to) = leadsFromAToB ? (a, b) : (b, a);
            var capacity = factory.Nary(GateKind.Min, first.Capacity, second.Capacity);
            AddEdge(from, to, isTwoWay: leadsFromAToB && leadsFromBToA, capacity);
        }
    }

    private Gate CreateGate(ResourceBudget budget)
    {
        var links = createdEdges
            .FindAll(edge => incidentEdges[edge.From].Contains(edge))
            .ConvertAll(edge => (edge.Arcs, edge.Capacity));
        links.AddRange(irreducibleLinks);
        if (links.Count <= 1)
        {
            return links is [{ Arcs: [{ From: FlowGraph.Source, To: FlowGraph.Sink }] } only]
                ? only.Capacity
                : factory.Constant(0);
        }

        var graph = FlowGraph.FromLinks(incidentEdges.Length, links.Select(link => link.Arcs));
        var order = LinkOrdering.Find(graph, budget);
        return factory.MaxFlow(graph.Reordered(order), Array.ConvertAll(order, link => links[link].Capacity));
    }

    /// <summary>A one-way or two-way link between two vertices.</summary>
    private sealed class Edge(int from, int to, bool isTwoWay, Gate capacity)
    {
        public int From => from;

        public int To => to;

        public Gate Capacity { get; set; } = capacity;

        public (int From, int To, bool IsTwoWay) Key => (from, to, isTwoWay);

        public Arc[] Arcs => isTwoWay ? [new(from, to, 0), new(to, from, 0)] : [new(from, to, 0)];

        public int OtherEnd(int vertex) => from + to - vertex;

        /// <summary>Returns whether flow can leave one of the two ends through this edge.</summary>
        public bool CanLeave(int vertex) => isTwoWay || vertex == from;
    }
}
