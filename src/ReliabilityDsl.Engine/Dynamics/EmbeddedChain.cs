using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Dynamics.Markov;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dynamics;

/// <summary>States that lead to each other and to no other, and the chance of ending among them.</summary>
internal sealed record ClosedClass(int[] States, double Weight);

/// <summary>A component seen at its jumps only: the chain P, the mean stays μ, and where the chain ends. Immutable.</summary>
internal sealed class EmbeddedChain
{
    private static readonly ConditionalWeakTable<ComponentKind, EmbeddedChain> Solved = [];

    private EmbeddedChain(ComponentKind kind)
    {
        var exits = Array.ConvertAll(kind.States, _ => new List<Transition>());
        Array.ForEach(kind.Transitions, transition => exits[transition.From].Add(transition));
        Stays = Array.ConvertAll(exits, ways => new Stay([.. ways]));
        Successors = Array.ConvertAll(
            Stays, stay => stay.Exits.Where((_, exit) => stay.Chance[exit] > 0).Select(exit => exit.To).ToArray());

        (Exits, FirstExit, IsEntered) = ([.. Stays.SelectMany(stay => stay.Exits)], new int[Stays.Length + 1], new bool[Stays.Length]);
        for (var state = 0; state < Stays.Length; state++)
        {
            FirstExit[state + 1] = FirstExit[state] + Stays[state].Exits.Length;
            Array.ForEach(Successors[state], next => IsEntered[next] = true);
        }

        var start = kind.StartProbabilities();
        var classes = Communication.Classes(Successors, Enumerable.Range(0, start.Length).Where(state => start[state] > 0));
        int[][] closed = [.. classes.Where(found => found.IsClosed).Select(found => found.States).OrderBy(states => states[0])];
        Transient = [.. classes.Where(found => !found.IsClosed).SelectMany(found => found.States).Order()];
        IsAcyclic = classes.TrueForAll(found => found.States is [var only] && !Successors[only].Contains(only));
        (Visits, ClassOf) = (new double[start.Length], Array.ConvertAll(start, _ => -1));
        foreach (var (index, states) in closed.Index())
        {
            Array.ForEach(states, state => ClassOf[state] = index);
            foreach (var (place, share) in StateReduction.Stationary(states.Length, Among(states, outside: -1)).Index())
            {
                Visits[states[place]] = share;
            }
        }

        var weights = Absorb(start, closed.Length);
        Classes = [.. closed.Select((states, index) => new ClosedClass(states, weights[index]))];
        Error = Stays.Max(stay => stay.Error);
    }

    /// <summary>For each state, its exits with their chances P, and its mean μ.</summary>
    public Stay[] Stays { get; }

    /// <summary>The exits of all stays, state by state.</summary>
    public Transition[] Exits { get; }

    /// <summary>For each state, and one more, where its exits begin in <see cref="Exits"/>.</summary>
    public int[] FirstExit { get; }

    /// <summary>For each state, whether some jump leads to it.</summary>
    public bool[] IsEntered { get; }

    /// <summary>For each state, those that can follow it.</summary>
    public int[][] Successors { get; }

    /// <summary>The closed classes that the start leads to. A state that is never left is one.</summary>
    public ClosedClass[] Classes { get; }

    /// <summary>For each state, its place in <see cref="Classes"/>, or −1.</summary>
    public int[] ClassOf { get; }

    /// <summary>The states that can be reached, and are left for good in the end.</summary>
    public int[] Transient { get; }

    /// <summary>In a closed class π, with sum 1 over the class. For a transient state, the expected number of visits.</summary>
    public double[] Visits { get; }

    /// <summary>Whether no state can be entered twice.</summary>
    public bool IsAcyclic { get; }

    /// <summary>The largest relative error of a chance or a mean: 0 where all have closed forms.</summary>
    public double Error { get; }

    /// <summary>That of the visits. Each is a ratio of sums of products with one chance from each state, so their errors add up.</summary>
    public double VisitsError => Stays.Sum(stay => stay.Error);

