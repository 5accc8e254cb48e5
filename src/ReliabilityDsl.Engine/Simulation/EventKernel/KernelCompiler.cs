using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>Translates components, events, crews and stocks to the parts of a <see cref="KernelModel"/>.</summary>
internal sealed class KernelCompiler
{
    private readonly MultistateSystem system;
    private readonly ParameterPerturbation? perturbation;
    private readonly Dictionary<ComponentType, KernelState[]> statesByType = [];

    // The included events and resources in ascending order of their system indices, and the group of each.
    private readonly SortedList<int, int> events = [], resources = [];
    private readonly Rational[] ascendingPriorities;

    public KernelCompiler(MultistateSystem system, DependencyGroup[] groups, ParameterPerturbation? perturbation)
    {
        this.system = system;
        this.perturbation = perturbation;
        Expressions = new ExpressionGraph(perturbation?.DerivativeOf);
        foreach (var group in groups)
        {
            Array.ForEach(group.Events, index => events.TryAdd(index, group.Components[0]));
            Array.ForEach(group.Crews, index => resources.Add(index, group.Components[0]));
            Array.ForEach(group.Stocks, index => resources.Add(FirstStock + index, group.Components[0]));
        }

        ascendingPriorities =
        [
            .. groups.SelectMany(group => group.Components)
                .SelectMany(index => system.Components[index].Type.Interactions?.Clocks ?? [])
                .Select(control => control.Priority)
                .Append(Rational.Zero)
                .Distinct()
                .Order(),
        ];
    }

    public ExpressionGraph Expressions { get; }

    private int FirstStock => system.Shared.Crews.Length;

    public KernelComponent Compile(int index, DependencyGroup? group)
    {
        var original = system.Components[index].Type;
        var type = perturbation?.Types.GetValueOrDefault(original) ?? original;
        if (!statesByType.TryGetValue(type, out var states))
        {
            statesByType[type] = states = CompileStates(type, original);
        }

        var initial = type.InitialDistribution is null
            ? null
            : new DiscreteChoice(type.InitialProbabilities(), [.. Enumerable.Range(0, states.Length)]);
        return new KernelComponent(index, type, group?.Components[0] ?? index, group is null, states, initial);
    }

    public KernelEvent[] CompileEvents(KernelComponent[] components)
    {
        var listeners = components.Index()
            .SelectMany(entry => entry.Item.States.SelectMany(state => state.OnEvents), (entry, jump) =>
                (jump.Trigger, entry.Index))
            .Distinct()
            .ToLookup(pair => pair.Trigger, pair => pair.Index);
        KernelEvent CompileEvent(KeyValuePair<int, int> entry, int index)
        {
            var (_, interval, condition) = system.Shared.Events[entry.Key];
            var clock = interval is null ? null : CreateClock(Perturbed(interval), interval, 0, isThinned: true);
            return new KernelEvent(entry.Key, entry.Value, clock, NodeOf(condition), [.. listeners[index]])
            {
                Timetable = system.Shared.Events[entry.Key].Schedule is { } schedule ? Timetable.Of(schedule) : null,
            };
        }

        return [.. events.Select(CompileEvent)];
    }

    public KernelResource[] CompileResources() =>
        [.. resources.Select(entry => CompileResource(entry.Key, entry.Value))];

    private static KernelClock CreateClock(Distribution time, Distribution original, int number, bool isThinned) => new(
        new Clock(time.Numeric),
        number,
        isThinned ? new Lazy<HazardTable?>(() => HazardTable.TryCreate(time.Numeric, original.Mean)) : null);

    private static KernelJump CreateJump(int trigger, IEnumerable<(int To, Quantity Probability)> targets)
    {
        List<Rational> probabilities = [.. targets.Select(target => target.Probability.Value)];
        var rest = probabilities.Aggregate(Rational.One, (left, probability) => left - probability);
        if (rest.Sign > 0)
        {
            probabilities.Add(rest);
        }

        double[] rounded = [.. probabilities.Select(probability => probability.ToDouble())];
        return new KernelJump(trigger, new DiscreteChoice(rounded, [.. targets.Select(target => target.To)]));
    }

