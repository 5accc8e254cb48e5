namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Reduces a network without changing its k-terminal connectivity. Links that lie on no path from the root to a
/// terminal are removed. Links in parallel become an OR gate, and links in series through a vertex that is not a
/// terminal become an AND gate. A terminal with only one neighbour needs its link, and that neighbour takes its role.
/// </summary>
internal sealed class ConnectivityReduction
{
    // Two vertices can be joined by a two-way edge and by a one-way edge in each direction.
    private const int MaxEdgesToOneNeighbour = 3;

    private readonly GateFactory factory;
    private readonly ReducibleGraph edges;

    // By vertex: whether it works. It is the constant 1 for a terminal, whose own gate is among the requirements.
    private readonly Gate[] vertexWorks;
    private readonly bool[] isTerminal;

    // The gates that are in series with the connectivity of the remaining network.
    private readonly List<Gate> requirements;
    private int root, terminalCount;

    private ConnectivityReduction(GateFactory factory, ConnectivityGraph graph, Gate[] works)
    {
        this.factory = factory;
        var one = factory.Constant(1);
        edges = new ReducibleGraph(factory, graph.VertexCount, GateKind.Max);
        vertexWorks = [.. Enumerable.Repeat(one, graph.VertexCount)];
        foreach (var (index, link) in graph.Links.Index().Where(link => link.Item.Kind == LinkKind.Node))
        {
            vertexWorks[link.From] = factory.Nary(GateKind.Min, vertexWorks[link.From], works[index]);
        }

        isTerminal = new bool[graph.VertexCount];
        requirements = [one];
        root = graph.Root;
        Array.ForEach(graph.Terminals, MakeTerminal);
    }

    /// <summary>Returns a gate for the connectivity of the reduced network.</summary>
    public static Gate Run(GateFactory factory, ConnectivityGraph graph, Gate[] capacities, ResourceBudget budget)
    {
        var works = Array.ConvertAll(capacities, factory.IsNonZero);
        var mayWork = Array.ConvertAll(works, gate => gate.Bounds is not { High.IsZero: true });
        var isReached = graph.FindReached(mayWork);
        if (!Array.TrueForAll(graph.Terminals, terminal => isReached[terminal]))
        {
            return factory.Constant(0);
        }

        Arc[] arcs =
        [
            .. graph.OutgoingArcs.SelectMany(fromVertex => fromVertex)
                .Where(arc => mayWork[arc.Link] && isReached[arc.From] && isReached[arc.To] && arc.To != graph.Root),
        ];
        var predecessors = arcs.ToLookup(arc => arc.To, arc => arc.From);
        var reachesTerminal = ReducibleGraph.FindReachable(graph.VertexCount, predecessors, graph.Terminals);
        var reduction = new ConnectivityReduction(factory, graph, works);
        foreach (var link in arcs.Where(arc => reachesTerminal[arc.To]).Select(arc => arc.Link).Distinct().Order())
        {
            var (kind, from, to) = graph.Links[link];
            reduction.edges.Add(from, to, kind == LinkKind.TwoWay, works[link]);
        }

        while (reduction.terminalCount > 1 && reduction.edges.ChangedVertices.TryDequeue(out var vertex))
        {
            reduction.ReduceVertex(vertex);
        }

        return reduction.CreateGate(budget);
    }

    private void MakeTerminal(int vertex)
    {
        if (!isTerminal[vertex])
        {
            isTerminal[vertex] = true;
            terminalCount++;
            requirements.Add(vertexWorks[vertex]);
            vertexWorks[vertex] = factory.Constant(1);
        }
    }

    private void ReduceVertex(int vertex)
    {
        var incident = edges.EdgesAt(vertex);
        if (incident.Count is 0 or > MaxEdgesToOneNeighbour)
        {
            return;
        }

        if (incident.Select(edge => edge.OtherEnd(vertex)).Distinct().ToList() is [var neighbour])
        {
            RemovePendantVertex(vertex, neighbour);
        }
        else if (incident.Count == 2 && !isTerminal[vertex])
        {
            edges.Bypass(vertex, vertexWorks[vertex]);
        }
    }

    private void RemovePendantVertex(int vertex, int neighbour)
    {
        var removed = edges.RemoveVertex(vertex);
        if (isTerminal[vertex])
        {
            var tail = vertex == root ? vertex : neighbour;
            var usable = removed.Where(edge => edge.CanLeave(tail)).Select(edge => edge.Capacity);
            requirements.Add(factory.Nary(GateKind.Max, [.. usable]));
            isTerminal[vertex] = false;
            terminalCount--;
            MakeTerminal(neighbour);
            root = vertex == root ? neighbour : root;
        }
    }

    private Gate CreateGate(ResourceBudget budget)
    {
        if (terminalCount > 1)
        {
            var (graph, operands) = NumberRemainingVertices();
            requirements.Add(ConnectivityLowering.Run(factory, graph, operands, budget));
        }

        return factory.Nary(GateKind.Min, [.. requirements]);
    }

    // The root becomes vertex 0.
    private (ConnectivityGraph Graph, Gate[] Operands) NumberRemainingVertices()
    {
        var remaining = edges.Edges;
        int[] vertices = [.. remaining.SelectMany(edge => new[] { edge.From, edge.To }).Prepend(root).Distinct()];
        var numbers = vertices.Index().ToDictionary(vertex => vertex.Item, vertex => vertex.Index);
        var unreliable = Array.FindAll(vertices, vertex => !vertexWorks[vertex].IsConstant);
        VertexLink[] links =
        [
            .. from edge in remaining
               let kind = edge.IsTwoWay ? LinkKind.TwoWay : LinkKind.OneWay
               select new VertexLink(kind, numbers[edge.From], numbers[edge.To]),
            .. unreliable.Select(vertex => new VertexLink(LinkKind.Node, numbers[vertex], numbers[vertex])),
        ];
        int[] terminals = [.. vertices.Where(vertex => isTerminal[vertex]).Select(vertex => numbers[vertex])];
        return (
            new ConnectivityGraph(vertices.Length, links, terminals),
            [.. remaining.Select(edge => edge.Capacity), .. unreliable.Select(vertex => vertexWorks[vertex])]);
    }
}
