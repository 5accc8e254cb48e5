using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// Builds the MDD of a maximum flow by frontier-based search over the links, without enumerating paths or cuts.
/// </summary>
internal static class MaxFlowConstruction
{
    // A cut table has 2^width entries.
    private const int MaxFrontierWidth = 20;

    // Flows are computed in integers of at most 128 bits. 120 bits are about 36 decimal digits.
    private const int MaxFlowBits = 120;

    // Keeps the estimated cost of a link order finite.
    private const int MaxCostExponent = 900;

    /// <summary>Returns the handle of the result, or <see cref="MddManager.NoHandle"/> if the steps run out.</summary>
    public static int Run(MddManager manager, FlowGraph graph, MddOperand[] capacities, OuterFunction outer)
    {
        var network = ChooseLinkOrder(new OrderedNetwork(graph, capacities));
        if (network.Steps.Max(step => step.Width) is > MaxFrontierWidth and var width)
        {
            throw new LimitException(
                $"the network is too wide for exact analysis: its frontier of {width} nodes exceeds the limit of "
                + $"{MaxFrontierWidth}");
        }

        var values = Array.ConvertAll(network.Capacities, capacity => capacity.Values);
        var (granularity, highestFlow) = FindScale(network.Graph, values);
        var (floor, cap) = outer.FindSaturationPoints(0, highestFlow, granularity);
        using var memory = new MemoryLease(manager.Memory.Budget);

        // The narrowest type gives the most SIMD lanes. An entry must hold a capped cost plus two capped arcs.
        var maxEntry = 3 * cap;
        var accumulator = maxEntry switch
        {
            _ when maxEntry <= byte.MaxValue => CreateAccumulator<byte>(),
            _ when maxEntry <= ushort.MaxValue => CreateAccumulator<ushort>(),
            _ when maxEntry <= uint.MaxValue => CreateAccumulator<uint>(),
            _ when maxEntry <= ulong.MaxValue => CreateAccumulator<ulong>(),
            _ => CreateAccumulator<UInt128>(),
        };
        return new FrontierConstruction(manager, network.Capacities, accumulator).Run();

        OperandAccumulator CreateAccumulator<T>()
            where T : unmanaged, IBinaryInteger<T>
        {
            T Scale(Rational value) => T.CreateChecked(BigInteger.Min((value / granularity).Floor().Numerator, cap));

            int CreateTerminal(T flow) =>
                manager.GetTerminal(outer.Evaluate(Rational.FromInteger(BigInteger.CreateChecked(flow)) * granularity));

            var scaled = Array.ConvertAll(values, link => Array.ConvertAll(link, Scale));
            var saturation = (Floor: T.CreateChecked(Int128.Min(floor, cap)), Cap: T.CreateChecked(cap));
            var remaining = new RemainingCutBounds<T>(network.Graph, network.Steps, scaled, saturation.Cap, memory);
            return new MinCutAccumulator<T>(network.Steps, scaled, remaining, saturation, CreateTerminal, memory);
        }
    }

    // Returns the common granularity of the capacities, and the highest possible flow as a multiple of it.
    private static (Rational Granularity, Int128 HighestFlow) FindScale(FlowGraph graph, Rational[][] values)
    {
        var highestFlow = EdmondsKarp.MaxFlow(graph, Array.ConvertAll(values, link => link[^1]));
        var granularity = CommonGranularity.Find(
            [.. values.Select(link => Array.ConvertAll(link, value => Rational.Min(value, highestFlow)))]);
        var scaledFlow = highestFlow / granularity;
        if (scaledFlow.BitLength > MaxFlowBits)
        {
            throw new LimitException(
                "the ratio of the largest flow to the greatest common divisor of the capacities exceeds the limit of "
                + "36 digits");
        }

        return (granularity, (Int128)scaledFlow.Numerator);
    }

    // Another part of the module may have put the variables in a different order than the links.
    // It can then be cheaper to follow the variable order, even though the frontier is wider.
    private static OrderedNetwork ChooseLinkOrder(OrderedNetwork given)
    {
        int[] layers = [.. given.Capacities.Where(link => !link.IsConstant).Select(link => link.BottomLayer)];
        if (layers.SequenceEqual(layers.Order()))
        {
            return given;
        }

        var order = OrderLinksByLayer(given.Graph, given.Capacities);
        var reordered = new OrderedNetwork(
            given.Graph.Reordered(order), Array.ConvertAll(order, link => given.Capacities[link]));
        return EstimateCost(reordered) < EstimateCost(given) ? reordered : given;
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
    private static double EstimateCost(OrderedNetwork network)
    {
        var capacities = network.Capacities;
        var lastLinkByLayer = new SortedDictionary<int, int>();
        for (var link = 0; link < capacities.Length; link++)
        {
            lastLinkByLayer[capacities[link].TopLayer] = link;
        }

        var unreadVariables = new Queue<KeyValuePair<int, int>>(lastLinkByLayer);
        var forgottenAtLink = new int[capacities.Length];
        var remembered = 0;
        var layer = -1;
        var cost = 0.0;
        for (var link = 0; link < capacities.Length; link++)
        {
            layer = Math.Max(layer, capacities[link].BottomLayer);
            while (unreadVariables.TryPeek(out var variable) && variable.Key <= layer)
            {
                forgottenAtLink[unreadVariables.Dequeue().Value]++;
                remembered++;
            }

            remembered -= forgottenAtLink[link];
            cost += Math.Pow(2, Math.Min(2 * network.Steps[link].After.Length + remembered, MaxCostExponent));
        }

        return cost;
    }

    /// <summary>A network with its links in the order in which they are read.</summary>
    private sealed record OrderedNetwork(FlowGraph Graph, MddOperand[] Capacities)
    {
        public FrontierStep[] Steps { get; } = FrontierStep.ForLinks(Graph);
    }
}
