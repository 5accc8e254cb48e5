using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Checks the body of each definition, and ties its references to what they mean.</summary>
internal sealed class Binding(Outline outline, Complaints complaints)
{
    /// <summary>Looking for the nearest name takes a pass over all of them, so only this many unknown ones get it.</summary>
    private const int MostSuggestions = 20;

    private readonly HashSet<string> unknown = [];

    /// <summary>Whether the body is sound, so that it has a value if all that it refers to has one.</summary>
    public bool Bind(OpenPsaDefinition definition)
    {
        if (definition.Body is { } body)
        {
            var sort = definition.Kind switch { OpenPsaDefinitionKind.Gate => OpenPsaSchema.Formulas, OpenPsaDefinitionKind.HouseEvent => OpenPsaSchema.Truths, _ => OpenPsaSchema.Expressions };
            return Bind(body, sort, definition);
        }

        // A house event is then false, and a basic event still has its place in the structure.
        if (definition.Kind is OpenPsaDefinitionKind.HouseEvent or OpenPsaDefinitionKind.BasicEvent)
        {
            return true;
        }

        var (lack, example) = definition.Kind == OpenPsaDefinitionKind.Gate ? ("formula", "<or>…</or>") : ("value", "<float value=\"0.01\"/>");
        var message = $"the {definition.Noun} '{definition.Name}' has no {lack}";
        complaints.Add(definition.Site.Place, Trouble.NoValue, message, $"give it one, such as {example}");
        return false;
    }

    private bool Bind(OpenPsaElement element, Sort sort, OpenPsaDefinition owner)
    {
        if (!DeepRecursion.HasSufficientStack)
        {
            return BindOnNewStack(element, sort, owner);
        }

        var isSound = sort.Admits(element, complaints) && element.Tag switch
        {
            "event" or "gate" or "basic-event" or "house-event" or "parameter" => Refer(element, owner),
            "atleast" or "cardinality" => CanHold(element),
            _ => true,
        };
        var count = sort.Forms.TryGetValue(element.Tag, out var form) && form.Most > 0 ? element.Children.Count : 0;
        for (var i = 0; i < count; i++)
        {
            var inner = element.Tag switch
            {
                "switch" when i < count - 1 => OpenPsaSchema.Cases,
                "histogram" when i > 0 => OpenPsaSchema.Bins,
                _ => sort == OpenPsaSchema.Formulas ? sort : OpenPsaSchema.Expressions,
            };
            isSound &= Bind(element.Children[i], inner, owner);
        }

        return isSound;
    }

    private bool BindOnNewStack(OpenPsaElement element, Sort sort, OpenPsaDefinition owner) =>
        DeepRecursion.RunOnNewStack(deep => Bind(deep, sort, owner), element);

    private bool CanHold(OpenPsaElement vote)
    {
        var (least, count) = (OpenPsaSchema.ParseCount(vote["min"])!.Value, vote.Children.Count);
        var most = Math.Min(count, OpenPsaSchema.ParseCount(vote["max"]) ?? count);
        if (least > most)
        {
            var bound = most == count ? "number of arguments" : "max";
            complaints.Add(
                vote.Place, Trouble.BadCount, $"the min of <{vote.Tag}> is {least}, above its {bound}, {most}", "it could never hold");
        }

        return least <= most;
    }

    private bool Refer(OpenPsaElement reference, OpenPsaDefinition owner)
    {
        if (reference.Target is null)
        {
            var (name, kind) = (reference["name"]!, reference["type"] ?? reference.Tag);
            if (owner.Container.Find(name, kind == "parameter") is not { } found)
            {
                Miss(reference, name, kind);
                return false;
            }

            if (kind != "event" && kind != TagOf(found.Kind))
            {
                var message = $"'{name}' is a {found.Noun}, not a {kind.Replace('-', ' ')}";
                complaints.Add(reference.Place, Trouble.WrongKind, message, $"write <{TagOf(found.Kind)} name=\"{name}\"/>");
            }

            WarnIfHiding(reference, found, owner.Container);
            found.IsUsed = true;
            reference.Target = found.AnyCause ?? found;
        }

        owner.References.Add(reference);
        return true;
    }

    // The format does not say whether a private name reaches into inner components, and tools differ.
    private void WarnIfHiding(OpenPsaElement reference, OpenPsaDefinition found, Container place)
    {
        if (!found.IsPublic && found.Container != place && outline.Public(reference["name"]!, found.Kind) is { } hidden && hidden != found)
        {
            var path = found.Container.PathOf(found.Name);
            var message = $"'{found.Name}' is taken as the private {path}, not the public {hidden.Noun} "
                + Complaints.Where(hidden.Site.Place, reference.Place);
            complaints.Add(reference.Place, Trouble.Doubtful, message, $"write {path}, or rename one of them");
        }
    }

    private static string TagOf(OpenPsaDefinitionKind role) =>
        role switch { OpenPsaDefinitionKind.Gate => "gate", OpenPsaDefinitionKind.BasicEvent => "basic-event", OpenPsaDefinitionKind.HouseEvent => "house-event", _ => "parameter" };

    private void Miss(OpenPsaElement reference, string name, string kind)
    {
        if (outline.HasGaps || !unknown.Add(kind == "parameter" ? $"<{name}" : name))
        {
            return;
        }

        var remedy = "define it; if another file does, name that file too, as another MODEL";
        if (unknown.Count <= MostSuggestions)
        {
            var peers = outline.Definitions.FindAll(other => !other.IsDerived && other.Kind == OpenPsaDefinitionKind.Parameter == (kind == "parameter"));
            remedy = peers.Find(other => other.Name == name[(name.LastIndexOf('.') + 1)..]) is { } hidden
                ? $"from here, its name is {hidden.Container.PathOf(hidden.Name)}"
                : Validation.Remedy(
                    name, peers.Where(other => kind is "event" || kind == TagOf(other.Kind)).Select(other => other.Name), remedy);
        }

        complaints.Add(reference.Place, Trouble.Undefined, $"the {kind.Replace('-', ' ')} '{name}' is not defined", remedy);
    }
}
