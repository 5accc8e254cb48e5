using ReliabilityDsl.Engine.Calendars;
using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Periods;

namespace ReliabilityDsl.Engine;

/// <summary>
/// Computes the measures of a query from the decision diagram. It passes each measure either to
/// <see cref="PointAnalysis"/> or, if it concerns the first system failure, to <see cref="LifetimeAnalysis"/>. A system
/// with dependency groups has its own solvers for both.
/// </summary>
internal static class ExactAnalysis
{
    /// <summary>Returns the rows by measure, and then by time. A measure that does not apply has no rows.</summary>
    /// <param name="mdd">The structure function φ. It is not read if the system has a schedule.</param>
    /// <param name="query">The query.</param>
    /// <param name="budget">The limits on time and memory.</param>
    /// <param name="simulate">Estimates the lifetime measures that cannot be computed. If null, they fail.</param>
    /// <param name="addNote">Receives a note if a probability was too small for a double.</param>
    /// <exception cref="LimitException">The budget ran out, or a lifetime measure cannot be computed.</exception>
    public static ResultTable Run(
        SystemMdd mdd,
        ResolvedQuery query,
        ResourceBudget budget,
        Func<ResolvedQuery, ResultTable>? simulate = null,
        Action<string>? addNote = null)
    {
        if (query.System.Shared.Storages is [var storage, ..])
        {
            throw new LimitException($"the storage '{storage.Name}' has no exact method");
        }

        Measure[] measures =
            [.. query.Requested.Measures.Distinct().Where(measure => measure.NotApplicableReason(query) is null)];
        var pointMeasures = Array.FindAll(measures, measure => !measure.UsesLifetimeFormula(query));
        var lifetimeMeasures = Array.FindAll(measures, measure => measure.UsesLifetimeFormula(query));
        if (query.When.IsOverPeriods && Array.Exists(measures, measure => measure.HasTimeKey(query)))
        {
            return RunOverPeriods(measures, mdd, query, budget, simulate);
        }

        var table = new ResultTable();
        var hasGroups = query.System.DependencyGroups.Length > 0;
        if (query.System.Shared.IsScheduled)
        {
            ScheduledAnalysis.Run(pointMeasures, query, budget, table);
            table.AddRange(lifetimeMeasures.Length == 0
                ? []
                : LifetimeAnalysis.Run(lifetimeMeasures, new ScheduledLifetimes(query, budget).Solve, query, simulate));
            return table.SortByMeasure(measures);
        }

        if (pointMeasures.Length > 0 && hasGroups)
        {
            DependentAnalysis.Run(pointMeasures, query, budget, table);
        }
        else if (pointMeasures.Length > 0
            && PointAnalysis.Run(pointMeasures, mdd, query, budget, table) is { } underflow)
        {
            addNote?.Invoke(underflow);
        }

        if (lifetimeMeasures.Length == 0)
        {
            return table;
        }

        table.AddRange(hasGroups
            ? LifetimeAnalysis.Run(lifetimeMeasures, new DependentLifetimes(mdd, query, budget).Solve, query, simulate)
            : LifetimeAnalysis.Run(lifetimeMeasures, mdd, query, budget, simulate));
        return table.SortByMeasure(measures);
    }

    private static ResultTable RunOverPeriods(
        Measure[] measures,
        SystemMdd mdd,
        ResolvedQuery query,
        ResourceBudget budget,
        Func<ResolvedQuery, ResultTable>? simulate)
    {
        var table = new ResultTable();
        var pointQuery = query.WithMeasures(Array.FindAll(measures, measure => measure.SystemFormula is not null));
        var isScheduled = query.System.Shared.IsScheduled;
        TimePointSolver solver = query.System.DependencyGroups.Length > 0 || isScheduled
            ? new DependentSolver(pointQuery, budget)
            : new IndependentSolver(mdd, pointQuery, budget);
        if (isScheduled)
        {
            ScheduledAnalysis.Run(pointQuery.Requested.Measures, query, budget, table);
        }
        else if (pointQuery.Requested.Measures.Length > 0)
        {
            PeriodAnalysis.Run(pointQuery.Requested.Measures, solver, pointQuery, budget, table);
        }

        var toSimulate = new List<Measure>();
        foreach (var measure in measures.Where(measure => measure.SystemFormula is null))
        {
            try
            {
                table.AddRange(measure.HasTimeKey(query)
                    ? PeriodAnalysis.AverageRows(measure, solver, query, budget, atTimes => Run(mdd, atTimes, budget))
                    : Run(mdd, query.WithMeasures([measure]), budget));
            }
            catch (LimitException) when (simulate is not null)
            {
                toSimulate.Add(measure);
            }
        }

        table.AddRange(toSimulate.Count > 0 ? simulate!(query.WithMeasures([.. toSimulate])) : []);
        return table.SortByMeasure(measures);
    }
}
