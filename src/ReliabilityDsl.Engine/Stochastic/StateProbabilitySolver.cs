using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>The occupancies of many components. Each kind is solved once, and kinds side by side.</summary>
internal static class StateProbabilitySolver
{
    /// <summary>For each of the question's times, or for the long run alone, the occupancy of each component.</summary>
    public static StateProbabilities[][] Compute(ResolvedQuery scope, ResourceBudget budget) =>
        Compute(Array.ConvertAll(scope.System.Components, component => component.Type), scope.When, scope.RequiredQuantities, budget);

    public static StateProbabilities[][] Compute(ComponentType[] components, TimeSpecification times, RequiredQuantities needs, ResourceBudget budget) =>
        Compute(components, times, kind => Compute(kind, times, needs, budget), budget);

    /// <summary>The same, with another way to solve a kind at these times. It may be called from several threads.</summary>
    public static StateProbabilities[][] Compute(ComponentType[] components, TimeSpecification times, Func<ComponentType, StateProbabilities[]> solve, ResourceBudget budget)
    {
        var places = new Dictionary<ComponentType, int>();
        var kindOf = Array.ConvertAll(components, kind => places.TryAdd(kind, places.Count) ? places.Count - 1 : places[kind]);
        var bytes = 400L * places.Count * times.Count;
        budget.ReserveBytes(bytes);
        try
        {
            var solved = Solve([.. places.Keys], !times.IsSteadyState, solve);
            var moments = new StateProbabilities[times.Count][];
            for (var moment = 0; moment < moments.Length; moment++)
            {
                moments[moment] = Array.ConvertAll(kindOf, kind => solved[kind][moment]);
            }

            return moments;
        }
        finally
        {
            budget.ReserveBytes(-bytes);
        }
    }

    /// <summary>One component in the steady state or at these times.</summary>
    public static StateProbabilities[] Compute(ComponentType kind, TimeSpecification times, RequiredQuantities needs, ResourceBudget budget) =>
        times.Match<StateProbabilities[]>(
            steadyState: () => [SteadyStateSolver.Solve(kind)],
            timePoints: points => points.Length == 0 ? [] : TransientSolver.Solve(kind, points, needs, budget));

    /// <summary>The same moments with every rough estimate in place; null if all are exact.</summary>
    public static StateProbabilities[][]? CoarseSolutions(StateProbabilities[][] moments) => moments.Any(moment => Array.Exists(moment, own => own.Coarse is not null))
        ? Array.ConvertAll(moments, moment => Array.ConvertAll(moment, own => own.Coarse ?? own))
        : null;

    // Starting threads costs more than a few closed forms do.
    private static StateProbabilities[][] Solve(ComponentType[] kinds, bool hasTimes, Func<ComponentType, StateProbabilities[]> solve)
    {
        if (!hasTimes || kinds.Count(kind => kind.Transitions.Length > 1) < 3)
        {
            return Array.ConvertAll(kinds, kind => solve(kind));
        }

        var solved = new StateProbabilities[kinds.Length][];
        ParallelJobs.Run(kinds.Length, kind => solved[kind] = solve(kinds[kind]));
        return solved;
    }
}
