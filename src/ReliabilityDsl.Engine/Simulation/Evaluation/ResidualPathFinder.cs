namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>Finds paths with room in a <see cref="ResidualGraph"/>, looking at as few vertices as it can.</summary>
internal sealed class ResidualPathFinder
{
    private const int Source = FlowGraph.Source, Sink = FlowGraph.Sink;

    private readonly int[] heads;
    private readonly long[] room;

    // The arcs out of each vertex. Those that lead closest to the sink come first.
    private readonly FlatJaggedArray<(int Arc, int Head)> outward;
    private readonly int diveLength;

    // A vertex bears the stamp of the last search to reach it, and the arc by which that came.
    private readonly long[] stamps;
    private readonly int[] arrivals, path, forwardQueue, backwardQueue;
    private long stamp, work;
    private (bool Backward, int Count) exhausted;

    public ResidualPathFinder(int count, int[] heads, long[] room)
    {
        (this.heads, this.room, stamps) = (heads, room, new long[count]);
        (arrivals, path, forwardQueue, backwardQueue) = (new int[count], new int[count], new int[count], new int[count]);
        var byTail = Enumerable.Range(0, heads.Length).ToLookup(arc => heads[arc ^ 1], arc => (Arc: arc, Head: heads[arc]));
        var (distance, waiting) = (new int[count], new Queue<int>([Sink]));
        distance[Sink] = 1;
        while (waiting.TryDequeue(out var vertex))
        {
            foreach (var (_, head) in byTail[vertex].Where(arc => distance[arc.Head] == 0))
            {
                distance[head] = distance[vertex] + 1;
                waiting.Enqueue(head);
            }
        }

        outward = new(Enumerable.Range(0, count).Select(vertex => byTail[vertex].OrderBy(arc => distance[arc.Head])));
        diveLength = 3 * distance[Source];
    }

    /// <summary>The vertices looked at since the last call.</summary>
    public long TakeWork()
    {
        (var done, work) = (work, 0);
        return done;
    }

    /// <summary>The arcs of a path, in any order; none if there is no path.</summary>
    public ReadOnlySpan<int> Find(int from, int to)
    {
        if (from == Source && to == Sink && Dive() is > 0 and var depth)
        {
            return path.AsSpan(0, depth);
        }

        var (middle, length) = (Meet(from, to), 0);
        for (var backward = 0; backward < 2 && middle >= 0; backward++)
        {
            for (var arc = backward == 0 ? middle : arrivals[heads[middle]]; arc >= 0; arc = arrivals[heads[arc ^ backward ^ 1]])
            {
                path[length++] = arc;
            }
        }

        return path.AsSpan(0, length);
    }

    /// <summary>For a maximal flow: all that the source reaches or all that reaches the sink, whichever is found sooner.</summary>
    public ReadOnlySpan<int> Enclosure(out bool ofSink)
    {
        Meet(Source, Sink);
        ofSink = exhausted.Backward;
        return (ofSink ? backwardQueue : forwardQueue).AsSpan(0, exhausted.Count);
    }

    // Depth first, heading for the sink, which in an open network finds it without a look to the side. It gives up early, with 0.
    private int Dive()
    {
        stamps[Source] = stamp += 2;
        var (vertex, depth) = (Source, 0);
        for (var steps = 0; vertex != Sink; steps++, work++)
        {
            var ways = outward[vertex];
            while (!ways.IsEmpty && (room[ways[0].Arc] <= 0 || stamps[ways[0].Head] == stamp))
            {
                ways = ways[1..];
            }

            if (steps == diveLength || (ways.IsEmpty && depth == 0))
            {
                return 0;
            }

            vertex = ways.IsEmpty ? heads[path[--depth] ^ 1] : heads[path[depth++] = ways[0].Arc];
            stamps[vertex] = stamp;
        }

        return depth;
    }

    // The arc on which a search forward from one vertex meets a search backward from the other, or −1.
    // The search with fewer vertices in wait goes on, so a vertex that is shut in is found out quickly.
    private int Meet(int from, int to)
    {
        stamp += 2;
        (stamps[from], stamps[to], arrivals[from], arrivals[to]) = (stamp, stamp + 1, -1, -1);
        (forwardQueue[0], backwardQueue[0]) = (from, to);
        var (forwardDone, forwardFound, backwardDone, backwardFound, middle) = (0, 1, 0, 1, -1);
        while (middle < 0 && forwardDone < forwardFound && backwardDone < backwardFound)
        {
            middle = backwardFound - backwardDone < forwardFound - forwardDone
                ? Widen(backwardQueue, 1, ref backwardDone, ref backwardFound)
                : Widen(forwardQueue, 0, ref forwardDone, ref forwardFound);
        }

        work += forwardDone + backwardDone;
        exhausted = forwardDone < forwardFound ? (true, backwardFound) : (false, forwardFound);
        return middle;
    }

    private int Widen(int[] queue, int backward, ref int done, ref int found)
    {
        var (own, count) = (stamp + backward, found);
        foreach (var tail in queue.AsSpan(done, found - done))
        {
            foreach (var (arc, vertex) in outward[tail])
            {
                if (stamps[vertex] != own & room[arc ^ backward] > 0)
                {
                    if (stamps[vertex] >= stamp)
                    {
                        return arc ^ backward;
                    }

                    (stamps[vertex], arrivals[vertex], queue[count++]) = (own, arc ^ backward, vertex);
                }
            }
        }

        (done, found) = (found, count);
        return -1;
    }
}
