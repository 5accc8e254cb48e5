using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.MaximumFlow;

/// <summary>
/// Finds augmenting paths in a <see cref="ResidualGraph"/>. It tries a short depth-first search towards the sink, and
/// then a bidirectional breadth-first search.
/// </summary>
internal sealed class ResidualPathFinder
{
    private const int Source = FlowGraph.Source, Sink = FlowGraph.Sink;
    private const int NoArc = -1;

    // A search in direction d uses arc a ^ d in place of arc a, and stamps vertices with the current stamp + d.
    private const int Forward = 0, Backward = 1;

    // The depth-first search may take this many times the distance from source to sink. It was chosen by experience.
    private const int DepthFirstDetour = 3;

    private readonly int[] heads;
    private readonly long[] residuals;

    // The arcs out of each vertex. Those whose heads are closest to the sink come first.
    private readonly FlatJaggedArray<(int Arc, int Head)> outgoing;
    private readonly int maxDepthFirstSteps;

    // For each vertex, the stamp of the last search that reached it, and the arc that this search used.
    private readonly long[] stamps;
    private readonly int[] arrivalArcs;

    private readonly int[] path, forwardQueue, backwardQueue;
    private long stamp, steps;

    // The direction in which the last search ran out of vertices, and the number of vertices that it reached.
    private (bool IsBackward, int Count) exhaustedSearch;

    public ResidualPathFinder(int vertexCount, int[] heads, long[] residuals)
    {
        this.heads = heads;
        this.residuals = residuals;
        stamps = new long[vertexCount];
        arrivalArcs = new int[vertexCount];
        path = new int[vertexCount];
        forwardQueue = new int[vertexCount];
        backwardQueue = new int[vertexCount];

        var byTail = Enumerable.Range(0, heads.Length).ToLookup(arc => heads[arc ^ 1], arc => (arc, Head: heads[arc]));
        var distances = DistancesToSink(vertexCount, byTail);
        outgoing = new(Enumerable.Range(0, vertexCount).Select(tail => byTail[tail].OrderBy(x => distances[x.Head])));
        maxDepthFirstSteps = DepthFirstDetour * distances[Source];
    }

    /// <summary>Returns the number of vertices that were visited since the last call.</summary>
    public long TakeSteps()
    {
        var taken = steps;
        steps = 0;
        return taken;
    }

    /// <summary>Returns the arcs of a path with residual capacity, in any order, or none if there is no path.</summary>
    public ReadOnlySpan<int> FindPath(int from, int to)
    {
        if (from == Source && to == Sink && SearchDepthFirst() is > 0 and var depth)
        {
            return path.AsSpan(0, depth);
        }

        var meetingArc = SearchBothWays(from, to);
        if (meetingArc < 0)
        {
            return [];
        }

        var length = 0;
        for (var arc = meetingArc; arc >= 0; arc = arrivalArcs[heads[arc ^ 1]])
        {
            path[length++] = arc;
        }

        for (var arc = arrivalArcs[heads[meetingArc]]; arc >= 0; arc = arrivalArcs[heads[arc]])
        {
            path[length++] = arc;
        }

        return path.AsSpan(0, length);
    }

    /// <summary>
    /// For a maximum flow, returns the vertices that the source can reach or those that can reach the sink, whichever
    /// set is found first.
    /// </summary>
    public ReadOnlySpan<int> FindSideOfMinCut(out bool isSinkSide)
    {
        SearchBothWays(Source, Sink);
        isSinkSide = exhaustedSearch.IsBackward;
        return (isSinkSide ? backwardQueue : forwardQueue).AsSpan(0, exhaustedSearch.Count);
    }

    // The distance counts the vertices on a shortest path. It is 0 for a vertex that is not connected to the sink.
    private static int[] DistancesToSink(int vertexCount, ILookup<int, (int Arc, int Head)> byTail)
    {
        var distances = new int[vertexCount];
        var queue = new Queue<int>([Sink]);
        distances[Sink] = 1;
        while (queue.TryDequeue(out var vertex))
        {
            foreach (var (_, head) in byTail[vertex].Where(arc => distances[arc.Head] == 0))
            {
                distances[head] = distances[vertex] + 1;
                queue.Enqueue(head);
            }
        }

        return distances;
    }

    // If few arcs are saturated, this goes straight to the sink. It returns the path length, or 0 if it gives up.
    private int SearchDepthFirst()
    {
        stamps[Source] = stamp += 2;
        var vertex = Source;
        var depth = 0;
        for (var moves = 0; vertex != Sink; moves++, steps++)
        {
            var arcs = outgoing[vertex];
            while (!arcs.IsEmpty && (residuals[arcs[0].Arc] <= 0 || stamps[arcs[0].Head] == stamp))
            {
                arcs = arcs[1..];
            }

            if (moves == maxDepthFirstSteps || (arcs.IsEmpty && depth == 0))
            {
                return 0;
            }

            vertex = arcs.IsEmpty ? heads[path[--depth] ^ 1] : heads[path[depth++] = arcs[0].Arc];
            stamps[vertex] = stamp;
        }

        return depth;
    }

    // Returns the arc on which the two searches meet, or NoArc. The search with the smaller frontier continues, so a
    // vertex that is cut off is detected quickly.
    private int SearchBothWays(int from, int to)
    {
        stamp += 2;
        stamps[from] = stamp + Forward;
        stamps[to] = stamp + Backward;
        arrivalArcs[from] = arrivalArcs[to] = NoArc;
        forwardQueue[0] = from;
        backwardQueue[0] = to;
        int forwardDone = 0, forwardFound = 1, backwardDone = 0, backwardFound = 1;
        var meetingArc = NoArc;
        while (meetingArc < 0 && forwardDone < forwardFound && backwardDone < backwardFound)
        {
            meetingArc = backwardFound - backwardDone < forwardFound - forwardDone
                ? ExpandFrontier(backwardQueue, Backward, ref backwardDone, ref backwardFound)
                : ExpandFrontier(forwardQueue, Forward, ref forwardDone, ref forwardFound);
        }

        steps += forwardDone + backwardDone;
        exhaustedSearch = forwardDone < forwardFound ? (true, backwardFound) : (false, forwardFound);
        return meetingArc;
    }

    private int ExpandFrontier(int[] queue, int direction, ref int done, ref int found)
    {
        var ownStamp = stamp + direction;
        var count = found;
        foreach (var tail in queue.AsSpan(done, found - done))
        {
            foreach (var (arc, vertex) in outgoing[tail])
            {
                // One branch on both conditions is cheaper than two that the processor cannot predict.
                if (stamps[vertex] != ownStamp & residuals[arc ^ direction] > 0)
                {
                    if (stamps[vertex] >= stamp)
                    {
                        return arc ^ direction;
                    }

                    stamps[vertex] = ownStamp;
                    arrivalArcs[vertex] = arc ^ direction;
                    queue[count++] = vertex;
                }
            }
        }

        done = found;
        found = count;
        return NoArc;
    }
}
