using ReliabilityDsl.Engine.Dynamics;
using ReliabilityDsl.Engine.Dynamics.Markov;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// The lifetime as the first passage of one process into the states where φ is below the level: the process of the only component that
/// moves, or the joint chain of Markov components. Components that do not move are held at each of their values in turn.
/// </summary>
internal sealed class Passage(LevelCheck check, ComponentKind[] kinds, int[] moving, Rational[] times, Budget budget)
{
    private const int MostCases = 100_000;

    private readonly Dictionary<string, Lifetime> byValuesUp = [];

    public Lifetime Solve(Parts parts)
    {
        if (moving.Length > 1 && !Array.TrueForAll(moving, component => PhaseChain.Exists(kinds[component])))
        {
            throw new LimitException(
                "exact lifetimes are limited to monotone systems without repair, a single process, components in series, "
                + "and exponential times");
        }

        int[] held = [.. Enumerable.Range(0, kinds.Length).Where(component => check.Diagram.IsInput[component]).Except(moving)];
        var cases = new Combinations(Array.ConvertAll(held, component => ValueLaw(kinds[component])));
        if (cases.Count > MostCases)
        {
            throw new LimitException($"the components without times pass the limit of {MostCases} combinations of values");
        }

        var total = new Lifetime(times.Length, kinds.Length);
        var joint = moving.Length > 1 ? new JointChain(check, kinds, moving, budget) : null;
        for (var index = 0; index < cases.Count; index++)
        {
            var chance = cases.Pick(index, (i, rank) => check.Ranks[held[i]] = rank);
            total.Add(joint?.Solve(times, parts) ?? Alone(moving[0], parts), Math.Max(chance, double.Epsilon));
        }

        return total;
    }

    private static (int Rank, double Chance)[] ValueLaw(ComponentKind kind) =>
    [
        .. kind.StartProbabilities().Index().Where(state => state.Item > 0)
            .GroupBy(state => kind.Rank[state.Index], (rank, states) => (rank, states.Sum(state => state.Item))),
    ];

    private Lifetime Alone(int component, Parts parts)
    {
        var kind = kinds[component];
        var byRank = new char[kind.Values.Length];
        for (var rank = 0; rank < byRank.Length; rank++)
        {
            check.Ranks[component] = rank;
            byRank[rank] = check.Holds() ? '1' : '0';
        }

        var key = new string(byRank);
        return byValuesUp.TryGetValue(key, out var known)
            ? known
            : byValuesUp[key] = Alone(component, state => key[kind.Rank[state]] == '1', parts);
    }

    private Lifetime Alone(int component, Func<int, bool> isUp, Parts parts)
    {
        var (life, kind) = (new Lifetime(times.Length, kinds.Length), Stopping.Outside(kinds[component], isUp));
        var chain = EmbeddedChain.Of(kind);
        var error = chain.VisitsError;
        life.Mean = Array.Exists(chain.Classes, closed => isUp(closed.States[0]))
            ? new(double.PositiveInfinity, 0)
            : Approximation.Within(chain.MeanTransientTime, error);
        life.Causes[component] = Approximation.Within(chain.Transient.Sum(state =>
            chain.Visits[state] * chain.Stays[state].Chance.Where((_, exit) => !isUp(chain.Stays[state].Exits[exit].To)).Sum()), error);

        double Up(Occupancy occupancy) => occupancy.Probability.Where((_, state) => isUp(state)).Sum();
        if (Array.TrueForAll(chain.Classes, closed => isUp(closed.States[0])))
        {
            Array.Fill(life.Reliability, new(1, 0));
        }
        else if (parts.HasFlag(Parts.Reliability))
        {
            foreach (var (moment, occupancy) in Occupancies.Of(kind, times, Needs.None, budget).Index())
            {
                life.Reliability[moment] = Approximation.Between(Up(occupancy), occupancy.Rough is { } rough ? Up(rough) : null);
            }
        }

        return life;
    }
}
