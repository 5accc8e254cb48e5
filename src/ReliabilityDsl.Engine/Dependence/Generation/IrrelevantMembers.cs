namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Merges states of a group that differ only in members that can no longer affect φ. In dynamic fault trees this is
/// called don't-care propagation. Such a member is moved to an absorbing state that it could still reach. A gate or a
/// condition that was decided for all reachable states keeps its value, so the outputs keep their distribution. The
/// states of the members do not, so no measure that reads them may use this chain.
/// </summary>
internal sealed class IrrelevantMembers
{
    /// <summary>The sets of reachable states take quadratic space.</summary>
    private const int MaxStates = 200;

    private readonly GroupModel model;
    private readonly ValueRanges ranges;
    private readonly ValueRanges.Node[] roots;

    // For each member and state: the absorbing state to which it is moved, and all that can still control it.
    private readonly int[][] finalStates;
    private readonly ValueRanges.Node[][][] controls;
    private readonly bool[] isRelevant;
    private readonly Stack<ValueRanges.Node> pending = [];
    private long searchCount;

    private IrrelevantMembers(GroupModel model, GroupOutputs outputs, int[][][] reachable, int[][] finalStates)
    {
        this.model = model;
        this.finalStates = finalStates;
        ranges = new ValueRanges(model, outputs.Gates, ListExpressions(model), reachable);
        roots = Array.ConvertAll(outputs.Roots, root => ranges[root]);
        controls =
        [
            .. model.Members.Zip(reachable, (member, byState) => Array.ConvertAll(byState, states =>
                GetControls(member.Type, states).Distinct().Select(expression => ranges[expression]).ToArray())),
        ];
        isRelevant = new bool[model.Members.Length];
    }

    /// <summary>
    /// Returns the function for <see cref="ChainOptions.Simplify"/>. It is null unless every member can always reach an
    /// absorbing state, and only speeds and conditions link the members.
    /// </summary>
    public static Action<int[]>? CreateSimplifier(
        GroupModel model, GroupOutputs outputs, (int Member, int State)[] held)
    {
        if (model.Group is not { Crews: [], Stocks: [], Events: [], Calendars: [] }
            || Array.Exists(model.Members, member => member.Type.States.Length > MaxStates))
        {
            return null;
        }

        var reachable = Array.ConvertAll(model.Members, member => FindReachableStates(member.Type));
        foreach (var (member, state) in held)
        {
            reachable[member][state] = [state];
        }

        int[][] finalStates = [.. model.Members.Zip(reachable, (member, own) => FindFinalStates(member.Type, own))];
        return Array.Exists(finalStates, states => states.Contains(-1)) || ListExpressions(model).Any(CanBeUndefined)
            ? null
            : new IrrelevantMembers(model, outputs, reachable, finalStates).Forget;
    }

    // A merged state need not be reachable, so it must not be able to cause a domain error.
    private static bool CanBeUndefined(StateExpression expression) => expression is StateExpression.Operation
    {
        Operator: StateOperator.Divide or StateOperator.Modulo or StateOperator.Power or StateOperator.Network,
    };

    // Each expression comes after its operands.
    private static StateExpression[] ListExpressions(GroupModel model)
    {
        var sorted = new List<StateExpression>();
        var entered = new HashSet<StateExpression>();
        var all = model.Members.SelectMany(member => member.Type.Interactions?.Expressions ?? []);
        var stack = new Stack<(StateExpression Node, bool IsComplete)>(all.Select(node => (node, false)));
        while (stack.TryPop(out var top))
        {
            if (top.IsComplete)
            {
                sorted.Add(top.Node);
            }
            else if (entered.Add(top.Node))
            {
                stack.Push((top.Node, true));
                Array.ForEach(top.Node.Operands, operand => stack.Push((operand, false)));
            }
        }

        return [.. sorted];
    }

    private static int[][] FindReachableStates(ComponentType type)
    {
        var successors = type.AllStatePairs.ToLookup(pair => pair.From, pair => pair.To);
        return [.. type.States.Select((_, start) =>
        {
            List<int> states = [start];
            for (var i = 0; i < states.Count; i++)
            {
                states.AddRange([.. successors[states[i]].Except(states)]);
            }

            return states.ToArray();
        })];
    }

    // The worst absorbing state is chosen, because that is where a member that fails ends by itself.
    private static int[] FindFinalStates(ComponentType type, int[][] reachable) => Array.ConvertAll(reachable, states =>
        states.Where(state => reachable[state].Length == 1)
            .OrderBy(state => (type.Rank[state], state))
            .FirstOrDefault(-1));

    private static IEnumerable<StateExpression> GetControls(ComponentType type, int[] states) =>
        type.Interactions is not { } own
            ? []
            : own.Clocks.Where((_, index) => states.Contains(type.Transitions[index].From))
                .Select(clock => clock.Speed)
                .Concat(own.ImmediateTransitions.Where(each => states.Contains(each.From))
                    .Select(each => each.Condition))
                .OfType<StateExpression>();

    private void Forget(int[] cells)
    {
        ranges.Update(cells);
        searchCount++;
        Array.Clear(isRelevant);
        Visit(roots);
        while (pending.TryPop(out var node))
        {
            Visit(ranges.GetOpenOperands(node));
            if (node.Kind == ValueRanges.Kind.Member && !isRelevant[node.Member])
            {
                isRelevant[node.Member] = true;
                Visit(controls[node.Member][cells[node.Member]]);
            }
        }

        for (var member = 0; member < isRelevant.Length; member++)
        {
            if (!isRelevant[member] && finalStates[member][cells[member]] is var final && final != cells[member])
            {
                cells[member] = final;
                cells[model.FirstPhase + member] = model.Members[member].Entries[final][0].Phase;
            }
        }
    }

    private void Visit(ReadOnlySpan<ValueRanges.Node> nodes)
    {
        foreach (var node in nodes)
        {
            if (!node.IsDecided && node.LastSearch != searchCount)
            {
                node.LastSearch = searchCount;
                pending.Push(node);
            }
        }
    }
}
