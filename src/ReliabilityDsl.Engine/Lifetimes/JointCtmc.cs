using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// The product CTMC of all dynamic components, up to the first system failure. It has only the states that can be
/// reached before that failure, and one absorbing state for all states in which the system is down.
/// </summary>
internal sealed class JointCtmc
{
    private const int FailedState = 0;
    private const int MaxStates = 300_000, MaxTransitions = 6_000_000;

    // A larger chain is solved by iterative aggregation, with at most this many blocks. Chosen by experience.
    private const int MaxDirectStates = 2500, MaxBlocks = 256;

    private readonly LevelPredicate isSystemUp;
    private readonly ComponentType[] types;
    private readonly int[] dynamicComponents;
    private readonly ResourceBudget budget;

    // For each dynamic component, its own CTMC, and the transitions out of each of its phases.
    private readonly PhaseTypeCtmc[] ctmcs;
    private readonly List<WeightedTransition>[][] outgoing;

    // A joint state is a string with one character for each dynamic component, whose code is the phase.
    private readonly Dictionary<string, int> stateIndices = [];
    private readonly List<string> states = [];
    private readonly List<double> initial = [];
    private readonly List<WeightedTransition> rates = [];
    private readonly List<(int State, int Component, double Rate)> failures = [];

    // These count over all calls of Solve.
    private long totalStates, totalLookups;

    public JointCtmc(LevelPredicate isSystemUp, ComponentType[] types, int[] dynamicComponents, ResourceBudget budget)
    {
        this.isSystemUp = isSystemUp;
        this.types = types;
        this.dynamicComponents = dynamicComponents;
        this.budget = budget;
        ctmcs = Array.ConvertAll(dynamicComponents, i => new PhaseTypeCtmc(types[i], tracksPreviousState: false));
        outgoing = Array.ConvertAll(ctmcs, GroupByPhase);
    }

    /// <summary>Solves the chain for the values that the static components have in the level predicate.</summary>
    public SystemLifetime Solve(Rational[] times, LifetimeOutputs outputs)
    {
        BuildStateSpace();
        var lifetime = new SystemLifetime(times.Length, types.Length);
        if (outputs.HasFlag(LifetimeOutputs.Reliability))
        {
            var solver = new CtmcTransientSolver(states.Count, rates, budget);
            var (distributions, error) = solver.Solve([.. initial], Array.ConvertAll(times, time => time.ToDouble()));
            foreach (var (timeIndex, distribution) in distributions.Index())
            {
                lifetime.Reliability[timeIndex] = Approximation.WithRelativeError(SumOfUpStates(distribution), error);
                lifetime.Unreliability[timeIndex] = Approximation.WithRelativeError(distribution[FailedState], error);
            }
        }

        if ((outputs & (LifetimeOutputs.Mean | LifetimeOutputs.Causes)) != 0)
        {
            SolveMeanAndCauses(lifetime);
        }

        return lifetime;
    }

    private static List<WeightedTransition>[] GroupByPhase(PhaseTypeCtmc ctmc)
    {
        var byPhase = Array.ConvertAll(ctmc.InitialProbabilities, _ => new List<WeightedTransition>());
        ctmc.Rates.FindAll(rate => rate.From != rate.To).ForEach(rate => byPhase[rate.From].Add(rate));
        return byPhase;
    }

    private static double SumOfUpStates(double[] vector) => DenseAlgebra.Sum(vector.AsSpan(FailedState + 1));

    private static LimitException CreateSizeError() => new(
        $"the joint Markov chain of the components exceeds the limit of {MaxStates} states "
        + $"or {MaxTransitions} transitions");

    private void BuildStateSpace()
    {
        stateIndices.Clear();
        rates.Clear();
        failures.Clear();
        states.Clear();
        states.Add("");
        initial.Clear();
        initial.Add(0);

        var initialPhases = new OutcomeCombinations(Array.ConvertAll(
            ctmcs, ctmc => ctmc.InitialProbabilities.Index().Where(phase => phase.Item > 0).ToArray()));
        if (initialPhases.Count > MaxStates || Array.Exists(outgoing, byPhase => byPhase.Length > char.MaxValue))
        {
            throw CreateSizeError();
        }

        var phases = new char[dynamicComponents.Length];
        for (var index = 0; index < initialPhases.Count; index++)
        {
            var probability = initialPhases.Visit(index, (i, phase) => SetPhase(phases, i, phase));
            var state = GetOrAddState(phases);
            initial[state] += probability;
        }

        for (var state = FailedState + 1; state < states.Count; state++)
        {
            AddTransitionsFrom(state, phases);
        }
    }

