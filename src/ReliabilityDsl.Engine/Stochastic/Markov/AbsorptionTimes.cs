namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>The expected time that a CTMC spends in each state before it enters a closed class.</summary>
internal sealed class AbsorptionTimes
{
    // A larger class may be solved by iteration. Its error grows with the number of transitions until it is left.
    private const int MaxClassWithoutRestart = 500;

    public AbsorptionTimes(RateMatrix chain, double[] initial, MemoryLease memory)
    {
        var classes = chain.FindClasses(Enumerable.Range(0, initial.Length).Where(state => initial[state] > 0));
        ClosedClasses = [.. classes.Where(found => found.IsClosed).Select(found => found.States)];
        TransientStates = [.. classes.Where(found => !found.IsClosed).SelectMany(found => found.States)];
        Array.Sort(TransientStates);
        var restarts = classes.Exists(found => !found.IsClosed && found.States.Length > MaxClassWithoutRestart);
        (Times, RelativeError) = restarts
            ? SolveWithRestart(chain, initial, memory)
            : new TransientStates(chain, TransientStates, memory).SolveLeft(initial);
    }

    /// <summary>The closed classes that can be reached.</summary>
    public int[][] ClosedClasses { get; }

    /// <summary>The other states that can be reached, in ascending order.</summary>
    public int[] TransientStates { get; }

    /// <summary>For each state of the chain. It is 0 unless the state is transient.</summary>
    public double[] Times { get; }

    /// <summary>A bound on the relative error of each time. It is 0 if only rounding errors remain.</summary>
    public double RelativeError { get; }

    // The chain starts again when it leaves the transient states, through one more state with a mean time of 1. The
    // stationary probabilities are then proportional to the times, and they keep their digits even if leaving is rare.
    private (double[] Times, double Error) SolveWithRestart(RateMatrix chain, double[] initial, MemoryLease memory)
    {
        var (inner, exits) = chain.Restrict(TransientStates, new int[chain.StateCount]);
        var restart = TransientStates.Length;
        var cyclic = new RateMatrix.Builder(restart + 1, inner.EntryCount + 2 * restart);
        for (var state = 0; state < restart; state++)
        {
            for (var i = inner.First[state]; i < inner.First[state + 1]; i++)
            {
                cyclic.Add(inner.Targets[i], inner.Rates[i]);
            }

            cyclic.Add(restart, exits[state]);
            cyclic.EndRow();
        }

        for (var state = 0; state < restart; state++)
        {
            cyclic.Add(state, initial[TransientStates[state]]);
        }

        cyclic.EndRow();
        var limit = new LimitingDistribution(cyclic.Build(), [.. new double[restart], 1], memory);
        var times = new double[chain.StateCount];
        for (var state = 0; state < restart; state++)
        {
            times[TransientStates[state]] = limit.Probabilities[state] / limit.Probabilities[restart];
        }

        return (times, limit.RelativeError);
    }
}
