using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dynamics;

/// <summary>One visit to a state: how long it lasts, and by which of its exits it ends. A state with no exit is never left.</summary>
internal sealed class Stay
{
    // An exit that can be taken keeps a chance above zero, so that underflow does not close a class of states.
    private const double Least = 1e-300;

    public Stay(Transition[] exits)
    {
        Exits = exits;
        IsRace = exits is [{ Probability: null }, _, ..];
        (Chance, PartialMean) = (new double[exits.Length], new double[exits.Length]);
        if (!IsRace)
        {
            Draw();
        }
        else if (Array.TrueForAll(exits, exit => exit.Time.Family is Family.Exponential or Family.Fixed))
        {
            RaceWithoutMemory();
        }
        else
        {
            Race();
        }

        Mean = Dense.Sum(PartialMean);
    }

    public Transition[] Exits { get; }

    /// <summary>Whether two or more clocks race. Otherwise the exit is drawn first.</summary>
    public bool IsRace { get; }

    /// <summary>For each exit, the chance that it ends the visit.</summary>
    public double[] Chance { get; }

    /// <summary>For each exit, E(the length of the visit; it ends by this exit).</summary>
    public double[] PartialMean { get; }

    /// <summary>μ; 0 with no exit.</summary>
    public double Mean { get; }

    /// <summary>The relative error of the chances and means: 0 where they have a closed form.</summary>
    public double Error { get; private set; }

    /// <summary>Whether the chances and means are rational in the exits' probabilities, rates and means.</summary>
    public bool IsRational =>
        Array.TrueForAll(Exits, exit => IsRace ? exit.Time.Family == Family.Exponential : exit.Time.ExactMean is not null);

    /// <summary>The time by which a race is surely over; infinite if there is none, or no race.</summary>
    public double Deadline => IsRace ? Exits.Min(exit => exit.Time.Law.Support().Last) : double.PositiveInfinity;

    /// <summary>The chance that the visit lasts beyond this age.</summary>
    public double Survival(double age)
    {
        var survival = IsRace || Exits.Length == 0 ? 1.0 : 0.0;
        for (var exit = 0; exit < Exits.Length; exit++)
        {
            var own = Exits[exit].Time.Law.Tails(age).Survival;
            survival = IsRace ? survival * own : survival + Chance[exit] * own;
        }

        return survival;
    }

    private void Draw()
    {
        for (var exit = 0; exit < Exits.Length; exit++)
        {
            Chance[exit] = Exits[exit].Probability?.Value.ToDouble() ?? 1;
        }

        Dense.Divide(Chance, Dense.Sum(Chance));
        for (var exit = 0; exit < Exits.Length; exit++)
        {
            PartialMean[exit] = Chance[exit] * Exits[exit].Time.Mean;
        }
    }

    // With total rate Λ and deadline c, a clock of rate λ wins with chance λ/Λ P(1, Λc), and has partial mean λ/Λ² P(2, Λc).
    private void RaceWithoutMemory()
    {
        var (rate, deadline) = (Exits.Sum(exit => exit.Time.Family == Family.Fixed ? 0 : 1 / exit.Time.Mean), Deadline);
        var (early, weighted) = (Elementary.OneLessExp(rate * deadline), IncompleteGamma.Tails(2, rate * deadline).Lower);
        for (var exit = 0; exit < Exits.Length; exit++)
        {
            if (Exits[exit].Time.Family != Family.Fixed)
            {
                var share = 1 / Exits[exit].Time.Mean / rate;
                (Chance[exit], PartialMean[exit]) = (Math.Max(share * early, Least), share * weighted / rate);
            }
        }

        RingAtDeadline();
    }

    private void Race()
    {
        var (laws, deadline) = (Array.ConvertAll(Exits, exit => exit.Time.Law), Deadline);
        var (first, last) = (Landmarks.Outset(laws), laws.Min(law => law.Late(Least)));
        var kinks = Exits.SelectMany(exit => Landmarks.Kinks(exit.Time)).Select(kink => kink.ToDouble());
        var integrals = Quadrature.Integrate(
            Landmarks.Between(first, last, laws, kinks), 2 * laws.Length, 1e-11, ages => Array.ConvertAll(ages, DensitiesAndMoments));

        // Before the first mark hardly any clock has a rival: only those that ring together there are misjudged.
        var heads = Array.ConvertAll(laws, law => law.Tails(first).Ended);
        Error = 1e-13;
        for (var exit = 0; exit < laws.Length; exit++)
        {
            if (laws[exit] is not WaitingLaw.Fixed && laws[exit].Support().First < deadline)
            {
                var rivals = Dense.Sum(heads.AsSpan(0, exit)) + Dense.Sum(heads.AsSpan(exit + 1));
                var chance = integrals[exit] + new Approximation(heads[exit], heads[exit] * rivals);
                var mean = integrals[laws.Length + exit];
                (Chance[exit], PartialMean[exit]) = (Math.Max(chance.Value, Least), mean.Value);
                Error = Math.Max(Error, Math.Max(chance.Error / (chance.Value + 1e-280), mean.Error / (mean.Value + 1e-280)));
            }
        }

        RingAtDeadline();
        var total = Dense.Sum(Chance);
        Error += Math.Abs(total - 1);
        Dense.Divide(Chance, total);
    }

    // For each clock of a race, the density of its winning at this age.
    private double[] Densities(double age)
    {
        var densities = new double[Exits.Length];
        var survivals = Array.ConvertAll(Exits, exit => exit.Time.Law.Tails(age).Survival);
        var (before, after) = (1.0, 1.0);
        for (var exit = 0; exit < Exits.Length; exit++)
        {
            densities[exit] = before == 0 ? 0 : before * Exits[exit].Time.Law.Density(age);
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
        var winner = Exits.Where(exit => exit.Time.Family == Family.Fixed).MinBy(exit => exit.Time.ExactMean!.Value);
        var rivals = Array.FindAll(Exits, exit => exit.Time.Family != Family.Fixed);
        if (winner?.Time.Mean is { } time && Array.TrueForAll(rivals, rival => rival.Time.Law.Support().Last > time))
        {
            var exit = Array.IndexOf(Exits, winner);
            Chance[exit] = Math.Max(rivals.Aggregate(1.0, (chance, rival) => chance * rival.Time.Law.Tails(time).Survival), Least);
            PartialMean[exit] = Chance[exit] * time;
        }
    }
}
