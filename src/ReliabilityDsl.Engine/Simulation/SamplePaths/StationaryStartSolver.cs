namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>The behaviour of a semi-Markov process long after its start.</summary>
/// <param name="EntryFrequencies">
/// For each state, the entries per unit of time. For an absorbing state, the probability of absorption.
/// </param>
/// <param name="TransientVisits">For each state, the expected visits before a closed class is reached.</param>
/// <param name="ClosedClassCount">The number of closed classes that can be reached.</param>
internal readonly record struct StationarySolution(
    double[] EntryFrequencies, double[] TransientVisits, int ClosedClassCount);

/// <summary>
/// Finds the steady state of a process, so that a replication can start in it. It deliberately shares no code with the
/// exact solver, which the simulation must check.
/// </summary>
/// <remarks>
/// The method is GTH elimination on the embedded DTMC, which needs no subtraction. A state that is left with no
/// outgoing transition represents a closed class. The initial distribution is one extra state that nothing enters.
/// </remarks>
internal sealed class StationaryStartSolver
{
    // This keeps sums of visits finite.
    private const double MaxVisits = 1e300;

    private readonly int stateCount;
    private readonly Dictionary<int, double>[] successors;
    private readonly HashSet<int>[] predecessors;

    // The eliminated states, each with its visits per visit of each predecessor that it had at that time.
    private readonly Stack<(int State, (int Source, double Ratio)[] Inflows)> eliminated = [];

    private StationaryStartSolver(double[] initial, SimulatedTransition[] transitions)
    {
        stateCount = initial.Length;
        successors = [.. Enumerable.Range(0, stateCount + 1).Select(_ => new Dictionary<int, double>())];
        predecessors = [.. Enumerable.Range(0, stateCount).Select(_ => new HashSet<int>())];
        foreach (var transition in transitions)
        {
            AddProbability(transition.From, transition.To, transition.Probability);
        }

        for (var state = 0; state < stateCount; state++)
        {
            AddProbability(stateCount, state, initial[state]);
        }
    }

    /// <summary>After the elimination, the probability of ending in each closed class, by its last state.</summary>
    private Dictionary<int, double> ClassProbabilities => successors[stateCount];

    public static StationarySolution Solve(double[] initial, SimulatedTransition[] transitions)
    {
        var solver = new StationaryStartSolver(initial, transitions);
        solver.EliminateStates();
        var (logVisits, classOf, transientVisits) = solver.SubstituteBack();
        var frequencies = solver.Normalise(logVisits, classOf, transitions);
        return new(frequencies, transientVisits, solver.ClassProbabilities.Count);
    }

    private static double LogSumExp(double a, double b) => Math.Max(a, b) + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));

    private void AddProbability(int from, int to, double probability)
    {
        if (from != to && probability > 0)
        {
            successors[from][to] = successors[from].GetValueOrDefault(to) + probability;
            predecessors[to].Add(from);
        }
    }

    // The state with the least possible fill-in goes first (the Markowitz criterion).
    private void EliminateStates()
    {
        long FillIn(int state) => (long)successors[state].Count * predecessors[state].Count;
        var queue = new PriorityQueue<int, long>(Enumerable.Range(0, stateCount).Select(i => (i, FillIn(i))));
        while (queue.TryDequeue(out var state, out var fillInWhenQueued))
        {
            if (FillIn(state) > fillInWhenQueued)
            {
                queue.Enqueue(state, FillIn(state));
            }
            else if (successors[state].Count > 0)
            {
                Eliminate(state);
            }
        }
    }

    private void Eliminate(int state)
    {
        var leaving = successors[state].Values.Sum();
        var inflows = new List<(int, double)>();
        foreach (var source in predecessors[state])
        {
            successors[source].Remove(state, out var entering);
            inflows.Add((source, Math.Min(entering / leaving, double.MaxValue)));
            foreach (var (target, probability) in successors[state])
            {
                // A transition must not disappear through underflow, because that would change the closed classes.
                AddProbability(source, target, Math.Max(entering * (probability / leaving), double.Epsilon));
            }
        }

        foreach (var target in successors[state].Keys)
        {
            predecessors[target].Remove(state);
        }

        eliminated.Push((state, [.. inflows]));
    }

    // The visits within a class are logarithms, because in a long chain their ratios exceed the range of a double.
    private (double[] LogVisits, int[] ClassOf, double[] TransientVisits) SubstituteBack()
    {
        var logVisits = new double[stateCount];
        var classOf = new int[stateCount];
        Array.Fill(logVisits, double.NegativeInfinity);
        foreach (var last in ClassProbabilities.Keys)
        {
            logVisits[last] = 0;
            classOf[last] = last;
        }

        double[] transientVisits = [.. new double[stateCount], 1];
        bool IsRecurrent(int state) => state < stateCount && double.IsFinite(logVisits[state]);
        foreach (var (state, inflows) in eliminated)
        {
            foreach (var (source, ratio) in inflows.Where(inflow => IsRecurrent(inflow.Source)))
            {
                logVisits[state] = LogSumExp(logVisits[state], logVisits[source] + Math.Log(ratio));
                classOf[state] = classOf[source];
            }

            transientVisits[state] = IsRecurrent(state)
                ? 0
                : Math.Min(inflows.Sum(inflow => transientVisits[inflow.Source] * inflow.Ratio), MaxVisits);
        }

        return (logVisits, classOf, transientVisits);
    }

    /// <summary>Converts visits to frequencies, so that each class gets its probability as its share of time.</summary>
    private double[] Normalise(double[] logVisits, int[] classOf, SimulatedTransition[] transitions)
    {
        var meanSojourns = new double[stateCount];
        foreach (var transition in transitions)
        {
            meanSojourns[transition.From] += transition.TimeWeight;
        }

        var frequencies = new double[stateCount];
        var recurrentStates = Enumerable.Range(0, stateCount).Where(state => double.IsFinite(logVisits[state]));
        foreach (var members in recurrentStates.GroupBy(state => classOf[state]))
        {
            var logTime = members.Aggregate(
                double.NegativeInfinity,
                (sum, state) => LogSumExp(sum, logVisits[state] + Math.Log(meanSojourns[state])));
            foreach (var state in members)
            {
                frequencies[state] = ClassProbabilities[members.Key] * Math.Exp(logVisits[state] - logTime);
            }
        }

        return frequencies;
    }
}
