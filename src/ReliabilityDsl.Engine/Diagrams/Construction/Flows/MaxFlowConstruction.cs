using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>The diagram of a maximum flow, by a sweep over the links that never lists the cuts.</summary>
internal static class MaxFlowConstruction
{
    private const int WidestFrontier = 20;

    public static int Run(MddManager store, FlowGraph graph, MddOperand[] capacities, OuterFunction tail)
    {
        var steps = FrontierStep.ForLinks(graph);
        if (capacities.Where(capacity => capacity.Handle > 0).Select(capacity => capacity.BottomLayer).ToArray() is var layers
            && !layers.SequenceEqual(layers.Order()))
        {
            // Another part of the structure has fixed the order of some inputs; following it may be the smaller evil.
            var order = ByLayer(graph, capacities);
            var (otherGraph, otherCapacities) = (graph.Reordered(order), Array.ConvertAll(order, link => capacities[link]));
            if (FrontierStep.ForLinks(otherGraph) is var otherSteps && Cost(otherSteps, otherCapacities) < Cost(steps, capacities))
            {
                (graph, capacities, steps) = (otherGraph, otherCapacities, otherSteps);
            }
        }

        if (steps.Max(step => step.Width) is > WidestFrontier and var width)
        {
            throw new LimitException(
                $"the network is too wide for exact work: a frontier of {width} nodes passes the limit of {WidestFrontier}");
        }

        var values = Array.ConvertAll(capacities, capacity => capacity.Values);
        var best = EdmondsKarp.MaxFlow(graph, Array.ConvertAll(values, link => link[^1]));
        var grain = CommonGranularity.Find([.. values.Select(link => Array.ConvertAll(link, value => Rational.Min(value, best)))]);
        if ((best / grain).BitLength > 120)
        {
            throw new LimitException("the capacities pass the limit of 36 digits from the largest flow to their finest common unit");
        }

        var (floor, cap) = tail.FindSaturationPoints(0, (Int128)(best / grain).Numerator, grain);
        using var memory = new MemoryLease(store.Memory.Budget);

        OperandAccumulator Tables<T>()
            where T : unmanaged, IBinaryInteger<T>
        {
            var scaled = Array.ConvertAll(values, link =>
                Array.ConvertAll(link, value => T.CreateChecked(BigInteger.Min((value / grain).Floor().Numerator, cap))));
            return new MinCutAccumulator<T>(
                steps,
                scaled,
                new RemainingCutBounds<T>(graph, steps, scaled, T.CreateChecked(cap), memory),
                (T.CreateChecked(Int128.Min(floor, cap)), T.CreateChecked(cap)),
                flow => store.GetTerminal(tail.Evaluate(Rational.FromInteger(BigInteger.CreateChecked(flow)) * grain)),
                memory);
        }

        // An entry must hold a capped cost plus two capped arcs.
        var accumulator = 3 * cap <= byte.MaxValue ? Tables<byte>()
            : 3 * cap <= ushort.MaxValue ? Tables<ushort>()
            : 3 * cap <= uint.MaxValue ? Tables<uint>()
            : 3 * cap <= ulong.MaxValue ? Tables<ulong>()
            : Tables<UInt128>();
        return new FrontierConstruction(store, capacities, accumulator).Run();
    }

    // A link of fixed capacity waits until the other links have reached all its ends.
    private static int[] ByLayer(FlowGraph graph, MddOperand[] capacities)
    {
        var reached = graph.Arcs
            .Where(arc => capacities[arc.Link].Handle > 0)
            .SelectMany(arc => new[] { (Vertex: arc.From, arc.Link), (Vertex: arc.To, arc.Link) })
            .GroupBy(end => end.Vertex, end => capacities[end.Link].BottomLayer)
            .ToDictionary(layers => layers.Key, layers => layers.Min());
        return
        [
            .. Enumerable.Range(0, graph.LinkCount).OrderBy(link => capacities[link].Handle > 0
                ? capacities[link].BottomLayer
                : FlowGraph.Endpoints(graph.Links[link]).Select(end => reached.GetValueOrDefault(end)).DefaultIfEmpty().Max()),
        ];
    }

    // The nodes of a sweep multiply with the frontier, and with the inputs that have been read for links that are still ahead.
    private static double Cost(FrontierStep[] steps, MddOperand[] capacities)
    {
        var lastUse = new SortedDictionary<int, int>();
        for (var link = 0; link < capacities.Length; link++)
        {
            lastUse[capacities[link].TopLayer] = link;
        }

        var (unread, ending) = (new Queue<KeyValuePair<int, int>>(lastUse), new int[capacities.Length]);
        var (cost, layer, pending) = (0.0, -1, 0);
        for (var link = 0; link < capacities.Length; link++)
        {
            layer = Math.Max(layer, capacities[link].BottomLayer);
            for (; unread.TryPeek(out var input) && input.Key <= layer; pending++)
            {
                ending[unread.Dequeue().Value]++;
            }

            pending -= ending[link];
            cost += Math.Pow(2, Math.Min(2 * steps[link].After.Length + pending, 900));
        }

        return cost;
    }
}
