namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// A lower bound on the number of states of a group's chain, which is found without generating it. It counts only the
/// states that members reach by their own clocks, one member after another, whatever the others do.
/// </summary>
internal sealed class StateCountBound(GroupModel model)
{
    private readonly Dictionary<StateExpression, Interval?> ranges = [];

    /// <summary>Returns the bound for a chain in which only lumping merges states.</summary>
    /// <param name="classes">The members that can move, in classes of members that are alike.</param>
    public double Compute(IEnumerable<int[]> classes)
    {
        var byQueue =
            from members in classes
            where members.Length > 0
            let phases = ListFreePhases(model.Members[members[0]])
            group (Size: members.Length, PhaseCount: phases.Count) by FindQueue(phases);
        var bound = 1.0;
        foreach (var users in byQueue)
        {
            var unordered = users.Aggregate(1.0, (product, each) => product * Multisets(each.Size, each.PhaseCount));
            var ordered = users.Key is { } queue ? CountQueues([.. users.Select(each => each.Size)], queue) : 1;
            bound *= Math.Max(unordered, ordered);
        }

        return bound;
    }

    // The number of ways to put like members into phases.
    private static double Multisets(int members, int phases) => Enumerable.Range(1, Math.Max(phases - 1, 0))
        .Aggregate(1.0, (product, i) => product * (members + i) / i);

    private static Queue? FindQueue(List<Phase> phases) =>
        phases.Find(phase => phase.UsesResource) is { } phase && !phases[0].UsesResource
            ? new Queue(phase.Stock < 0 ? phase.Crew : -1, phase.Stock, phase.Priority)
            : null;

    // Each order of arrival gives its own state, except for the order of the first members, which are served at once.
    private double CountQueues(int[] classSizes, Queue queue)
    {
        // This limit keeps the numbers finite. Fewer arrivals still give a lower bound.
        const int MaxArrivals = 100;
        var ordersByLength = new double[MaxArrivals + 1];
        ordersByLength[0] = 1;
        foreach (var size in classSizes)
        {
            for (var length = MaxArrivals; length > 0; length--)
            {
                var choices = 1.0;
                for (var own = 1; own <= Math.Min(size, length); own++)
                {
                    choices = choices * (length - own + 1) / own;
                    ordersByLength[length] += choices * ordersByLength[length - own];
                }
            }
        }

        var served = queue.Stock < 0 ? model.CrewSizes[queue.Crew] : model.Stocks[queue.Stock].Size;
        var ordersOfServed = 1.0;
        var count = 0.0;
        foreach (var (length, orders) in ordersByLength.Index())
        {
            ordersOfServed *= length > 0 && length <= served ? length : 1;
            count += orders / ordersOfServed;
        }

        return count;
    }

    // The phases that a member can reach without waiting, and in which it can stay. The first is its initial phase.
    private List<Phase> ListFreePhases(MemberProcess process)
    {
        bool CanStay(int phase) => process.Phases[phase].State is var state && process.Conditional[state].Length == 0
            && model.ConditionalEvents.All(each => process.OnEvent.GetValueOrDefault(each.Event)?[state] is null);

        List<int> found = CanStay(process.Initial[0].Phase) ? [process.Initial[0].Phase] : [];
        var isFound = found.ToHashSet();
        for (var i = 0; i < found.Count; i++)
        {
            var next =
                from clock in process.Phases[found[i]].Clocks
                where !clock.Waits && (clock.Speed is null || IsPositive(clock.Speed.Expression))
                from phase in clock.NextPhase >= 0 ? [clock.NextPhase] : clock.Outcomes.Select(each => each.Phase)
                select phase;
            found.AddRange(next.Where(phase => CanStay(phase) && isFound.Add(phase)));
        }

        return found.ConvertAll(phase => process.Phases[phase]);
    }

    // Interval arithmetic over all states of all members. Null means that nothing is known.
    private Interval? RangeOf(StateExpression expression) =>
        ranges.TryGetValue(expression, out var known) ? known : ranges[expression] = expression switch
        {
            StateExpression.Constant constant => Interval.Around([constant.Value.Value]),
            StateExpression.ValueOf leaf => Interval.Around(model.System.Components[leaf.Component].Type.Values),
            StateExpression.IsInState => Interval.Around([0, 1]),
            StateExpression.Operation operation => RangeOf(operation.Operator, operation.Operands),
            _ => null,
        };

    private Interval? RangeOf(StateOperator operation, StateExpression[] operands)
    {
        var read = operation == StateOperator.If ? operands[1..] : operands;
        Interval[] parts = [.. read.Select(RangeOf).OfType<Interval>()];
        return operation switch
        {
            StateOperator.Less or StateOperator.Equal or StateOperator.Not or StateOperator.And or StateOperator.Or =>
                Interval.Around([0, 1]),
            _ when parts.Length == 0 || parts.Length < read.Length => null,
            StateOperator.If or StateOperator.KthLargest => Interval.Around([.. parts.SelectMany(part => part.Ends)]),
            StateOperator.Sum => parts.Aggregate((sum, part) => sum.Combine(part, (x, y) => x + y)),
            StateOperator.Product => parts.Aggregate((product, part) => product.Combine(part, (x, y) => x * y)),
            StateOperator.Divide when parts[1].Min.Sign > 0 => parts[0].Combine(parts[1], (x, y) => x / y),
            _ => null,
        };
    }

    // A load is often shared as n / sum(x), whose divisor is not 0 while the clock runs.
    private bool IsPositive(StateExpression speed) =>
        speed is StateExpression.Operation { Operator: StateOperator.Divide } quotient
            ? IsPositive(quotient.Operands[0]) && RangeOf(quotient.Operands[1])?.Min.Sign >= 0
            : RangeOf(speed)?.Min.Sign > 0;

    private sealed record Interval(Rational Min, Rational Max)
    {
        public Rational[] Ends => [Min, Max];

        public static Interval Around(Rational[] values) => new(values.Min(), values.Max());

        public Interval Combine(Interval other, Func<Rational, Rational, Rational> operation) =>
            Around([.. Ends.SelectMany(_ => other.Ends, operation)]);
    }

    /// <summary>The members that wait for one crew or one stock with the same priority.</summary>
    private readonly record struct Queue(int Crew, int Stock, Rational Priority);
}
