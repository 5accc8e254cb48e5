namespace ReliabilityDsl.Engine.Dependence;

/// <summary>One result of a draw: the phase that is entered, and the id of its probability.</summary>
internal readonly record struct Outcome(int Phase, int Probability)
{
    /// <summary>The phase of an outcome in which nothing happens.</summary>
    public const int Stay = -1;
}

/// <summary>The current exponential stage of a timed transition.</summary>
/// <param name="Transition">The transition, which is the origin of an error.</param>
/// <param name="Rate">The id of the stage's rate at speed 1.</param>
/// <param name="Speed">The speed, or null for 1.</param>
/// <param name="Waits">Whether it stands still while the component waits for a crew or a part.</param>
/// <param name="NextPhase">The phase with the next stage, or −1 if this is the last stage.</param>
/// <param name="Outcomes">What follows the last stage.</param>
internal sealed record StageClock(
    Transition Transition, int Rate, ExpressionCompiler.Node? Speed, bool Waits, int NextPhase, Outcome[] Outcomes);

/// <summary>A state of a component, with the transition that was drawn and the Erlang stage of each clock.</summary>
/// <param name="State">The state.</param>
/// <param name="Crew">The index of its crew in the group, or −1.</param>
/// <param name="Stock">The index of its stock in the group, or −1.</param>
/// <param name="Priority">Its priority in the queues.</param>
/// <param name="Clocks">The clocks that compete in it.</param>
internal sealed record Phase(int State, int Crew, int Stock, Rational Priority, StageClock[] Clocks)
{
    public bool UsesResource => Crew >= 0 || Stock >= 0;
}

/// <summary>The phase-type form of one member of a group: all its phases, and all ways to move between them.</summary>
internal sealed class MemberProcess
{
    private const int MaxPhases = 200_000;

    private readonly GroupModel model;
    private readonly QuantityTable quantities;
    private readonly Component component;

    public MemberProcess(GroupModel model, Component component)
    {
        this.model = model;
        this.component = component;
        quantities = model.Quantities;
        var byState = Enumerable.Range(0, Type.Transitions.Length).ToLookup(index => Type.Transitions[index].From);
        Alternative[][] alternatives = [.. Type.States.Select((_, state) => ListAlternatives([.. byState[state]]))];
        var phaseCount = 0.0;
        Entries = Array.ConvertAll(alternatives, own => Array.ConvertAll(own, alternative =>
        {
            var first = (int)phaseCount;
            phaseCount += alternative.Clocks.Aggregate(1.0, (product, clock) => product * StagesOf(clock[0]).Count);
            return phaseCount <= MaxPhases
                ? new Outcome(first, alternative.Probability)
                : throw model.Refuse($"'{component.Name}' has more than {MaxPhases} combinations of Erlang stages");
        }));

        var phases = new List<Phase>();
        foreach (var (state, own) in alternatives.Index())
        {
            Array.ForEach(own, alternative => AddPhases(phases, state, alternative));
        }

        Phases = [.. phases];
        Initial = Expand(Type.InitialDistribution?.Select((p, state) => (state, p)) ?? [(0, QuantityMath.One)]);
        var immediate = (Type.Interactions?.ImmediateTransitions ?? []).ToLookup(transition => transition.From);
        Conditional = [.. Type.States.Select((_, state) => CompileConditional(immediate[state]))];
        OnEvent = (Type.Interactions?.ImmediateTransitions ?? [])
            .Where(transition => transition.Event is not null)
            .GroupBy(transition => Array.BinarySearch(model.Group.Events, transition.Event!.Value))
            .ToDictionary(onOne => onOne.Key, CompileEvent);
    }

    public ComponentType Type => component.Type;

    public Phase[] Phases { get; }

    /// <summary>For each state, the phases in which it begins.</summary>
    public Outcome[][] Entries { get; }

    public Outcome[] Initial { get; }

    /// <summary>For each state, its <c>when</c> transitions in the order of declaration.</summary>
    public (ExpressionCompiler.Node Condition, Outcome[] Outcomes)[][] Conditional { get; }

    /// <summary>By the index of an event in the group, and then by state: what the event does, or null.</summary>
    public Dictionary<int, Outcome[]?[]> OnEvent { get; }

    /// <summary>μ(j): the mean time in a state by its own clocks, at speed 1 and with no waiting.</summary>
    public Quantity MeanSojournTime(int state)
    {
        // A stage leads only to a later phase, so the mean remaining times follow from the last phase backwards.
        var remaining = new Dictionary<int, Quantity>();
        var end = state + 1 < Entries.Length ? Entries[state + 1][0].Phase : Phases.Length;
        for (var phase = end - 1; phase >= Entries[state][0].Phase; phase--)
        {
            var clocks = Phases[phase].Clocks;
            var total = clocks.Select(clock => quantities[clock.Rate]).Aggregate((sum, rate) => sum + rate);
            remaining[phase] = clocks.Where(clock => clock.NextPhase >= 0).Aggregate(
                QuantityMath.One, (sum, clock) => sum + quantities[clock.Rate] * remaining[clock.NextPhase]) / total;
        }

        return Entries[state]
            .Select(entry => quantities[entry.Probability] * remaining[entry.Phase])
            .Aggregate((sum, term) => sum + term);
    }

