using MathNet.Numerics;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;
using ReliabilityDsl.Engine.Stochastic.Renewal;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// Computes the lifetime of a system that never returns to a level that it has left. Its reliability then equals its
/// availability h(t), and its MTTF is ∫ h dt. A component causes the failure with probability ∫ w(t) dt, where w is the
/// frequency of system failures that it causes.
/// </summary>
internal sealed class NonRepairableReliability
{
    // The quadrature aims for the first relative error. A result with an error above the second is refused.
    private const double Tolerance = 1e-9, MaxError = 1e-4;

    // The nodes are evaluated in batches of about this many component solutions, to limit the memory.
    private const int SolutionsPerBatch = 200_000, MinNodesPerBatch = 256;

    private readonly SystemMdd mdd;
    private readonly ResolvedQuery query;
    private readonly ComponentType[] types;
    private readonly ResourceBudget budget;
    private readonly int[] dynamicComponents;

    // A cyclic process is too expensive to solve again in each round of the quadrature.
    private readonly Dictionary<ComponentType, RenewalSolution> cyclicSolutions = [];

    // The largest relative error of the components' state probabilities so far.
    private double componentError;

    /// <param name="mdd">The structure function φ.</param>
    /// <param name="query">The levels and the times.</param>
    /// <param name="types">The types to use for the system's components. They must have the same states.</param>
    /// <param name="budget">The limits on time and memory.</param>
    public NonRepairableReliability(SystemMdd mdd, ResolvedQuery query, ComponentType[] types, ResourceBudget budget)
    {
        this.mdd = mdd;
        this.budget = budget;
        var withFrequencies = query.Requested with { Measures = [Measure.FailureFrequency] };
        this.query = new ResolvedQuery(query.System, withFrequencies, query.SystemValues);

        // A component that φ does not use stays in its initial state, so that it costs nothing.
        this.types = [.. types.Select((type, component) => mdd.IsInput[component] || type.Transitions.Length == 0
            ? type
            : StoppedProcesses.StopOutside(type, _ => false))];
        dynamicComponents = [.. Enumerable.Range(0, types.Length).Where(i => this.types[i].Transitions.Length > 0)];
    }

    /// <summary>Returns one lifetime for each level.</summary>
    public SystemLifetime[] Solve(LifetimeOutputs outputs)
    {
        var times = query.When.ToTimeList();
        var lifetimes = Array.ConvertAll(query.Levels, _ => new SystemLifetime(times.Length, types.Length));
        if (outputs.HasFlag(LifetimeOutputs.Reliability))
        {
            ComputeReliability(lifetimes, TimeSpecification.AtTimes(times));
        }

        if ((outputs & ~LifetimeOutputs.Reliability) != 0)
        {
            ComputeIntegrals(lifetimes, outputs);
        }

        return lifetimes;
    }

    // Returns S (−ln S), the probability that a component works now only thanks to one minimal repair. A component that
    // was down from the start is not repaired.
    private static double SavedByMinimalRepair(ComponentType type, StateProbabilities solution)
    {
        var up = solution.Probability[type.BestState];
        if (up == 0)
        {
            return 0;
        }

        var initial = type.InitialProbabilities();
        var failed = (solution.Probability[type.WorstState] - initial[type.WorstState]) / initial[type.BestState];
        return -up * (failed < 0.5 ? SpecialFunctions.Log1p(-failed) : Math.Log(up / initial[type.BestState]));
    }

    // A state with a probability below the floor adds little to an integral, so its error counts as absolute.
    private static double RelativeErrorOf(StateProbabilities solution)
    {
        const double Floor = 1e-6;
        static double Difference(double coarse, double fine) => Math.Abs(coarse - fine) / (fine + Floor);
        return solution.Coarse?.Probability.Zip(solution.Probability, Difference).Max() ?? 0;
    }

    private void ComputeReliability(SystemLifetime[] lifetimes, TimeSpecification when)
    {
        var solutions = StateProbabilitySolver.Compute(types, when, RequiredQuantities.None, budget);
        (double Up, double Down)[] ByLevel(SystemQuantities system, StateProbabilities[] _) =>
            [.. LevelIndices().Select(level => (system.Availability(level), system.Unavailability(level)))];
        var fine = EvaluateSystem(solutions, ByLevel);
        var coarse = StateProbabilitySolver.CoarseSolutions(solutions) is { } all ? EvaluateSystem(all, ByLevel) : null;
        foreach (var (level, lifetime) in lifetimes.Index())
        {
            for (var i = 0; i < fine.Length; i++)
            {
                lifetime.Reliability[i] = Approximation.FromCoarseValue(fine[i][level].Up, coarse?[i][level].Up);
                lifetime.Unreliability[i] = Approximation.FromCoarseValue(fine[i][level].Down, coarse?[i][level].Down);
            }
        }
    }

