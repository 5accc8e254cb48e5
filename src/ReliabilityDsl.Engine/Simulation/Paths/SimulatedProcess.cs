using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>One kind of component in <see cref="ProcessTable"/>: how a path of it starts, at time zero or at a random phase.</summary>
internal sealed class SimulatedProcess
{
    private readonly double[] startSums;
    private readonly double[] phaseSums;
    private readonly List<(double Chance, double Stay)> phases = [];
    private readonly (int[] States, double[] Sums)[] arrivals = [];

    public SimulatedProcess(ComponentType kind, int firstStage, int firstExit, OutgoingTransitions[] stages, SimulatedTransition[] exits)
    {
        (Kind, FirstStage, FirstExit, ExitCount) = (kind, firstStage, firstExit, exits.Length);
        var start = kind.InitialProbabilities();
        startSums = CumulativeSums.Compute(start);
        var (visits, passes, endings) = kind switch
        {
            ComponentType.SemiMarkov => StationaryStartSolver.Of(start, exits),
            ComponentType.LifeCycle { IsRepaired: true } cycle => (Repeated(1 / cycle.SojournTimes.Sum(stay => stay.Mean), start.Length), [], 1),
            ComponentType.LifeCycle => ([.. new double[start.Length - 1], 1], [], 1),
            _ => (start, [], start.Count(probability => probability > 0)),
        };
        phaseSums = CumulativeSums.Compute(Array.ConvertAll(exits, exit => visits[exit.From] * (exit.Jump < 0 ? 1 : exit.Time)));
        Memory = endings > 1 ? double.PositiveInfinity : 0;
        (Visits, Shares, Stays) = (visits, new double[start.Length], new double[start.Length]);
        foreach (var exit in exits)
        {
            var stay = endings > 1 ? Memory : stages[exit.From].Race?.CoveringMean ?? exit.Clock.CoveringMean;
            if (visits[exit.From] * (exit.Jump < 0 ? 1 : exit.Time) is > 0 and var chance)
            {
                phases.Add((chance, stay));
                (Shares[exit.From], Stays[exit.From]) = (Shares[exit.From] + chance, Math.Max(Stays[exit.From], stay));
            }

            if (exit.Jump >= 0)
            {
                FastestRate = Math.Max(FastestRate, exit.Time > 0 ? exit.Chance * exit.Chance / exit.Time : 0);
            }

            if (exit.Jump >= 0 && visits[exit.From] * exit.Chance > 0)
            {
                EventRate += visits[exit.From] * exit.Chance;
                Memory = Math.Max(Memory, stay);
                HasTabulatedPhase |= stages[exit.From].Race is not null;
            }
        }

        if (!IsCyclic)
        {
            // Where the long run never enters a state, the entries on the way there count.
            double Flow(SimulatedTransition exit) =>
                exit.Jump < 0 ? 0 : exit.Chance * (visits[exit.To] > 0 && kind.HasSojourn[exit.To] ? visits : passes)[exit.From];
            var into = exits.Where(exit => Flow(exit) > 0).ToLookup(exit => exit.To);
            arrivals = [.. Enumerable.Range(0, start.Length).Select(state =>
                (into[state].Select(exit => exit.From).ToArray(), CumulativeSums.Compute(into[state].Select(Flow))))];
        }
    }

    public ComponentType Kind { get; }

    public int FirstStage { get; }

    public int FirstExit { get; }

    public int ExitCount { get; }

    /// <summary>Whether next and previous follow the listed order, rather than the path.</summary>
    public bool IsCyclic => Kind is not ComponentType.SemiMarkov;

    /// <summary>By state, in the long run: the entries per unit of time, or the chance of ending in one that is never left.</summary>
    public double[] Visits { get; }

    /// <summary>By state, in the long run: the share of time.</summary>
    public double[] Shares { get; }

    /// <summary>By state, in the long run: about how long the stay lasts that covers a random instant.</summary>
    public double[] Stays { get; }

    /// <summary>Jumps per unit of time, in the long run.</summary>
    public double EventRate { get; }

    /// <summary>About the highest rate of any of its jumps.</summary>
    public double FastestRate { get; }

    /// <summary>About how long its state persists in the long run: for ever, if chance decides once and for all where it stays.</summary>
    public double Memory { get; }

    /// <summary>Whether its random phase rests on a <see cref="CompetingRisksTable"/>, and so is not exact.</summary>
    public bool HasTabulatedPhase { get; }

    /// <summary>The long-run chance of the least likely of its unusual states that last at least this long; 1 if none does.</summary>
    public double LeastChanceOfLasting(double time) =>
        phases.Aggregate(1.0, (least, x) => x.Stay >= time && x.Chance <= 0.5 ? Math.Min(least, x.Chance) : least);

    public int DrawStart(ref RandomStream random) => Kind.InitialDistribution is null ? 0 : random.Choose(startSums);

    /// <summary>The exit by which the stay that covers a random instant ends.</summary>
    public int DrawPhase(ref RandomStream random) => FirstExit + random.Choose(phaseSums);

    /// <summary>The state before this one in the long run, or itself if it is never entered.</summary>
    public int DrawPrevious(int state, ref RandomStream random) =>
        IsCyclic || arrivals[state].States.Length == 0 ? state : arrivals[state].States[random.Choose(arrivals[state].Sums)];

    private static double[] Repeated(double value, int count)
    {
        var values = new double[count];
        Array.Fill(values, value);
        return values;
    }
}
