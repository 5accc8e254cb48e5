using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Validates the initiating events, event trees and rules of a model, and resolves their references.</summary>
internal sealed class EventTreeBinder(DefinitionTable table, ReferenceBinder references, DiagnosticBag diagnostics)
{
    private const string Prefix = "define-";

    // The scope of a name is the event tree that defines it, or null for the whole model.
    private readonly Dictionary<(OpenPsaElement? Scope, string Kind, string Name), OpenPsaElement> names = [];

    private readonly HashSet<OpenPsaElement?> treesWithOpenPaths = [];

    /// <summary>For each reference to an event tree, a sequence, a branch or a rule, the defining element.</summary>
    public Dictionary<OpenPsaElement, OpenPsaElement> Targets { get; } = [];

    /// <summary>Returns the initiating events, and the event trees that nothing refers to.</summary>
    public List<OpenPsaElement> BindAll()
    {
        var elements = table.EventTreeElements;
        elements.ForEach(element => Declare(element, scope: null));
        var trees = elements.FindAll(element => element.Tag == "define-event-tree");
        var partsOfTrees = trees.ConvertAll(DeclareParts);
        foreach (var (tree, parts) in trees.Zip(partsOfTrees))
        {
            parts.ForEach(part => BindContent((part, tree)));
        }

        foreach (var element in elements.Except(trees))
        {
            BindContent((element, null));
            if (element["event-tree"] is { } name)
            {
                Resolve(element, "event-tree", name, tree: null);
            }
        }

        var initiatingEvents = elements.Where(Targets.ContainsKey);
        return [.. initiatingEvents, .. trees.Except(Targets.Values)];
    }

    private void Declare(OpenPsaElement element, OpenPsaElement? scope)
    {
        var key = (scope, element.Tag[Prefix.Length..], element["name"]!);
        if (!names.TryAdd(key, element))
        {
            var earlier = names[key].Location.DescribeFrom(element.Location);
            var message = $"'{element["name"]}' is already defined {earlier}";
            diagnostics.Add(element.Location, OpenPsaCode.ConflictingDefinition, message, "rename one of them");
        }
    }

    // Returns the valid parts of the tree.
    private List<OpenPsaElement> DeclareParts(OpenPsaElement tree)
    {
        var parts = tree.Content.FindAll(part => EventTreeSchema.TreeParts.Validate(part, diagnostics));
        foreach (var part in parts.Where(part => part.Tag != "initial-state"))
        {
            Declare(part, tree);
            if (part.Tag == "define-sequence")
            {
                // Other trees can end in this sequence too.
                names.TryAdd((null, "sequence", part["name"]!), part);
            }
        }

        var initialStateCount = tree.Children.Count(part => part.Tag == "initial-state");
        if (initialStateCount == 0)
        {
            var message = $"the event tree '{tree["name"]}' has no <initial-state>, so no path leads to its sequences";
            var hint = "add an <initial-state>; the fault trees can be analysed without it";
            diagnostics.Add(tree.Location, OpenPsaCode.PossibleMistake, message, hint);
        }
        else if (initialStateCount > 1)
        {
            var message = $"the event tree '{tree["name"]}' must have only one <initial-state>";
            diagnostics.Add(tree.Location, OpenPsaCode.MissingValue, message, "all paths of the tree start there");
        }

        return parts;
    }

    // The format demands an end for each branch, but converted models leave it out on the paths that cause no damage.
    private bool CheckHasEnd(OpenPsaElement branch, OpenPsaElement? tree)
    {
        var hasEnd = branch.Content is [.., var last] && !EventTreeSchema.Instructions.Rules.ContainsKey(last.Tag);
        if (!hasEnd && treesWithOpenPaths.Add(tree))
        {
            diagnostics.Add(
                branch.Location,
                OpenPsaCode.PossibleMistake,
                $"this <{branch.Tag}> ends without a sequence; such paths add nothing to any sequence",
                "end it with a <fork>, a <sequence> or a <branch>");
        }

        return hasEnd;
    }

