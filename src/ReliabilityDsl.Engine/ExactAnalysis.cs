using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine;

/// <summary>Answers a question from the diagram: the measures of a moment, and those of the first failure.</summary>
internal static class ExactAnalysis
{
    /// <summary>The rows of each asked measure in turn, time by time. A measure with an <see cref="Measure.NotApplicableReason"/> has none.</summary>
    /// <param name="diagram">φ.</param>
    /// <param name="scope">The question.</param>
    /// <param name="budget">For time and memory.</param>
    /// <param name="simulate">Answers a question of the lifetimes that cannot be computed. If null, those are refused.</param>
    /// <param name="note">Is told if a probability was too small to be held.</param>
    /// <exception cref="LimitException">The budget ran out, or a lifetime was refused.</exception>
    public static List<Result> Run(
        SystemMdd diagram, ResolvedQuery scope, ResourceBudget budget, Func<ResolvedQuery, List<Result>>? simulate = null, Action<string>? note = null)
    {
        Measure[] measures = [.. scope.Requested.Measures.Distinct().Where(measure => measure.NotApplicableReason(scope) is null)];
        var rows = measures.ToDictionary(measure => measure, _ => new List<Result>());
        if (Array.FindAll(measures, measure => !measure.UsesLifetimeFormula(scope)) is [_, ..] atMoments
            && PointAnalysis.Run(atMoments, diagram, scope, budget, rows) is { } underflow)
        {
            note?.Invoke(underflow);
        }

        if (Array.FindAll(measures, measure => measure.UsesLifetimeFormula(scope)) is [_, ..] overLife)
        {
            LifetimeAnalysis.Run(overLife, diagram, scope, budget, simulate).ForEach(row => rows[row.Measure].Add(row));
        }

        return [.. measures.SelectMany(measure => rows[measure])];
    }
}
