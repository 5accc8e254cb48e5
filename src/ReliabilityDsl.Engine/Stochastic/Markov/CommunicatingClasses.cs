namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>Which states of a chain lead to each other.</summary>
internal static class CommunicatingClasses
{
    /// <summary>All the classes of a chain with these moves.</summary>
    public static List<(int[] States, bool IsClosed)> Find(int count, IEnumerable<WeightedTransition> moves)
    {
        var (successors, states) = (moves.ToLookup(move => move.From, move => move.To), Enumerable.Range(0, count));
        return Find([.. states.Select(state => successors[state].ToArray())], states);
    }

    /// <summary>
    /// The classes of states that the starts lead to, each after all that it leads to (Tarjan's algorithm, with its own stack).
    /// A class is closed if nothing leads out of it.
    /// </summary>
    public static List<(int[] States, bool IsClosed)> Find(int[][] successors, IEnumerable<int> starts)
    {
        const int Done = int.MaxValue;
        var count = successors.Length;
        var (order, low, tried, leaks) = (new int[count], new int[count], new int[count], new bool[count]);
        var (path, open, classes, seen) = (new Stack<int>(), new List<int>(), new List<(int[], bool)>(), 0);
        foreach (var start in starts.Where(start => order[start] == 0))
        {
            Enter(start);
            while (path.TryPeek(out var state))
            {
                if (tried[state] == successors[state].Length)
                {
                    Leave(path.Pop());
                }
                else if (successors[state][tried[state]] is var next && order[next] == 0)
                {
                    Enter(next);
                }
                else
                {
                    low[state] = Math.Min(low[state], low[next]);
                    leaks[state] |= low[next] == Done;
                    tried[state]++;
                }
            }
        }

        return classes;

        void Enter(int state)
        {
            order[state] = low[state] = ++seen;
            path.Push(state);
            open.Add(state);
        }

        void Leave(int state)
        {
            if (low[state] == order[state])
            {
                var first = open.LastIndexOf(state);
                int[] members = [.. open[first..]];
                open.RemoveRange(first, members.Length);
                Array.Sort(members);
                Array.ForEach(members, member => low[member] = Done);
                classes.Add((members, !Array.Exists(members, member => leaks[member])));
            }
        }
    }
}
