using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Testing;

/// <summary>
/// The Markov chain of a whole model in rationals, with no groups, no lumping and no packing. It follows the rules of
/// an instant literally, and shares no code with the engine's generator. Immediate transitions must have no loops.
/// </summary>
internal sealed class FlatChain
{
    private readonly MultistateSystem system;
    private readonly Dictionary<int, int> held;
    private readonly Dictionary<string, int> indices = [];

    /// <summary>Stops once it has more states than the limit.</summary>
    public FlatChain(MultistateSystem system, int maxStates, Dictionary<int, int>? held = null)
    {
        this.system = system;
        this.held = held ?? [];
        var start = new FlatState(system);
        var paths = Certain(start);
        for (var i = 0; i < system.Components.Length; i++)
        {
            var component = i;
            var initial = TypeOf(i).InitialDistribution?.Select((p, state) => (state, p)) ?? [(0, QuantityMath.One)];
            start.States[i] = this.held.GetValueOrDefault(i);
            paths = this.held.ContainsKey(i) ? paths : Then(paths, state => Draw(state, component, [.. initial]));
        }

        Initial = [.. Then(paths, Settle).Select(path => (IndexOf(path.State), path.Probability))];
        for (var from = 0; from < States.Count && States.Count <= maxStates; from++)
        {
            Expand(from);
        }
    }

    public List<FlatState> States { get; } = [];

    public List<(int State, Rational Probability)> Initial { get; }

    /// <summary>The cause is a component, an event after the components, or −1. Self-loops are included.</summary>
    public List<(int From, int To, Rational Rate, int Cause, List<(int, int)> Entries)> Transitions { get; } = [];

    /// <summary>The configurations after a component is moved to a state, with their probabilities.</summary>
    public IEnumerable<(FlatState State, Rational Probability)> Move(int from, int component, int state) =>
        Then(Enter(States[from], component, state), Settle);

    private static int StagesOf(Distribution time) => (int)(time.FindArgument("shape")?.Value.ToDouble() ?? 1);

    private static Rational StageRate(Distribution time) => StagesOf(time) / time.ExactMean!.Value;

    private static IEnumerable<(FlatState State, Rational Probability)> Certain(FlatState state) => [(state, 1)];

    private static IEnumerable<(FlatState State, Rational Probability)> Then(
        IEnumerable<(FlatState State, Rational Probability)> paths,
        Func<FlatState, IEnumerable<(FlatState State, Rational Probability)>> next) =>
        from path in paths
        from result in next(path.State)
        where !result.Probability.IsZero
        select (result.State, path.Probability * result.Probability);

    private ComponentType TypeOf(int component) => system.Components[component].Type;

    private ClockControl ControlOf(int component, int clock) =>
        TypeOf(component).Interactions?.Clocks[clock] ?? ClockControl.Free;

    private ClockControl ResourcesOf(FlatState state, int component) =>
        state.Stages[component].Keys.Select(clock => ControlOf(component, clock))
            .FirstOrDefault(control => (control.Crew ?? control.Stock) is not null, ClockControl.Free);

    private Rational Evaluate(StateExpression? expression, FlatState state) =>
        expression?.Evaluate(system.Components, component => state.States[component]).Value ?? 1;

    private IEnumerable<(int Component, ImmediateTransition Transition)> ListImmediate(FlatState state) =>
        from component in Enumerable.Range(0, state.States.Length)
        where !held.ContainsKey(component)
        from transition in TypeOf(component).Interactions?.ImmediateTransitions ?? []
        where transition.From == state.States[component]
        select (component, transition);

    private int IndexOf(FlatState state)
    {
        if (indices.TryAdd(state.ToString(), States.Count))
        {
            States.Add(state.Copy(keepsEntries: false));
        }

        return indices[state.ToString()];
    }

