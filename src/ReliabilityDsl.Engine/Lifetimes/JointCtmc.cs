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
        var matrix = RateMatrix.From(states.Count, rates);
        var lifetime = new SystemLifetime(times.Length, types.Length);
        if (outputs.HasFlag(LifetimeOutputs.Reliability))
        {
            var solver = new CtmcTransientSolver(matrix, budget);
            var (distributions, error) = solver.Solve([.. initial], Array.ConvertAll(times, time => time.ToDouble()));
            foreach (var (timeIndex, distribution) in distributions.Index())
            {
                lifetime.Reliability[timeIndex] = Approximation.WithRelativeError(SumOfUpStates(distribution), error);
                lifetime.Unreliability[timeIndex] = Approximation.WithRelativeError(distribution[FailedState], error);
            }
        }

        if ((outputs & (LifetimeOutputs.Mean | LifetimeOutputs.Causes)) != 0)
        {
            SolveMeanAndCauses(matrix, lifetime);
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

    private void SolveMeanAndCauses(RateMatrix matrix, SystemLifetime lifetime)
    {
        using var memory = new MemoryLease(budget);
        var absorption = new AbsorptionTimes(matrix, [.. initial], memory);
        var error = absorption.RelativeError;
        lifetime.Mean = Array.Exists(absorption.ClosedClasses, closed => closed[0] != FailedState)
            ? new(double.PositiveInfinity, 0)
            : Approximation.WithRelativeError(SumOfUpStates(absorption.Times), error);
        foreach (var (state, component, rate) in failures)
        {
            lifetime.Causes[component] += Approximation.WithRelativeError(absorption.Times[state] * rate, error);
        }
    }
}
