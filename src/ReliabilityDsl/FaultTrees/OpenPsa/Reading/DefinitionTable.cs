using ReliabilityDsl.Engine.Diagnostics;
using static ReliabilityDsl.FaultTrees.OpenPsaDefinitionKind;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The symbol table of an Open-PSA model. It collects the definitions of all files into containers.</summary>
internal sealed class DefinitionTable(IReadOnlyList<XmlFile> files, DiagnosticBag diagnostics)
{
    /// <summary>The container of the whole model.</summary>
    public OpenPsaContainer Root { get; } = new("", null);

    /// <summary>The definitions, in file order.</summary>
    public List<OpenPsaDefinition> Definitions { get; } = [];

    public List<CommonCauseGroup> Groups { get; } = [];

    /// <summary>The elements that define initiating events, event trees and rules.</summary>
    public List<OpenPsaElement> EventTreeElements { get; } = [];

    /// <summary>The labels of the model and of its containers.</summary>
    public List<string> Labels { get; } = [];

    /// <summary>Whether a rejected element may define names. Undefined names are then not reported.</summary>
    public bool MayBeIncomplete { get; private set; }

    /// <summary>Adds the definitions of a file. The root element is null if the file could not be parsed.</summary>
    public void AddFile(OpenPsaElement? rootElement)
    {
        if (rootElement is { Tag: "opsa-mef" or "open-psa" })
        {
            AddChildren(rootElement, Root, isPrivate: false);
            return;
        }

        MayBeIncomplete = true;
        if (rootElement is not null)
        {
            diagnostics.Add(
                rootElement.Location,
                OpenPsaCode.UnexpectedContent,
                $"this is not an Open-PSA model: it starts with <{rootElement.Tag}>",
                "the root element of a fault tree file is <opsa-mef>");
        }
    }

    /// <summary>Returns the earlier definition that a new one with this name would conflict with.</summary>
    public OpenPsaDefinition? FindConflict(
        string name, OpenPsaDefinitionKind kind, OpenPsaContainer container, bool isPrivate) =>
        container.GetNames(kind == Parameter).GetValueOrDefault(name)
        ?? (isPrivate ? null : Root.GetNames(kind == Parameter).GetValueOrDefault(name));

    /// <summary>
    /// Declares the basic events that gates refer to, if the model defines none. The format allows undefined basic
    /// events. But if other basic events are defined, an undefined one is probably misspelt, so it stays an error.
    /// </summary>
    public void DeclareImplicitBasicEvents()
    {
        if (MayBeIncomplete || Definitions.Exists(definition => definition.Kind == BasicEvent))
        {
            return;
        }

        foreach (var gate in Definitions.FindAll(definition => definition is { Kind: Gate, Body: not null }))
        {
            var pending = new Stack<OpenPsaElement>([gate.Body!]);
            while (pending.TryPop(out var element))
            {
                Enumerable.Reverse(element.Children).ToList().ForEach(pending.Push);
                if ((element["type"] ?? element.Tag) == "basic-event"
                    && element["name"] is { Length: > 0 } name
                    && gate.Container.Find(name, isParameter: false) is null)
                {
                    RegisterName(Append(new OpenPsaDefinition(BasicEvent, name, element, Root)), isPrivate: false);
                }
            }
        }
    }

    /// <summary>Makes a definition visible in its container, and in the whole model unless it is private.</summary>
    public OpenPsaDefinition RegisterName(OpenPsaDefinition definition, bool isPrivate)
    {
        definition.Container.GetNames(definition.IsParameter)[definition.Name] = definition;
        if (!isPrivate)
        {
            Root.GetNames(definition.IsParameter)[definition.Name] = definition;
            definition.IsPublic = true;
        }

        return definition;
    }

    /// <summary>Adds a definition to the list, without making its name visible.</summary>
    public OpenPsaDefinition Append(OpenPsaDefinition definition)
    {
        definition.Index = Definitions.Count;
        Definitions.Add(definition);
        return definition;
    }

    /// <summary>Adds a generated definition, whose body has only resolved references.</summary>
    public OpenPsaDefinition Generate(
        OpenPsaDefinitionKind kind, string name, OpenPsaElement element, OpenPsaElement body) =>
        Append(new OpenPsaDefinition(kind, name, element, Root) { IsGenerated = true, Body = body });

