using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// The limit of a CTMC's distribution, from a given start. The chain may be reducible. Each closed class is solved by
/// the regenerative method: π is proportional to the times between two visits to one frequently visited state.
/// </summary>
internal sealed class LimitingDistribution
{
    // The regeneration state is replaced if another state is visited this many times as often.
    private const double MaxVisitsPerCycle = 100;
    private const int MaxAttempts = 20, GuessSweeps = 10;

    private readonly RateMatrix chain;
    private readonly MemoryLease memory;
    private readonly List<int[]> closedClasses;
    private readonly int[] transientStates;
    private readonly int[] regenerationStates;

    // The stationary distribution of each closed class, all in one vector.
    private readonly double[] stationary;
    private readonly TransientStates cycles;

    // It is null if there is only one closed class.
    private readonly TransientStates? transients;
    private double[]? timesToRegeneration;

    public LimitingDistribution(RateMatrix chain, double[] initial, MemoryLease memory)
    {
        this.chain = chain;
        this.memory = memory;
        closedClasses = [.. chain.FindClasses().Where(found => found.IsClosed).Select(found => found.States)];
        ClassOf = [.. Enumerable.Repeat(-1, chain.StateCount)];
        foreach (var (index, states) in closedClasses.Index())
        {
            Array.ForEach(states, state => ClassOf[state] = index);
        }

        transientStates = [.. Enumerable.Range(0, chain.StateCount).Where(state => ClassOf[state] < 0)];
        regenerationStates = [.. closedClasses.Select(states => states[0])];
        ChooseRegenerationStates(GuessProbabilities());
        var attempts = 0;
        do
        {
            cycles = CreateCycles();
            (stationary, RelativeError) = cycles.SolveLeft(RatesFromRegenerationStates());
            Array.ForEach(regenerationStates, state => stationary[state] = 1);
        }
        while (ChooseRegenerationStates(stationary) && ++attempts < MaxAttempts);

        double[] weights = [1];
        if (HasSeveralClasses)
        {
            transients = new TransientStates(chain, transientStates, memory);
            var (times, error) = transients.SolveLeft(initial);
            TransientTimes = times;
            weights = AbsorptionProbabilities(initial, times);
            RelativeError += error;
        }

        RelativeError *= 2;
        Probabilities = Normalize(weights);
    }

    public double[] Probabilities { get; }

    /// <summary>A bound on the relative error of each probability. It is 0 if only rounding errors remain.</summary>
    public double RelativeError { get; }

    /// <summary>For each state, the index of its closed class, or −1 if it is transient.</summary>
    public int[] ClassOf { get; }

    public bool HasSeveralClasses => closedClasses.Count > 1;

    /// <summary>The expected time in each transient state. It is null if there is only one closed class.</summary>
    public double[]? TransientTimes { get; }

    /// <summary>
    /// Solves the Poisson equation −Q g = f − F, where F(x) is the limit of the mean reward f from a start in x. A
    /// change dq of the rate from x to y then changes the limit by π(x) dq (g(y) − g(x)) + τ(x) dq (F(y) − F(x)), where
    /// τ is <see cref="TransientTimes"/>.
    /// </summary>
    /// <returns>The bias g and the gain F, each with bounds on its errors. F is null if it is constant.</returns>
    public (Potential Bias, Potential? Gain) SolvePoisson(double[] reward)
    {
        double[] means = [.. closedClasses.Select(states => states.Sum(state => stationary[state] * reward[state]))];
        double[] excess = [.. reward.Select((f, state) => f - means[Math.Max(ClassOf[state], 0)])];
        var (bias, biasErrors) = cycles.SolveRight(excess);
        if (RelativeError > 0)
        {
            // An error in the mean reward acts for the whole time until the regeneration.
            var size = closedClasses.Max(states => states.Sum(state => stationary[state] * Math.Abs(reward[state])));
            var times = timesToRegeneration ??= cycles.SolveRight([.. reward.Select(_ => 1.0)]).Solution;
            biasErrors = [.. times.Select((time, state) => RelativeError * size * time + (biasErrors?[state] ?? 0))];
        }

        if (transients is null)
        {
            return (new(bias, biasErrors), null);
        }

        double[] atEnd = [.. ClassOf.Select(index => index < 0 ? 0 : means[index])];
        var (gain, gainErrors) = transients.SolveRight([.. atEnd.Select((_, state) => chain.RowProduct(state, atEnd))]);
        DenseAlgebra.AddScaled(gain, 1, atEnd);
        return (new(bias, biasErrors), new(gain, gainErrors));
    }

