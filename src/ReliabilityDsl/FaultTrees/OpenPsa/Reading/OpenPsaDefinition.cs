namespace ReliabilityDsl.FaultTrees;

/// <summary>The kinds of named thing that an Open-PSA model defines.</summary>
internal enum OpenPsaDefinitionKind
{
    Gate,
    BasicEvent,
    HouseEvent,
    Parameter,
}

/// <summary>The definition of an event or a parameter. It does not change after its model has been read.</summary>
internal sealed class OpenPsaDefinition(
    OpenPsaDefinitionKind kind, string name, OpenPsaElement element, OpenPsaContainer container)
{
    public OpenPsaDefinitionKind Kind { get; } = kind;

    /// <summary>While the model is read, the name in the file. Afterwards, the unique name in the results.</summary>
    public string Name { get; set; } = name;

    /// <summary>Its name in .rel text, where a param cannot have the name of a component.</summary>
    public string RelName { get => field ?? Name; init; }

    /// <summary>The element that defines it.</summary>
    public OpenPsaElement Element { get; set; } = element;

    /// <summary>The container in which the names in its body are looked up.</summary>
    public OpenPsaContainer Container { get; set; } = container;

    /// <summary>Its formula, expression or constant, if it has one.</summary>
    public OpenPsaElement? Body { get; set; }

    public string? Label { get; set; }

    /// <summary>Whether a CCF group or an event tree generated it. It is not a top gate, and cannot be set.</summary>
    public bool IsGenerated { get; init; }

    /// <summary>
    /// For a member of a common-cause group, the OR gate over all causes of its failure. References to the member
    /// resolve to that gate, and this definition is only the independent failure.
    /// </summary>
    public OpenPsaDefinition? AnyCauseGate { get; set; }

    /// <summary>The resolved references in its body.</summary>
    public List<OpenPsaElement> References { get; } = [];

    public bool IsPublic { get; set; }

    public bool IsUsed { get; set; }

    /// <summary>Its index in the list of all definitions.</summary>
    public int Index { get; set; }

    public XmlLocation Location => Element.Location;

    public string FullPath => Container.GetPath(Name);

    public bool IsParameter => Kind == OpenPsaDefinitionKind.Parameter;

    /// <summary>The word for its kind in a message.</summary>
    public string KindName => Kind switch
    {
        OpenPsaDefinitionKind.Gate => "gate",
        OpenPsaDefinitionKind.BasicEvent => "basic event",
        OpenPsaDefinitionKind.HouseEvent => "house event",
        _ => "parameter",
    };

    /// <summary>Whether it is the top gate that stands for a sequence of an event tree.</summary>
    public bool IsSequence => Element.Tag == "define-sequence" && !IsGenerated;

    /// <summary>Creates a reference that is already resolved.</summary>
    public OpenPsaElement CreateReference() =>
        new(IsParameter ? "parameter" : "event", Location, "name", Name) { Target = this };
}