    private void Expand(int from)
    {
        var state = States[from];
        void Add(Rational rate, int cause, IEnumerable<(FlatState, Rational)> paths)
        {
            foreach (var (next, probability) in rate.IsZero ? [] : Then(paths, Settle))
            {
                Transitions.Add((from, IndexOf(next), rate * probability, cause, next.Entries));
            }
        }

        foreach (var (component, stages) in state.Stages.Index())
        {
            var waits = state.CrewQueues.Concat(state.PartQueues).Any(queue => queue.Contains(component));
            foreach (var (clock, stage) in stages)
            {
                var (_, to, time, _) = TypeOf(component).Transitions[clock];
                var control = ControlOf(component, clock);
                var speed = waits && (control.Crew ?? control.Stock) is not null ? 0 : Evaluate(control.Speed, state);
                var next = state.Copy();
                next.Stages[component][clock]++;
                Add(StageRate(time) * speed, component,
                    stage + 1 < StagesOf(time) ? Certain(next) : Enter(state, component, to));
            }
        }

        foreach (var (index, stock) in system.Shared.Stocks.Index())
        {
            for (var order = 0; order < state.Orders[index].Count; order++)
            {
                var next = state.Copy();
                next.Orders[index][order]++;
                next.Parts[index] += next.Orders[index].RemoveAll(stage => stage == StagesOf(stock.LeadTime));
                Add(StageRate(stock.LeadTime), -1, Certain(next));
            }
        }

        foreach (var (index, shared) in system.Shared.Events.Index())
        {
            if (shared.Interval is { } interval && IsUsed(index))
            {
                var next = state.Copy();
                next.EventStages[index] = (next.EventStages[index] + 1) % StagesOf(interval);
                var paths = next.EventStages[index] == 0 ? Occur(next, index) : Certain(next);
                Add(StageRate(interval), system.Components.Length + index, paths);
            }
        }
    }

    private bool IsUsed(int eventIndex) => system.Components.Any(component =>
        component.Type.Interactions?.ImmediateTransitions.Any(transition => transition.Event == eventIndex) == true);

    private IEnumerable<(FlatState, Rational)> Draw(FlatState state, int component, (int To, Quantity P)[] targets) =>
        targets.SelectMany(target => Then([(state, target.P.Value)], same => Enter(same, component, target.To)))
            .Append((state, targets.Aggregate(Rational.One, (rest, target) => rest - target.P.Value)));

    private IEnumerable<(FlatState, Rational)> Enter(FlatState state, int component, int target)
    {
        var transitions = TypeOf(component).Transitions;
        int[] exits = [.. Enumerable.Range(0, transitions.Length).Where(clock => transitions[clock].From == target)];
        var isDrawn = exits.Any(clock => transitions[clock].Probability is not null);
        foreach (var clocks in isDrawn ? exits.Chunk(1) : [exits])
        {
            var next = state.Copy();
            next.States[component] = target;
            next.Stages[component] = clocks.ToDictionary(clock => clock, _ => 0);
            next.Entries.Add((component, target));
            var (_, crew, stock, _) = ResourcesOf(next, component);
            if (stock is not null || crew is null || crew != ResourcesOf(state, component).Crew)
            {
                next.Release(component);
                (stock is { } parts ? next.PartQueues[parts] : next.CrewQueues.ElementAtOrDefault(crew ?? -1))?.Add(
                    component);
                next.Orders.ElementAtOrDefault(stock ?? -1)?.Add(0);
            }

            yield return (next, isDrawn ? transitions[clocks[0]].Probability!.Value : 1);
        }
    }

    private IEnumerable<(FlatState, Rational)> Occur(FlatState state, int eventIndex) => ListImmediate(state)
        .Where(each => each.Transition.Event == eventIndex)
        .Aggregate(Certain(state), (paths, each) => Then(paths, s => Draw(s, each.Component, each.Transition.Targets)));

    private IEnumerable<(FlatState, Rational)> Settle(FlatState before)
    {
        var state = before.Copy();
        bool[] holds =
            [.. system.Shared.Events.Select(e => e.Condition is not null && !Evaluate(e.Condition, state).IsZero)];
        state.HaveOccurred.RemoveWhere(index => !holds[index]);
        if (Enumerable.Range(0, holds.Length)
            .FirstOrDefault(i => holds[i] && state.HaveOccurred.Add(i), -1) is >= 0 and var due)
        {
            return Then(Occur(state, due), Settle);
        }

        var (component, enabled) = ListImmediate(state)
            .FirstOrDefault(each => each.Transition.Condition is { } condition && !Evaluate(condition, state).IsZero);
        if (enabled is not null)
        {
            return Then(Then(Certain(state), same => Draw(same, component, enabled.Targets)), Settle);
        }

        Serve(state);
        return Certain(state);
    }

    private void Serve(FlatState state)
    {
        int TakeFirst(List<int> queue)
        {
            var first = queue.OrderByDescending(component => ResourcesOf(state, component).Priority).First();
            queue.Remove(first);
            return first;
        }

        foreach (var (stock, queue) in state.PartQueues.Index())
        {
            for (; state.Parts[stock] > 0 && queue.Count > 0; state.Parts[stock]--)
            {
                var component = TakeFirst(queue);
                state.CrewQueues.ElementAtOrDefault(ResourcesOf(state, component).Crew ?? -1)?.Add(component);
            }
        }

        foreach (var (crew, queue) in state.CrewQueues.Index())
        {
            while (state.Served[crew].Count < system.Shared.Crews[crew].Size && queue.Count > 0)
            {
                state.Served[crew].Add(TakeFirst(queue));
            }
        }
    }
}
