namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Shrinks a network without changing its maximum flow: what lies on no path from source to sink goes, parallel links add up,
/// and links in series give their minimum. The links that are left come in the order in which to sweep them.
/// </summary>
internal sealed class SeriesParallelReduction
{
    private readonly GateFactory circuit;
    private readonly HashSet<Edge>[] incident;
    private readonly Dictionary<(int, int, bool), Edge> between = [];
    private readonly List<Edge> edges = [];
    private readonly Queue<int> changed = new();

    // A two-way link at a node with a limit has arcs between four vertices. It is kept as it is, and so are they.
    private readonly List<(Arc[] Arcs, Gate Capacity)> irreducible = [];
    private readonly bool[] pinned;

    private SeriesParallelReduction(GateFactory circuit, int vertexCount)
    {
        this.circuit = circuit;
        incident = [.. Enumerable.Range(0, vertexCount).Select(_ => new HashSet<Edge>())];
        pinned = new bool[vertexCount];
        pinned[FlowGraph.Source] = pinned[FlowGraph.Sink] = true;
    }

    public static Gate Run(GateFactory circuit, FlowGraph graph, Gate[] capacities, ResourceBudget budget)
    {
        var reduction = new SeriesParallelReduction(circuit, graph.VertexCount);
        Arc[] open = [.. graph.Arcs.Where(arc => capacities[arc.Link].Bounds is not { High.IsZero: true })];
        var fromSource = Reached(graph.VertexCount, open.ToLookup(arc => arc.From, arc => arc.To), FlowGraph.Source);
        var toSink = Reached(graph.VertexCount, open.ToLookup(arc => arc.To, arc => arc.From), FlowGraph.Sink);
        foreach (var link in open.Where(arc => fromSource[arc.From] && toSink[arc.To]).GroupBy(arc => arc.Link))
        {
            reduction.Add([.. link], capacities[link.Key]);
        }

        while (reduction.changed.TryDequeue(out var vertex))
        {
            reduction.Bypass(vertex);
        }

        return reduction.Finish(budget);
    }

    private static bool[] Reached(int vertexCount, ILookup<int, int> neighbours, int start)
    {
        var (reached, pending) = (new bool[vertexCount], new Stack<int>([start]));
        while (pending.TryPop(out var vertex))
        {
            foreach (var neighbour in reached[vertex] ? [] : neighbours[vertex])
            {
                pending.Push(neighbour);
            }

            reached[vertex] = true;
        }

        return reached;
    }

    private void Add(Arc[] arcs, Gate capacity)
    {
        if (arcs.Length == 1 || (arcs[0].From == arcs[1].To && arcs[0].To == arcs[1].From))
        {
            Add(arcs[0].From, arcs[0].To, arcs.Length == 2, capacity);
            return;
        }

        irreducible.Add((arcs, capacity));
        Array.ForEach(arcs, arc => pinned[arc.From] = pinned[arc.To] = true);
    }

    private void Add(int from, int to, bool twoWay, Gate capacity)
    {
        var edge = twoWay && from > to ? new Edge(to, from, true, capacity) : new Edge(from, to, twoWay, capacity);
        if (between.TryGetValue(edge.Key, out var parallel))
        {
            parallel.Capacity = circuit.Nary(GateKind.Sum, parallel.Capacity, capacity);
        }
        else
        {
            edges.Add(between[edge.Key] = edge);
            incident[from].Add(edge);
            incident[to].Add(edge);
        }

        changed.Enqueue(from);
        changed.Enqueue(to);
    }

    private void Remove(Edge edge)
    {
        between.Remove(edge.Key);
        foreach (var end in new[] { edge.From, edge.To })
        {
            incident[end].Remove(edge);
            changed.Enqueue(end);
        }
    }

    // A vertex with one link is a dead end, and one with two only passes flow on.
    private void Bypass(int vertex)
    {
        if (pinned[vertex] || incident[vertex].Count is 0 or > 2)
        {
            return;
        }

        Edge[] pair = [.. incident[vertex]];
        Array.ForEach(pair, Remove);
        var (one, other) = (pair[0], pair[^1]);
        var (a, b) = (one.From + one.To - vertex, other.From + other.To - vertex);
        var (forth, back) = (one.Leaves(a) && other.Leaves(vertex), other.Leaves(b) && one.Leaves(vertex));
        if (a != b && (forth || back))
        {
            Add(forth ? a : b, forth ? b : a, forth && back, circuit.Nary(GateKind.Min, one.Capacity, other.Capacity));
        }
    }

    private Gate Finish(ResourceBudget budget)
    {
        var links = edges.FindAll(edge => incident[edge.From].Contains(edge)).ConvertAll(edge => (edge.Arcs, edge.Capacity));
        links.AddRange(irreducible);
        if (links.Count <= 1)
        {
            return links is [{ Arcs: [{ From: FlowGraph.Source, To: FlowGraph.Sink }] } only] ? only.Capacity : circuit.Constant(0);
        }

        var graph = FlowGraph.FromLinks(incident.Length, links.Select(link => link.Arcs));
        var order = LinkOrdering.Find(graph, budget);
        return circuit.MaxFlow(graph.Reordered(order), Array.ConvertAll(order, link => links[link].Capacity));
    }

    private sealed class Edge(int from, int to, bool twoWay, Gate capacity)
    {
        public int From => from;

        public int To => to;

        public Gate Capacity { get; set; } = capacity;

        public (int, int, bool) Key => (from, to, twoWay);

        public Arc[] Arcs => twoWay ? [new(from, to, 0), new(to, from, 0)] : [new(from, to, 0)];

        public bool Leaves(int vertex) => twoWay || vertex == from;
    }
}