    // With one closed class, the transient states lead to its regeneration state too, and so they have a bias.
    private TransientStates CreateCycles()
    {
        bool IsIncluded(int state) =>
            ClassOf[state] < 0 ? !HasSeveralClasses : regenerationStates[ClassOf[state]] != state;
        return new TransientStates(chain, [.. Enumerable.Range(0, chain.StateCount).Where(IsIncluded)], memory);
    }

    // A few Gauss-Seidel sweeps are enough to show where the probability gathers.
    private double[] GuessProbabilities()
    {
        var inflows = new GaussSeidel(chain.Transpose());
        var sojournTimes = new double[chain.StateCount];
        for (var state = 0; state < sojournTimes.Length; state++)
        {
            sojournTimes[state] = ClassOf[state] >= 0 && chain.RowLength(state) > 0 ? 1 / chain.RowSum(state) : 0;
        }

        double[] guess = [.. sojournTimes];
        var zeros = new double[guess.Length];
        inflows.Start(guess);
        for (var sweep = 0; sweep < GuessSweeps; sweep++)
        {
            inflows.Sweep(sojournTimes, zeros, guess);
        }

        return guess;
    }

    // Returns whether some class has got a new regeneration state.
    private bool ChooseRegenerationStates(double[] times)
    {
        double Visits(int state) =>
            double.IsNaN(times[state]) ? double.PositiveInfinity : times[state] * chain.RowSum(state);
        var hasChanged = false;
        foreach (var (index, states) in closedClasses.Index())
        {
            var best = states.MaxBy(Visits);
            if (Visits(best) > MaxVisitsPerCycle * Visits(regenerationStates[index]))
            {
                regenerationStates[index] = best;
                hasChanged = true;
            }
        }

        return hasChanged;
    }

    private double[] RatesFromRegenerationStates()
    {
        var rates = new double[chain.StateCount];
        foreach (var state in regenerationStates)
        {
            for (var i = chain.First[state]; i < chain.First[state + 1]; i++)
            {
                rates[chain.Targets[i]] += chain.Rates[i];
            }
        }

        return rates;
    }

    private double[] AbsorptionProbabilities(double[] initial, double[] times)
    {
        double[] weights = [.. closedClasses.Select(states => states.Sum(state => initial[state]))];
        foreach (var state in transientStates)
        {
            for (var i = chain.First[state]; i < chain.First[state + 1]; i++)
            {
                if (ClassOf[chain.Targets[i]] is >= 0 and var index)
                {
                    weights[index] += times[state] * chain.Rates[i];
                }
            }
        }

        return weights;
    }

    private double[] Normalize(double[] weights)
    {
        var probabilities = new double[chain.StateCount];
        foreach (var (index, states) in closedClasses.Index())
        {
            var total = states.Sum(state => stationary[state]);
            if (!double.IsFinite(total))
            {
                throw new LimitException("the probabilities of a Markov chain exceed the range of a double");
            }

            foreach (var state in states)
            {
                stationary[state] /= total;
                probabilities[state] = weights[index] * stationary[state];
            }
        }

        return probabilities;
    }

    /// <summary>A value for each state, with bounds on its errors if it is not exact.</summary>
    internal sealed record Potential(double[] Values, double[]? Errors);
}
