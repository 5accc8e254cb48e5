using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>
/// Computes the state probabilities of independent components. Each component type is solved once, and different types
/// are solved in parallel. A result for many components is indexed by the time index, and then by the component.
/// </summary>
internal static class StateProbabilitySolver
{
    // The approximate size of the solution for a small component at one time.
    private const long BytesPerSolution = 400;

    // With fewer types than this that need a solver, starting threads costs more than it gains.
    private const int MinParallelTypes = 3;

    public static StateProbabilities[][] Compute(ResolvedQuery query, ResourceBudget budget)
    {
        var types = Array.ConvertAll(query.System.Components, component => component.Type);
        return Compute(types, query.When, query.RequiredQuantities, budget);
    }

    public static StateProbabilities[][] Compute(
        ComponentType[] types, TimeSpecification when, RequiredQuantities required, ResourceBudget budget) =>
        Compute(types, when, type => Compute(type, when, required, budget), budget);

    /// <summary>Uses the given function to solve each type. It may be called from several threads at once.</summary>
    public static StateProbabilities[][] Compute(
        ComponentType[] types,
        TimeSpecification when,
        Func<ComponentType, StateProbabilities[]> solve,
        ResourceBudget budget)
    {
        var distinct = new Dictionary<ComponentType, int>();
        var typeIndices = Array.ConvertAll(
            types, type => distinct.TryAdd(type, distinct.Count) ? distinct.Count - 1 : distinct[type]);
        var bytes = BytesPerSolution * distinct.Count * when.Count;
        budget.ReserveBytes(bytes);
        try
        {
            var byType = SolveEach([.. distinct.Keys], when, solve);
            var byTime = new StateProbabilities[when.Count][];
            for (var timeIndex = 0; timeIndex < byTime.Length; timeIndex++)
            {
                byTime[timeIndex] = Array.ConvertAll(typeIndices, type => byType[type][timeIndex]);
            }

            return byTime;
        }
        finally
        {
            budget.ReserveBytes(-bytes);
        }
    }

    /// <summary>Returns the state probabilities of one component, for each time index.</summary>
    public static StateProbabilities[] Compute(
        ComponentType type, TimeSpecification when, RequiredQuantities required, ResourceBudget budget) =>
        when.Match<StateProbabilities[]>(
            steadyState: () => [SteadyStateSolver.Solve(type)],
            timePoints: times => times.Length == 0 ? [] : TransientSolver.Solve(type, times, required, budget),
            periods: _ => throw new LimitException("the average over a period needs sample paths"));

    /// <summary>Replaces each numerical solution by its coarse solution. Returns null if all are exact.</summary>
    public static StateProbabilities[][]? CoarseSolutions(StateProbabilities[][] byTime) =>
        byTime.Any(components => Array.Exists(components, solution => solution.Coarse is not null))
            ? Array.ConvertAll(byTime, components => Array.ConvertAll(components, fine => fine.Coarse ?? fine))
            : null;

    private static StateProbabilities[][] SolveEach(
        ComponentType[] types, TimeSpecification when, Func<ComponentType, StateProbabilities[]> solve)
    {
        if (when.IsSteadyState || types.Count(type => type.Transitions.Length > 1) < MinParallelTypes)
        {
            return Array.ConvertAll(types, type => solve(type));
        }

        var solutions = new StateProbabilities[types.Length][];
        ParallelJobs.Run(types.Length, i => solutions[i] = solve(types[i]));
        return solutions;
    }
}
