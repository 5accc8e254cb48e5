using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.MaximumFlow;

/// <summary>
/// An integer flow, stored as the residual capacity of each arc. Arc a ^ 1 is the reverse of arc a, and such a pair is
/// an edge. The two directions of a two-way link are one edge. Changes since the last commit can be undone.
/// </summary>
internal sealed class ResidualGraph
{
    private const int Source = FlowGraph.Source, Sink = FlowGraph.Sink;

    private readonly int[] heads;
    private readonly long[] residuals;
    private readonly FlatJaggedArray<int> arcsOfLink;
    private readonly ResidualPathFinder pathFinder;
    private readonly List<(int Arc, long Change)> undoLog = [];

    // The vertices whose stamp equals the commit count are one side of a minimum cut of the committed flow.
    private readonly long[] cutStamps;
    private bool isSinkSideStamped;
    private long commitCount, committedFlow;

    public ResidualGraph(FlowGraph graph)
    {
        var arcHeads = new List<int>();
        var byLink = graph.Arcs.ToLookup(arc => arc.Link);
        arcsOfLink = new(Enumerable.Range(0, graph.LinkCount).Select(link => AppendEdges([.. byLink[link]], arcHeads)));
        heads = [.. arcHeads];
        residuals = new long[heads.Length];
        pathFinder = new ResidualPathFinder(graph.VertexCount, heads, residuals);
        cutStamps = new long[graph.VertexCount];
    }

    public long Flow { get; private set; }

    public ReadOnlySpan<int> ArcsOf(int link) => arcsOfLink[link];

    /// <summary>Whether the link has at most one edge. A two-way link at a node with a capacity has two.</summary>
    public bool IsSingleEdge(int link) => arcsOfLink[link] is not [var a, var b] || b == (a ^ 1);

    public long ResidualCapacity(int arc) => residuals[arc];

    /// <summary>Returns the number of vertices that were visited since the last call.</summary>
    public long TakeSteps() => pathFinder.TakeSteps();

    /// <summary>
    /// Whether the arc crosses one particular minimum cut. If it does not, more capacity on it cannot increase the
    /// committed flow.
    /// </summary>
    public bool CrossesMinCut(int arc)
    {
        if (cutStamps[isSinkSideStamped ? Sink : Source] != commitCount)
        {
            foreach (var vertex in pathFinder.FindSideOfMinCut(out isSinkSideStamped))
            {
                cutStamps[vertex] = commitCount;
            }
        }

        var inward = isSinkSideStamped ? arc : arc ^ 1;
        return cutStamps[heads[inward]] == commitCount && cutStamps[heads[inward ^ 1]] != commitCount;
    }

    /// <summary>Discards the flow, and finds a maximum flow for these capacities of the links.</summary>
    public void SolveFromStart(long[] capacities)
    {
        Array.Clear(residuals);
        for (var link = 0; link < capacities.Length; link++)
        {
            foreach (var arc in arcsOfLink[link])
            {
                residuals[arc] = capacities[link];
            }
        }

        Flow = 0;
        Maximise();
    }

    /// <summary>Changes a capacity. Flow above the new capacity is rerouted if possible, and otherwise lost.</summary>
    /// <param name="arc">The arc.</param>
    /// <param name="change">The amount that is added to its capacity.</param>
    /// <param name="restoreConservation">
    /// Whether lost flow is also removed from the rest of its path. If not, only <see cref="Undo"/> may follow.
    /// </param>
    public void ChangeCapacity(int arc, long change, bool restoreConservation)
    {
        AddResidual(arc, change);
        if (-residuals[arc] is > 0 and var excess)
        {
            var tail = heads[arc ^ 1];
            var head = heads[arc];
            SendAlong(arc ^ 1, excess);
            var lost = excess - Augment(tail, head, excess);
            Flow -= lost;
            if (restoreConservation)
            {
                Augment(tail, Source, lost);
                Augment(Sink, head, lost);
            }
        }
    }

    public void Maximise() => Flow += Augment(Source, Sink, long.MaxValue);

    public void Commit()
    {
        committedFlow = Flow;
        commitCount++;
        undoLog.Clear();
    }

    public void Undo()
    {
        foreach (var (arc, change) in undoLog)
        {
            residuals[arc] -= change;
        }

        Flow = committedFlow;
        undoLog.Clear();
    }

    /// <returns>The index of the residual arc for each of the link's arcs.</returns>
    private static IEnumerable<int> AppendEdges(Arc[] arcs, List<int> arcHeads)
    {
        var first = arcHeads.Count;
        var isTwoWay = arcs is [var a, var b] && a.From == b.To && a.To == b.From;
        arcHeads.AddRange(arcs.Take(isTwoWay ? 1 : arcs.Length).SelectMany(arc => new[] { arc.To, arc.From }));
        return arcs.Select((_, i) => first + (isTwoWay ? i : 2 * i));
    }

    private void AddResidual(int arc, long change)
    {
        residuals[arc] += change;
        undoLog.Add((arc, change));
    }

    private void SendAlong(int arc, long amount)
    {
        AddResidual(arc, -amount);
        AddResidual(arc ^ 1, amount);
    }

    /// <summary>Sends flow along augmenting paths (Ford and Fulkerson), and returns the amount that it sent.</summary>
    private long Augment(int from, int to, long maxAmount)
    {
        var sent = from == to ? maxAmount : 0;
        while (sent < maxAmount && pathFinder.FindPath(from, to) is { Length: > 0 } path)
        {
            var amount = maxAmount - sent;
            foreach (var arc in path)
            {
                amount = Math.Min(amount, residuals[arc]);
            }

            foreach (var arc in path)
            {
                SendAlong(arc, amount);
            }

            sent += amount;
        }

        return sent;
    }
}
