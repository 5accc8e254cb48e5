using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>The clock whose stage ends in a transition. A delivery of a part has neither member nor event.</summary>
/// <param name="Member">The first member of the class that owns the clock, or −1.</param>
/// <param name="State">The state of that member. Stretching μ(State) divides the rate by the same factor.</param>
/// <param name="Event">The index of the timed event in the group, or −1.</param>
internal readonly record struct ClockOwner(int Member, int State, int Event)
{
    public static ClockOwner None => new(-1, -1, -1);
}

/// <summary>What many transitions of a chain have in common.</summary>
/// <param name="Owner">The clock.</param>
/// <param name="Rate">The rate as a formula: stage rate × speed × number of like members × probability.</param>
/// <param name="Label">The value of <see cref="ChainOptions.Label"/>.</param>
internal sealed record TransitionKind(ClockOwner Owner, Quantity Rate, int Label);

/// <summary>
/// The CTMC of a dependency group. Its states are the configurations between instants that can be reached. It has no
/// self-loops, but it can have several transitions between the same two states.
/// </summary>
internal sealed class GroupChain(GroupModel model, StateStore store)
{
    public GroupModel Model { get; } = model;

    public int StateCount => Outputs.Length;

    /// <summary>For each state, the index of its first transition. One more entry holds their number.</summary>
    public required int[] FirstTransition { get; init; }

    public required int[] Targets { get; init; }

    /// <summary>For each transition, its index in <see cref="Kinds"/>.</summary>
    public required int[] KindIndices { get; init; }

    public required TransitionKind[] Kinds { get; init; }

    /// <summary>The distribution after the instant at time 0. A state can be listed more than once.</summary>
    public required (int State, Quantity Probability)[] Initial { get; init; }

    /// <summary>For each state, the value of <see cref="ChainOptions.Output"/>.</summary>
    public required int[] Outputs { get; init; }

    /// <summary>The rates at which members enter their states, if the options ask for them.</summary>
    public required List<(int Source, int Member, int State, double Rate)> Entries { get; init; }

    public required ResourceQueues Queues { get; init; }

    /// <summary>The results of the scheduled instants, in the order of their sources.</summary>
    public List<ScheduledJump> Jumps { get; init; } = [];

    /// <summary>The expected <see cref="Entries"/> at each kind of scheduled instant.</summary>
    public List<(int Kind, int Source, int Member, int State, double Count)> JumpEntries { get; init; } = [];

    /// <summary>
    /// The moves to a next or previous state that change the output. The member is the first of its class, and the
    /// weight is the probability times the number of members that can make the move.
    /// </summary>
    public List<(int State, int Member, Measures.TransitionDirection Direction, int Output, double Weight)> Moves
    {
        get;
    } = [];

    /// <summary>The distinct probabilities at time 0 and at the scheduled instants.</summary>
    public Quantity[] Probabilities => field ??=
        [.. Initial.Select(each => each.Probability).Union(Jumps.Select(jump => jump.Probability))];

    /// <summary>The rate of each of <see cref="Kinds"/>.</summary>
    public double[] Rates
    {
        get => field ??= Array.ConvertAll(Kinds, kind => kind.Rate.Value.ToDouble());
        private init;
    }

    private int[]? StatesInWhole { get; init; }

    /// <summary>The index of a state in the chain that was generated, of which this may be a part.</summary>
    public int IndexInWhole(int state) => StatesInWhole?[state] ?? state;

    /// <summary>Returns the rates among some states that no transition leaves, given their new indices.</summary>
    public GroupChain Restrict(int[] states, int[] newIndices)
    {
        var count = 0;
        IEnumerable<int> Select(int[] all) => states.SelectMany(i => all[FirstTransition[i]..FirstTransition[i + 1]]);
        return new GroupChain(Model, store)
        {
            FirstTransition = [0, .. states.Select(i => count += FirstTransition[i + 1] - FirstTransition[i])],
            Targets = [.. Select(Targets).Select(target => newIndices[target])],
            KindIndices = [.. Select(KindIndices)],
            Kinds = Kinds,
            Rates = Rates,
            Initial = [],
            Outputs = Array.ConvertAll(states, state => Outputs[state]),
            Entries = [],
            Queues = Queues,
            StatesInWhole = states,
        };
    }

    /// <summary>Returns the cells of a state. They begin with the state of each member.</summary>
    public int[] Read(int state, int[]? cells = null)
    {
        cells ??= new int[Model.CellCount];
        Model.ReadState(store, IndexInWhole(state), cells);
        return cells;
    }

    public double[] InitialDistribution(Func<Quantity, double>? valueOf = null)
    {
        var distribution = new double[StateCount];
        foreach (var (state, probability) in Initial)
        {
            distribution[state] += valueOf?.Invoke(probability) ?? probability.Value.ToDouble();
        }

        return distribution;
    }

    /// <summary>The rate matrix, with these rates for the kinds of transitions.</summary>
    /// <param name="rates">The rate of each kind.</param>
    /// <param name="isAbsorbing">Says for which outputs the transitions out of a state are left out.</param>
    public RateMatrix ToMatrix(double[] rates, bool[]? isAbsorbing = null)
    {
        var matrix = new RateMatrix.Builder(StateCount, Targets.Length);
        for (var state = 0; state < StateCount; state++)
        {
            var end = isAbsorbing?[Outputs[state]] == true ? 0 : FirstTransition[state + 1];
            for (var i = FirstTransition[state]; i < end; i++)
            {
                matrix.Add(Targets[i], rates[KindIndices[i]]);
            }

            matrix.EndRow();
        }

        return matrix.Build();
    }
}
