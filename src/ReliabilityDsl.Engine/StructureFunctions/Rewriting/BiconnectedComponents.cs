namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Splits a network at its cut vertices, by the depth-first search of Hopcroft and Tarjan. The network is connected
/// exactly if each biconnected component is. The root of a component is its vertex that is nearest to the network's
/// root. Its other terminals are the vertices that are terminals, or through which a terminal is reached.
/// </summary>
internal static class BiconnectedComponents
{
    /// <summary>
    /// Returns the components that lead to a terminal, each with the indices of its links in the network. Every vertex
    /// must be joined to the root, if the directions of the links are ignored.
    /// </summary>
    public static List<(ConnectivityGraph Graph, int[] Links)> Find(ConnectivityGraph graph)
    {
        var (preorder, parents, lowPoints) = Search(graph);
        var visitTimes = new int[graph.VertexCount];

        // A component is named by its first vertex after its root. Any other vertex is in that of its parent.
        var componentOf = new int[graph.VertexCount];
        foreach (var (time, vertex) in preorder.Index().Skip(1))
        {
            visitTimes[vertex] = time;
            var parent = parents[vertex];
            componentOf[vertex] = lowPoints[vertex] >= visitTimes[parent] ? vertex : componentOf[parent];
        }

        var isTerminal = new bool[graph.VertexCount];
        Array.ForEach(graph.Terminals, terminal => isTerminal[terminal] = true);
        var targets = new List<int>();
        for (var time = preorder.Count - 1; time > 0; time--)
        {
            if (isTerminal[preorder[time]])
            {
                targets.Add(preorder[time]);
                isTerminal[parents[componentOf[preorder[time]]]] = true;
            }
        }

        int ComponentOf(VertexLink link) => componentOf[preorder[Math.Max(visitTimes[link.From], visitTimes[link.To])]];

        var links = Enumerable.Range(0, graph.Links.Length).ToLookup(link => ComponentOf(graph.Links[link]));
        return
        [
            .. from target in targets
               group target by componentOf[target] into component
               select Extract(graph, [.. links[component.Key]], [parents[component.Key], .. component]),
        ];
    }

    // The low point of a vertex is the earliest visit time that one link from its subtree leads to.
    private static (List<int> Preorder, int[] Parents, int[] LowPoints) Search(ConnectivityGraph graph)
    {
        var visitTimes = new int[graph.VertexCount];
        Array.Fill(visitTimes, -1);
        var parents = new int[graph.VertexCount];
        var lowPoints = new int[graph.VertexCount];
        var preorder = new List<int>();
        for (var pending = new Stack<(int Vertex, int Parent)>([(graph.Root, graph.Root)]); pending.Count > 0;)
        {
            var (vertex, parent) = pending.Pop();
            if (visitTimes[vertex] >= 0)
            {
                continue;
            }

            visitTimes[vertex] = lowPoints[vertex] = preorder.Count;
            parents[vertex] = parent;
            preorder.Add(vertex);
            foreach (var arc in graph.OutgoingArcs[vertex].Concat(graph.IncomingArcs[vertex]))
            {
                var neighbour = arc.From + arc.To - vertex;
                if (visitTimes[neighbour] < 0)
                {
                    pending.Push((neighbour, vertex));
                }
                else
                {
                    lowPoints[vertex] = Math.Min(lowPoints[vertex], visitTimes[neighbour]);
                }
            }
        }

        for (var time = preorder.Count - 1; time > 0; time--)
        {
            var parent = parents[preorder[time]];
            lowPoints[parent] = Math.Min(lowPoints[parent], lowPoints[preorder[time]]);
        }

        return (preorder, parents, lowPoints);
    }

    private static (ConnectivityGraph, int[]) Extract(ConnectivityGraph graph, int[] links, int[] terminals)
    {
        var numbers = new Dictionary<int, int>();
        int NumberOf(int vertex) => numbers.TryAdd(vertex, numbers.Count) ? numbers.Count - 1 : numbers[vertex];

        var renumbered = Array.ConvertAll(links, link =>
            graph.Links[link] with { From = NumberOf(graph.Links[link].From), To = NumberOf(graph.Links[link].To) });
        return (new ConnectivityGraph(numbers.Count, renumbered, Array.ConvertAll(terminals, NumberOf)), links);
    }
}
