namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// One way to part the vertices at a link: the entry of the table before, that of the table after, and how many arcs it cuts.
/// </summary>
internal readonly record struct FrontierPartition(int Before, int After, int CutArcs);

/// <summary>
/// How one link changes the frontier. A table has an entry for each way to put the frontier's vertices on the source's side of a cut
/// (bit 0) or on the sink's (bit 1).
/// </summary>
/// <param name="Before">The frontier before the link.</param>
/// <param name="Entering">The vertices that this link is the first to touch.</param>
/// <param name="After">The frontier after it.</param>
/// <param name="Arcs">The link.</param>
internal sealed record FrontierStep(int[] Before, int[] Entering, int[] After, Arc[] Arcs)
{
    public int Width => Before.Length + Entering.Length;

    /// <summary>The steps for the links in their order.</summary>
    public static FrontierStep[] ForLinks(FlowGraph graph)
    {
        var last = new int[graph.VertexCount];
        Array.ForEach(graph.Arcs, arc =>
            (last[arc.From], last[arc.To]) = (Math.Max(last[arc.From], arc.Link), Math.Max(last[arc.To], arc.Link)));
        var steps = new FrontierStep[graph.LinkCount];
        int[] frontier = [];
        for (var link = 0; link < steps.Length; link++)
        {
            int[] entering = [.. FlowGraph.Endpoints(graph.Links[link]).Where(end => end > FlowGraph.Sink && !frontier.Contains(end))];
            steps[link] = new(frontier, entering, [.. frontier.Concat(entering).Where(vertex => last[vertex] > link)], graph.Links[link]);
            frontier = steps[link].After;
        }

        return steps;
    }

    public FrontierPartition[] ListPartitions()
    {
        int[] vertices = [.. Before, .. Entering];
        var kept = Array.ConvertAll(After, vertex => Array.IndexOf(vertices, vertex));

        // Two more bits stand for the source, always 0, and the sink, always 1.
        int Bit(int vertex) => vertex <= FlowGraph.Sink ? Width + vertex : Array.IndexOf(vertices, vertex);
        var arcs = Array.ConvertAll(Arcs, arc => (From: Bit(arc.From), To: Bit(arc.To)));
        var partings = new FrontierPartition[1 << Width];
        for (var entry = 0; entry < partings.Length; entry++)
        {
            var (sides, after, cut) = (entry | (2 << Width), 0, 0);
            for (var bit = 0; bit < kept.Length; bit++)
            {
                after |= ((sides >> kept[bit]) & 1) << bit;
            }

            // An arc is cut if it leads from the source's side to the sink's.
            foreach (var (from, to) in arcs)
            {
                cut += ~(sides >> from) & (sides >> to) & 1;
            }

            partings[entry] = new FrontierPartition(entry & ((1 << Before.Length) - 1), after, cut);
        }

        return partings;
    }
}
