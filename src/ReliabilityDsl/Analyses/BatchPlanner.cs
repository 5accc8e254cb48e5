using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Batches;

namespace ReliabilityDsl.Analyses;

/// <summary>Prepares an analysis to be repeated in batches, for many values of some parameters.</summary>
internal static class BatchPlanner
{
    /// <summary>Returns null if each point needs an analysis of its own.</summary>
    /// <param name="example">The analysis at one point. All points get the same rows.</param>
    /// <param name="program">The program whose inputs are the parameters.</param>
    /// <param name="probabilities">The probabilities that the program caps, if any.</param>
    /// <param name="budget">The limits on time and memory.</param>
    public static BatchPlan? TryCreate(
        Analysis example, FormulaProgram program, CappedProbabilities? probabilities, ResourceBudget budget)
    {
        var model = example.Model;
        var query = example.ResolvedQuery;
        var mdd = model.Compiled.FindMdd(query.SystemValues);
        if (example.Simulation is not null || mdd is null || !BatchPlan.Supports(query, program.Inputs))
        {
            return null;
        }

        var conditions = model.Declarations.Conditions.Where(check => probabilities?.IsRangeCheck(check) != true);
        foreach (var formula in conditions.Concat(model.Declarations.Parameters))
        {
            program.Add(formula);
        }

        var plan = new BatchPlan(mdd, query, program, budget);
        return plan.RowCount == example.Count ? plan : null;
    }
}