    private bool BindContent((OpenPsaElement Parent, OpenPsaElement? Tree) request)
    {
        if (!DeepRecursion.HasSufficientStack)
        {
            return DeepRecursion.RunOnNewStack(BindContent, request);
        }

        var (parent, tree) = request;
        var content = parent.Content;
        var hasEnd = parent.Tag is "initial-state" or "define-branch" or "path" && CheckHasEnd(parent, tree);
        var needsContent =
            parent.Tag is "if" or "fork" or "collect-formula" or "collect-expression" or "set-house-event";
        if (content.Count == 0 && needsContent)
        {
            diagnostics.Add(parent.Location, OpenPsaCode.MissingValue, $"<{parent.Tag}> is empty", "add its content");
        }

        foreach (var (index, child) in content.Index())
        {
            var category = parent.Tag switch
            {
                "collect-formula" => OpenPsaSchema.Formulas,
                "collect-expression" => OpenPsaSchema.Expressions,
                "if" when index == 0 => OpenPsaSchema.Expressions,
                "set-house-event" => OpenPsaSchema.BooleanConstants,
                "fork" => EventTreeSchema.Paths,
                "define-initiating-event" or "define-functional-event" => EventTreeSchema.Annotations,
                _ when hasEnd && index == content.Count - 1 => EventTreeSchema.BranchEnds,
                _ => EventTreeSchema.Instructions,
            };
            if (category == OpenPsaSchema.Formulas || category == OpenPsaSchema.Expressions)
            {
                var withoutTests = EventTreeSchema.ReplaceTests(child, test => BindTest(test));
                references.BindInEventTree(withoutTests, category);
            }
            else if (category.Validate(child, diagnostics))
            {
                BindReference(child, tree);
                BindContent((child, tree));
            }
        }

        return true;
    }

    // A rule can serve several trees, so the tested functional event may belong to any of them.
    private bool BindTest(OpenPsaElement test)
    {
        var kind = test.Tag["test-".Length..];
        if (EventTreeSchema.Tests.Validate(test, diagnostics)
            && !names.Keys.Any(key => key.Kind == kind && key.Name == test["name"]))
        {
            ReportUndefined(test, kind, test["name"]!);
        }

        return false;
    }

    private void BindReference(OpenPsaElement element, OpenPsaElement? tree)
    {
        switch (element.Tag)
        {
            case "sequence" or "branch" or "rule" or "event-tree":
                Resolve(element, element.Tag, element["name"]!, tree);
                break;
            case "fork":
                Resolve(element, "functional-event", element["functional-event"]!, tree);
                var states = new HashSet<string?>();
                if (element.Content.Find(path => !states.Add(path["state"])) is { } repeated)
                {
                    var message = $"this fork already has a path for the state '{repeated["state"]}'";
                    diagnostics.Add(repeated.Location, OpenPsaCode.ConflictingDefinition, message, "rename the state");
                }

                break;
            case "set-house-event":
                var house = new OpenPsaElement("house-event", element.Location, "name", element["name"]!);
                references.BindInEventTree(house, OpenPsaSchema.Formulas);
                element.Target = house.Target;
                if (element["direction"] is "backward" or "both")
                {
                    var hint = "set the house event before the formulas that use it are collected";
                    var unsupported = "only the direction 'forward' is supported";
                    diagnostics.Add(element.Location, OpenPsaCode.Unsupported, unsupported, hint);
                }

                break;
        }
    }

    private void Resolve(OpenPsaElement reference, string kind, string name, OpenPsaElement? tree)
    {
        if ((names.GetValueOrDefault((tree, kind, name)) ?? names.GetValueOrDefault((null, kind, name))) is { } target)
        {
            Targets[reference] = target;
        }
        else
        {
            ReportUndefined(reference, kind, name);
        }
    }

    private void ReportUndefined(OpenPsaElement reference, string kind, string name)
    {
        var others = names.Keys.Where(key => key.Kind == kind && key.Name != name).Select(key => key.Name);
        diagnostics.Add(
            reference.Location,
            OpenPsaCode.UndefinedName,
            $"the {kind.Replace('-', ' ')} '{name}' is not defined",
            SchemaValidator.SuggestSpelling(name, others) ?? $"define it with <{Prefix}{kind}>");
    }
}
