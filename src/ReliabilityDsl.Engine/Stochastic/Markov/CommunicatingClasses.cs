namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// Finds the communicating classes of a Markov chain, which are the strongly connected components of its graph. It uses
/// Tarjan's algorithm with an explicit stack. A class is closed if no transition leaves it.
/// </summary>
internal sealed class CommunicatingClasses
{
    // The low link of a state whose class is complete. Before that it is positive, and 0 before the state is visited.
    private const int Finished = int.MaxValue;

    private readonly int[] first, targets;
    private readonly int[] lowLink, classOf, unassigned;
    private readonly bool[] leavesClass;
    private readonly Frame[] path;
    private readonly List<(int[] States, bool IsClosed)> classes = [];
    private int visitCount, unassignedCount;

    private CommunicatingClasses(int[] first, int[] targets)
    {
        this.first = first;
        this.targets = targets;
        var stateCount = first.Length - 1;
        lowLink = new int[stateCount];
        classOf = new int[stateCount];
        unassigned = new int[stateCount];
        leavesClass = new bool[stateCount];
        path = new Frame[stateCount];
    }

    /// <summary>
    /// Returns the classes that the initial states lead to, in reverse topological order. Each has its states in
    /// ascending order.
    /// </summary>
    public static List<(int[] States, bool IsClosed)> Find(int[][] successors, IEnumerable<int> initialStates)
    {
        var first = new int[successors.Length + 1];
        for (var state = 0; state < successors.Length; state++)
        {
            first[state + 1] = first[state] + successors[state].Length;
        }

        var targets = new int[first[^1]];
        for (var state = 0; state < successors.Length; state++)
        {
            successors[state].CopyTo(targets, first[state]);
        }

        return Find(first, targets, initialStates);
    }

    /// <summary>The same for a graph in compressed sparse rows.</summary>
    public static List<(int[] States, bool IsClosed)> Find(int[] first, int[] targets, IEnumerable<int> initialStates)
    {
        var search = new CommunicatingClasses(first, targets);
        foreach (var state in initialStates)
        {
            if (search.lowLink[state] == 0)
            {
                search.SearchFrom(state);
            }
        }

        search.ListMembers();
        return search.classes;
    }

    private void SearchFrom(int root)
    {
        path[0] = Enter(root);
        for (var depth = 0; depth >= 0;)
        {
            ref var frame = ref path[depth];
            var state = frame.State;
            if (frame.NextEntry == first[state + 1])
            {
                Leave(frame);
                depth--;
            }
            else if (targets[frame.NextEntry] is var next && lowLink[next] == 0)
            {
                path[++depth] = Enter(next);
            }
            else if (lowLink[next] == Finished)
            {
                leavesClass[state] = true;
                frame.NextEntry++;
            }
            else
            {
                lowLink[state] = Math.Min(lowLink[state], lowLink[next]);
                frame.NextEntry++;
            }
        }
    }

    private Frame Enter(int state)
    {
        lowLink[state] = ++visitCount;
        unassigned[unassignedCount++] = state;
        return new Frame { State = state, VisitOrder = visitCount, NextEntry = first[state] };
    }

    private void Leave(Frame frame)
    {
        if (lowLink[frame.State] != frame.VisitOrder)
        {
            return;
        }

        var end = unassignedCount;
        var isClosed = true;
        while (lowLink[frame.State] != Finished)
        {
            var member = unassigned[--unassignedCount];
            lowLink[member] = Finished;
            classOf[member] = classes.Count;
            isClosed &= !leavesClass[member];
        }

        classes.Add((new int[end - unassignedCount], isClosed));
    }

    private void ListMembers()
    {
        var counts = new int[classes.Count];
        for (var state = 0; state < lowLink.Length; state++)
        {
            if (lowLink[state] == Finished)
            {
                classes[classOf[state]].States[counts[classOf[state]]++] = state;
            }
        }
    }

    /// <summary>A state on the path of the depth-first search.</summary>
    private struct Frame
    {
        public int State, VisitOrder, NextEntry;
    }
}
