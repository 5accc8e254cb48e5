namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Reduces a network without changing its maximum flow. Links that lie on no path from the source to the sink are
/// removed. Links in parallel are replaced by their sum, and links in series by their minimum. The remaining links are
/// sorted by <see cref="LinkOrdering"/>.
/// </summary>
internal sealed class SeriesParallelReduction
{
    private readonly GateFactory factory;
    private readonly ReducibleGraph edges;

    // A node with a capacity is two vertices, so a two-way link at that node has arcs between up to four vertices.
    // Such a link is not reduced, and its vertices are not removed.
    private readonly List<(Arc[] Arcs, Gate Capacity)> irreducibleLinks = [];
    private readonly bool[] mustKeepVertex;

    private SeriesParallelReduction(GateFactory factory, int vertexCount)
    {
        this.factory = factory;
        edges = new ReducibleGraph(factory, vertexCount, GateKind.Sum);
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
        var isReachedFromSource = ReducibleGraph.FindReachable(graph.VertexCount, successors, FlowGraph.Source);
        var reachesSink = ReducibleGraph.FindReachable(graph.VertexCount, predecessors, FlowGraph.Sink);
        var usableArcs = arcs.Where(arc => isReachedFromSource[arc.From] && reachesSink[arc.To]);
        foreach (var link in usableArcs.GroupBy(arc => arc.Link))
        {
            reduction.AddLink([.. link], capacities[link.Key]);
        }

        while (reduction.edges.ChangedVertices.TryDequeue(out var vertex))
        {
            reduction.ReduceVertex(vertex);
        }

        return reduction.CreateGate(budget);
    }

    private void AddLink(Arc[] arcs, Gate capacity)
    {
        if (arcs.Length == 1 || (arcs[0].From == arcs[1].To && arcs[0].To == arcs[1].From))
        {
            edges.Add(arcs[0].From, arcs[0].To, isTwoWay: arcs.Length == 2, capacity);
            return;
        }

        irreducibleLinks.Add((arcs, capacity));
        Array.ForEach(arcs, arc => mustKeepVertex[arc.From] = mustKeepVertex[arc.To] = true);
    }

    private void ReduceVertex(int vertex)
    {
        if (!mustKeepVertex[vertex] && edges.EdgesAt(vertex).Count is 1 or 2)
        {
            edges.Bypass(vertex);
        }
    }

    private Gate CreateGate(ResourceBudget budget)
    {
        var links = edges.Edges.ConvertAll(edge => (edge.Arcs, edge.Capacity));
        links.AddRange(irreducibleLinks);
        if (links.Count <= 1)
        {
            return links is [{ Arcs: [{ From: FlowGraph.Source, To: FlowGraph.Sink }] } only]
                ? only.Capacity
                : factory.Constant(0);
        }

        var graph = FlowGraph.FromLinks(mustKeepVertex.Length, links.Select(link => link.Arcs));
        var order = LinkOrdering.Find(graph, budget);
        return factory.MaxFlow(graph.Reordered(order), Array.ConvertAll(order, link => links[link].Capacity));
    }
}
