namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Orders a network's links so that the frontier, the vertices with links both behind and ahead, stays narrow.
/// A beam search adds one vertex at a time, from the source, from the sink, and from the vertex farthest from both.
/// </summary>
internal sealed class LinkOrdering
{
    // A frontier's tables grow by about this factor for each vertex, and by its 1.5th power for one with arcs ahead both in and out.
    private const double Growth = 4;

    // Tables that neither end has reached yet merge far less, so a start elsewhere must be this much narrower.
    private const double Handicap = 30;

    private readonly FlowGraph graph;
    private readonly List<(int Vertex, int In, int Out)>[] neighbours;
    private readonly ResourceBudget budget;

    private LinkOrdering(FlowGraph graph, ResourceBudget budget)
    {
        (this.graph, this.budget) = (graph, budget);
        neighbours = [.. Enumerable.Range(0, graph.VertexCount).Select(_ => new List<(int, int, int)>())];
        var arcsBetween = new Dictionary<(int, int), int>();
        foreach (var link in graph.Links)
        {
            // All ends of a link are in the frontier together, whether an arc joins them or not.
            var ends = FlowGraph.Endpoints(link);
            Array.ForEach(ends, a => Array.ForEach(ends, b => arcsBetween.TryAdd((a, b), 0)));
            Array.ForEach(link, arc => arcsBetween[(arc.From, arc.To)] = 1);
        }

        foreach (var ((a, b), joined) in arcsBetween.Where(entry => entry.Key.Item1 != entry.Key.Item2))
        {
            neighbours[a].Add((b, arcsBetween[(b, a)], joined));
        }
    }

    public static int[] Find(FlowGraph graph, ResourceBudget budget) => new LinkOrdering(graph, budget).Best();

    private static bool IsTerminal(int vertex) => vertex is FlowGraph.Source or FlowGraph.Sink;

    private int[] Best()
    {
        var inner = Enumerable.Range(2, graph.VertexCount - 2).Count(vertex => neighbours[vertex].Count > 0);
        var best = Search(FlowGraph.Source, inner);

        // A sweep this narrow takes less time than another search.
        if (best.Cost > 1e4)
        {
            var (fromSink, fromAfar) = (Search(FlowGraph.Sink, inner), Search(Farthest(), inner));
            best = fromSink.Cost < best.Cost ? fromSink : best;
            best = fromAfar.Cost * Handicap < best.Cost ? fromAfar : best;
        }

        var step = new int[graph.VertexCount];
        for (var (path, count) = (best.Path, inner); path is not null; path = path.Before)
        {
            step[path.Vertex] = count--;
        }

        // A link comes with its last vertex; first come those that let an older vertex leave the frontier.
        var leaves = Array.ConvertAll(neighbours, list => list.Count == 0 ? 0 : list.Max(neighbour => step[neighbour.Vertex]));
        return
        [
            .. from link in Enumerable.Range(0, graph.LinkCount)
               let ends = FlowGraph.Endpoints(graph.Links[link])
               let last = ends.Max(end => step[end])
               orderby last, ends.Any(end => !IsTerminal(end) && step[end] < last && leaves[end] == last) descending,
                   ends.Min(end => step[end])
               select link,
        ];
    }

    private int Farthest()
    {
        var (seen, order) = (new HashSet<int> { FlowGraph.Source, FlowGraph.Sink }, new List<int> { FlowGraph.Source, FlowGraph.Sink });
        for (var i = 0; i < order.Count; i++)
        {
            order.AddRange(neighbours[order[i]].Select(neighbour => neighbour.Vertex).Where(seen.Add));
        }

        return order[^1];
    }

    private Front Search(int start, int inner)
    {
        var width = (int)Math.Clamp(2e6 / ((double)graph.VertexCount * graph.VertexCount), 1, Math.Max(1, 2 * inner));
        List<Front> beam = [new Front(this)];
        for (var count = 0; count < inner; count++)
        {
            var moves = new List<Move>();
            foreach (var front in beam)
            {
                foreach (var vertex in front.Candidates(start))
                {
                    moves.Add(front.Try(vertex, moves.Count));
                }
            }

            budget.SpendSteps(moves.Count);
            moves.Sort((a, b) => a.Promise != b.Promise ? a.Promise.CompareTo(b.Promise) : a.Rank - b.Rank);
            var seen = new HashSet<long>();
            var distinct = moves.Where(move => seen.Add((long)move.Key));
            beam = [.. distinct.Take(width).Select(move => move.Front.After(move, inPlace: width == 1))];
        }

        return beam[0];
    }

