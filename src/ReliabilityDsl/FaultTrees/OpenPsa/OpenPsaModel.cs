using ReliabilityDsl.Engine.Diagnostics;
using static ReliabilityDsl.FaultTrees.OpenPsaDefinitionKind;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// An Open-PSA model whose references are resolved and whose common-cause groups are expanded. It does not depend on
/// the values of parameters, and does not change after construction.
/// </summary>
internal sealed class OpenPsaModel
{
    private readonly DiagnosticBag diagnostics = OpenPsaDiagnostics.CreateBag();
    private readonly List<bool> hasValidBody;

    public OpenPsaModel(IReadOnlyList<XmlFile> files)
    {
        var table = new DefinitionTable(files, diagnostics);
        foreach (var file in files)
        {
            table.AddFile(OpenPsaXmlReader.Read(file, diagnostics));
        }

        Definitions = table.Definitions;
        Labels = table.Labels;
        if (table.Groups.Count > 0)
        {
            ExpandCommonCauseGroups(table);
        }

        table.DeclareImplicitBasicEvents();
        var binder = new ReferenceBinder(table, diagnostics);
        hasValidBody = Definitions.ConvertAll(binder.Bind);
        TopologicalOrder = DefinitionSorter.SortTopologically(Definitions, diagnostics);
        TopGates = Definitions.FindAll(definition => definition is { Kind: Gate, IsUsed: false, IsGenerated: false });
        if (table.EventTreeElements.Count > 0 && ExpandEventTrees(table, binder) is [_, ..] sequences)
        {
            TopGates.InsertRange(0, sequences);
            hasValidBody.AddRange(Definitions[hasValidBody.Count..].ConvertAll(binder.Bind));
            TopologicalOrder = DefinitionSorter.SortTopologically(Definitions, diagnostics);
        }

        BasicEvents = Definitions.FindAll(definition => definition.Kind == BasicEvent);
        EventsWithoutProbability = BasicEvents.FindAll(basicEvent => basicEvent.Body is null);
        if (!diagnostics.HasErrors)
        {
            CheckWholeModel(files[0]);
            MakeNamesUnique();
        }
    }

    /// <summary>All definitions in file order, followed by those from common-cause groups and event trees.</summary>
    public List<OpenPsaDefinition> Definitions { get; }

    /// <summary>All definitions, each after those that it refers to, unless there is a cycle.</summary>
    public List<OpenPsaDefinition> TopologicalOrder { get; }

    /// <summary>The parameters of the random deviates. The names of the definitions must be final.</summary>
    public DeviateParameters Deviates => field ??= new(this);

    /// <summary>The basic events. Each becomes a component.</summary>
    public List<OpenPsaDefinition> BasicEvents { get; }

    /// <summary>The basic events with no expression. If there are any, only the structure can be analysed.</summary>
    public List<OpenPsaDefinition> EventsWithoutProbability { get; }

    /// <summary>The sequences, and then the gates that no other gate uses. Each becomes a system.</summary>
    public List<OpenPsaDefinition> TopGates { get; }

    /// <summary>The labels of the model and of its containers.</summary>
    public List<string> Labels { get; }

    public bool HasErrors => diagnostics.HasErrors;

    /// <summary>Returns a new bag with the diagnostics that do not depend on the values of parameters.</summary>
    public DiagnosticBag CopyDiagnostics() => diagnostics.Copy();

    /// <summary>Returns whether the body follows the schema, and all its references are resolved.</summary>
    public bool HasValidBody(OpenPsaDefinition definition) => hasValidBody[definition.Index];

    private void ExpandCommonCauseGroups(DefinitionTable table)
    {
        var eventCount = 0.0;
        foreach (var group in table.Groups)
        {
            eventCount += CommonCauseExpander.CountCommonCauseEvents(group);
            if (eventCount > OpenPsaLimits.MaxCommonCauseEvents)
            {
                diagnostics.Add(
                    group.Element.Location,
                    OpenPsaCode.LimitExceeded,
                    $"this group exceeds the limit of {OpenPsaLimits.MaxCommonCauseEvents} common-cause events in "
                    + "a model",
                    "omit the factors of the higher levels, or use the beta-factor model");
                diagnostics.ThrowIfErrors();
            }
        }

        table.Groups.ForEach(group => new CommonCauseExpander(group, table, diagnostics).Expand());
    }

    // Returns the gates of the sequences. The paths are followed only in a model that has no errors so far.
    private List<OpenPsaDefinition> ExpandEventTrees(DefinitionTable table, ReferenceBinder references)
    {
        var binder = new EventTreeBinder(table, references, diagnostics);
        var origins = binder.BindAll();
        var walker = new EventTreeWalker(binder.Targets, table, diagnostics);
        var sequences = new SequenceBuilder(table, diagnostics);
        return diagnostics.HasErrors
            ? []
            : [.. origins.SelectMany(origin => sequences.Build(origin, walker.Walk(origin)))];
    }

    private void CheckWholeModel(XmlFile firstFile)
    {
        if (TopGates.Count == 0)
        {
            diagnostics.Add(
                new XmlLocation(firstFile, 1, 1),
                OpenPsaCode.NoGate,
                "the model has no gate, so it has no top event",
                "if the gates are in another file, give that file too, as another MODEL argument");
            return;
        }

        if (TopGates.Count > OpenPsaLimits.MaxTopGates)
        {
            diagnostics.Add(
                TopGates[OpenPsaLimits.MaxTopGates].Location,
                OpenPsaCode.LimitExceeded,
                $"this gate exceeds the limit of {OpenPsaLimits.MaxTopGates} top gates",
                "every sequence, and every gate that no other gate uses, is a top gate");
        }

        WarnAbout(
            EventsWithoutProbability,
            OpenPsaCode.NoProbabilities,
            "given no probability",
            "without probabilities, only the structure can be analysed");
        WarnAbout(
            Definitions.FindAll(definition => definition is { Kind: not Gate, IsUsed: false, IsGenerated: false }),
            OpenPsaCode.UnusedDefinition,
            "defined, but never used",
            "check whether an input is missing from a gate");
    }

    private void WarnAbout(List<OpenPsaDefinition> definitions, OpenPsaCode code, string predicate, string hint)
    {
        if (definitions is [var first, ..])
        {
            var subject = OpenPsaDiagnostics.FormatSubject(first.Name, definitions.Count);
            diagnostics.Add(first.Location, code, $"{subject} {predicate}", hint);
        }
    }

    // Events are named before parameters, so that the results show the names of events unchanged.
    private void MakeNamesUnique()
    {
        var names = new UniqueNames(MissionTime.Name);
        AssignNames(Definitions.FindAll(other => other is { IsGenerated: false, Kind: not Parameter }), names);
        AssignNames(Definitions.FindAll(other => other is { IsGenerated: false, Kind: Parameter }), names);
        foreach (var generated in Definitions.FindAll(definition => definition.IsGenerated))
        {
            generated.Name = names.Reserve(generated.Name);
        }
    }

    // A private name that is not unique is replaced by its full path.
    private static void AssignNames(List<OpenPsaDefinition> definitions, UniqueNames names)
    {
        var seen = new HashSet<string>();
        var duplicates = definitions.Select(definition => definition.Name).Where(name => !seen.Add(name)).ToHashSet();
        foreach (var definition in definitions)
        {
            var needsPath = !definition.IsPublic && duplicates.Contains(definition.Name);
            definition.Name = names.Reserve(needsPath ? definition.FullPath : definition.Name);
        }
    }
}