    /// <summary>The mean time until a closed class is entered.</summary>
    public double MeanTransientTime => Transient.Sum(state => Visits[state] * Stays[state].Mean);

    /// <summary>
    /// For each state, the law of the one before it: π(k) P(k,j) / π(j). Where that says nothing, because the state is transient or
    /// never left, entries count by their expected numbers. A state that is never entered is its own previous state.
    /// </summary>
    public List<Move>[] PreviousStates => field ??= FindPreviousStates();

    /// <summary>Each kind is solved once.</summary>
    public static EmbeddedChain Of(ComponentKind kind) => Solved.GetValue(kind, unsolved => new EmbeddedChain(unsolved));

    /// <summary>The states of a state's closed class, and none for a transient one. Null if there is only one class.</summary>
    public static int[]? ClosedClassOf(ComponentKind kind, int state) =>
        kind is ComponentKind.Process && Of(kind) is { Classes.Length: > 1 } chain
            ? chain.ClassOf[state] is >= 0 and var own ? chain.Classes[own].States : []
            : null;

    private List<Move>[] FindPreviousStates()
    {
        var entries = Array.ConvertAll(Stays, _ => new List<Move>());
        foreach (var stay in Stays)
        {
            for (var exit = 0; exit < stay.Exits.Length; exit++)
            {
                var (from, to, _, _) = stay.Exits[exit];
                if (Visits[from] * stay.Chance[exit] is var flow and > 0 && (ClassOf[from] == ClassOf[to] || Stays[to].Exits.Length == 0))
                {
                    entries[to].Add(new Move(to, from, Math.Min(flow, 1e300)));
                }
            }
        }

        for (var state = 0; state < entries.Length; state++)
        {
            var total = entries[state].Sum(entry => entry.Weight);
            entries[state] = total == 0
                ? [new Move(state, state, 1)]
                : entries[state].ConvertAll(entry => entry with { Weight = entry.Weight / total });
        }

        return entries;
    }

    // The moves out of these states, by their places; those that leave them go to the outside state, if there is one.
    private List<Move> Among(int[] states, int outside)
    {
        var moves = new List<Move>();
        foreach (var (from, state) in states.Index())
        {
            var stay = Stays[state];
            for (var exit = 0; exit < stay.Exits.Length; exit++)
            {
                if (stay.Chance[exit] > 0)
                {
                    var to = states.Length == Stays.Length ? stay.Exits[exit].To : Array.BinarySearch(states, stay.Exits[exit].To);
                    moves.Add(new Move(from, to < 0 ? outside : to, stay.Chance[exit]));
                }
            }
        }

        return moves;
    }

    // Sent back to the start whenever it enters a closed class, the chain visits each transient state in proportion to its expected visits.
    private double[] Absorb(double[] start, int classes)
    {
        var (weights, restart) = (new double[classes], Transient.Length);
        var moves = Among(Transient, restart);
        moves.AddRange(Transient.Select((state, place) => new Move(restart, place, start[state])));
        var shares = StateReduction.Stationary(restart + 1, moves);
        foreach (var (place, state) in Transient.Index())
        {
            Visits[state] = shares[place] == 0 ? 0 : shares[place] / shares[restart];
            foreach (var (exit, transition) in Stays[state].Exits.Index().Where(exit => ClassOf[exit.Item.To] >= 0))
            {
                weights[ClassOf[transition.To]] += shares[place] * Stays[state].Chance[exit];
            }
        }

        for (var state = 0; state < start.Length; state++)
        {
            if (ClassOf[state] >= 0)
            {
                weights[ClassOf[state]] += shares[restart] * start[state];
            }
        }

        var total = Dense.Sum(weights);
        return classes == 1 ? [1]
            : total > 1e-305 ? Array.ConvertAll(weights, weight => weight / total)
            : throw new LimitException("a process passes the limit of 1e305 expected jumps before it enters a closed class");
    }
}
