namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// Computes the successors of some states for one link. It replaces a state by a terminal if the result is certain,
/// and otherwise writes the successor's key. It skips the states that are already terminals.
/// </summary>
/// <param name="states">The indices of the states.</param>
/// <param name="ranks">For each state, the rank of the link's value.</param>
/// <param name="keys">Room for one key for each state.</param>
internal delegate void SuccessorFunction(Span<int> states, ReadOnlySpan<int> ranks, Span<long> keys);

/// <summary>How the states change at one link.</summary>
/// <param name="KeyLength">The number of words in the key of a successor.</param>
/// <param name="CreateFunction">Creates a function for one thread.</param>
internal sealed record LinkTransition(int KeyLength, Func<SuccessorFunction> CreateFunction);

/// <summary>
/// An accumulator whose states are packed into the keys of a <see cref="KeyIndex"/>. It works in rounds. Several
/// threads compute the successors of a round, while one thread numbers those of the round before. The numbers therefore
/// do not depend on the number of threads.
/// </summary>
internal abstract class PackedStateAccumulator : OperandAccumulator
{
    // A round is long enough to pay for starting its jobs, and short enough for its keys to stay in the cache.
    private const int WordsPerJob = 1 << 15;
    private const int MinStatesPerJob = 64;
    private const int JobsPerRound = 8;

    // With fewer rounds than this, one thread does all the work.
    private const int MinRoundsForParallelism = 2;

    private readonly MemoryLease memory;
    private KeyIndex successors;
    private long[] roundKeys = [];

    /// <param name="initialKey">The state before the first link.</param>
    /// <param name="memory">The lease that pays for the states.</param>
    protected PackedStateAccumulator(ReadOnlySpan<long> initialKey, MemoryLease memory)
    {
        this.memory = memory;
        successors = new KeyIndex(memory);
        States = new KeyIndex(memory);
        States.Reset(initialKey.Length, 1);
        States.GetOrAdd(initialKey);
    }

    /// <summary>The states before the link that is being read.</summary>
    protected KeyIndex States { get; private set; }

    public sealed override int Advance(int operand, int[] states, int[] ranks)
    {
        using var temporary = new MemoryLease(memory.Budget);
        var (keyLength, createFunction) = CreateTransition(operand, temporary);
        var statesPerJob = Math.Min(states.Length, Math.Max(WordsPerJob / keyLength, MinStatesPerJob));
        var isParallel = states.Length >= MinRoundsForParallelism * JobsPerRound * statesPerJob;
        var functions = new SuccessorFunction[isParallel ? JobsPerRound : 1];
        for (var job = 0; job < functions.Length; job++)
        {
            functions[job] = createFunction();
        }

        // Two rounds are in progress at a time, and each has one half of the keys.
        var statesPerRound = functions.Length * statesPerJob;
        memory.EnsureLength(ref roundKeys, 2L * statesPerRound * keyLength);
        Span<long> KeysFrom(int state) => roundKeys.AsSpan(state % (2 * statesPerRound) * keyLength);
        Span<int> StatesFrom(int state, int count) => states.AsSpan(state, Math.Min(count, states.Length - state));

        var start = 0;
        void RunJob(int job)
        {
            if (job == 0 && start - statesPerRound is >= 0 and var earlier)
            {
                successors.GetOrAddAll(KeysFrom(earlier), StatesFrom(earlier, statesPerRound));
            }
            else if (job > 0 && start + (job - 1) * statesPerJob is var first && first < states.Length)
            {
                functions[job - 1](StatesFrom(first, statesPerJob), ranks.AsSpan(first), KeysFrom(first));
            }
        }

        successors.Reset(keyLength, States.Count);
        for (; start < states.Length + statesPerRound; start += statesPerRound)
        {
            if (isParallel)
            {
                ParallelJobs.Run(1 + JobsPerRound, RunJob);
            }
            else
            {
                RunJob(0);
                RunJob(1);
            }

            // The caller counts one step for each edge, which covers a key of one word.
            memory.Budget.SpendSteps(Math.Clamp(states.Length - start, 0, statesPerRound) * (keyLength - 1L));
        }

        (States, successors) = (successors, States);
        return States.Count;
    }

    /// <summary>Prepares the reading of a link. The links come in order.</summary>
    /// <param name="link">The index of the link.</param>
    /// <param name="temporary">A lease that ends when the link has been read.</param>
    protected abstract LinkTransition CreateTransition(int link, MemoryLease temporary);
}