    private static HashSet<int> FindTransientStates(ComponentType type)
    {
        var timed = from transition in type.Transitions
                    where transition.Probability?.Value.IsZero != true
                    select (transition.From, transition.To);
        var immediate = from transition in type.Interactions?.ImmediateTransitions ?? []
                        from target in transition.Targets
                        where !target.Probability.Value.IsZero
                        select (transition.From, target.To);
        var successors = timed.Concat(immediate).ToLookup(pair => pair.From, pair => pair.To);
        var states = Enumerable.Range(0, type.States.Length);
        return
        [
            .. CommunicatingClasses.Find([.. states.Select(state => successors[state].ToArray())], states)
                .Where(found => !found.IsClosed)
                .SelectMany(found => found.States),
        ];
    }

    private KernelResource CompileResource(int index, int group)
    {
        if (index < FirstStock)
        {
            return new KernelResource(index, group, system.Shared.Crews[index].Size, LeadTime: null);
        }

        var stock = system.Shared.Stocks[index - FirstStock];
        return new KernelResource(index, group, stock.Size, new Clock(Perturbed(stock.LeadTime).Numeric));
    }

    private Distribution Perturbed(Distribution time) => perturbation?.Times.GetValueOrDefault(time) ?? time;

    private int NodeOf(StateExpression? expression) =>
        expression is null ? KernelClock.None : Expressions.Add(expression);

    // Speeds and conditions come from the original type, so that a perturbation cannot cross one of their thresholds.
    private KernelState[] CompileStates(ComponentType type, ComponentType original)
    {
        var timed = Enumerable.Range(0, type.Transitions.Length).ToLookup(index => type.Transitions[index].From);
        var immediate = (type.Interactions?.ImmediateTransitions ?? [])
            .Zip(original.Interactions?.ImmediateTransitions ?? [], (own, source) =>
                own with { Condition = source.Condition })
            .ToLookup(transition => transition.From);
        var transient = FindTransientStates(type);
        var longestMean = original.Transitions.Select(transition => transition.Time.Mean).DefaultIfEmpty().Max();
        KernelState CompileState(int state)
        {
            KernelClock[] clocks = [.. timed[state].Select(index => CompileClock(type, original, index, longestMean))];
            double[] choices =
                [.. timed[state].Select(i => type.Transitions[i].Probability?.Value.ToDouble()).OfType<double>()];
            return new KernelState(
                clocks,
                choices.Length > 1 ? new DiscreteChoice(choices, Array.ConvertAll(clocks, clock => clock.To)) : null,
                [.. from transition in immediate[state]
                    where transition.Condition is not null
                    select CreateJump(NodeOf(transition.Condition), transition.Targets)],
                [.. from transition in immediate[state]
                    where transition.Event is not null
                    group transition by transition.Event!.Value into lines
                    select CreateJump(events.IndexOfKey(lines.Key), lines.SelectMany(line => line.Targets))],
                transient.Contains(state));
        }

        return [.. Enumerable.Range(0, type.States.Length).Select(CompileState)];
    }

    private KernelClock CompileClock(ComponentType type, ComponentType original, int index, double longestMean)
    {
        var (from, to, time, _) = original.Transitions[index];
        var control = original.Interactions?.Clocks[index] ?? ClockControl.Free;

        // A repair is drawn directly, so that a variant stretches the same draw. The failure after it is sampled by
        // thinning, which brings the paths together again.
        var isRepair = type.Rank[to] > type.Rank[from] || (control.Crew ?? control.Stock) is not null;
        var isThinned = !isRepair || time.Mean == longestMean;
        return CreateClock(type.Transitions[index].Time, time, index, isThinned) with
        {
            To = to,
            Speed = NodeOf(control.Speed),
            Crew = control.Crew is { } crew ? resources.IndexOfKey(crew) : KernelClock.None,
            Stock = control.Stock is { } stock ? resources.IndexOfKey(FirstStock + stock) : KernelClock.None,
            Precedence = ascendingPriorities.Length - 1 - Array.BinarySearch(ascendingPriorities, control.Priority),
        };
    }
}
