using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>States that lead to each other and to no other state, and the probability of ending in them.</summary>
internal sealed record ClosedClass(int[] States, double AbsorptionProbability);

/// <summary>
/// The embedded discrete-time Markov chain of a component: its transition probabilities P, its mean sojourn times μ,
/// and its classes of states. This type is immutable.
/// </summary>
internal sealed class EmbeddedDtmc
{
    private const int None = -1;

    private static readonly ConditionalWeakTable<ComponentType, EmbeddedDtmc> Cache = [];

    private EmbeddedDtmc(ComponentType type)
    {
        var stateCount = type.States.Length;
        var outgoing = Array.ConvertAll(type.States, _ => new List<Transition>());
        Array.ForEach(type.Transitions, transition => outgoing[transition.From].Add(transition));
        Sojourns = Array.ConvertAll(outgoing, transitions => new Sojourn([.. transitions]));
        Successors = Array.ConvertAll(Sojourns, FindSuccessors);
        Transitions = [.. Sojourns.SelectMany(sojourn => sojourn.Transitions)];
        RelativeError = Sojourns.Max(sojourn => sojourn.RelativeError);
        FirstTransition = new int[stateCount + 1];
        IsEntered = new bool[stateCount];
        for (var state = 0; state < stateCount; state++)
        {
            FirstTransition[state + 1] = FirstTransition[state] + Sojourns[state].Transitions.Length;
            Array.ForEach(Successors[state], next => IsEntered[next] = true);
        }

        var initial = type.InitialProbabilities();
        var initialStates = Enumerable.Range(0, stateCount).Where(state => initial[state] > 0);
        var classes = CommunicatingClasses.Find(Successors, initialStates);
        TransientStates = [.. classes.Where(found => !found.IsClosed).SelectMany(found => found.States).Order()];
        IsAcyclic = classes.TrueForAll(found => found.States is [var only] && !Successors[only].Contains(only));
        Visits = new double[stateCount];
        ClosedClassIndex = Array.ConvertAll(initial, _ => None);

        int[][] closed =
            [.. classes.Where(found => found.IsClosed).Select(found => found.States).OrderBy(states => states[0])];
        foreach (var (index, states) in closed.Index())
        {
            SolveClosedClass(index, states);
        }

        var absorption = SolveTransientStates(initial, closed.Length);
        ClosedClasses = [.. closed.Select((states, index) => new ClosedClass(states, absorption[index]))];
    }

    /// <summary>For each state, its transitions with their probabilities P, and its mean sojourn time μ.</summary>
    public Sojourn[] Sojourns { get; }

    /// <summary>All transitions, grouped by the state that they leave.</summary>
    public Transition[] Transitions { get; }

    /// <summary>For each state, the index of its first transition. One more entry marks the end.</summary>
    public int[] FirstTransition { get; }

    /// <summary>For each state, whether a transition with a positive probability leads to it.</summary>
    public bool[] IsEntered { get; }

    /// <summary>For each state, the states that can follow it.</summary>
    public int[][] Successors { get; }

    /// <summary>The closed classes that can be reached. An absorbing state is a closed class by itself.</summary>
    public ClosedClass[] ClosedClasses { get; }

    /// <summary>For each state, its index in <see cref="ClosedClasses"/>, or −1.</summary>
    public int[] ClosedClassIndex { get; }

    /// <summary>The states that can be reached but are not in a closed class.</summary>
    public int[] TransientStates { get; }

    /// <summary>
    /// For a state in a closed class, its stationary probability π within that class. For a transient state, the
    /// expected number of visits.
    /// </summary>
    public double[] Visits { get; }

    /// <summary>Whether no state can be entered twice.</summary>
    public bool IsAcyclic { get; }

    /// <summary>The largest relative error of a transition probability or a mean sojourn time.</summary>
    public double RelativeError { get; }

    /// <summary>
    /// The relative error of <see cref="Visits"/>. Each entry is a ratio of sums of products that have one factor from
    /// each state, so the errors of the states add up.
    /// </summary>
    public double VisitsRelativeError => Sojourns.Sum(sojourn => sojourn.RelativeError);

    /// <summary>The mean time until a closed class is entered.</summary>
    public double MeanTimeToAbsorption => TransientStates.Sum(state => Visits[state] * Sojourns[state].Mean);

    /// <summary>
    /// For each state j, the distribution of the previous state k, which is π(k) P(k, j) / π(j). For a transient or
    /// absorbing state, the expected numbers of entries are the weights. A state that is never entered is its own
    /// previous state. <c>From</c> is j, and <c>To</c> is k.
    /// </summary>
    public List<WeightedTransition>[] PreviousStates => field ??= FindPreviousStates();

