using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>One result of a kind of scheduled instant, with the value of <see cref="ChainOptions.Label"/>.</summary>
internal sealed record ScheduledJump(int Kind, int Source, int Target, Quantity Probability, int Label);

/// <summary>
/// A group's chain, divided by the modes of its schedule. The states of each mode are numbered from 0, so the work
/// between two instants does not grow with the number of modes.
/// </summary>
internal sealed class ScheduledChain
{
    private readonly int[] localIndices;
    private readonly GroupChain[] byMode;
    private readonly ILookup<int, ScheduledJump> jumps;

    public ScheduledChain(GroupChain whole)
    {
        Whole = whole;
        localIndices = new int[whole.StateCount];
        var cells = new int[whole.Model.CellCount];
        int[] modes = [.. localIndices.Select((_, state) => whole.Read(state, cells)[whole.Model.ModeCell])];
        var counts = new int[Schedule.ModeCount];
        for (var state = 0; state < modes.Length; state++)
        {
            localIndices[state] = counts[modes[state]]++;
        }

        var states = Enumerable.Range(0, modes.Length).ToLookup(state => modes[state]);
        var entries = whole.Entries.ToLookup(entry => modes[entry.Source]);
        var moves = whole.Moves.ToLookup(move => modes[move.State]);
        byMode = new GroupChain[counts.Length];
        for (var mode = 0; mode < byMode.Length; mode++)
        {
            byMode[mode] = whole.Restrict([.. states[mode]], localIndices);
            byMode[mode].Entries.AddRange(entries[mode].Select(x => x with { Source = localIndices[x.Source] }));
            byMode[mode].Moves.AddRange(moves[mode].Select(x => x with { State = localIndices[x.State] }));
        }

        jumps = whole.Jumps.ToLookup(
            jump => jump.Kind,
            jump => jump with { Source = localIndices[jump.Source], Target = localIndices[jump.Target] });
        EntriesByKind = whole.JumpEntries.ToLookup(
            entry => entry.Kind, entry => (localIndices[entry.Source], entry.Member, entry.State, entry.Count));
    }

    public GroupChain Whole { get; }

    public Schedule Schedule => Whole.Model.Schedule!;

    /// <summary>The expected number of times that members enter their states, by the kind of instant.</summary>
    public ILookup<int, (int Source, int Member, int State, double Count)> EntriesByKind { get; }

    /// <summary>The highest rate at which a state is left.</summary>
    public double MaxExitRate => Enumerable.Range(0, Whole.StateCount).Max(state =>
        Whole.KindIndices[Whole.FirstTransition[state]..Whole.FirstTransition[state + 1]].Sum(k => Whole.Rates[k]));

    public GroupChain this[int mode] => byMode[mode];

    /// <summary>The results of a kind of instant, in the order of their sources.</summary>
    public IEnumerable<ScheduledJump> JumpsOf(int kind) => jumps[kind];

    /// <summary>The distribution at time 0 over the states of mode 0.</summary>
    public double[] InitialDistribution(Func<Quantity, double> valueOf)
    {
        var distribution = new double[byMode[0].StateCount];
        Array.ForEach(Whole.Initial, each => distribution[localIndices[each.State]] += valueOf(each.Probability));
        return distribution;
    }

    /// <summary>Returns the process with these rates of the kinds of transitions, and these probabilities.</summary>
    public PiecewiseCtmc CreateProcess(
        double[] rates, Func<Quantity, double> valueOf, bool isSteady, MemoryLease memory)
    {
        var rateMatrices = new RateMatrix?[byMode.Length];
        var jumpMatrices = new RateMatrix?[Schedule.Kinds.Count];
        var process = new PiecewiseCtmc(
            Schedule,
            InitialDistribution(valueOf),
            mode => rateMatrices[mode] ??= byMode[mode].ToMatrix(rates),
            kind => jumpMatrices[kind] ??= CreateJumpMatrix(kind, valueOf),
            memory);
        return isSteady ? process.ForgetStart() : process;
    }

    // Every state has at least one result.
    private RateMatrix CreateJumpMatrix(int kind, Func<Quantity, double> valueOf)
    {
        var matrix = new RateMatrix.Builder(byMode[Schedule.Kinds[kind].From].StateCount, jumps[kind].Count());
        foreach (var row in jumps[kind].GroupBy(jump => jump.Source))
        {
            foreach (var jump in row)
            {
                matrix.Add(jump.Target, valueOf(jump.Probability));
            }

            matrix.EndRow();
        }

        return matrix.Build();
    }
}
