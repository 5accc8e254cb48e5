namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Simplifies the links of a connectivity gate. Links that always work are contracted, so that their ends become one
/// vertex. Two opposite one-way links with the same gate become a two-way link. Links that enter the root, or leave the
/// only other terminal, are removed.
/// </summary>
internal static class LinkContraction
{
    /// <summary>Returns a graph with fewer links and their gates, or null if nothing can be simplified.</summary>
    public static (ConnectivityGraph Graph, Gate[] Works)? Run(ConnectivityGraph graph, Gate[] works)
    {
        var merged = MergeVertices(graph, works);
        int[] terminals = [.. graph.Terminals.Select(terminal => merged[terminal]).Distinct()];
        var onlyTarget = terminals is [_, var target] ? target : -1;
        var kept = new List<(VertexLink Link, Gate Works)>();
        var oneWayLinks = new Dictionary<(VertexLink, Gate), int>();
        foreach (var (index, original) in graph.Links.Index())
        {
            var link = original with { From = merged[original.From], To = merged[original.To] };
            var isUseless = link.Kind != LinkKind.Node && link.From == link.To;
            if (isUseless || (link.Kind == LinkKind.OneWay && (link.To == terminals[0] || link.From == onlyTarget)))
            {
                continue;
            }

            var reverse = link with { From = link.To, To = link.From };
            if (oneWayLinks.Remove((reverse, works[index]), out var opposite))
            {
                kept[opposite] = (link with { Kind = LinkKind.TwoWay }, works[index]);
                continue;
            }

            if (link.Kind == LinkKind.OneWay)
            {
                oneWayLinks[(link, works[index])] = kept.Count;
            }

            kept.Add((link, works[index]));
        }

        return kept.Count == graph.Links.Length
            ? null
            : (new(graph.VertexCount, [.. kept.Select(link => link.Link)], terminals),
                [.. kept.Select(link => link.Works)]);
    }

    // Returns for each vertex the vertex that replaces it. A vertex that can fail is not merged.
    private static int[] MergeVertices(ConnectivityGraph graph, Gate[] works)
    {
        var canFail = graph.Links.Where(link => link.Kind == LinkKind.Node).Select(link => link.From).ToHashSet();
        bool IsCertain(Arc arc) =>
            works[arc.Link] is { IsConstant: true, Value.Sign: > 0 }
            && !canFail.Contains(arc.From)
            && !canFail.Contains(arc.To);

        var merged = new int[graph.VertexCount];
        Array.Fill(merged, -1);
        void Absorb(int start, Arc[][] arcs, bool usesOneWayLinks)
        {
            for (var pending = new Stack<int>([start]); pending.TryPop(out var vertex);)
            {
                if (merged[vertex] >= 0)
                {
                    continue;
                }

                merged[vertex] = start;
                foreach (var arc in arcs[vertex])
                {
                    if (IsCertain(arc) && (usesOneWayLinks || graph.Links[arc.Link].Kind == LinkKind.TwoWay))
                    {
                        pending.Push(arc.From + arc.To - vertex);
                    }
                }
            }
        }

        // The root absorbs all that it certainly reaches, and the only target all that certainly reaches it.
        Absorb(graph.Root, graph.OutgoingArcs, usesOneWayLinks: true);
        if (graph.OnlyTarget is { } target)
        {
            Absorb(target, graph.IncomingArcs, usesOneWayLinks: true);
        }

        for (var vertex = 0; vertex < merged.Length; vertex++)
        {
            Absorb(vertex, graph.OutgoingArcs, usesOneWayLinks: false);
        }

        return merged;
    }
}
