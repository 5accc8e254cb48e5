using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Periods;

/// <summary>Gives the quantities of a system with dependency groups at time points.</summary>
internal sealed class DependentSolver(ResolvedQuery query, ResourceBudget budget) : TimePointSolver(query)
{
    public override void Evaluate(Rational[] times, QuantitiesVisitor visit) => DependentAnalysis.Evaluate(
        Query.AtTimes(times), budget, (timeIndex, fine, coarse) => visit(timeIndex, fine, coarse));

    public override Rational[] ListKinks(Rational horizon) => Query.System.Shared.IsScheduled
        ? throw new LimitException("a period with a calendar or a scheduled event has no exact method")
        : base.ListKinks(horizon);
}
