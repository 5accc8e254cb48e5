using static ReliabilityDsl.FaultTrees.RelLogic;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Translates everything that has a state into components. Their order is the order of one step: the gates from the
/// bottom up, then the activation of spares, and then one dependent event, which starts the next step.
/// </summary>
internal sealed class ComponentTranslator(
    SpareModules modules,
    DependencyOrder order,
    StructureTranslator structure,
    RestrictionTranslator restrictions,
    RelDefinitions definitions)
{
    private const string Up = "up";
    private const string Down = "down";
    private const string Triggered = "triggered";
    private const string Blocked = "blocked";

    private readonly Dictionary<DftElement, RelExpression> moduleIsActive = [];
    private readonly Dictionary<DftElement, RelExpression> mayFail = [];
    private readonly Dictionary<DependentFailure, RelExpression> isDue = [];

    public void DefineAll(DynamicFaultTree tree)
    {
        foreach (var gate in tree.Elements.Where(element => element.HasMemory))
        {
            definitions.AddComponent(gate.Name, GateStates.PrintBody(gate, structure.Works), gate, gate.Keyword);
        }

        foreach (var representative in Enumerable.Reverse(tree.Elements).Where(element => element.SpareGates.Any()))
        {
            moduleIsActive[representative] = DefineActivation(representative);
        }

        DftElement[] events = [.. tree.GetElements(DftElementKind.BasicEvent).Where(structure.HasComponent)];
        Array.ForEach(events, basicEvent => mayFail[basicEvent] = restrictions.MayFail(basicEvent));
        DependentFailure[] transitions =
            [.. order.Failures.Where(failure => structure.GetTransitions(failure.Event).Any())];
        Array.ForEach(transitions, failure => isDue[failure] = DefineDue(failure));

        var dependents = transitions.Select(failure => failure.Event).Distinct().ToList();
        var conflicts = Array.FindAll(transitions, failure => order.IsInConflict(failure.Event));
        var defined = new HashSet<DftElement>();
        foreach (var basicEvent in events.Except(dependents).Concat(dependents))
        {
            defined.Add(basicEvent);
            DefineEvent(basicEvent, Any(structure.GetTransitions(basicEvent).Select(failure =>
                All(isDue[failure], Not(Any(FindEarlier(failure, conflicts, defined).Select(IsPending)))))));
        }
    }

    // The order of the components does not give the order of the file if an event is in several dependencies.
    private IEnumerable<DependentFailure> FindEarlier(
        DependentFailure failure, DependentFailure[] conflicts, HashSet<DftElement> defined) =>
        order.IsInConflict(failure.Event)
            ? conflicts.TakeWhile(other => other != failure).Where(other => !defined.Contains(other.Event))
            : [];

    private RelExpression IsPending(DependentFailure failure) =>
        All(structure.Works(failure.Event), isDue[failure], mayFail[failure.Event]);

    private RelExpression IsActive(DftElement element) => modules.GetRepresentatives(element) is [_, ..] owners
        ? Any(owners.Select(owner => moduleIsActive[owner]))
        : True;

    // Unless the module is observed from outside, the expression need not be right after the module has failed.
    private RelExpression DefineActivation(DftElement representative)
    {
        var isObserved = modules.IsObservedFromOutside(representative);
        RelExpression IsUsedBy(DftElement gate) => gate.SharesSpares
            ? GateStates.Uses(gate, representative)
            : All(
                Not(Any(gate.Children.TakeWhile(child => child != representative).Select(structure.Works))),
                isObserved ? structure.Works(representative) : True);

        if (representative.SpareGates.Any(gate => gate.Children[0] == representative && IsActive(gate) == True))
        {
            return True;
        }

        var name = $"{representative.Name}_active";
        var isInUse = Any(representative.SpareGates.Select(gate => All(IsActive(gate), IsUsedBy(gate))));
        if (!isObserved)
        {
            return definitions.Shorten(isInUse, name, representative);
        }

        string[] body =
            ["state dormant = 0", "state active = 1", GateStates.PrintTransition("dormant", "active", isInUse)];
        return definitions.AddComponent(definitions.ReserveName(name), body, representative, "a spare stays active");
    }

    // A trigger has no effect on an event that waits for its predecessor in a SEQ, and it does not try again.
    private RelExpression DefineDue(DependentFailure failure)
    {
        var hasOccurred = Not(structure.Works(failure.Trigger));
        var isBlocked = Any(failure.Event.Users.Where(user => user.Kind == DftElementKind.Sequence)
            .SelectMany(sequence => sequence.Children.TakeWhile(child => child != failure.Event).TakeLast(1))
            .Select(structure.Works));
        if (isBlocked != False)
        {
            string[] body =
            [
                $"state {GateStates.Waiting} = 1",
                $"state {Blocked} = 1",
                $"state {Triggered} = 0",
                GateStates.PrintTransition(GateStates.Waiting, Blocked, All(hasOccurred, isBlocked)),
                GateStates.PrintTransition(GateStates.Waiting, Triggered, hasOccurred),
            ];
            var name = definitions.ReserveName($"{failure.Dependency.Name}_{failure.Event.Name}_trigger");
            hasOccurred = Not(definitions.AddComponent(name, body, failure.Dependency, "a seq can block the trigger"));
        }

        return All(hasOccurred, Not(structure.Resists(failure)));
    }

    private void DefineEvent(DftElement basicEvent, RelExpression isTriggered)
    {
        var (lifetime, probability, dormancy) = basicEvent.Failure;
        var ageing = If(IsActive(basicEvent), True, RelExpression.Number(dormancy ?? 1));
        var speed = If(mayFail[basicEvent], ageing, False);
        var condition = All(isTriggered, mayFail[basicEvent]);
        if (condition == False)
        {
            var suffix = speed == True ? "" : $",{RelExpression.SoftBreak}speed = {speed.Text}";
            var arguments = lifetime is null ? $"q = {probability}" : $"up = {lifetime}{suffix}";
            definitions.AddBinary(basicEvent.Name, arguments, basicEvent);
            return;
        }

        List<string> body = [$"state {Up} = 1", $"state {Down} = 0"];
        if (lifetime is not null)
        {
            body.Add($"{Up} -> {Down} after {lifetime}{(speed == True ? "" : $" speed {speed.Text}")}");
        }
        else if (!probability.IsZero)
        {
            body.Add($"start {Up} probability {1 - probability}, {Down} probability {probability}");
        }

        body.Add(GateStates.PrintTransition(Up, Down, condition));
        definitions.AddComponent(basicEvent.Name, body, basicEvent, comment: null);
    }
}
