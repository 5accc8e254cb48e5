namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Finds the communicating classes of a Markov chain, which are the strongly connected components of its graph. It uses
/// Tarjan's algorithm with an explicit stack. A class is closed if no transition leaves it.
/// </summary>
internal sealed class CommunicatingClasses
{
    // The low link of a state whose class is complete.
    private const int Finished = int.MaxValue;

    private readonly int[][] successors;
    private readonly int[] visitOrder, lowLink, nextSuccessor;
    private readonly bool[] leavesClass;
    private readonly Stack<int> path = [];
    private readonly List<int> unassigned = [];
    private readonly List<(int[] States, bool IsClosed)> classes = [];
    private int visitCount;

    private CommunicatingClasses(int[][] successors)
    {
        this.successors = successors;
        visitOrder = new int[successors.Length];
        lowLink = new int[successors.Length];
        nextSuccessor = new int[successors.Length];
        leavesClass = new bool[successors.Length];
    }

    /// <summary>Returns all classes of the chain with these transitions.</summary>
    public static List<(int[] States, bool IsClosed)> Find(int stateCount, IEnumerable<WeightedTransition> transitions)
    {
        var successors = transitions.ToLookup(transition => transition.From, transition => transition.To);
        var states = Enumerable.Range(0, stateCount);
        return Find([.. states.Select(state => successors[state].ToArray())], states);
    }

    /// <summary>Returns the classes that the initial states lead to, in reverse topological order.</summary>
    public static List<(int[] States, bool IsClosed)> Find(int[][] successors, IEnumerable<int> initialStates)
    {
        var search = new CommunicatingClasses(successors);
        foreach (var state in initialStates.Where(state => search.visitOrder[state] == 0))
        {
            search.SearchFrom(state);
        }

        return search.classes;
    }

    private void SearchFrom(int root)
    {
        Enter(root);
        while (path.TryPeek(out var state))
        {
            if (nextSuccessor[state] == successors[state].Length)
            {
                Leave(path.Pop());
            }
            else if (successors[state][nextSuccessor[state]] is var next && visitOrder[next] == 0)
            {
                Enter(next);
            }
            else
            {
                lowLink[state] = Math.Min(lowLink[state], lowLink[next]);
                leavesClass[state] |= lowLink[next] == Finished;
                nextSuccessor[state]++;
            }
        }
    }

    private void Enter(int state)
    {
        visitOrder[state] = lowLink[state] = ++visitCount;
        path.Push(state);
        unassigned.Add(state);
    }

    private void Leave(int state)
    {
        if (lowLink[state] != visitOrder[state])
        {
            return;
        }

        var first = unassigned.LastIndexOf(state);
        int[] members = [.. unassigned[first..]];
        unassigned.RemoveRange(first, members.Length);
        Array.Sort(members);
        Array.ForEach(members, member => lowLink[member] = Finished);
        classes.Add((members, !Array.Exists(members, member => leavesClass[member])));
    }
}
