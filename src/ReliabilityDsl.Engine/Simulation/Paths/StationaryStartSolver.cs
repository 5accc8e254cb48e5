namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>
/// Where a process is found long after its start, so that a run can begin there. It shares nothing with the computed long run, which
/// the simulation is to check. States are taken out one by one without subtraction; a state left with no way on stands for a closed class.
/// </summary>
internal sealed class StationaryStartSolver
{
    private readonly Dictionary<int, double>[] onward;
    private readonly HashSet<int>[] sources;

    private StationaryStartSolver(int count)
    {
        onward = [.. Enumerable.Range(0, count + 1).Select(_ => new Dictionary<int, double>())];
        sources = [.. Enumerable.Range(0, count).Select(_ => new HashSet<int>())];
    }

    /// <returns>
    /// How often each state is entered per unit of time (for one that is never left, the chance of ending there),
    /// how often each is passed on the way to a closed class, and the number of those that can be reached.
    /// </returns>
    public static (double[] Visits, double[] Passes, int Classes) Of(double[] start, SimulatedTransition[] exits)
    {
        var (count, chain) = (start.Length, new StationaryStartSolver(start.Length));
        var stay = new double[count];
        foreach (var exit in exits)
        {
            chain.Link(exit.From, exit.To, exit.Chance);
            stay[exit.From] += exit.Jump < 0 ? 1 : exit.Time;
        }

        // The start is one more state, which nothing enters.
        for (var state = 0; state < count; state++)
        {
            chain.Link(count, state, start[state]);
        }

        // Visits are kept as logarithms: along a long chain their ratios pass the range of a double.
        var removed = chain.Reduce();
        var (logVisits, classOf) = (new double[count], new int[count]);
        Array.Fill(logVisits, double.NegativeInfinity);
        foreach (var last in chain.onward[count].Keys)
        {
            (logVisits[last], classOf[last]) = (0, last);
        }

        double[] passes = [.. new double[count], 1];
        foreach (var (state, shares) in removed)
        {
            foreach (var (source, share) in shares.Where(entry => entry.Source < count && double.IsFinite(logVisits[entry.Source])))
            {
                (logVisits[state], classOf[state]) = (LogSum(logVisits[state], logVisits[source] + Math.Log(share)), classOf[source]);
            }

            passes[state] = double.IsFinite(logVisits[state])
                ? 0
                : Math.Min(shares.Sum(entry => passes[entry.Source] * entry.Share), 1e300);
        }

        var visits = new double[count];
        foreach (var members in Enumerable.Range(0, count)
            .Where(state => double.IsFinite(logVisits[state])).GroupBy(state => classOf[state]))
        {
            var logTime = members.Aggregate(double.NegativeInfinity, (sum, state) => LogSum(sum, logVisits[state] + Math.Log(stay[state])));
            foreach (var state in members)
            {
                visits[state] = chain.onward[count][members.Key] * Math.Exp(logVisits[state] - logTime);
            }
        }

        return (visits, passes, chain.onward[count].Count);
    }

    private static double LogSum(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    private void Link(int from, int to, double chance)
    {
        if (from != to && chance > 0)
        {
            onward[from][to] = onward[from].GetValueOrDefault(to) + chance;
            sources[to].Add(from);
        }
    }

    /// <returns>Each state taken out, with its visits per visit of each state that then led to it.</returns>
    private Stack<(int State, (int Source, double Share)[] Shares)> Reduce()
    {
        long Fill(int state) => (long)onward[state].Count * sources[state].Count;
        var queue = new PriorityQueue<int, long>(Enumerable.Range(0, sources.Length).Select(state => (state, Fill(state))));
        var removed = new Stack<(int, (int, double)[])>();
        while (queue.TryDequeue(out var state, out var fill))
        {
            if (Fill(state) > fill)
            {
                queue.Enqueue(state, Fill(state));
            }
            else if (onward[state].Count > 0)
            {
                removed.Push((state, Remove(state)));
            }
        }

        return removed;
    }

    private (int, double)[] Remove(int state)
    {
        var leaving = onward[state].Values.Sum();
        var shares = new List<(int, double)>();
        foreach (var source in sources[state])
        {
            onward[source].Remove(state, out var entering);
            shares.Add((source, Math.Min(entering / leaving, double.MaxValue)));
            foreach (var (target, chance) in onward[state])
            {
                Link(source, target, Math.Max(entering * (chance / leaving), double.Epsilon));
            }
        }

        foreach (var target in onward[state].Keys)
        {
            sources[target].Remove(state);
        }

        return [.. shares];
    }
}
