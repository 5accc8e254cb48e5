using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>The positive rates between different states of a CTMC, in compressed sparse rows (CSR).</summary>
/// <param name="First">For each state, the index of its first entry. One more entry holds their number.</param>
/// <param name="Targets">For each entry, its column. A column can occur more than once in a row.</param>
/// <param name="Rates">For each entry, its rate.</param>
internal sealed record RateMatrix(int[] First, int[] Targets, double[] Rates)
{
    /// <summary>Work is counted in multiplications by one sparse entry. A dense entry costs about this much.</summary>
    public const double DenseEntryCost = 1.0 / 6;

    public int StateCount => First.Length - 1;

    public int EntryCount => First[^1];

    /// <summary>The work of one pass over the matrix.</summary>
    public long Size => (long)StateCount + EntryCount;

    /// <summary>Collects transitions that come in any order. Self-loops and rates of 0 are left out.</summary>
    public static RateMatrix From(int stateCount, List<WeightedTransition> transitions)
    {
        var first = new int[stateCount + 1];
        foreach (var (from, to, rate) in transitions)
        {
            first[from + 1] += from != to && rate > 0 ? 1 : 0;
        }

        var (matrix, next) = Allocate(first);
        foreach (var (from, to, rate) in transitions)
        {
            if (from != to && rate > 0)
            {
                matrix.Targets[next[from]] = to;
                matrix.Rates[next[from]++] = rate;
            }
        }

        return matrix;
    }

    public int RowLength(int state) => First[state + 1] - First[state];

    public double[] RowSums()
    {
        var sums = new double[StateCount];
        for (var state = 0; state < sums.Length; state++)
        {
            sums[state] = RowSum(state);
        }

        return sums;
    }

    public double RowSum(int state)
    {
        var sum = 0.0;
        for (var i = First[state]; i < First[state + 1]; i++)
        {
            sum += Rates[i];
        }

        return sum;
    }

    /// <summary>The sum of rate × vector[target] over one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double RowProduct(int state, double[] vector)
    {
        var sum = 0.0;
        for (int i = First[state], end = First[state + 1]; i < end; i++)
        {
            sum += Rates[i] * vector[Targets[i]];
        }

        return sum;
    }

    public RateMatrix Transpose()
    {
        var first = new int[First.Length];
        for (var i = 0; i < EntryCount; i++)
        {
            first[Targets[i] + 1]++;
        }

        var (transposed, next) = Allocate(first);
        for (var state = 0; state < StateCount; state++)
        {
            for (var i = First[state]; i < First[state + 1]; i++)
            {
                transposed.Targets[next[Targets[i]]] = state;
                transposed.Rates[next[Targets[i]]++] = Rates[i];
            }
        }

        return transposed;
    }

    /// <summary>The rates among some states, and the total rate from each of them to the other states.</summary>
    /// <param name="states">The states, which are then numbered in this order.</param>
    /// <param name="scratch">Zeros, one for each state of the whole chain. They are restored.</param>
    public (RateMatrix Inner, double[] Exits) Restrict(int[] states, int[] scratch)
    {
        var entryCount = 0;
        for (var i = 0; i < states.Length; i++)
        {
            scratch[states[i]] = i + 1;
            entryCount += First[states[i] + 1] - First[states[i]];
        }

        var inner = new Builder(states.Length, entryCount);
        var exits = new double[states.Length];
        for (var row = 0; row < states.Length; row++)
        {
            for (var i = First[states[row]]; i < First[states[row] + 1]; i++)
            {
                if (scratch[Targets[i]] == 0)
                {
                    exits[row] += Rates[i];
                }
                else
                {
                    inner.Add(scratch[Targets[i]] - 1, Rates[i]);
                }
            }

            inner.EndRow();
        }

        foreach (var state in states)
        {
            scratch[state] = 0;
        }

        return (inner.Build(), exits);
    }

    /// <summary>The entries for which a condition on the row, the column and the rate holds.</summary>
    public RateMatrix Where(Func<int, int, double, bool> condition)
    {
        var isKept = new bool[EntryCount];
        var first = new int[First.Length];
        for (var state = 0; state < StateCount; state++)
        {
            for (var i = First[state]; i < First[state + 1]; i++)
            {
                isKept[i] = condition(state, Targets[i], Rates[i]);
                first[state + 1] += isKept[i] ? 1 : 0;
            }
        }

        var (kept, _) = Allocate(first);
        for (int i = 0, next = 0; i < isKept.Length; i++)
        {
            if (isKept[i])
            {
                kept.Targets[next] = Targets[i];
                kept.Rates[next++] = Rates[i];
            }
        }

        return kept;
    }

    /// <summary>
    /// The communicating classes in reverse topological order, each with its states in ascending order. If initial
    /// states are given, only the classes that they lead to are returned.
    /// </summary>
    public List<(int[] States, bool IsClosed)> FindClasses(IEnumerable<int>? initialStates = null) =>
        CommunicatingClasses.Find(First, Targets, initialStates ?? Enumerable.Range(0, StateCount));

    // Takes the length of each row at the index after it. Returns an empty matrix, and a copy of its row starts.
    private static (RateMatrix Matrix, int[] Starts) Allocate(int[] first)
    {
        for (var state = 1; state < first.Length; state++)
        {
            first[state] += first[state - 1];
        }

        return (new RateMatrix(first, new int[first[^1]], new double[first[^1]]), (int[])first.Clone());
    }

    /// <summary>Collects the rows in order. A rate of 0 is left out.</summary>
    internal sealed class Builder(int stateCount, int maxEntries)
    {
        private readonly RateMatrix matrix = new(new int[stateCount + 1], new int[maxEntries], new double[maxEntries]);
        private int rowCount, entryCount;

        public void Add(int target, double rate)
        {
            if (rate > 0)
            {
                matrix.Targets[entryCount] = target;
                matrix.Rates[entryCount++] = rate;
            }
        }

        public void EndRow() => matrix.First[++rowCount] = entryCount;

        public RateMatrix Build() => matrix;
    }
}
