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

        DefineActivations([.. Enumerable.Reverse(tree.Elements).Where(element => element.SpareGates.Any())]);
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

    // A module that is observed from outside needs a component that stays active. Only such a module can depend on
    // itself or on a lower one, so these get their names first. For another module, an expression is enough.
    private void DefineActivations(DftElement[] topDown)
    {
        bool StartsActive(DftElement representative) => representative.SpareGates
            .Any(gate => gate.Children[0] == representative && modules.GetRepresentatives(gate) is []);

        var latches = topDown.Where(each => modules.IsObservedFromOutside(each) && !StartsActive(each))
            .ToDictionary(each => each, each => definitions.ReserveName($"{each.Name}_active"));
        foreach (var representative in topDown)
        {
            moduleIsActive[representative] =
                latches.TryGetValue(representative, out var name) ? RelExpression.Name(name) : True;
        }

        foreach (var representative in topDown.Where(each => !StartsActive(each)))
        {
            var isInUse =
                Any(representative.SpareGates.Select(gate => All(IsActive(gate), Uses(gate, representative))));
            if (latches.TryGetValue(representative, out var name))
            {
                var activation = GateStates.PrintTransition("dormant", "active", isInUse);
                string[] body = ["state dormant = 0", "state active = 1", activation];
                definitions.AddComponent(name, body, representative, "a spare stays active");
            }
            else
            {
                moduleIsActive[representative] =
                    definitions.Shorten(isInUse, $"{representative.Name}_active", representative);
            }
        }
    }

    // Unless the child is observed from outside, this need not be right after the child has failed.
    private RelExpression Uses(DftElement gate, DftElement child) => gate.SharesSpares
        ? GateStates.Uses(gate, child)
        : All(
            Not(Any(gate.Children.TakeWhile(other => other != child).Select(structure.Works))),
            modules.IsObservedFromOutside(child) ? structure.Works(child) : True);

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
