namespace ReliabilityDsl.Engine;

/// <summary>Computes the maximum flow for exact capacities, by shortest augmenting paths (Edmonds–Karp).</summary>
/// <remarks>
/// It takes numbers of any size. It also shares no code with the incremental flow of the simulator or the minimum cuts
/// of the MDD, which are both tested against it.
/// </remarks>
internal static class EdmondsKarp
{
    /// <summary>Returns the maximum flow, or a flow of at least <paramref name="enough"/> if there is one.</summary>
    public static Rational MaxFlow(FlowGraph graph, ReadOnlySpan<Rational> capacities, Rational? enough = null)
    {
        // Residual arc 2a is arc a, and 2a + 1 is its reverse.
        var residual = new Rational[2 * graph.Arcs.Length];
        var next = new int[residual.Length];
        var first = new int[graph.VertexCount];
        Array.Fill(first, -1);
        int Tail(int arc) => arc % 2 == 0 ? graph.Arcs[arc / 2].From : graph.Arcs[arc / 2].To;
        for (var arc = 0; arc < residual.Length; arc++)
        {
            residual[arc] = arc % 2 == 0 ? capacities[graph.Arcs[arc / 2].Link] : Rational.Zero;
            next[arc] = first[Tail(arc)];
            first[Tail(arc)] = arc;
        }

        var flow = Rational.Zero;
        var arrival = new int[graph.VertexCount];
        while (true)
        {
            Array.Fill(arrival, -1);
            var queue = new Queue<int>([FlowGraph.Source]);
            while (arrival[FlowGraph.Sink] < 0 && queue.TryDequeue(out var vertex))
            {
                for (var arc = first[vertex]; arc >= 0; arc = next[arc])
                {
                    var head = Tail(arc ^ 1);
                    if (residual[arc].Sign > 0 && arrival[head] < 0 && head != FlowGraph.Source)
                    {
                        arrival[head] = arc;
                        queue.Enqueue(head);
                    }
                }
            }

            if (arrival[FlowGraph.Sink] < 0 || flow >= enough)
            {
                return flow;
            }

            var extra = residual[arrival[FlowGraph.Sink]];
            for (var arc = arrival[FlowGraph.Sink]; arc >= 0; arc = arrival[Tail(arc)])
            {
                extra = Rational.Min(extra, residual[arc]);
            }

            for (var arc = arrival[FlowGraph.Sink]; arc >= 0; arc = arrival[Tail(arc)])
            {
                residual[arc] -= extra;
                residual[arc ^ 1] += extra;
            }

            flow += extra;
        }
    }
}
