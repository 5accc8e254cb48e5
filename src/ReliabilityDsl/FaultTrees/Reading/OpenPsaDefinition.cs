namespace ReliabilityDsl.FaultTrees;

internal enum OpenPsaDefinitionKind
{
    Gate,
    BasicEvent,
    HouseEvent,
    Parameter,
}

/// <summary>An event or a parameter. It does not change once its model is read.</summary>
internal sealed class OpenPsaDefinition(OpenPsaDefinitionKind role, string name, OpenPsaElement site, Container container)
{
    public OpenPsaDefinitionKind Kind { get; } = role;

    /// <summary>As written at first; then the name in results, which no other definition has.</summary>
    public string Name { get; set; } = name;

    /// <summary>The element that defines it.</summary>
    public OpenPsaElement Site { get; set; } = site;

    /// <summary>Where the names in its body are looked up.</summary>
    public Container Container { get; set; } = container;

    /// <summary>Its formula, expression or constant, if it has one.</summary>
    public OpenPsaElement? Body { get; set; }

    public string? Label { get; set; }

    /// <summary>Whether a common-cause group gave rise to it. Such a gate is no top gate, and such a parameter cannot be set.</summary>
    public bool IsDerived { get; init; }

    /// <summary>For a member of a common-cause group, which itself is the independent failure: the gate that references mean.</summary>
    public OpenPsaDefinition? AnyCause { get; set; }

    /// <summary>The references in its body.</summary>
    public List<OpenPsaElement> References { get; } = [];

    public bool IsPublic { get; set; }

    public bool IsUsed { get; set; }

    /// <summary>Its place in the list of all definitions.</summary>
    public int Index { get; set; }

    public string Noun => Kind switch
    {
        OpenPsaDefinitionKind.Gate => "gate",
        OpenPsaDefinitionKind.BasicEvent => "basic event",
        OpenPsaDefinitionKind.HouseEvent => "house event",
        _ => "parameter",
    };
}
