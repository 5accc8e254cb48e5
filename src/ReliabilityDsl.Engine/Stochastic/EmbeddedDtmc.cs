using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Stochastic.Markov;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>States that lead to each other and to no other, and the chance of ending among them.</summary>
internal sealed record ClosedClass(int[] States, double AbsorptionProbability);

/// <summary>A component seen at its jumps only: the chain P, the mean stays μ, and where the chain ends. Immutable.</summary>
internal sealed class EmbeddedDtmc
{
    private static readonly ConditionalWeakTable<ComponentType, EmbeddedDtmc> Solved = [];

    private EmbeddedDtmc(ComponentType kind)
    {
        var exits = Array.ConvertAll(kind.States, _ => new List<Transition>());
        Array.ForEach(kind.Transitions, transition => exits[transition.From].Add(transition));
        Sojourns = Array.ConvertAll(exits, ways => new Sojourn([.. ways]));
        Successors = Array.ConvertAll(
            Sojourns, stay => stay.Transitions.Where((_, exit) => stay.Probability[exit] > 0).Select(exit => exit.To).ToArray());

        (Transitions, FirstTransition, IsEntered) = ([.. Sojourns.SelectMany(stay => stay.Transitions)], new int[Sojourns.Length + 1], new bool[Sojourns.Length]);
        for (var state = 0; state < Sojourns.Length; state++)
        {
            FirstTransition[state + 1] = FirstTransition[state] + Sojourns[state].Transitions.Length;
            Array.ForEach(Successors[state], next => IsEntered[next] = true);
        }

        var start = kind.InitialProbabilities();
        var classes = CommunicatingClasses.Find(Successors, Enumerable.Range(0, start.Length).Where(state => start[state] > 0));
        int[][] closed = [.. classes.Where(found => found.IsClosed).Select(found => found.States).OrderBy(states => states[0])];
        TransientStates = [.. classes.Where(found => !found.IsClosed).SelectMany(found => found.States).Order()];
        IsAcyclic = classes.TrueForAll(found => found.States is [var only] && !Successors[only].Contains(only));
        (Visits, ClosedClassIndex) = (new double[start.Length], Array.ConvertAll(start, _ => -1));
        foreach (var (index, states) in closed.Index())
        {
            Array.ForEach(states, state => ClosedClassIndex[state] = index);
            foreach (var (place, share) in GthElimination.StationaryVector(states.Length, Among(states, outside: -1)).Index())
            {
                Visits[states[place]] = share;
            }
        }

        var weights = Absorb(start, closed.Length);
        ClosedClasses = [.. closed.Select((states, index) => new ClosedClass(states, weights[index]))];
        RelativeError = Sojourns.Max(stay => stay.RelativeError);
    }

    /// <summary>For each state, its exits with their chances P, and its mean μ.</summary>
    public Sojourn[] Sojourns { get; }

    /// <summary>The exits of all stays, state by state.</summary>
    public Transition[] Transitions { get; }

    /// <summary>For each state, and one more, where its exits begin in <see cref="Transitions"/>.</summary>
    public int[] FirstTransition { get; }

    /// <summary>For each state, whether some jump leads to it.</summary>
    public bool[] IsEntered { get; }

    /// <summary>For each state, those that can follow it.</summary>
    public int[][] Successors { get; }

    /// <summary>The closed classes that the start leads to. A state that is never left is one.</summary>
    public ClosedClass[] ClosedClasses { get; }

    /// <summary>For each state, its place in <see cref="ClosedClasses"/>, or −1.</summary>
    public int[] ClosedClassIndex { get; }

    /// <summary>The states that can be reached, and are left for good in the end.</summary>
    public int[] TransientStates { get; }

    /// <summary>In a closed class π, with sum 1 over the class. For a transient state, the expected number of visits.</summary>
    public double[] Visits { get; }

    /// <summary>Whether no state can be entered twice.</summary>
    public bool IsAcyclic { get; }

    /// <summary>The largest relative error of a chance or a mean: 0 where all have closed forms.</summary>
    public double RelativeError { get; }

