using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// The Markov chain of all moving components together, up to the first fall below a level. Only the states that are reached before
/// then are made. State 0 stands for all those below the level.
/// </summary>
internal sealed class JointCtmc
{
    private const int MostStates = 300_000, MostMoves = 6_000_000, MostDirect = 2500, MostBlocks = 256;

    private readonly LevelPredicate check;
    private readonly ComponentType[] kinds;
    private readonly int[] moving;
    private readonly ResourceBudget budget;
    private readonly PhaseTypeCtmc[] chains;
    private readonly List<WeightedTransition>[][] movesOut;

    // A state is the phase of each moving component, one to a character.
    private Dictionary<string, int> places = [];
    private List<string> states = [];
    private List<WeightedTransition> moves = [];
    private List<(int State, int Component, double Rate)> falls = [];
    private List<double> start = [];
    private long made, tried;

    public JointCtmc(LevelPredicate check, ComponentType[] kinds, int[] moving, ResourceBudget budget)
    {
        (this.check, this.kinds, this.moving, this.budget) = (check, kinds, moving, budget);
        chains = Array.ConvertAll(moving, component => new PhaseTypeCtmc(kinds[component], recallsEntry: false));
        movesOut = Array.ConvertAll(chains, chain => Array.ConvertAll(chain.Start, _ => new List<WeightedTransition>()));
        foreach (var (chain, byPhase) in chains.Zip(movesOut))
        {
            chain.Moves.FindAll(move => move.From != move.To).ForEach(move => byPhase[move.From].Add(move));
        }
    }

    /// <summary>With the other components as they stand in the check. The limits hold for all calls together.</summary>
    public SystemLifetime Solve(Rational[] times, LifetimeOutputs parts)
    {
        Explore();
        var life = new SystemLifetime(times.Length, kinds.Length);
        if (parts.HasFlag(LifetimeOutputs.Reliability))
        {
            var chain = new CtmcTransientSolver(states.Count, moves, budget);
            var (laws, error) = chain.Solve([.. start], Array.ConvertAll(times, time => time.ToDouble()));
            Array.ConvertAll(laws, law => Approximation.WithRelativeError(DenseAlgebra.Sum(law.AsSpan(1)), error)).CopyTo(life.Reliability, 0);
        }

        if ((parts & (LifetimeOutputs.Mean | LifetimeOutputs.Causes)) != 0)
        {
            Absorb(life);
        }

        return life;
    }

    private static LimitException TooLarge() =>
        new($"the joint chain of the components passes the limit of {MostStates} states or {MostMoves} moves");

    private void Explore()
    {
        (places, states, start, moves, falls) = ([], [""], [0], [], []);
        var starts = new OutcomeCombinations(Array.ConvertAll(chains, chain => chain.Start.Index().Where(phase => phase.Item > 0).ToArray()));
        var phases = new char[moving.Length];
        if (starts.Count > MostStates || Array.Exists(chains, chain => chain.Start.Length > char.MaxValue))
        {
            throw TooLarge();
        }

        for (var index = 0; index < starts.Count; index++)
        {
            var chance = starts.Pick(index, (i, phase) => Set(phases, i, phase));
            var place = Place(phases);
            start[place] += chance;
        }

        for (var state = 1; state < states.Count; state++)
        {
            Expand(state, phases);
        }
    }

    private void Expand(int state, char[] phases)
    {
        budget.SpendSteps(phases.Length);
        for (var i = 0; i < phases.Length; i++)
        {
            Set(phases, i, states[state][i]);
        }

        for (var i = 0; i < phases.Length; i++)
        {
            foreach (var (_, phase, rate) in movesOut[i][states[state][i]])
            {
                Set(phases, i, phase);
                moves.Add(new WeightedTransition(state, Place(phases), rate));
                if (moves[^1].To == 0)
                {
                    falls.Add((state, moving[i], rate));
                }
            }

            Set(phases, i, states[state][i]);
        }
    }

    private void Set(char[] phases, int i, int phase) =>
        (phases[i], check.Ranks[moving[i]]) = ((char)phase, kinds[moving[i]].Rank[chains[i].StateOf(phase)]);

    private int Place(char[] phases)
    {
        // Long states cost more to look up.
        if ((tried += 1 + phases.Length / 64) > MostMoves || made > MostStates)
        {
            throw TooLarge();
        }

        if (places.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(phases, out var place) || !check.Holds())
        {
            return place;
        }

        made++;
        states.Add(new string(phases));
        start.Add(0);
        return places[states[^1]] = states.Count - 1;
    }

    // Let the chain rest for a unit of time once it has fallen, or can no longer fall, and then start again. Each state's long-run share
    // of time, over that of the rest, is then the time expected in it before the fall.
    private void Absorb(SystemLifetime life)
    {
        var classes = CommunicatingClasses.Find(states.Count, moves);
        int[] open = [0, .. classes.Where(found => !found.IsClosed).SelectMany(found => found.States).Order()];
        var place = new int[states.Count];
        for (var i = 0; i < open.Length; i++)
        {
            place[open[i]] = i;
        }

        List<WeightedTransition> cycle =
        [
            .. open.Where(state => start[state] > 0).Select(state => new WeightedTransition(0, place[state], start[state])),
            .. moves.Where(move => place[move.From] > 0).Select(move => new WeightedTransition(place[move.From], place[move.To], move.Weight)),
        ];
        var iterated = open.Length > MostDirect ? IterativeAggregation.Stationary(cycle, Blocks(open), budget) : null;
        var (shares, error) = (iterated ?? GthElimination.StationaryVector(open.Length, cycle), iterated is null ? 0 : IterativeAggregation.Error);
        life.Mean = open.Length < states.Count
            ? new(double.PositiveInfinity, 0)
            : Approximation.WithRelativeError(DenseAlgebra.Sum(shares.AsSpan(1)) / shares[0], error);
        foreach (var (state, component, rate) in falls)
        {
            life.Causes[component] += Approximation.WithRelativeError(shares[place[state]] * rate / shares[0], error);
        }
    }

    // States share a block if they agree on the components that forget their past most slowly. A component does so at about the second
    // least of the rates at which its phases are left.
    private int[] Blocks(int[] open)
    {
        double Forgetting(int i) => movesOut[i].Select(ways => ways.Sum(move => move.Weight)).Order().Take(2).Last();
        var (blocks, count) = (new int[open.Length], 1);
        foreach (var i in Enumerable.Range(0, chains.Length).OrderBy(Forgetting).Where(i => count * movesOut[i].Length <= MostBlocks))
        {
            for (var place = 1; place < open.Length; place++)
            {
                blocks[place] += count * states[open[place]][i];
            }

            count *= movesOut[i].Length;
        }

        blocks[0] = -1;
        var numbers = blocks.Distinct().Index().ToDictionary(block => block.Item, block => block.Index);
        return Array.ConvertAll(blocks, block => numbers[block]);
    }
}
