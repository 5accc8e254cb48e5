using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// The lifetime as the first passage of one process into the states where φ is below the level: the process of the only component that
/// moves, or the joint chain of Markov components. Components that do not move are held at each of their values in turn.
/// </summary>
internal sealed class FirstPassage(LevelPredicate check, ComponentType[] kinds, int[] moving, Rational[] times, ResourceBudget budget)
{
    private const int MostCases = 100_000;

    private readonly Dictionary<string, SystemLifetime> byValuesUp = [];

    public SystemLifetime Solve(LifetimeOutputs parts)
    {
        if (moving.Length > 1 && !Array.TrueForAll(moving, component => PhaseTypeCtmc.CanRepresent(kinds[component])))
        {
            throw new LimitException(
                "exact lifetimes are limited to monotone systems without repair, a single process, components in series, "
                + "and exponential times");
        }

        int[] held = [.. Enumerable.Range(0, kinds.Length).Where(component => check.Diagram.IsInput[component]).Except(moving)];
        var cases = new OutcomeCombinations(Array.ConvertAll(held, component => ValueLaw(kinds[component])));
        if (cases.Count > MostCases)
        {
            throw new LimitException($"the components without times pass the limit of {MostCases} combinations of values");
        }

        var total = new SystemLifetime(times.Length, kinds.Length);
        var joint = moving.Length > 1 ? new JointCtmc(check, kinds, moving, budget) : null;
        for (var index = 0; index < cases.Count; index++)
        {
            var chance = cases.Pick(index, (i, rank) => check.Ranks[held[i]] = rank);
            total.Add(joint?.Solve(times, parts) ?? Alone(moving[0], parts), Math.Max(chance, double.Epsilon));
        }

        return total;
    }

    private static (int Rank, double Chance)[] ValueLaw(ComponentType kind) =>
    [
        .. kind.InitialProbabilities().Index().Where(state => state.Item > 0)
            .GroupBy(state => kind.Rank[state.Index], (rank, states) => (rank, states.Sum(state => state.Item))),
    ];

    private SystemLifetime Alone(int component, LifetimeOutputs parts)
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

    private SystemLifetime Alone(int component, Func<int, bool> isUp, LifetimeOutputs parts)
    {
        var (life, kind) = (new SystemLifetime(times.Length, kinds.Length), StoppedProcesses.Outside(kinds[component], isUp));
        var chain = EmbeddedDtmc.ForComponentType(kind);
        var error = chain.VisitsRelativeError;
        life.Mean = Array.Exists(chain.ClosedClasses, closed => isUp(closed.States[0]))
            ? new(double.PositiveInfinity, 0)
            : Approximation.WithRelativeError(chain.MeanTimeToAbsorption, error);
        life.Causes[component] = Approximation.WithRelativeError(chain.TransientStates.Sum(state =>
            chain.Visits[state] * chain.Sojourns[state].Probability.Where((_, exit) => !isUp(chain.Sojourns[state].Transitions[exit].To)).Sum()), error);

        double Up(StateProbabilities occupancy) => occupancy.Probability.Where((_, state) => isUp(state)).Sum();
        if (Array.TrueForAll(chain.ClosedClasses, closed => isUp(closed.States[0])))
        {
            Array.Fill(life.Reliability, new(1, 0));
        }
        else if (parts.HasFlag(LifetimeOutputs.Reliability))
        {
            foreach (var (moment, occupancy) in StateProbabilitySolver.Compute(kind, TimeSpecification.AtTimes(times), RequiredQuantities.None, budget).Index())
            {
                life.Reliability[moment] = Approximation.FromCoarseValue(Up(occupancy), occupancy.Coarse is { } rough ? Up(rough) : null);
            }
        }

        return life;
    }
}