    /// <summary>That of the visits. Each is a ratio of sums of products with one chance from each state, so their errors add up.</summary>
    public double VisitsRelativeError => Sojourns.Sum(stay => stay.RelativeError);

    /// <summary>The mean time until a closed class is entered.</summary>
    public double MeanTimeToAbsorption => TransientStates.Sum(state => Visits[state] * Sojourns[state].Mean);

    /// <summary>
    /// For each state, the law of the one before it: π(k) P(k,j) / π(j). Where that says nothing, because the state is transient or
    /// never left, entries count by their expected numbers. A state that is never entered is its own previous state.
    /// </summary>
    public List<WeightedTransition>[] PreviousStates => field ??= FindPreviousStates();

    /// <summary>Each kind is solved once.</summary>
    public static EmbeddedDtmc ForComponentType(ComponentType kind) => Solved.GetValue(kind, unsolved => new EmbeddedDtmc(unsolved));

    /// <summary>The states of a state's closed class, and none for a transient one. Null if there is only one class.</summary>
    public static int[]? StatesInSameClosedClass(ComponentType kind, int state) =>
        kind is ComponentType.SemiMarkov && ForComponentType(kind) is { ClosedClasses.Length: > 1 } chain
            ? chain.ClosedClassIndex[state] is >= 0 and var own ? chain.ClosedClasses[own].States : []
            : null;

    private List<WeightedTransition>[] FindPreviousStates()
    {
        var entries = Array.ConvertAll(Sojourns, _ => new List<WeightedTransition>());
        foreach (var stay in Sojourns)
        {
            for (var exit = 0; exit < stay.Transitions.Length; exit++)
            {
                var (from, to, _, _) = stay.Transitions[exit];
                if (Visits[from] * stay.Probability[exit] is var flow and > 0 && (ClosedClassIndex[from] == ClosedClassIndex[to] || Sojourns[to].Transitions.Length == 0))
                {
                    entries[to].Add(new WeightedTransition(to, from, Math.Min(flow, 1e300)));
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

    // The moves out of these states, by their places; those that leave them go to the outside state, if there is one.
    private List<WeightedTransition> Among(int[] states, int outside)
    {
        var moves = new List<WeightedTransition>();
        foreach (var (from, state) in states.Index())
        {
            var stay = Sojourns[state];
            for (var exit = 0; exit < stay.Transitions.Length; exit++)
            {
                if (stay.Probability[exit] > 0)
                {
                    var to = states.Length == Sojourns.Length ? stay.Transitions[exit].To : Array.BinarySearch(states, stay.Transitions[exit].To);
                    moves.Add(new WeightedTransition(from, to < 0 ? outside : to, stay.Probability[exit]));
                }
            }
        }

        return moves;
    }

    // Sent back to the start whenever it enters a closed class, the chain visits each transient state in proportion to its expected visits.
    private double[] Absorb(double[] start, int classes)
    {
        var (weights, restart) = (new double[classes], TransientStates.Length);
        var moves = Among(TransientStates, restart);
        moves.AddRange(TransientStates.Select((state, place) => new WeightedTransition(restart, place, start[state])));
        var shares = GthElimination.StationaryVector(restart + 1, moves);
        foreach (var (place, state) in TransientStates.Index())
        {
            Visits[state] = shares[place] == 0 ? 0 : shares[place] / shares[restart];
            foreach (var (exit, transition) in Sojourns[state].Transitions.Index().Where(exit => ClosedClassIndex[exit.Item.To] >= 0))
            {
                weights[ClosedClassIndex[transition.To]] += shares[place] * Sojourns[state].Probability[exit];
            }
        }

        for (var state = 0; state < start.Length; state++)
        {
            if (ClosedClassIndex[state] >= 0)
            {
                weights[ClosedClassIndex[state]] += shares[restart] * start[state];
            }
        }

        var total = DenseAlgebra.Sum(weights);
        return classes == 1 ? [1]
            : total > 1e-305 ? Array.ConvertAll(weights, weight => weight / total)
            : throw new LimitException("a process passes the limit of 1e305 expected jumps before it enters a closed class");
    }
}