    private sealed record Path(int Vertex, Path? Before);

    private sealed record Move(Front Front, int Vertex, double Width, double Promise, int Rank)
    {
        public ulong Key => Front.Key + (ulong)Math.BigMul((Vertex + 1) * 0x2545F4914F6CDD1D, (Vertex + 7) * 0x5851F42D4C957F2D, out _);
    }

    /// <summary>
    /// A set of swept vertices. For each vertex it counts the neighbours ahead, and those of them with an arc in and out.
    /// </summary>
    private sealed class Front(LinkOrdering order)
    {
        private (int All, int In, int Out, bool Swept)[] ahead = Array.ConvertAll(order.neighbours, list =>
        {
            var inner = list.FindAll(neighbour => !IsTerminal(neighbour.Vertex));
            return (inner.Count, inner.Sum(neighbour => neighbour.In), inner.Sum(neighbour => neighbour.Out), false);
        });

        private List<int> frontier = [];
        private double width;

        public double Cost { get; private set; }

        public Path? Path { get; private set; }

        /// <summary>A hash of the set, whatever the order in which it was swept.</summary>
        public ulong Key { get; private set; }

        public IEnumerable<int> Candidates(int start)
        {
            bool IsAhead(int vertex) => !IsTerminal(vertex) && !ahead[vertex].Swept && order.neighbours[vertex].Count > 0;
            IEnumerable<int> Around(int vertex) => order.neighbours[vertex].Select(neighbour => neighbour.Vertex).Where(IsAhead);

            // A few of the start's neighbours are enough: a source may have thousands.
            List<int> near = IsAhead(start) ? [start] : [.. frontier.SelectMany(Around).Concat(Around(start).Take(16)).Distinct()];
            return near.Count > 0 ? near : Enumerable.Range(0, ahead.Length).Where(IsAhead).Take(1);
        }

        public Move Try(int vertex, int rank)
        {
            var (next, pull) = (width + Weight(ahead[vertex]), ahead[vertex].All);
            foreach (var neighbour in order.neighbours[vertex])
            {
                if (ahead[neighbour.Vertex].Swept)
                {
                    next += Weight(Without(neighbour)) - Weight(ahead[neighbour.Vertex]);
                    pull--;
                }
            }

            // The next step will cost about as much again, and more where many links lead on.
            return new Move(this, vertex, next, Cost + Tables(next) * (3 + 0.01 * pull), rank);
        }

        public Front After(Move move, bool inPlace)
        {
            var front = inPlace ? this : (Front)MemberwiseClone();
            (front.Key, front.Cost, front.width, front.Path) =
                (move.Key, Cost + Tables(move.Width), move.Width, new Path(move.Vertex, Path));
            front.ahead = inPlace ? ahead : ahead[..];
            front.ahead[move.Vertex].Swept = true;
            order.neighbours[move.Vertex].ForEach(neighbour => front.ahead[neighbour.Vertex] = front.Without(neighbour));
            front.frontier = [.. frontier.Append(move.Vertex).Where(vertex => front.ahead[vertex].All > 0)];
            return front;
        }

        private static double Tables(double width) => Math.Pow(Growth, Math.Min(width, 400));

        private static double Weight((int All, int In, int Out, bool Swept) count) =>
            count.All == 0 ? 0 : count is { In: > 0, Out: > 0 } ? 1.5 : 1;

        // The neighbour's counts once the vertex whose list it is in has been swept; that vertex's way out is its way in.
        private (int, int, int, bool) Without((int Vertex, int In, int Out) neighbour)
        {
            var (all, inward, outward, swept) = ahead[neighbour.Vertex];
            return (all - 1, inward - neighbour.Out, outward - neighbour.In, swept);
        }
    }
}