    private void ComputeIntegrals(SystemLifetime[] lifetimes, LifetimeOutputs outputs)
    {
        var atStart = SolveComponents([0]);
        var atEnd =
            StateProbabilitySolver.Compute(types, TimeSpecification.SteadyState, RequiredQuantities.None, budget);
        var availabilities = ComputeAvailabilities([atStart[0], atEnd[0]]);
        var initial = availabilities[0];
        var final = availabilities[1];
        foreach (var (level, lifetime) in lifetimes.Index())
        {
            lifetime.Mean = new(final[level] > 0 ? double.PositiveInfinity : 0, 0);
        }

        var hasCauses = outputs.HasFlag(LifetimeOutputs.Causes);
        int[] causes = hasCauses ? dynamicComponents : [];
        int[] gains = outputs.HasFlag(LifetimeOutputs.Gains) ? dynamicComponents : [];
        if (dynamicComponents.Length == 0 || (causes.Length + gains.Length == 0 && Array.TrueForAll(final, h => h > 0)))
        {
            return;
        }

        var breakpoints = new CurveBreakpoints([.. dynamicComponents.Select(i => types[i]).Distinct()]);
        var mesh = breakpoints.ListUpTo(FindHorizon(breakpoints.InitialHorizon, final));
        SolveCyclicTypes(breakpoints.CyclicTypes, mesh);
        var integrals = Integrate(mesh, final, causes, gains);
        var pointMasses = hasCauses ? ComputeCausesAtPointMasses(breakpoints.ListPointMassTimes()) : [];
        foreach (var (level, lifetime) in lifetimes.Index())
        {
            Approximation Integral(int index) =>
                integrals[level][index] + new Approximation(0, componentError * integrals[level][index].Value);

            // Before the mesh begins, the availability still has its initial value.
            lifetime.Mean += Integral(0) + new Approximation(final[level] > 0 ? 0 : mesh[0] * initial[level], 0);
            foreach (var (i, component) in causes.Index())
            {
                var pointMass = pointMasses.Sum(byLevel => byLevel[level][component]);
                lifetime.Causes[component] = Integral(1 + i) + new Approximation(pointMass, 0);
            }

            foreach (var (i, component) in gains.Index())
            {
                lifetime.Gains[component] = Integral(1 + causes.Length + i);
            }

            var unexplained = lifetime.Causes.Sum(cause => cause.Value) - initial[level] + final[level];
            CheckAccuracy(lifetime, hasCauses ? Math.Abs(unexplained) : 0);
        }
    }

    private void SolveCyclicTypes(ComponentType[] cyclicTypes, double[] mesh)
    {
        foreach (var type in cyclicTypes.Where(type => !PhaseTypeCtmc.CanRepresent(type)))
        {
            Rational[] times = [Rational.FromBits(mesh[1]), Rational.FromBits(mesh[^1])];
            cyclicSolutions[type] = new RenewalSolution(type, times, tracksPreviousState: false, budget);
        }
    }

    // Returns for each level the integral for the MTTF, then those for the causes, and then those for the gains.
    private Approximation[][] Integrate(double[] mesh, double[] finalAvailability, int[] causes, int[] gains)
    {
        double[] EvaluateIntegrands(SystemQuantities system, StateProbabilities[] components)
        {
            var values = new List<double>();
            for (var level = 0; level < finalAvailability.Length; level++)
            {
                values.Add(finalAvailability[level] > 0 ? 0 : system.Availability(level));
                foreach (var component in causes)
                {
                    // A node may round to exactly the time at which a density is infinite.
                    var frequency = system.FailureFrequency(component, level);
                    values.Add(double.IsFinite(frequency) ? frequency : 0);
                }

                foreach (var component in gains)
                {
                    var type = types[component];
                    var birnbaum = system.AvailabilityGain(component, type.BestState, type.WorstState, level);
                    values.Add(SavedByMinimalRepair(type, components[component]) * birnbaum);
                }
            }

            return [.. values];
        }

        double[][] EvaluateBatch(double[] times) =>
            EvaluateSystem(SolveComponents(Array.ConvertAll(times, Rational.FromBits)), EvaluateIntegrands);

        var batchSize = Math.Max(SolutionsPerBatch / types.Length, MinNodesPerBatch);
        var perLevel = 1 + causes.Length + gains.Length;
        double[][] Evaluate(double[] times) => [.. times.Chunk(batchSize).SelectMany(EvaluateBatch)];
        var integrals = AdaptiveQuadrature.Integrate(mesh, perLevel * query.Levels.Length, Tolerance, Evaluate);
        return [.. integrals.Chunk(perLevel)];
    }

