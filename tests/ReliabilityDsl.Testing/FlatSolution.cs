namespace ReliabilityDsl.Testing;

/// <summary>
/// Solves a <see cref="FlatChain"/> by state elimination in rationals, or at a time by a Taylor series.
/// </summary>
internal sealed class FlatSolution
{
    private readonly Rational[] start, mass;
    private readonly List<(int From, int To, Rational Rate)> rates;
    private readonly Stack<(int State, Rational Mass, (int From, Rational Rate)[] Inflows, Rational Outflow)> steps =
        [];

    /// <param name="chain">The chain.</param>
    /// <param name="factor">Multiplies the rates, given the state that is left and the cause.</param>
    public FlatSolution(FlatChain chain, Func<int, int, Rational> factor)
    {
        start = [.. chain.States.Select(_ => Rational.Zero)];
        chain.Initial.ForEach(entry => start[entry.State] += entry.Probability);
        mass = [.. start];
        rates =
        [
            .. from each in chain.Transitions
               where each.From != each.To && !factor(each.From, each.Cause).IsZero
               select (each.From, each.To, each.Rate * factor(each.From, each.Cause)),
        ];
    }

    /// <summary>The limit of the distribution.</summary>
    public Rational[] Limit =>
        field ??= Ends.Select(Stationary).Aggregate((sum, next) => [.. sum.Zip(next, (a, b) => a + b)]);

    /// <summary>One state of each closed class that is reached.</summary>
    public int[] Ends => field ??= Eliminate();

    /// <summary>The expected time in each state, if all of the <see cref="Ends"/> are absorbing.</summary>
    public Rational[] TimesBeforeEnd => Ends.Length > 0 ? Substitute(-1) : [];

    public static Rational Sum(IEnumerable<Rational> terms) =>
        terms.Aggregate(Rational.Zero, (sum, term) => sum + term);

    public double[] At(double time)
    {
        const int Terms = 18;
        var numeric = rates.ConvertAll(each => (each.From, each.To, Rate: each.Rate.ToDouble()));
        var stepCount =
            1 + (int)(2 * time * numeric.GroupBy(x => x.From).Select(x => x.Sum(y => y.Rate)).Append(0).Max());
        var p = Array.ConvertAll(start, probability => probability.ToDouble());
        for (var step = 0; step < stepCount; step++)
        {
            double[] term = [.. p];
            for (var k = 1; k <= Terms; k++)
            {
                var next = new double[p.Length];
                foreach (var (from, to, rate) in numeric)
                {
                    next[to] += term[from] * rate * time / stepCount / k;
                    next[from] -= term[from] * rate * time / stepCount / k;
                }

                term = next;
                p = [.. p.Zip(term, (sum, change) => sum + change)];
            }
        }

        return p;
    }

    private Rational[] Stationary(int end)
    {
        var times = Substitute(end);
        var scale = mass[end] / Sum(times);
        return Array.ConvertAll(times, time => time * scale);
    }

    // The times in the states for each unit of time in the given end, or from the start if there is none.
    private Rational[] Substitute(int end)
    {
        Rational[] times = [.. start.Select((_, state) => (Rational)(state == end ? 1 : 0))];
        foreach (var (state, initial, inflows, outflow) in steps)
        {
            times[state] = ((end < 0 ? initial : 0) + Sum(inflows.Select(x => times[x.From] * x.Rate))) / outflow;
        }

        return times;
    }

    private int[] Eliminate()
    {
        var rows = Array.ConvertAll(start, _ => new Dictionary<int, Rational>());
        void Add(int from, int to, Rational rate) => rows[from][to] = rows[from].GetValueOrDefault(to, 0) + rate;
        rates.ForEach(each => Add(each.From, each.To, each.Rate));
        var ends = new List<int>();
        for (var state = rows.Length - 1; state >= 0; state--)
        {
            rows[state].Remove(state);
            var outflow = Sum(rows[state].Values);
            if (outflow.IsZero)
            {
                ends.Add(state);
                continue;
            }

            (int From, Rational Rate)[] inflows =
                [.. Enumerable.Range(0, state).Where(i => rows[i].ContainsKey(state)).Select(i => (i, rows[i][state]))];
            steps.Push((state, mass[state], inflows, outflow));
            foreach (var (to, rate) in rows[state])
            {
                var probability = rate / outflow;
                mass[to] += mass[state] * probability;
                Array.ForEach(inflows, inflow => Add(inflow.From, to, inflow.Rate * probability));
            }

            Array.ForEach(inflows, inflow => rows[inflow.From].Remove(state));
        }

        return [.. ends.Where(end => !mass[end].IsZero)];
    }
}
