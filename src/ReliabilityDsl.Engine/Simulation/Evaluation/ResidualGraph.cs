namespace ReliabilityDsl.Engine.Simulation.Evaluation;

/// <summary>
/// A flow in whole numbers, as the room left on each arc. Arc a ^ 1 is the reverse of arc a, and the two directions of a two-way link
/// are one such pair. Changes since the last <see cref="Commit"/> can be undone.
/// </summary>
internal sealed class ResidualGraph
{
    private const int Source = FlowGraph.Source, Sink = FlowGraph.Sink;

    private readonly int[] heads;
    private readonly long[] room;
    private readonly FlatJaggedArray<int> arcsOfLink;
    private readonly ResidualPathFinder finder;
    private readonly List<(int Arc, long Change)> journal = [];

    // One side of a minimum cut of the committed flow: the vertices that bear the number of this commit.
    private readonly long[] enclosed;
    private long commits, committed;
    private bool enclosesSink;

    public ResidualGraph(FlowGraph graph)
    {
        var (ends, byLink) = (new List<int>(), graph.Arcs.ToLookup(arc => arc.Link));
        arcsOfLink = new(Enumerable.Range(0, graph.LinkCount).Select(link =>
        {
            Arc[] arcs = [.. byLink[link]];
            var (first, twoWay) = (ends.Count, arcs is [var a, var b] && a.From == b.To && a.To == b.From);
            ends.AddRange(arcs.Take(twoWay ? 1 : arcs.Length).SelectMany(arc => new[] { arc.To, arc.From }));
            return arcs.Select((_, i) => first + (twoWay ? i : 2 * i));
        }));
        (heads, room) = ([.. ends], new long[ends.Count]);
        (finder, enclosed) = (new ResidualPathFinder(graph.VertexCount, heads, room), new long[graph.VertexCount]);
    }

    public long Flow { get; private set; }

    public ReadOnlySpan<int> ArcsOf(int link) => arcsOfLink[link];

    /// <summary>Whether the link's arcs are at most one pair. A two-way link at a node with a limit is two.</summary>
    public bool IsOneEdge(int link) => arcsOfLink[link] is not [var a, var b] || b == (a ^ 1);

    public long Room(int arc) => room[arc];

    public long TakeWork() => finder.TakeWork();

    /// <summary>Whether the arc crosses a minimum cut that is known. If not, more room on it cannot add to the committed flow.</summary>
    public bool CrossesCut(int arc)
    {
        if (enclosed[enclosesSink ? Sink : Source] != commits)
        {
            foreach (var vertex in finder.Enclosure(out enclosesSink))
            {
                enclosed[vertex] = commits;
            }
        }

        var inner = enclosesSink ? arc : arc ^ 1;
        return enclosed[heads[inner]] == commits && enclosed[heads[inner ^ 1]] != commits;
    }

    public void Restart(long[] capacities)
    {
        Array.Clear(room);
        for (var link = 0; link < capacities.Length; link++)
        {
            foreach (var arc in arcsOfLink[link])
            {
                room[arc] = capacities[link];
            }
        }

        Flow = 0;
        Maximise();
    }

    /// <summary>Changes a capacity. Flow that no longer fits goes round the arc where it can, and is otherwise lost.</summary>
    /// <param name="arc">The arc.</param>
    /// <param name="change">What its capacity gains.</param>
    /// <param name="withdraw">Whether lost flow is taken off the rest of its way. If not, only <see cref="Undo"/> may follow.</param>
    public void Resize(int arc, long change, bool withdraw)
    {
        Add(arc, change);
        if (-room[arc] is > 0 and var excess)
        {
            var (tail, head) = (heads[arc ^ 1], heads[arc]);
            Send(arc ^ 1, excess);
            var lost = excess - Push(tail, head, excess);
            Flow -= lost;
            if (withdraw)
            {
                Push(tail, Source, lost);
                Push(Sink, head, lost);
            }
        }
    }

    public void Maximise() => Flow += Push(Source, Sink, long.MaxValue);

    public void Commit()
    {
        (committed, commits) = (Flow, commits + 1);
        journal.Clear();
    }

    public void Undo()
    {
        foreach (var (arc, change) in journal)
        {
            room[arc] -= change;
        }

        Flow = committed;
        journal.Clear();
    }

    private void Add(int arc, long change)
    {
        room[arc] += change;
        journal.Add((arc, change));
    }

    private void Send(int arc, long amount)
    {
        Add(arc, -amount);
        Add(arc ^ 1, amount);
    }

    private long Push(int from, int to, long most)
    {
        var sent = from == to ? most : 0;
        while (sent < most && finder.Find(from, to) is { Length: > 0 } path)
        {
            var amount = most - sent;
            foreach (var arc in path)
            {
                amount = Math.Min(amount, room[arc]);
            }

            foreach (var arc in path)
            {
                Send(arc, amount);
            }

            sent += amount;
        }

        return sent;
    }
}