    // The causes must add up to the probability of a failure. Any difference counts as an error of each cause.
    private void CheckAccuracy(SystemLifetime lifetime, double unexplained)
    {
        Array.ForEach(dynamicComponents, component => lifetime.Causes[component] += new Approximation(0, unexplained));
        if (!(unexplained <= MaxError && lifetime.Mean.Error <= MaxError * lifetime.Mean.Value))
        {
            throw new LimitException(
                "the integrals over the system lifetime did not converge within the limit of work");
        }
    }

    // Returns a time after which the rest of the MTTF is negligible. At a level where the system may never fail, the
    // probability of a later failure must be negligible instead.
    private double FindHorizon(double initialHorizon, double[] finalAvailability)
    {
        // The first is well below the tolerance, and the others keep the search short and within range.
        const double NegligibleFraction = 1e-12, MinGrowth = 2, MaxGrowth = 100, MaxHorizon = 1e280;
        var horizon = initialHorizon;
        bool IsUnfinished(double h, int level) => finalAvailability[level] == 0
            ? h * horizon > NegligibleFraction * initialHorizon
            : h - finalAvailability[level] > Tolerance;
        while (ComputeAvailabilities(SolveComponents([Rational.FromBits(horizon)]))[0].Where(IsUnfinished).Any())
        {
            horizon = horizon < MaxHorizon
                ? horizon * Math.Clamp(horizon / initialHorizon, MinGrowth, MaxGrowth)
                : throw new LimitException("the system lifetime exceeds the limit of 1e280 units of time");
        }

        return horizon;
    }

    // Returns by time, level and component the probability of causing the failure at exactly that time.
    private double[][][] ComputeCausesAtPointMasses(Rational[] times)
    {
        var solutions = Array.ConvertAll(SolveComponents(times), components =>
            Array.ConvertAll(components, solution => solution with { TransitionFrequencies = solution.PointMasses }));
        bool ChangesValue(StateProbabilities solution, int component) =>
            solution.PointMasses.Any(pair => types[component].Rank[pair.From] != types[component].Rank[pair.To]);
        if (Array.Exists(solutions, components => components.Where(ChangesValue).Count() > 1))
        {
            throw new LimitException(
                "the exact causes of the first failure are limited to fixed times that do not end together");
        }

        double[] CausesAtLevel(SystemQuantities system, int level) =>
            [.. Enumerable.Range(0, types.Length).Select(component => system.FailureFrequency(component, level))];
        return EvaluateSystem(solutions, (system, _) => LevelIndices().Select(i => CausesAtLevel(system, i)).ToArray());
    }

    private IEnumerable<int> LevelIndices() => Enumerable.Range(0, query.Levels.Length);

    // Returns the availability by time and level.
    private double[][] ComputeAvailabilities(StateProbabilities[][] solutions) =>
        EvaluateSystem(solutions, (system, _) => LevelIndices().Select(system.Availability).ToArray());

    private StateProbabilities[][] SolveComponents(Rational[] times)
    {
        var when = TimeSpecification.AtTimes(times);
        StateProbabilities[] SolveType(ComponentType type) => cyclicSolutions.GetValueOrDefault(type)?.Evaluate(times)
            ?? StateProbabilitySolver.Compute(type, when, RequiredQuantities.None, budget);
        var solutions = StateProbabilitySolver.Compute(types, when, SolveType, budget);
        foreach (var components in solutions)
        {
            componentError = Math.Max(componentError, components.Sum(RelativeErrorOf));
        }

        return solutions;
    }

    // Evaluates the MDD at each time, and applies a function to the quantities of the system and of the components.
    private T[] EvaluateSystem<T>(
        StateProbabilities[][] solutions, Func<SystemQuantities, StateProbabilities[], T> read)
    {
        if (solutions.Length == 0)
        {
            return [];
        }

        using var system = new ExactSolution(mdd, query, solutions, budget);
        return [.. solutions.Select((components, timeIndex) => read(system.QuantitiesAt(timeIndex), components))];
    }
}
