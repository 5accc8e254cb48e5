using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Periods;

/// <summary>Gives the quantities of a system with dependency groups at time points.</summary>
internal sealed class DependentSolver(ResolvedQuery query, ResourceBudget budget) : TimePointSolver(query)
{
    public override void Evaluate(Rational[] times, QuantitiesVisitor visit) => DependentAnalysis.Evaluate(
        Query.AtTimes(times), budget, (timeIndex, fine, coarse) => visit(timeIndex, fine, coarse));

    public override Rational[] ListKinks(Rational horizon)
    {
        var schedule = Schedule.OfSystem(Query.System, horizon);
        return [.. base.ListKinks(horizon).Union(schedule.Between(0, horizon).Select(schedule.TimeOf)).Order()];
    }
}
