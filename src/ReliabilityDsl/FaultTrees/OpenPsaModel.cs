namespace ReliabilityDsl.FaultTrees;

/// <summary>An Open-PSA model with its names bound and its common-cause groups written out. It does not change.</summary>
internal sealed class OpenPsaModel
{
    private readonly Complaints complaints = new();
    private readonly bool[] isSound;

    public OpenPsaModel(IReadOnlyList<XmlFile> files)
    {
        var outline = new Outline(files, complaints);
        foreach (var file in files)
        {
            outline.Add(ElementReader.Read(file, complaints));
        }

        (Definitions, Labels) = (outline.Definitions, outline.Labels);
        if (outline.Groups.Count > 0)
        {
            Expand(outline);
        }

        outline.DeclareBasicEventsIfNoneIs();
        var binding = new Binding(outline, complaints);
        isSound = new bool[Definitions.Count];
        Definitions.ForEach(definition => isSound[definition.Index] = binding.Bind(definition));
        TopologicalOrder = Dependencies.Order(Definitions, complaints);
        BasicEvents = Definitions.FindAll(definition => definition.Kind == OpenPsaDefinitionKind.BasicEvent);
        WithoutProbability = BasicEvents.FindAll(basic => basic.Body is null);
        TopGates = Definitions.FindAll(definition => definition is { Kind: OpenPsaDefinitionKind.Gate, IsUsed: false, IsDerived: false });
        if (!complaints.HasErrors)
        {
            Review(files[0]);
            SettleNames();
        }
    }

    /// <summary>In the order of the files, and then those that groups give rise to.</summary>
    public List<OpenPsaDefinition> Definitions { get; }

    /// <summary>Each after all that it refers to, but for cycles.</summary>
    public List<OpenPsaDefinition> TopologicalOrder { get; }

    /// <summary>The basic events, which are the components.</summary>
    public List<OpenPsaDefinition> BasicEvents { get; }

    /// <summary>While there are any, only the structure can be analysed.</summary>
    public List<OpenPsaDefinition> WithoutProbability { get; }

    /// <summary>The gates that no other uses, which are the systems.</summary>
    public List<OpenPsaDefinition> TopGates { get; }

    public List<string> Labels { get; }

    /// <summary>What is wrong whatever the parameters are.</summary>
    public Diagnostic[] Diagnostics => complaints.Found;

    public bool HasErrors => complaints.HasErrors;

    /// <summary>Whether its body is well written, and all its references have a target.</summary>
    public bool IsSound(OpenPsaDefinition definition) => isSound[definition.Index];

    private void Expand(Outline outline)
    {
        var shared = 0.0;
        foreach (var group in outline.Groups)
        {
            if ((shared += GroupExpansion.SharedEvents(group)) > OpenPsaLimits.CommonCauseEvents)
            {
                var message = $"this group passes the limit of {OpenPsaLimits.CommonCauseEvents} common-cause events in a model";
                complaints.Add(
                    group.Site.Place, Trouble.Limit, message, "leave out the factors of the higher levels, or use a beta factor");
                throw InvalidModelException.FromDiagnostics(complaints.Found);
            }
        }

        outline.Groups.ForEach(group => new GroupExpansion(group, outline, complaints).Run());
    }

    private void Review(XmlFile first)
    {
        if (TopGates.Count == 0)
        {
            var remedy = "if the gates are in another file, name that file too, as another MODEL";
            complaints.Add(new Place(first, 1, 1), Trouble.NoGate, "the model has no gate, and so no top event", remedy);
            return;
        }

        if (TopGates.Count > OpenPsaLimits.TopGates)
        {
            var message = $"this gate passes the limit of {OpenPsaLimits.TopGates} top gates";
            complaints.Add(TopGates[OpenPsaLimits.TopGates].Site.Place, Trouble.Limit, message, "a gate that no other uses is a top gate");
        }

        if (WithoutProbability is [var bare, ..])
        {
            var message = $"{Complaints.Subject(bare.Name, WithoutProbability.Count)} given no probability";
            complaints.Add(bare.Site.Place, Trouble.Qualitative, message, "so only the structure can be analysed");
        }

        var unused = Definitions.FindAll(definition => definition is { Kind: not OpenPsaDefinitionKind.Gate, IsUsed: false, IsDerived: false });
        if (unused.Count > 0)
        {
            var message = $"{Complaints.Subject(unused[0].Name, unused.Count)} defined, but never used";
            complaints.Add(unused[0].Site.Place, Trouble.Unused, message, "check that no gate lacks an input");
        }
    }

    // A private name that is not unique becomes its path. Events choose first, so that results have their names.
    private void SettleNames()
    {
        var names = new UniqueNames();
        names.Claim(MissionTime.Name);
        Settle(definition => definition is { IsDerived: false, Kind: not OpenPsaDefinitionKind.Parameter });
        Settle(definition => definition is { IsDerived: false, Kind: OpenPsaDefinitionKind.Parameter });
        Definitions.FindAll(definition => definition.IsDerived).ForEach(derived => derived.Name = names.Claim(derived.Name));

        void Settle(Predicate<OpenPsaDefinition> isPeer)
        {
            var (peers, seen) = (Definitions.FindAll(isPeer), new HashSet<string>());
            var shared = new HashSet<string>(peers.Select(peer => peer.Name).Where(name => !seen.Add(name)));
            foreach (var peer in peers)
            {
                peer.Name = names.Claim(peer.IsPublic || !shared.Contains(peer.Name) ? peer.Name : peer.Container.PathOf(peer.Name));
            }
        }
    }
}
