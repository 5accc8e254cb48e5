using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The stationary vector of an irreducible chain, by taking out one state after another (Grassmann, Taksar and Heyman).
/// Nothing is subtracted, so every entry keeps its digits however stiff the chain is.
/// </summary>
internal static class GthElimination
{
    private const int MostDense = 6000, Block = 16;

    // A step on a sparse row costs about as much as this many on a dense one.
    private const int SparseCost = 150;

    /// <param name="count">The number of states.</param>
    /// <param name="moves">Probabilities or rates. Loops are ignored, and moves between the same states add up.</param>
    /// <returns>The vector, with sum 1.</returns>
    public static double[] StationaryVector(int count, IReadOnlyList<WeightedTransition> moves)
    {
        var removed = new List<Removal>();
        int[] kept = [.. Enumerable.Range(0, count)];
        if ((long)moves.Count * 20 < (long)count * count)
        {
            (kept, moves) = Thin(count, moves, removed);
        }

        if (kept.Length > MostDense)
        {
            throw new LimitException($"a chain of {count} states passes the limit of {MostDense} that are all closely linked");
        }

        var (place, matrix) = (new int[count], DenseAlgebra.Zeros(kept.Length, kept.Length));
        for (var i = 0; i < kept.Length; i++)
        {
            place[kept[i]] = i;
        }

        foreach (var (from, to, weight) in moves)
        {
            matrix[place[from]][place[to]] += weight;
        }

        var (vector, outflows) = (new double[count], Reduce(matrix));
        vector[kept[0]] = 1;
        for (var k = 1; k < kept.Length; k++)
        {
            var inflow = 0.0;
            for (var i = 0; i < k; i++)
            {
                inflow += vector[kept[i]] * matrix[i][k];
            }

            Balance(vector, kept[k], inflow, outflows[k]);
        }

        for (var k = removed.Count - 1; k >= 0; k--)
        {
            Balance(vector, removed[k].State, removed[k].Inflows.Sum(move => vector[move.From] * move.Weight), removed[k].Outflow);
        }

        DenseAlgebra.Divide(vector, DenseAlgebra.Sum(vector));
        return vector;
    }

    // Entries may lie further apart than a double reaches; the smallest then give way.
    private static void Balance(double[] vector, int state, double inflow, double outflow)
    {
        var rescale = inflow > 1e100 * outflow;
        if (rescale)
        {
            DenseAlgebra.Divide(vector, inflow / outflow);
        }

        vector[state] = rescale ? 1 : inflow == 0 ? 0 : inflow / outflow;
    }

    // From the last state down. Row k ends as the law of the next lower state, and column k above it as the flows into k.
    // Rows are finished a block at a time, so that each finished row is fetched from memory once for the whole block.
    private static double[] Reduce(double[][] matrix)
    {
        var outflows = new double[matrix.Length];
        for (var end = matrix.Length; end > 0; end -= Block)
        {
            var start = Math.Max(end - Block, 0);
            for (var k = matrix.Length - 1; k > 0 && k >= start; k--)
            {
                var row = matrix[k].AsSpan(0, k);
                if (k < end && (outflows[k] = DenseAlgebra.Sum(row)) > 0)
                {
                    DenseAlgebra.Divide(row, outflows[k]);
                }

                for (var i = start; i < Math.Min(end, k); i++)
                {
                    if (matrix[i][k] != 0)
                    {
                        DenseAlgebra.AddScaled(matrix[i], matrix[i][k], row);
                    }
                }
            }
        }

        return outflows;
    }

    // Takes out the state that makes the fewest new moves, for as long as that is cheaper than dense work.
    private static (int[] Kept, List<WeightedTransition> Moves) Thin(int count, IReadOnlyList<WeightedTransition> moves, List<Removal> removed)
    {
        var (exits, sources) = (new Dictionary<int, double>?[count], new HashSet<int>[count]);
        for (var state = 0; state < count; state++)
        {
            (exits[state], sources[state]) = ([], []);
        }

        foreach (var (from, to, weight) in moves)
        {
            Link(from, to, weight);
        }

        var queue = new PriorityQueue<int, long>(Enumerable.Range(0, count).Select(state => (state, Cost(state))));
        for (long left = count; left > 1 && queue.TryDequeue(out var state, out var cost);)
        {
            if (exits[state] is not { } onward || cost != Cost(state))
            {
                continue;
            }

            if (cost * SparseCost > Math.Min(left * left, 4_000_000))
            {
                break;
            }

            WeightedTransition[] inflows = [.. sources[state].Select(from => new WeightedTransition(from, state, exits[from]![state]))];
            var removal = new Removal(state, inflows, onward.Values.Sum());
            removed.Add(removal);
            exits[state] = null;
            left--;
            foreach (var (from, _, weight) in removal.Inflows)
            {
                exits[from]!.Remove(state);
                foreach (var (to, share) in onward)
                {
                    Link(from, to, share == 0 ? 0 : weight * (share / removal.Outflow));
                }
            }

            foreach (var neighbour in onward.Keys.Concat(sources[state]))
            {
                sources[neighbour].Remove(state);
                queue.Enqueue(neighbour, Cost(neighbour));
            }
        }

        int[] kept = [.. Enumerable.Range(0, count).Where(state => exits[state] is not null)];
        return (kept, [.. kept.SelectMany(from => exits[from]!.Select(exit => new WeightedTransition(from, exit.Key, exit.Value)))]);

        long Cost(int state) => (long)exits[state]!.Count * sources[state].Count;

        void Link(int from, int to, double weight)
        {
            if (from != to)
            {
                exits[from]![to] = exits[from]!.GetValueOrDefault(to) + weight;
                sources[to].Add(from);
            }
        }
    }

    private sealed record Removal(int State, WeightedTransition[] Inflows, double Outflow);
}
