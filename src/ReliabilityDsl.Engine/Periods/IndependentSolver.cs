using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Periods;

/// <summary>Gives the quantities of a system of independent components at time points.</summary>
internal sealed class IndependentSolver(SystemMdd mdd, ResolvedQuery query, ResourceBudget budget)
    : TimePointSolver(query)
{
    // A measure such as vesely-fussell also reads the states of a component on which φ does not depend.
    private readonly bool readsAllComponents = query.RequiredQuantities.HasFlag(RequiredQuantities.StateProbabilities);

    public override ComponentType[] DynamicTypes => field ??=
    [
        .. Query.System.Components
            .Where((_, i) => mdd.IsInput[i] || readsAllComponents)
            .Select(component => component.Type)
            .Where(type => type.Transitions.Length > 0),
    ];

    public override void Evaluate(Rational[] times, QuantitiesVisitor visit) =>
        PointAnalysis.Evaluate(mdd, Query.AtTimes(times), budget, visit.Invoke);

    // Transitions at one instant are applied one after another. If φ is monotone and they all go the same way, the
    // system fails in at most one of these steps, and exactly if it fails in the instant as a whole.
    public override void EvaluateInstants(Rational[] times, bool needsCauses, QuantitiesVisitor visit)
    {
        var byTime = StateProbabilitySolver.Compute(Query.AtTimes(times), budget);
        foreach (var (timeIndex, after) in byTime.Index())
        {
            int[] moving = [.. Enumerable.Range(0, after.Length).Where(i => ListDirections(i, after[i]).Any())];
            var directions = moving.SelectMany(i => ListDirections(i, after[i])).Distinct().Count();
            if (moving.Length > 1 && (needsCauses || directions > 1 || !mdd.IsKnownMonotone))
            {
                throw new LimitException(
                    $"the failures at time {times[timeIndex]} have no exact method, because several components "
                    + "change at exactly that time");
            }

            var coarseAfter = Array.ConvertAll(after, state => state.Coarse ?? state);
            foreach (var mover in moving)
            {
                StateProbabilities[][] inputs = [CreateStep(after, mover), CreateStep(coarseAfter, mover)];
                using var solution = new ExactSolution(mdd, Query, inputs, budget);
                visit(timeIndex, solution.QuantitiesAt(0), solution.QuantitiesAt(1));
            }
        }
    }

    // The components before the mover have made their transitions, and those after it have not.
    private static StateProbabilities[] CreateStep(StateProbabilities[] after, int mover) =>
    [
        .. after.Select((state, component) => state with
        {
            Probability = component > mover ? UndoPointMasses(state) : state.Probability,
            TransitionFrequencies = component == mover ? state.PointMasses : [],
        }),
    ];

    private static double[] UndoPointMasses(StateProbabilities after)
    {
        double[] before = [.. after.Probability];
        foreach (var (_, to, mass) in after.PointMasses)
        {
            before[to] = Math.Max(0, before[to] - mass);
        }

        foreach (var (from, _, mass) in after.PointMasses)
        {
            before[from] += mass;
        }

        return before;
    }

    // Returns +1 or −1 for each point mass that changes the value of a component of φ.
    private IEnumerable<int> ListDirections(int component, StateProbabilities state)
    {
        var rank = Query.TypeOf(component).Rank;
        return state.PointMasses
            .Where(mass => mdd.IsInput[component] && mass.Weight > 0 && rank[mass.To] != rank[mass.From])
            .Select(mass => Math.Sign(rank[mass.To] - rank[mass.From]));
    }
}
