using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Periods;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>Computes the measures of a system with calendars or <c>every</c> events, except its lifetime.</summary>
internal static class ScheduledAnalysis
{
    /// <summary>Adds the rows of each measure to the table.</summary>
    /// <exception cref="LimitException">There is no exact method within the limits.</exception>
    public static void Run(Measure[] measures, ResolvedQuery query, ResourceBudget budget, ResultTable table)
    {
        if (measures.Length == 0)
        {
            return;
        }

        query = query.WithMeasures(measures);
        using var memory = new MemoryLease(budget);
        var system = new ScheduledSystem(query, memory);
        PeriodAnalysis.Fill(measures, query, table, list => new ScheduledAverages(system, list).Compute());
    }
}
