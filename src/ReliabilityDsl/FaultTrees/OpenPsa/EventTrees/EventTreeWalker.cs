using System.Collections.Immutable;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Follows every path of an event tree, and executes its instructions.</summary>
/// <param name="targets">The definition that each reference in the event trees names.</param>
/// <param name="table">Receives the generated definitions.</param>
/// <param name="diagnostics">Receives the errors. The first one ends the reading of the model.</param>
internal sealed class EventTreeWalker(
    Dictionary<OpenPsaElement, OpenPsaElement> targets, DefinitionTable table, DiagnosticBag diagnostics)
{
    // For each set of values of house events, the gate that replaces each gate.
    private readonly Dictionary<string, Dictionary<OpenPsaDefinition, OpenPsaDefinition>> variants = [];
    private long steps;

    /// <summary>Returns the complete paths in file order.</summary>
    /// <param name="origin">An initiating event, or an event tree that has none.</param>
    /// <exception cref="InvalidModelException">The tree has a cycle, or too many paths.</exception>
    public List<EventTreePath> Walk(OpenPsaElement origin)
    {
        var complete = new List<EventTreePath>();
        var open = new Stack<EventTreePath>([Enter(targets.GetValueOrDefault(origin, origin), new(), [])]);
        while (open.TryPop(out var path))
        {
            if (path.Pending.IsEmpty)
            {
                Spend(path.Formulas.Count + path.Expressions.Count + path.Conditions.Count, origin);
                complete.Add(path);
                continue;
            }

            Spend(1, origin);
            var rest = path with { Pending = path.Pending.Pop(out var next) };
            foreach (var continuation in Execute(next.Element, rest, next.Callers, origin).Reverse())
            {
                open.Push(continuation);
            }
        }

        return complete;
    }

    private static EventTreePath Enter(
        OpenPsaElement tree, EventTreePath path, ImmutableHashSet<OpenPsaElement> callers) =>
        (path with { Pending = [], States = [], Sequence = null })
        .Then(tree.Children.Where(part => part.Tag == "initial-state"), callers.Add(tree));

    // Returns null if the condition needs arithmetic or parameters.
    private static bool? TryDecide(OpenPsaElement condition)
    {
        if (condition.Tag == "bool")
        {
            return OpenPsaSchema.ParseBoolean(condition["value"]);
        }

        return condition.Tag switch
        {
            "not" => !TryDecide(condition.Children[0]),
            "and" => condition.Children.Aggregate((bool?)true, (all, operand) => all & TryDecide(operand)),
            "or" => condition.Children.Aggregate((bool?)false, (any, operand) => any | TryDecide(operand)),
            _ => null,
        };
    }

    private IEnumerable<EventTreePath> Execute(
        OpenPsaElement element, EventTreePath path, ImmutableHashSet<OpenPsaElement> callers, OpenPsaElement origin)
    {
        OpenPsaElement GetExpression() => EventTreeSchema.ReplaceTests(
            element.Content[0],
            test => test["state"] is { } state
                ? path.States.GetValueOrDefault(test["name"]!) == state
                : test["name"] == origin["name"]);

        switch (element.Tag)
        {
            case "collect-formula":
                return [path with { Formulas = path.Formulas.Add(SetHouseEvents(element.Content[0], path)) }];
            case "collect-expression":
                return [path with { Expressions = path.Expressions.Add(GetExpression()) }];
            case "set-house-event":
                var value = OpenPsaSchema.ParseBoolean(element.Content[0]["value"]) == true;
                return [path with { HouseEvents = path.HouseEvents.SetItem(element.Target!, value) }];
            case "if":
                return Choose(element, GetExpression(), path, callers);
            case "fork":
                var name = element["functional-event"]!;
                if (path.States.ContainsKey(name))
                {
                    var message = $"a path forks twice at the functional event '{name}'";
                    Fail(element, OpenPsaCode.ConflictingDefinition, message, "remove one of the forks");
                }

                return element.Content.Select(choice =>
                    (path with { States = path.States.Add(name, choice["state"]!) }).Then(choice.Content, callers));
            case "sequence" or "branch" or "rule" or "event-tree":
                return [Call(element, path, callers)];
            default:
                return [path.Then(element.Content, callers)];
        }
    }

    private EventTreePath Call(OpenPsaElement reference, EventTreePath path, ImmutableHashSet<OpenPsaElement> callers)
    {
        var target = targets[reference];
        if (callers.Contains(target))
        {
            var message = $"the {reference.Tag.Replace('-', ' ')} '{target["name"]}' depends on itself, in a cycle";
            Fail(reference, OpenPsaCode.CircularDefinition, message, "remove one of the references in the cycle");
        }

        if (reference.Tag == "event-tree" && path.Sequence is null)
        {
            var message = "only a sequence can link to another event tree";
            Fail(reference, OpenPsaCode.UnexpectedContent, message, "put the link in a <define-sequence>");
        }

        return reference.Tag switch
        {
            "event-tree" => Enter(target, path, callers),
            "sequence" => (path with { Sequence = target }).Then(target.Content, callers.Add(target)),
            _ => path.Then(target.Content, callers.Add(target)),
        };
    }

    // A condition on parameters becomes a house event, and both outcomes are followed. So the gates are the same for
    // all values of the parameters.
    private static EventTreePath[] Choose(
        OpenPsaElement choice, OpenPsaElement condition, EventTreePath path, ImmutableHashSet<OpenPsaElement> callers)
    {
        var ifTrue = path.Then(choice.Content.Skip(1).Take(1), callers);
        var ifFalse = path.Then(choice.Content.Skip(2), callers);
        if (TryDecide(condition) is { } holds)
        {
            return [holds ? ifTrue : ifFalse];
        }

        var negation = new OpenPsaElement("not", choice.Location) { Children = [condition] };
        return
        [
            ifTrue with { Conditions = path.Conditions.Add(condition) },
            ifFalse with { Conditions = path.Conditions.Add(negation) },
        ];
    }

    // Each gate that depends on a house event that the path has set is replaced by a copy with constants.
    private OpenPsaElement SetHouseEvents(OpenPsaElement formula, EventTreePath path)
    {
        if (path.HouseEvents.IsEmpty)
        {
            return formula;
        }

        var key = string.Join(',', path.HouseEvents.Select(entry => (entry.Key.Index, entry.Value)).Order());
        var gates = variants.GetValueOrDefault(key) ?? (variants[key] = []);
        return EventTreeSchema.ReplaceLeaves(formula, Replace);

        OpenPsaElement Replace(OpenPsaElement leaf)
        {
            Spend(1, formula);
            if (leaf.Target is { } house && path.HouseEvents.TryGetValue(house, out var value))
            {
                return EventTreeSchema.CreateBoolean("constant", value, leaf.Location);
            }

            if (leaf.Target is not { Kind: OpenPsaDefinitionKind.Gate } gate)
            {
                return leaf;
            }

            if (!gates.TryGetValue(gate, out var variant))
            {
                var body = EventTreeSchema.ReplaceLeaves(gate.Body!, Replace);
                variant = gates[gate] =
                    body == gate.Body ? gate : table.Generate(gate.Kind, $"{gate.Name}_in_path", gate.Element, body);
            }

            return variant == gate ? leaf : variant.CreateReference();
        }
    }

    private void Spend(int count, OpenPsaElement element)
    {
        steps += count;
        if (steps > OpenPsaLimits.MaxEventTreeSteps)
        {
            var message = $"the event tree paths exceed the limit of {OpenPsaLimits.MaxEventTreeSteps} elements";
            Fail(element, OpenPsaCode.LimitExceeded, message, "analyse the initiating events in separate models");
        }
    }

    private void Fail(OpenPsaElement element, OpenPsaCode code, string message, string hint)
    {
        diagnostics.Add(element.Location, code, message, hint);
        diagnostics.ThrowIfErrors();
    }
}