    private void AddTransitionsFrom(int state, char[] phases)
    {
        budget.SpendSteps(phases.Length);
        for (var i = 0; i < phases.Length; i++)
        {
            SetPhase(phases, i, states[state][i]);
        }

        for (var i = 0; i < phases.Length; i++)
        {
            foreach (var (_, nextPhase, rate) in outgoing[i][states[state][i]])
            {
                SetPhase(phases, i, nextPhase);
                rates.Add(new WeightedTransition(state, GetOrAddState(phases), rate));
                if (rates[^1].To == FailedState)
                {
                    failures.Add((state, dynamicComponents[i], rate));
                }
            }

            SetPhase(phases, i, states[state][i]);
        }
    }

    private void SetPhase(char[] phases, int i, int phase)
    {
        var component = dynamicComponents[i];
        phases[i] = (char)phase;
        isSystemUp.Ranks[component] = types[component].Rank[ctmcs[i].StateOf(phase)];
    }

    private int GetOrAddState(char[] phases)
    {
        // A long state takes longer to look up, so it counts as several transitions.
        const int PhasesPerLookup = 64;
        totalLookups += 1 + phases.Length / PhasesPerLookup;
        if (totalLookups > MaxTransitions || totalStates > MaxStates)
        {
            throw CreateSizeError();
        }

        if (stateIndices.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(phases, out var known))
        {
            return known;
        }

        if (!isSystemUp.IsSatisfied())
        {
            return FailedState;
        }

        totalStates++;
        states.Add(new string(phases));
        initial.Add(0);
        return stateIndices[states[^1]] = states.Count - 1;
    }

    // The regenerative method: when the chain enters a closed class, it waits in a restart state for one unit of time
    // and then starts again. The expected time in a state before the failure is then its stationary probability,
    // divided by that of the restart state. The restart state takes the index of the failed state.
    private void SolveMeanAndCauses(SystemLifetime lifetime)
    {
        var transient = CommunicatingClasses.Find(states.Count, rates)
            .Where(found => !found.IsClosed)
            .SelectMany(found => found.States);
        int[] kept = [FailedState, .. transient.Order()];
        var indexOf = new int[states.Count];
        for (var i = 0; i < kept.Length; i++)
        {
            indexOf[kept[i]] = i;
        }

        var restarts = kept
            .Where(state => initial[state] > 0)
            .Select(state => new WeightedTransition(FailedState, indexOf[state], initial[state]));
        var transientRates = rates
            .Where(rate => indexOf[rate.From] != FailedState)
            .Select(rate => new WeightedTransition(indexOf[rate.From], indexOf[rate.To], rate.Weight));
        var (stationary, error) = SolveStationary(kept, [.. restarts, .. transientRates]);

        var mayNeverFail = kept.Length < states.Count;
        lifetime.Mean = mayNeverFail
            ? new(double.PositiveInfinity, 0)
            : Approximation.WithRelativeError(SumOfUpStates(stationary) / stationary[FailedState], error);
        foreach (var (state, component, rate) in failures)
        {
            var probability = stationary[indexOf[state]] * rate / stationary[FailedState];
            lifetime.Causes[component] += Approximation.WithRelativeError(probability, error);
        }
    }

    private (double[] Vector, double RelativeError) SolveStationary(int[] kept, List<WeightedTransition> keptRates)
    {
        if (kept.Length > MaxDirectStates
            && IterativeAggregation.TryStationaryVector(keptRates, AssignBlocks(kept), budget) is { } vector)
        {
            return (vector, IterativeAggregation.RelativeError);
        }

        return (GthElimination.StationaryVector(kept.Length, keptRates), 0);
    }

    // States are in the same block if they agree on the components that mix most slowly. A component mixes at about the
    // second lowest exit rate of its phases.
    private int[] AssignBlocks(int[] kept)
    {
        double MixingRate(int i) => outgoing[i].Select(ways => ways.Sum(rate => rate.Weight)).Order().Take(2).Last();
        var codes = new int[kept.Length];
        var codeCount = 1;
        foreach (var i in Enumerable.Range(0, ctmcs.Length).OrderBy(MixingRate))
        {
            if (codeCount * outgoing[i].Length > MaxBlocks)
            {
                continue;
            }

            for (var index = FailedState + 1; index < kept.Length; index++)
            {
                codes[index] += codeCount * states[kept[index]][i];
            }

            codeCount *= outgoing[i].Length;
        }

        // The restart state is a block by itself.
        codes[FailedState] = -1;
        var blockOfCode = codes.Distinct().Index().ToDictionary(code => code.Item, code => code.Index);
        return Array.ConvertAll(codes, code => blockOfCode[code]);
    }
}
