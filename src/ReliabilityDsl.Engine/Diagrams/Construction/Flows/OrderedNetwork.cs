namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>A network with its links in the order in which they are read.</summary>
/// <param name="Order">For each link, its index in the gate.</param>
/// <param name="Graph">The arcs.</param>
/// <param name="Capacities">The operand of each link.</param>
internal sealed record OrderedNetwork(int[] Order, FlowGraph Graph, MddOperand[] Capacities)
{
    // A cut table has 2^width entries, and a frontier has more partitions than that.
    private const int MaxFrontierWidth = 20;

    // Keeps the estimated cost of a link order finite.
    private const int MaxCostExponent = 900;

    public FrontierStep[] Steps { get; } = FrontierStep.ForLinks(Graph);

    /// <summary>Chooses between the order of the gate's links and the order of their variables.</summary>
    /// <exception cref="LimitException">The frontier is too wide.</exception>
    public static OrderedNetwork Choose(FlowGraph graph, MddOperand[] capacities)
    {
        var network = new OrderedNetwork([.. Enumerable.Range(0, graph.LinkCount)], graph, capacities);

        // Another part of the module may have put the variables in a different order than the links.
        // It can then be cheaper to follow the variable order, even though the frontier is wider.
        int[] layers = [.. capacities.Where(link => !link.IsConstant).Select(link => link.BottomLayer)];
        if (!layers.SequenceEqual(layers.Order()))
        {
            var order = OrderLinksByLayer(graph, capacities);
            var reordered =
                new OrderedNetwork(order, graph.Reordered(order), Array.ConvertAll(order, link => capacities[link]));
            network = reordered.EstimateCost() < network.EstimateCost() ? reordered : network;
        }

        if (network.Steps.Max(step => step.Width) is > MaxFrontierWidth and var width)
        {
            throw new LimitException(
                $"the network is too wide for exact analysis: its frontier of {width} nodes exceeds the limit of "
                + $"{MaxFrontierWidth}");
        }

        return network;
    }

    // A link with a constant capacity has no layer. It waits until other links have reached all its endpoints.
    private static int[] OrderLinksByLayer(FlowGraph graph, MddOperand[] capacities)
    {
        var firstLayerOfVertex = graph.Arcs
            .Where(arc => !capacities[arc.Link].IsConstant)
            .SelectMany(arc => new[] { (Vertex: arc.From, arc.Link), (Vertex: arc.To, arc.Link) })
            .GroupBy(end => end.Vertex, end => capacities[end.Link].BottomLayer)
            .ToDictionary(layers => layers.Key, layers => layers.Min());

        int LayerOf(int link) => capacities[link].IsConstant
            ? FlowGraph.Endpoints(graph.Links[link])
                .Select(end => firstLayerOfVertex.GetValueOrDefault(end)).DefaultIfEmpty().Max()
            : capacities[link].BottomLayer;

        return [.. Enumerable.Range(0, graph.LinkCount).OrderBy(LayerOf)];
    }

    // Estimates the number of nodes. A layer grows by a factor of 4 for each vertex in the frontier, and by a factor of
    // 2 for each variable that must be remembered for a later link.
    private double EstimateCost()
    {
        var lastLinkByLayer = new SortedDictionary<int, int>();
        for (var link = 0; link < Capacities.Length; link++)
        {
            lastLinkByLayer[Capacities[link].TopLayer] = link;
        }

        var unreadVariables = new Queue<KeyValuePair<int, int>>(lastLinkByLayer);
        var forgottenAtLink = new int[Capacities.Length];
        var remembered = 0;
        var layer = -1;
        var cost = 0.0;
        for (var link = 0; link < Capacities.Length; link++)
        {
            layer = Math.Max(layer, Capacities[link].BottomLayer);
            while (unreadVariables.TryPeek(out var variable) && variable.Key <= layer)
            {
                forgottenAtLink[unreadVariables.Dequeue().Value]++;
                remembered++;
            }

            remembered -= forgottenAtLink[link];
            cost += Math.Pow(2, Math.Min(2 * Steps[link].After.Length + remembered, MaxCostExponent));
        }

        return cost;
    }
}
