using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Validates the body of each definition, and resolves its references to other definitions.</summary>
internal sealed class ReferenceBinder(DefinitionTable table, DiagnosticBag diagnostics)
{
    /// <summary>The search for a similar name reads all names, so only this many undefined names get one.</summary>
    private const int MaxSuggestions = 20;

    private readonly HashSet<string> undefinedEvents = [];
    private readonly HashSet<string> undefinedParameters = [];

    // This owns the references in event trees, which look up names in the whole model.
    private readonly OpenPsaDefinition eventTrees = new(OpenPsaDefinitionKind.Gate, "", new("", default), table.Root);

    /// <summary>Returns whether the body is valid, and all its references are resolved.</summary>
    public bool Bind(OpenPsaDefinition definition)
    {
        if (definition.Body is { } body)
        {
            var category = definition.Kind switch
            {
                OpenPsaDefinitionKind.Gate => OpenPsaSchema.Formulas,
                OpenPsaDefinitionKind.HouseEvent when !definition.IsGenerated => OpenPsaSchema.BooleanConstants,
                _ => OpenPsaSchema.Expressions,
            };
            return Bind(body, category, definition);
        }

        // Without a body, a house event is false, and a basic event can still be used in a structural analysis.
        if (definition.Kind is OpenPsaDefinitionKind.HouseEvent or OpenPsaDefinitionKind.BasicEvent)
        {
            return true;
        }

        var isGate = definition.Kind == OpenPsaDefinitionKind.Gate;
        diagnostics.Add(
            definition.Location,
            OpenPsaCode.MissingValue,
            $"the {definition.KindName} '{definition.Name}' has no {(isGate ? "formula" : "value")}",
            $"add one, such as {(isGate ? "<or>…</or>" : "<float value=\"0.01\"/>")}");
        return false;
    }

    /// <summary>Binds a formula or an expression of an event tree.</summary>
    public void BindInEventTree(OpenPsaElement element, ElementCategory category) =>
        Bind(element, category, eventTrees);

    private static string GetReferenceTag(OpenPsaDefinition definition) => definition.Kind switch
    {
        OpenPsaDefinitionKind.Gate => "gate",
        OpenPsaDefinitionKind.BasicEvent => "basic-event",
        OpenPsaDefinitionKind.HouseEvent => "house-event",
        _ => "parameter",
    };

    private static bool CanReferTo(string tag, OpenPsaDefinition target) =>
        tag == "event" || tag == GetReferenceTag(target);

    private bool Bind(OpenPsaElement element, ElementCategory category, OpenPsaDefinition owner)
    {
        if (!DeepRecursion.HasSufficientStack)
        {
            return BindOnNewStack(element, category, owner);
        }

        var isValid = category.Validate(element, diagnostics) && element.Tag switch
        {
            "event" or "gate" or "basic-event" or "house-event" or "parameter" => Resolve(element, owner),
            "atleast" or "cardinality" => ValidateVoteBounds(element),
            _ => true,
        };
        var acceptsChildren = category.Rules.TryGetValue(element.Tag, out var rule) && rule.MaxChildren > 0;
        var childCount = acceptsChildren ? element.Children.Count : 0;
        for (var i = 0; i < childCount; i++)
        {
            var childCategory = element.Tag switch
            {
                "switch" when i < childCount - 1 => OpenPsaSchema.Cases,
                "histogram" when i > 0 => OpenPsaSchema.Bins,
                _ => category == OpenPsaSchema.Formulas ? category : OpenPsaSchema.Expressions,
            };
            isValid &= Bind(element.Children[i], childCategory, owner);
        }

        return isValid;
    }

    // This is a separate method so that the usual path allocates no closure.
    private bool BindOnNewStack(OpenPsaElement element, ElementCategory category, OpenPsaDefinition owner) =>
        DeepRecursion.RunOnNewStack(nested => Bind(nested, category, owner), element);

    private bool ValidateVoteBounds(OpenPsaElement gate)
    {
        var inputCount = gate.Children.Count;
        var min = OpenPsaSchema.ParseCount(gate["min"])!.Value;
        var max = Math.Min(inputCount, OpenPsaSchema.ParseCount(gate["max"]) ?? inputCount);
        if (min > max)
        {
            var bound = max == inputCount ? "number of arguments" : "max";
            var message = $"the min of <{gate.Tag}> is {min}, which is more than its {bound}, {max}";
            diagnostics.Add(gate.Location, OpenPsaCode.WrongArgumentCount, message, "this gate can never be true");
        }

        return min <= max;
    }

    // A reference in a generated definition already has its target.
    private bool Resolve(OpenPsaElement reference, OpenPsaDefinition owner)
    {
        if (reference.Target is null)
        {
            var name = reference["name"]!;
            var tag = reference["type"] ?? reference.Tag;
            if (owner.Container.Find(name, tag == "parameter") is not { } target)
            {
                ReportUndefined(reference, name, tag);
                return false;
            }

            if (!CanReferTo(tag, target))
            {
                diagnostics.Add(
                    reference.Location,
                    OpenPsaCode.WrongEventKind,
                    $"'{name}' is a {target.KindName}, not a {tag.Replace('-', ' ')}",
                    $"write <{GetReferenceTag(target)} name=\"{name}\"/>");
            }

            // A top gate stays a system of its own when an event tree collects it.
            target.IsUsed |= owner != eventTrees || target.Kind != OpenPsaDefinitionKind.Gate;
            reference.Target = target.AnyCauseGate ?? target;
        }

        owner.References.Add(reference);
        return true;
    }

    private void ReportUndefined(OpenPsaElement reference, string name, string tag)
    {
        if (table.MayBeIncomplete || !(tag == "parameter" ? undefinedParameters : undefinedEvents).Add(name))
        {
            return;
        }

        var undefinedCount = undefinedEvents.Count + undefinedParameters.Count;
        var suggestion = undefinedCount <= MaxSuggestions ? Suggest(name, tag) : null;
        diagnostics.Add(
            reference.Location,
            OpenPsaCode.UndefinedName,
            $"the {tag.Replace('-', ' ')} '{name}' is not defined",
            suggestion ?? "define it; if it is in another file, give that file too, as another MODEL argument");
    }

    private string? Suggest(string name, string tag)
    {
        var isParameter = tag == "parameter";
        var candidates = table.Definitions.FindAll(other => !other.IsGenerated && other.IsParameter == isParameter);
        var shortName = name[(name.LastIndexOf('.') + 1)..];
        if (candidates.Find(other => other.Name == shortName) is { } outOfScope)
        {
            return $"to refer to it from here, write {outOfScope.FullPath}";
        }

        var names = candidates.Where(other => CanReferTo(tag, other)).Select(other => other.Name);
        return SchemaValidator.SuggestSpelling(name, names);
    }
}