    private ClockControl ControlOf(int transition) => Type.Interactions?.Clocks[transition] ?? ClockControl.Free;

    private (int Count, int Rate) StagesOf(int transition) =>
        model.StagesOf(Type.Transitions[transition].Time, component.Name);

    private Alternative[] ListAlternatives(int[] transitions)
    {
        if (transitions.Length == 0 || Type.Transitions[transitions[0]].Probability is null)
        {
            return [new(QuantityTable.One, Array.ConvertAll(transitions, transition => new[] { transition }))];
        }

        // If all transitions have the same clock, the draw can wait until it expires, which saves phases.
        return transitions.DistinctBy(transition => (StagesOf(transition), ControlOf(transition))).Count() == 1
            ? [new(QuantityTable.One, [transitions])]
            : Array.ConvertAll(
                transitions, i => new Alternative(quantities.IdOf(Type.Transitions[i].Probability!), [[i]]));
    }

    // The phases of an alternative count the stages of its clocks in mixed radix.
    private void AddPhases(List<Phase> phases, int state, Alternative alternative)
    {
        var controls = Array.ConvertAll(alternative.Clocks, clock => ControlOf(clock[0]));
        var crew = Array.Find(controls, control => control.Crew is not null);
        var stock = Array.Find(controls, control => control.Stock is not null);
        var template = new Phase(
            state,
            crew is null ? -1 : Array.BinarySearch(model.Group.Crews, crew.Crew!.Value),
            stock is null ? -1 : Array.BinarySearch(model.Group.Stocks, stock.Stock!.Value),
            (crew ?? stock)?.Priority ?? 0,
            Array.ConvertAll(alternative.Clocks, CreateLastStage));
        var counts = Array.ConvertAll(alternative.Clocks, clock => StagesOf(clock[0]).Count);
        var total = counts.Aggregate(1, (product, count) => product * count);
        for (var offset = 0; offset < total; offset++)
        {
            StageClock[] clocks = [.. template.Clocks];
            var stride = 1;
            for (var i = 0; i < clocks.Length; stride *= counts[i++])
            {
                if (offset / stride % counts[i] < counts[i] - 1)
                {
                    clocks[i] = clocks[i] with { NextPhase = phases.Count + stride };
                }
            }

            phases.Add(template with { Clocks = clocks });
        }
    }

    private StageClock CreateLastStage(int[] indices)
    {
        var control = ControlOf(indices[0]);
        var transitions = Array.ConvertAll(indices, index => Type.Transitions[index]);
        var targets = transitions.Select(each => (each.To, indices.Length == 1 ? QuantityMath.One : each.Probability!));
        return new StageClock(
            transitions[0],
            StagesOf(indices[0]).Rate,
            control.Speed is null ? null : model.Expressions.Compile(control.Speed),
            control.Crew is not null || control.Stock is not null,
            NextPhase: -1,
            Expand(targets));
    }

    private (ExpressionCompiler.Node, Outcome[])[] CompileConditional(IEnumerable<ImmediateTransition> transitions) =>
    [
        .. from transition in transitions
           where transition.Condition is not null
           select (model.Expressions.CompileCondition(transition.Condition!), Expand(transition.Targets)),
    ];

    private Outcome[]?[] CompileEvent(IEnumerable<ImmediateTransition> transitions)
    {
        var byState = new Outcome[]?[Type.States.Length];
        foreach (var fromOne in transitions.GroupBy(transition => transition.From))
        {
            var targets = fromOne.SelectMany(transition => transition.Targets).ToList();
            var rest = quantities.IdOf(targets.Aggregate(QuantityMath.One, (left, each) => left - each.Probability));
            Outcome[] stay = quantities.CanOmit(rest) ? [] : [new(Outcome.Stay, rest)];
            byState[fromOne.Key] = [.. Expand(targets), .. stay];
        }

        return byState;
    }

    private Outcome[] Expand(IEnumerable<(int State, Quantity Probability)> targets) =>
    [
        .. from target in targets
           from entry in Entries[target.State]
           let probability = quantities.Multiply(quantities.IdOf(target.Probability), entry.Probability)
           where !quantities.CanOmit(probability)
           select new Outcome(entry.Phase, probability),
    ];

    /// <summary>What can be drawn on entering a state. Each clock lists the transitions that share it.</summary>
    private sealed record Alternative(int Probability, int[][] Clocks);
}
