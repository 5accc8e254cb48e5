namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>One way to divide the frontier and the endpoints of a link into a source side and a sink side.</summary>
/// <param name="EntryBefore">The index of this partition in the cut table before the link.</param>
/// <param name="EntryAfter">The index of this partition in the cut table after the link.</param>
/// <param name="CutArcs">The number of the link's arcs that lead from the source side to the sink side.</param>
internal readonly record struct FrontierPartition(int EntryBefore, int EntryAfter, int CutArcs);

/// <summary>
/// Describes how one link changes the frontier, which is the set of vertices that have both read and unread links. The
/// source and the sink are never in it. In the index of a cut table entry, bit i is 0 if vertex i of the frontier is on
/// the source side, and 1 if it is on the sink side.
/// </summary>
/// <param name="Before">The frontier before the link.</param>
/// <param name="Entering">The vertices whose first link this is.</param>
/// <param name="After">The frontier after the link.</param>
/// <param name="Arcs">The arcs of the link.</param>
internal sealed record FrontierStep(int[] Before, int[] Entering, int[] After, Arc[] Arcs)
{
    /// <summary>The size of the frontier while the link is being read.</summary>
    public int Width => Before.Length + Entering.Length;

    /// <summary>Returns one step for each link of a graph, in the order of the links.</summary>
    public static FrontierStep[] ForLinks(FlowGraph graph)
    {
        var lastLink = new int[graph.VertexCount];
        foreach (var arc in graph.Arcs)
        {
            lastLink[arc.From] = Math.Max(lastLink[arc.From], arc.Link);
            lastLink[arc.To] = Math.Max(lastLink[arc.To], arc.Link);
        }

        var steps = new FrontierStep[graph.LinkCount];
        int[] frontier = [];
        for (var link = 0; link < steps.Length; link++)
        {
            var arcs = graph.Links[link];
            int[] entering =
                [.. FlowGraph.Endpoints(arcs).Where(end => end > FlowGraph.Sink && !frontier.Contains(end))];
            int[] after = [.. frontier.Concat(entering).Where(vertex => lastLink[vertex] > link)];
            steps[link] = new FrontierStep(frontier, entering, after, arcs);
            frontier = after;
        }

        return steps;
    }

    /// <summary>Lists all 2^<see cref="Width"/> partitions.</summary>
    public FrontierPartition[] ListPartitions()
    {
        int[] vertices = [.. Before, .. Entering];

        // Two more bits stand for the source, which is always 0, and the sink, which is always 1.
        int BitOf(int vertex) => vertex <= FlowGraph.Sink ? Width + vertex : Array.IndexOf(vertices, vertex);

        var sinkMask = 1 << BitOf(FlowGraph.Sink);
        var beforeMask = (1 << Before.Length) - 1;
        var keptBits = Array.ConvertAll(After, BitOf);
        var arcBits = Array.ConvertAll(Arcs, arc => (From: BitOf(arc.From), To: BitOf(arc.To)));
        var partitions = new FrontierPartition[1 << Width];
        for (var index = 0; index < partitions.Length; index++)
        {
            var sides = index | sinkMask;
            var entryAfter = 0;
            for (var bit = 0; bit < keptBits.Length; bit++)
            {
                entryAfter |= ((sides >> keptBits[bit]) & 1) << bit;
            }

            var cutArcs = 0;
            foreach (var (from, to) in arcBits)
            {
                cutArcs += ~(sides >> from) & (sides >> to) & 1;
            }

            partitions[index] = new FrontierPartition(index & beforeMask, entryAfter, cutArcs);
        }

        return partitions;
    }
}
