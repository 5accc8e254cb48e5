namespace ReliabilityDsl.FaultTrees;

/// <summary>Gathers the definitions of all files into their containers.</summary>
internal sealed class Outline(IReadOnlyList<XmlFile> files, Complaints complaints)
{
    private readonly Container model = new("", null);

    /// <summary>In the order of the files.</summary>
    public List<OpenPsaDefinition> Definitions { get; } = [];

    public List<CommonCauseGroup> Groups { get; } = [];

    /// <summary>Those of the model, its fault trees and their components.</summary>
    public List<string> Labels { get; } = [];

    /// <summary>Whether something was refused that may define names, so that an unknown name need be no mistake.</summary>
    public bool HasGaps { get; private set; }

    public void Add(OpenPsaElement? root)
    {
        if (root is { Tag: "opsa-mef" or "open-psa" })
        {
            Gather(root, model, isPrivate: false);
            return;
        }

        HasGaps = true;
        if (root is not null)
        {
            var message = $"this is no Open-PSA model: it starts with <{root.Tag}>";
            complaints.Add(root.Place, Trouble.Misplaced, message, "a fault tree's file has <opsa-mef> around all else");
        }
    }

    /// <summary>The earlier definition that one of this name would clash with.</summary>
    public OpenPsaDefinition? Rival(string name, OpenPsaDefinitionKind role, Container container, bool isPrivate) =>
        container.Names(role == OpenPsaDefinitionKind.Parameter).GetValueOrDefault(name) ?? (isPrivate ? null : Public(name, role));

    public OpenPsaDefinition? Public(string name, OpenPsaDefinitionKind role) => model.Names(role == OpenPsaDefinitionKind.Parameter).GetValueOrDefault(name);

    /// <summary>
    /// The format lets basic events go undefined. That is allowed where none at all is defined: beside others it is a misspelling.
    /// </summary>
    public void DeclareBasicEventsIfNoneIs()
    {
        if (HasGaps || Definitions.Exists(definition => definition.Kind == OpenPsaDefinitionKind.BasicEvent))
        {
            return;
        }

        foreach (var gate in Definitions.FindAll(definition => definition is { Kind: OpenPsaDefinitionKind.Gate, Body: not null }))
        {
            for (var waiting = new Stack<OpenPsaElement>([gate.Body!]); waiting.TryPop(out var element);)
            {
                Enumerable.Reverse(element.Children).ToList().ForEach(waiting.Push);
                if ((element["type"] ?? element.Tag) == "basic-event" && element["name"] is { Length: > 0 } name
                    && gate.Container.Find(name, isParameter: false) is null)
                {
                    Register(Append(new OpenPsaDefinition(OpenPsaDefinitionKind.BasicEvent, name, element, model)), isPrivate: false);
                }
            }
        }
    }

    public OpenPsaDefinition Register(OpenPsaDefinition definition, bool isPrivate)
    {
        var isParameter = definition.Kind == OpenPsaDefinitionKind.Parameter;
        definition.Container.Names(isParameter)[definition.Name] = definition;
        if (!isPrivate)
        {
            model.Names(isParameter)[definition.Name] = definition;
            definition.IsPublic = true;
        }

        return definition;
    }

    public OpenPsaDefinition Append(OpenPsaDefinition definition)
    {
        definition.Index = Definitions.Count;
        Definitions.Add(definition);
        return definition;
    }

    private void Gather(OpenPsaElement parent, Container container, bool isPrivate)
    {
        if (parent.Label is { } label)
        {
            Labels.Add(parent["name"] is { } name ? $"{name}: {label}" : label);
        }

        foreach (var element in parent.Children)
        {
            if (element.IsRemark || (element.Tag == "include" && container == model && IsGiven(element)))
            {
                continue;
            }

            if (OpenPsaSchema.Definitions.Admits(element, complaints))
            {
                Take(element, container, element["role"] is { } role ? role == "private" : isPrivate);
            }
            else
            {
                HasGaps |= element.Tag == "include" || OpenPsaSchema.Definitions.Forms.ContainsKey(element.Tag);
            }
        }
    }

    private void Take(OpenPsaElement element, Container container, bool isPrivate)
    {
        switch (element.Tag)
        {
            case "model-data":
                Gather(element, container, isPrivate);
                break;
            case "define-fault-tree" or "define-component":
                Gather(element, container.Inner(element["name"]!), isPrivate);
                break;
            case "define-CCF-group":
                var group = CommonCauseGroup.Read(element, container, isPrivate, complaints);
                HasGaps |= group is null;
                Groups.AddRange(group is null ? [] : [group]);
                break;
            default:
                var role = element.Tag switch
                {
                    "define-gate" => OpenPsaDefinitionKind.Gate,
                    "define-basic-event" => OpenPsaDefinitionKind.BasicEvent,
                    "define-house-event" => OpenPsaDefinitionKind.HouseEvent,
                    _ => OpenPsaDefinitionKind.Parameter,
                };
                Define(element, role, container, isPrivate);
                break;
        }
    }

    private void Define(OpenPsaElement element, OpenPsaDefinitionKind role, Container container, bool isPrivate)
    {
        var (name, content) = (element["name"]!, element.Content);
        var rival = Rival(name, role, container, isPrivate);
        if (rival is not null && !MayReplace(rival, element, role, container))
        {
            return;
        }

        var definition = rival ?? Append(new OpenPsaDefinition(role, name, element, container));
        (definition.Site, definition.Container, definition.Label) = (element, container, element.Label);
        definition.Body = content.Count > 0 ? content[0] : null;
        Register(definition, isPrivate);
        if (content.Count > 1)
        {
            var remedy = role == OpenPsaDefinitionKind.Gate ? "join them with <and> or <or>" : "remove all but one";
            complaints.Add(content[1].Place, Trouble.BadCount, $"the {definition.Noun} '{name}' has more than one value", remedy);
        }
    }

    // The format lets the last definition hold. But gates of one name in two trees are a clash of names, not a correction.
    private bool MayReplace(OpenPsaDefinition rival, OpenPsaElement element, OpenPsaDefinitionKind role, Container container)
    {
        var message = $"'{rival.Name}' is already defined as a {rival.Noun}, {Complaints.Where(rival.Site.Place, element.Place)}";
        if (rival.Kind != role || (role == OpenPsaDefinitionKind.Gate && rival.Container != container))
        {
            complaints.Add(element.Place, Trouble.DefinedTwice, message, "rename one of them, or give them role=\"private\"");
            return false;
        }

        complaints.Add(element.Place, Trouble.Redefined, $"{message}; this later definition holds", "remove one of them");
        return true;
    }

    // Only names are compared: the file is read because the caller gave it.
    private bool IsGiven(OpenPsaElement include)
    {
        if ((include["file"] ?? include["href"]) is not { Length: > 0 } wanted)
        {
            return false;
        }

        var path = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(include.Place.File.Name) ?? "", wanted.Replace('\\', '/')));
        return files.Any(file => Path.GetFullPath(file.Name) == path);
    }
}