    private void AddChildren(OpenPsaElement parent, OpenPsaContainer container, bool isPrivate)
    {
        if (parent.Label is { } label)
        {
            Labels.Add(parent["name"] is { } name ? $"{name}: {label}" : label);
        }

        foreach (var element in parent.Children)
        {
            if (element.IsAnnotation || (element.Tag == "include" && container == Root && NamesAGivenFile(element)))
            {
                continue;
            }

            if (OpenPsaSchema.Definitions.Validate(element, diagnostics))
            {
                AddElement(element, container, element["role"] is { } role ? role == "private" : isPrivate);
            }
            else
            {
                MayBeIncomplete |= element.Tag == "include" || OpenPsaSchema.Definitions.Rules.ContainsKey(element.Tag);
            }
        }
    }

    private void AddElement(OpenPsaElement element, OpenPsaContainer container, bool isPrivate)
    {
        switch (element.Tag)
        {
            case "model-data":
                AddChildren(element, container, isPrivate);
                break;
            case "define-fault-tree" or "define-component":
                AddChildren(element, container.GetOrAddChild(element["name"]!), isPrivate);
                break;
            case "define-initiating-event" or "define-event-tree" or "define-rule":
                EventTreeElements.Add(element);
                break;
            case "define-CCF-group":
                var group = CommonCauseGroup.Read(element, container, isPrivate, diagnostics);
                MayBeIncomplete |= group is null;
                Groups.AddRange(group is null ? [] : [group]);
                break;
            default:
                var kind = element.Tag switch
                {
                    "define-gate" => Gate,
                    "define-basic-event" => BasicEvent,
                    "define-house-event" => HouseEvent,
                    _ => Parameter,
                };
                Define(element, kind, container, isPrivate);
                break;
        }
    }

    private void Define(OpenPsaElement element, OpenPsaDefinitionKind kind, OpenPsaContainer container, bool isPrivate)
    {
        var name = element["name"]!;
        var earlier = FindConflict(name, kind, container, isPrivate);
        if (earlier is not null && !CheckRedefinition(earlier, element, kind, container))
        {
            return;
        }

        var content = element.Content;
        var definition = earlier ?? Append(new OpenPsaDefinition(kind, name, element, container));
        definition.Element = element;
        definition.Container = container;
        definition.Label = element.Label;
        definition.Body = content.Count > 0 ? content[0] : null;
        RegisterName(definition, isPrivate);
        if (content.Count > 1)
        {
            diagnostics.Add(
                content[1].Location,
                OpenPsaCode.WrongArgumentCount,
                $"the {definition.KindName} '{name}' has more than one value",
                kind == Gate ? "combine them with <and> or <or>" : "remove all but one");
        }
    }

    // Returns whether the new definition replaces the earlier one, which is the rule of the format. But two gates with
    // the same name in different containers are probably different gates, so that is an error.
    private bool CheckRedefinition(
        OpenPsaDefinition earlier, OpenPsaElement element, OpenPsaDefinitionKind kind, OpenPsaContainer container)
    {
        var location = element.Location;
        var message =
            $"'{earlier.Name}' is already defined as a {earlier.KindName}, {earlier.Location.DescribeFrom(location)}";
        if (earlier.Kind != kind || (kind == Gate && earlier.Container != container))
        {
            var hint = "rename one of them, or give them role=\"private\"";
            diagnostics.Add(location, OpenPsaCode.ConflictingDefinition, message, hint);
            return false;
        }

        diagnostics.Add(location, OpenPsaCode.Redefinition, $"{message}; this later one is used", "remove one of them");
        return true;
    }

    // This only compares paths. An include never causes a file to be opened.
    private bool NamesAGivenFile(OpenPsaElement include)
    {
        if ((include["file"] ?? include["href"]) is not { Length: > 0 } relativePath)
        {
            return false;
        }

        var folder = Path.GetDirectoryName(include.Location.File.Name) ?? "";
        var path = Path.GetFullPath(Path.Combine(folder, relativePath.Replace('\\', '/')));
        return files.Any(file => Path.GetFullPath(file.Name) == path);
    }
}
