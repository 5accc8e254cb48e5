using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// Computes the system lifetime as the first passage time of one process into the states where φ is below the level.
/// The process is the only dynamic component, or the joint CTMC of several. A dynamic component is one that has
/// transitions. The result is averaged over all combinations of values of the static components.
/// </summary>
internal sealed class FirstPassage(
    LevelPredicate isSystemUp, ComponentType[] types, int[] dynamicComponents, Rational[] times, ResourceBudget budget)
{
    private const int MaxCombinations = 100_000;

    // The key says for each value of the only dynamic component whether the system is up ('1') or down ('0').
    private readonly Dictionary<string, SystemLifetime> lifetimesByUpValues = [];

    public SystemLifetime Solve(LifetimeOutputs outputs)
    {
        var isJoint = dynamicComponents.Length > 1;
        if (isJoint && !Array.TrueForAll(dynamicComponents, component => PhaseTypeCtmc.CanRepresent(types[component])))
        {
            throw new LimitException(
                "exact lifetimes are limited to monotone systems without repair, a single process, "
                + "components in series, and exponential times");
        }

        var used = Enumerable.Range(0, types.Length).Where(component => isSystemUp.Mdd.IsInput[component]);
        int[] staticComponents = [.. used.Except(dynamicComponents)];
        var combinations = new OutcomeCombinations(Array.ConvertAll(staticComponents, InitialRankDistribution));
        if (combinations.Count > MaxCombinations)
        {
            throw new LimitException(
                $"the components without times exceed the limit of {MaxCombinations} combinations of values");
        }

        var total = new SystemLifetime(times.Length, types.Length);
        var jointCtmc = isJoint ? new JointCtmc(isSystemUp, types, dynamicComponents, budget) : null;
        for (var index = 0; index < combinations.Count; index++)
        {
            var probability = combinations.Visit(index, (i, rank) => isSystemUp.Ranks[staticComponents[i]] = rank);
            var conditional = jointCtmc?.Solve(times, outputs) ?? SolveSingleProcess(dynamicComponents[0], outputs);

            // A probability that underflows to 0 would turn an infinite mean into NaN.
            total.AddWeighted(conditional, Math.Max(probability, double.Epsilon));
        }

        return total;
    }

    private static double FailureProbability(EmbeddedDtmc dtmc, Func<int, bool> isUp)
    {
        double PerVisit(Sojourn sojourn) => sojourn.Probability.Where((_, i) => !isUp(sojourn.Transitions[i].To)).Sum();
        return dtmc.TransientStates.Sum(state => dtmc.Visits[state] * PerVisit(dtmc.Sojourns[state]));
    }

    private static Approximation ProbabilityOf(StateProbabilities solution, Func<int, bool> isIncluded)
    {
        double Sum(StateProbabilities states) => states.Probability.Where((_, state) => isIncluded(state)).Sum();
        return Approximation.FromCoarseValue(Sum(solution), solution.Coarse is { } coarse ? Sum(coarse) : null);
    }

    private (int Rank, double Probability)[] InitialRankDistribution(int component) =>
    [
        .. types[component].InitialProbabilities().Index()
            .Where(state => state.Item > 0)
            .GroupBy(state => types[component].Rank[state.Index], (rank, states) => (rank, states.Sum(s => s.Item))),
    ];

    private SystemLifetime SolveSingleProcess(int component, LifetimeOutputs outputs)
    {
        var type = types[component];
        var upByRank = new char[type.Values.Length];
        for (var rank = 0; rank < upByRank.Length; rank++)
        {
            isSystemUp.Ranks[component] = rank;
            upByRank[rank] = isSystemUp.IsSatisfied() ? '1' : '0';
        }

        var key = new string(upByRank);
        return lifetimesByUpValues.TryGetValue(key, out var known)
            ? known
            : lifetimesByUpValues[key] = SolveStoppedProcess(component, state => key[type.Rank[state]] == '1', outputs);
    }

    private SystemLifetime SolveStoppedProcess(int component, Func<int, bool> isUp, LifetimeOutputs outputs)
    {
        var stopped = StoppedProcesses.StopOutside(types[component], isUp);
        var dtmc = EmbeddedDtmc.ForComponentType(stopped);
        var error = dtmc.VisitsRelativeError;
        var lifetime = new SystemLifetime(times.Length, types.Length)
        {
            Mean = Array.Exists(dtmc.ClosedClasses, closed => isUp(closed.States[0]))
                ? new(double.PositiveInfinity, 0)
                : Approximation.WithRelativeError(dtmc.MeanTimeToAbsorption, error),
        };
        lifetime.Causes[component] = Approximation.WithRelativeError(FailureProbability(dtmc, isUp), error);

        if (Array.TrueForAll(dtmc.ClosedClasses, closed => isUp(closed.States[0])))
        {
            Array.Fill(lifetime.Reliability, new(1, 0));
        }
        else if (outputs.HasFlag(LifetimeOutputs.Reliability))
        {
            var when = TimeSpecification.AtTimes(times);
            var solutions = StateProbabilitySolver.Compute(stopped, when, RequiredQuantities.None, budget);
            foreach (var (timeIndex, solution) in solutions.Index())
            {
                lifetime.Reliability[timeIndex] = ProbabilityOf(solution, isUp);
                lifetime.Unreliability[timeIndex] = ProbabilityOf(solution, state => !isUp(state));
            }
        }

        return lifetime;
    }
}
