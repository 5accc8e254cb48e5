using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>One visit to a state: how long it lasts, and by which of its exits it ends. A state with no exit is never left.</summary>
internal sealed class Sojourn
{
    // An exit that can be taken keeps a chance above zero, so that underflow does not close a class of states.
    private const double Least = 1e-300;

    public Sojourn(Transition[] exits)
    {
        Transitions = exits;
        HasCompetingTransitions = exits is [{ Probability: null }, _, ..];
        (Probability, PartialMean) = (new double[exits.Length], new double[exits.Length]);
        if (!HasCompetingTransitions)
        {
            Draw();
        }
        else if (Array.TrueForAll(exits, exit => exit.Time.IsExponential || exit.Time.IsFixed))
        {
            RaceWithoutMemory();
        }
        else
        {
            Race();
        }

        Mean = DenseAlgebra.Sum(PartialMean);
    }

    public Transition[] Transitions { get; }

    /// <summary>Whether two or more clocks race. Otherwise the exit is drawn first.</summary>
    public bool HasCompetingTransitions { get; }

    /// <summary>For each exit, the chance that it ends the visit.</summary>
    public double[] Probability { get; }

    /// <summary>For each exit, E(the length of the visit; it ends by this exit).</summary>
    public double[] PartialMean { get; }

    /// <summary>μ; 0 with no exit.</summary>
    public double Mean { get; }

    /// <summary>The relative error of the chances and means: 0 where they have a closed form.</summary>
    public double RelativeError { get; private set; }

    /// <summary>Whether the chances and means are rational in the exits' probabilities, rates and means.</summary>
    public bool IsRational =>
        Array.TrueForAll(Transitions, exit => HasCompetingTransitions ? exit.Time.Family == DistributionFamily.Exponential : exit.Time.ExactMean is not null);

    /// <summary>The time by which a race is surely over; infinite if there is none, or no race.</summary>
    public double Deadline => HasCompetingTransitions ? Transitions.Min(exit => exit.Time.Numeric.Support.Max) : double.PositiveInfinity;

    /// <summary>The chance that the visit lasts beyond this age.</summary>
    public double Survival(double age)
    {
        var survival = HasCompetingTransitions || Transitions.Length == 0 ? 1.0 : 0.0;
        for (var exit = 0; exit < Transitions.Length; exit++)
        {
            var own = Transitions[exit].Time.Numeric.Tails(age).Survival;
            survival = HasCompetingTransitions ? survival * own : survival + Probability[exit] * own;
        }

        return survival;
    }

    private void Draw()
    {
        for (var exit = 0; exit < Transitions.Length; exit++)
        {
            Probability[exit] = Transitions[exit].Probability?.Value.ToDouble() ?? 1;
        }

        DenseAlgebra.Divide(Probability, DenseAlgebra.Sum(Probability));
        for (var exit = 0; exit < Transitions.Length; exit++)
        {
            PartialMean[exit] = Probability[exit] * Transitions[exit].Time.Mean;
        }
    }

    // With total rate Λ and deadline c, a clock of rate λ wins with chance λ/Λ P(1, Λc), and has partial mean λ/Λ² P(2, Λc).
    private void RaceWithoutMemory()
    {
        var (rate, deadline) = (Transitions.Sum(exit => exit.Time.Family == DistributionFamily.Fixed ? 0 : 1 / exit.Time.Mean), Deadline);
        var (early, weighted) = (ElementaryFunctions.OneMinusExpOfMinus(rate * deadline), IncompleteGamma.Tails(2, rate * deadline).Lower);
        for (var exit = 0; exit < Transitions.Length; exit++)
        {
            if (Transitions[exit].Time.Family != DistributionFamily.Fixed)
            {
                var share = 1 / Transitions[exit].Time.Mean / rate;
                (Probability[exit], PartialMean[exit]) = (Math.Max(share * early, Least), share * weighted / rate);
            }
        }

        RingAtDeadline();
    }

    private void Race()
    {
        var (laws, deadline) = (Array.ConvertAll(Transitions, exit => exit.Time.Numeric), Deadline);
        var (first, last) = (QuadratureBreakpoints.Outset(laws), laws.Min(law => law.UpperQuantile(Least)));
        var kinks = Transitions.SelectMany(exit => exit.Time.Breakpoints).Select(kink => kink.ToDouble());
        var integrals = AdaptiveQuadrature.Integrate(
            QuadratureBreakpoints.Between(first, last, laws, kinks), 2 * laws.Length, 1e-11, ages => Array.ConvertAll(ages, DensitiesAndMoments));

        // Before the first mark hardly any clock has a rival: only those that ring together there are misjudged.
        var heads = Array.ConvertAll(laws, law => law.Tails(first).Cdf);
        RelativeError = 1e-13;
        for (var exit = 0; exit < laws.Length; exit++)
        {
            if (laws[exit] is not FixedDistribution && laws[exit].Support.Min < deadline)
            {
                var rivals = DenseAlgebra.Sum(heads.AsSpan(0, exit)) + DenseAlgebra.Sum(heads.AsSpan(exit + 1));
                var chance = integrals[exit] + new Approximation(heads[exit], heads[exit] * rivals);
                var mean = integrals[laws.Length + exit];
                (Probability[exit], PartialMean[exit]) = (Math.Max(chance.Value, Least), mean.Value);
                RelativeError = Math.Max(RelativeError, Math.Max(chance.Error / (chance.Value + 1e-280), mean.Error / (mean.Value + 1e-280)));
            }
        }

        RingAtDeadline();
        var total = DenseAlgebra.Sum(Probability);
        RelativeError += Math.Abs(total - 1);
        DenseAlgebra.Divide(Probability, total);
    }

    // For each clock of a race, the density of its winning at this age.
    private double[] Densities(double age)
    {
        var densities = new double[Transitions.Length];
        var survivals = Array.ConvertAll(Transitions, exit => exit.Time.Numeric.Tails(age).Survival);
        var (before, after) = (1.0, 1.0);
        for (var exit = 0; exit < Transitions.Length; exit++)
        {
            densities[exit] = before == 0 ? 0 : before * Transitions[exit].Time.Numeric.Density(age);
            before *= survivals[exit];
        }

        for (var exit = survivals.Length - 1; exit >= 0; exit--)
        {
            densities[exit] *= after;
            after *= survivals[exit];
        }

        return densities;
    }

    private double[] DensitiesAndMoments(double age)
    {
        var densities = Densities(age);
        return [.. densities, .. Array.ConvertAll(densities, density => density * age)];
    }

    // Of the fixed clocks only the first can win, and it does if no other clock has rung by then.
    private void RingAtDeadline()
    {
        var winner = Transitions.Where(exit => exit.Time.Family == DistributionFamily.Fixed).MinBy(exit => exit.Time.ExactMean!.Value);
        var rivals = Array.FindAll(Transitions, exit => exit.Time.Family != DistributionFamily.Fixed);
        if (winner?.Time.Mean is { } time && Array.TrueForAll(rivals, rival => rival.Time.Numeric.Support.Max > time))
        {
            var exit = Array.IndexOf(Transitions, winner);
            Probability[exit] = Math.Max(rivals.Aggregate(1.0, (chance, rival) => chance * rival.Time.Numeric.Tails(time).Survival), Least);
            PartialMean[exit] = Probability[exit] * time;
        }
    }
}
