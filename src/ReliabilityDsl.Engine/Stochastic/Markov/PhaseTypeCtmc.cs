namespace ReliabilityDsl.Engine.Stochastic.Markov;

/// <summary>
/// A component as a Markov chain. A phase is a state together with what its future depends on: the branch that was drawn, and the
/// stages passed of a gamma time with a small whole shape. On request it also recalls the exit by which the state was entered.
/// </summary>
internal sealed class PhaseTypeCtmc
{
    private const int MostStages = 12, MostMoves = 20_000_000;

    private readonly EmbeddedDtmc chain;
    private readonly Dictionary<Phase, int> places = [];
    private readonly List<Phase> phases = [];

    public PhaseTypeCtmc(ComponentType kind, bool recallsEntry)
    {
        chain = EmbeddedDtmc.ForComponentType(kind);
        var start = new List<(int Place, double Chance)>();
        foreach (var (state, chance) in kind.InitialProbabilities().Index())
        {
            if (chance > 0)
            {
                Enter(state, -1, chance, (place, weight) => start.Add((place, weight)));
            }
        }

        for (var place = 0; place < phases.Count; place++)
        {
            Expand(place, recallsEntry);
        }

        Start = new double[phases.Count];
        start.ForEach(entry => Start[entry.Place] = entry.Chance);
    }

    public double[] Start { get; }

    /// <summary>The moves between phases, with their rates, grouped by the phase that they leave.</summary>
    public List<WeightedTransition> Moves { get; } = [];

    /// <summary>Whether every time is exponential, or outside a race a short sum of exponentials.</summary>
    public static bool CanRepresent(ComponentType kind) => EmbeddedDtmc.ForComponentType(kind).Sojourns
        .All(stay => stay.Transitions.All(exit => stay.HasCompetingTransitions ? Stages(exit.Time) == 1 : Stages(exit.Time) > 0));

    public int StateOf(int phase) => phases[phase].State;

    public (TransientSolution[] Snapshots, double Error) At(double[] times, ResourceBudget budget)
    {
        var (laws, error) = new CtmcTransientSolver(phases.Count, Moves, budget).Solve(Start, times);
        return (Array.ConvertAll(laws, Gather), error);
    }

    private static int Stages(Distribution time) => time.Numeric.ErlangStages is var stages and <= MostStages ? stages : 0;

    private static double StageRate(Distribution time) => Stages(time) / time.Mean;

    private TransientSolution Gather(double[] law)
    {
        var snapshot = new TransientSolution(chain);
        for (var place = 0; place < law.Length; place++)
        {
            var ((state, branch, stage, entry), p) = (phases[place], law[place]);
            var stay = chain.Sojourns[state];
            snapshot.Probability[state] += p;
            (entry < 0 ? ref snapshot.Unmoved[state] : ref snapshot.Entered[entry]) += p;
            for (var exit = Math.Max(branch, 0); exit < (branch < 0 ? stay.Transitions.Length : branch + 1); exit++)
            {
                var time = stay.Transitions[exit].Time;
                snapshot.Pending[chain.FirstTransition[state] + exit] += branch < 0 ? p * stay.Probability[exit] : p;
                snapshot.Frequency[chain.FirstTransition[state] + exit] += stage + 1 == Stages(time) ? p * StageRate(time) : 0;
            }
        }

        return snapshot;
    }

    private void Expand(int place, bool recallsEntry)
    {
        var phase = phases[place];
        var exits = chain.Sojourns[phase.State].Transitions;
        void Add(int to, double rate) => Moves.Add(new WeightedTransition(place, to, rate));
        for (var exit = Math.Max(phase.Branch, 0); exit < (phase.Branch < 0 ? exits.Length : phase.Branch + 1); exit++)
        {
            var (_, to, time, _) = exits[exit];
            if (phase.Stage + 1 < Stages(time))
            {
                Add(Place(phase with { Stage = phase.Stage + 1 }), StageRate(time));
            }
            else
            {
                Enter(to, recallsEntry ? chain.FirstTransition[phase.State] + exit : -1, StageRate(time), Add);
            }
        }

        if (Moves.Count > MostMoves)
        {
            throw new LimitException($"a process passes the limit of {MostMoves} moves between its phases");
        }
    }

    private void Enter(int state, int entry, double weight, Action<int, double> add)
    {
        var stay = chain.Sojourns[state];
        if (stay.HasCompetingTransitions || stay.Transitions.Length == 0)
        {
            add(Place(new Phase(state, -1, 0, entry)), weight);
            return;
        }

        for (var branch = 0; branch < stay.Transitions.Length; branch++)
        {
            if (stay.Probability[branch] > 0)
            {
                add(Place(new Phase(state, branch, 0, entry)), weight * stay.Probability[branch]);
            }
        }
    }

    private int Place(Phase phase)
    {
        if (places.TryAdd(phase, phases.Count))
        {
            phases.Add(phase);
        }

        return places[phase];
    }

    private sealed record Phase(int State, int Branch, int Stage, int Entry);
}
