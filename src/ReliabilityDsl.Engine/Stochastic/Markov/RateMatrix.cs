namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>The positive rates between different states of a CTMC, in compressed sparse rows (CSR).</summary>
/// <param name="First">For each state, the index of its first entry. One more entry holds their number.</param>
/// <param name="Targets">For each entry, its column. A column can occur more than once in a row.</param>
/// <param name="Rates">For each entry, its rate.</param>
internal sealed record RateMatrix(int[] First, int[] Targets, double[] Rates)
{
    public int StateCount => First.Length - 1;

    public int EntryCount => First[^1];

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

        for (var state = 0; state < StateCount; state++)
        {
            first[state + 1] += first[state];
        }

        var transposed = new RateMatrix(first, new int[EntryCount], new double[EntryCount]);
        int[] next = [.. first];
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

        Array.ForEach(states, state => scratch[state] = 0);
        return (inner.Build(), exits);
    }

    /// <summary>
    /// The communicating classes in reverse topological order, each with its states in ascending order.
    /// </summary>
    public List<(int[] States, bool IsClosed)> FindClasses()
    {
        var successors = new int[StateCount][];
        for (var state = 0; state < StateCount; state++)
        {
            successors[state] = Targets[First[state]..First[state + 1]];
        }

        var classes = CommunicatingClasses.Find(successors, Enumerable.Range(0, StateCount));
        classes.ForEach(found => Array.Sort(found.States));
        return classes;
    }

    public List<WeightedTransition> ToTransitions()
    {
        var transitions = new List<WeightedTransition>(EntryCount);
        for (var state = 0; state < StateCount; state++)
        {
            for (var i = First[state]; i < First[state + 1]; i++)
            {
                transitions.Add(new WeightedTransition(state, Targets[i], Rates[i]));
            }
        }

        return transitions;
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
