using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>Computes the measures of a system with dependency groups, at time points or in the steady state.</summary>
internal static class DependentAnalysis
{
    /// <summary>Adds the rows of each measure to the table.</summary>
    /// <exception cref="UnsolvableGroupException">A group is not Markovian, or its chain exceeds a limit.</exception>
    public static void Run(Measure[] measures, ResolvedQuery query, ResourceBudget budget, ResultTable table)
    {
        var measureRows = Array.ConvertAll(measures, measure => new MeasureRows(table, query, measure));
        Evaluate(query.WithMeasures(measures), budget, (timeIndex, fine, coarse) =>
            Array.ForEach(measureRows, rows => Fill(table, rows, timeIndex, fine, coarse)));
    }

    /// <summary>Visits the quantities at each time of the query, with a coarse version that has errors added.</summary>
    public static void Evaluate(
        ResolvedQuery query, ResourceBudget budget, Action<int, DependentQuantities, DependentQuantities> visit)
    {
        using var memory = new MemoryLease(budget);
        var structure = new GroupedStructure(query.System, query.System.DependencyGroups, ChooseRoot(query));
        new GroupedSystem(query, structure, memory).Evaluate(query.When, visit);
    }

    // Rounded down to the levels, φ has fewer values, and so a group often has fewer outputs.
    private static Gate ChooseRoot(ResolvedQuery query)
    {
        var structure = StructureGraph.FromSystem(query.System);
        return query.Requested.NeedsOnlyItsLevels && LevelQuantization.IsApplicable(structure, query.Levels)
            ? LevelQuantization.Quantize(structure, query.Levels)
            : structure.Root;
    }

    private static void Fill(
        ResultTable table, MeasureRows rows, int timeIndex, DependentQuantities fine, DependentQuantities coarse)
    {
        foreach (var (keyIndex, key) in rows.Keys.Index())
        {
            var row = rows.RowOf(timeIndex, keyIndex);
            var value = key.Measure.SystemFormula!(fine, key);
            table.SetValue(row, value);

            // A ratio can have the relative error in both its parts.
            var error =
                Math.Abs(key.Measure.SystemFormula(coarse, key) - value) + 2 * fine.RelativeError * Math.Abs(value);
            if (error > 0 || fine.IsNumerical)
            {
                table.SetErrorEstimate(row, value + error);
            }
        }
    }
}