    /// <summary>Returns the chain of a component type, which is solved only once.</summary>
    public static EmbeddedDtmc ForComponentType(ComponentType type) =>
        Cache.GetValue(type, unsolved => new EmbeddedDtmc(unsolved));

    /// <summary>
    /// Returns the states of the closed class of a state, and no states for a transient one. Returns null if the
    /// component has only one closed class.
    /// </summary>
    public static int[]? StatesInSameClosedClass(ComponentType type, int state)
    {
        if (type is not ComponentType.SemiMarkov || ForComponentType(type) is not { ClosedClasses.Length: > 1 } dtmc)
        {
            return null;
        }

        var index = dtmc.ClosedClassIndex[state];
        return index == None ? [] : dtmc.ClosedClasses[index].States;
    }

    private static int[] FindSuccessors(Sojourn sojourn) =>
        [.. sojourn.Transitions.Where((_, i) => sojourn.Probability[i] > 0).Select(transition => transition.To)];

    private List<WeightedTransition>[] FindPreviousStates()
    {
        // This keeps the sums finite when an expected number of visits has overflowed.
        const double MaxFlow = 1e300;
        var entries = Array.ConvertAll(Sojourns, _ => new List<WeightedTransition>());
        foreach (var sojourn in Sojourns)
        {
            for (var i = 0; i < sojourn.Transitions.Length; i++)
            {
                var (from, to, _, _) = sojourn.Transitions[i];
                var flow = Visits[from] * sojourn.Probability[i];
                if (flow > 0 && (ClosedClassIndex[from] == ClosedClassIndex[to] || Sojourns[to].IsAbsorbing))
                {
                    entries[to].Add(new WeightedTransition(to, from, Math.Min(flow, MaxFlow)));
                }
            }
        }

        for (var state = 0; state < entries.Length; state++)
        {
            var total = entries[state].Sum(entry => entry.Weight);
            entries[state] = total == 0
                ? [new WeightedTransition(state, state, 1)]
                : entries[state].ConvertAll(entry => entry with { Weight = entry.Weight / total });
        }

        return entries;
    }

    // Returns the transitions out of some sorted states, which are numbered by their index in that array. A transition
    // to any other state leads to the given outside index.
    private List<WeightedTransition> RestrictTo(int[] states, int outside)
    {
        var restricted = new List<WeightedTransition>();
        foreach (var (from, state) in states.Index())
        {
            var sojourn = Sojourns[state];
            for (var i = 0; i < sojourn.Transitions.Length; i++)
            {
                if (sojourn.Probability[i] > 0)
                {
                    var target = sojourn.Transitions[i].To;
                    var to = states.Length == Sojourns.Length ? target : Array.BinarySearch(states, target);
                    restricted.Add(new WeightedTransition(from, to < 0 ? outside : to, sojourn.Probability[i]));
                }
            }
        }

        return restricted;
    }

    private void SolveClosedClass(int classIndex, int[] states)
    {
        var stationary = GthElimination.StationaryVector(states.Length, RestrictTo(states, outside: None));
        foreach (var (index, state) in states.Index())
        {
            ClosedClassIndex[state] = classIndex;
            Visits[state] = stationary[index];
        }
    }

    // Sets the visits of the transient states, and returns the absorption probabilities. Let the chain restart whenever
    // it enters a closed class. Its stationary vector is then in proportion to the expected numbers of visits.
    private double[] SolveTransientStates(double[] initial, int classCount)
    {
        var restart = TransientStates.Length;
        var transitions = RestrictTo(TransientStates, outside: restart);
        transitions.AddRange(TransientStates.Select((state, i) => new WeightedTransition(restart, i, initial[state])));
        var stationary = GthElimination.StationaryVector(restart + 1, transitions);
        var flows = new double[classCount];
        foreach (var (index, state) in TransientStates.Index())
        {
            Visits[state] = stationary[index] == 0 ? 0 : stationary[index] / stationary[restart];
            foreach (var (i, transition) in Sojourns[state].Transitions.Index())
            {
                AddFlowInto(transition.To, stationary[index] * Sojourns[state].Probability[i]);
            }
        }

        for (var state = 0; state < initial.Length; state++)
        {
            AddFlowInto(state, stationary[restart] * initial[state]);
        }

        if (classCount == 1)
        {
            return [1];
        }

        // A smaller total is about to underflow, so the ratios would lose their digits.
        const double MinTotalFlow = 1e-305;
        var total = DenseAlgebra.Sum(flows);
        return total > MinTotalFlow
            ? Array.ConvertAll(flows, flow => flow / total)
            : throw new LimitException(
                "a process exceeds the limit of 1e305 expected transitions before it enters a closed class");

        void AddFlowInto(int state, double flow)
        {
            if (ClosedClassIndex[state] != None)
            {
                flows[ClosedClassIndex[state]] += flow;
            }
        }
    }
}
