namespace ReliabilityDsl.Reports.Drawing;

/// <summary>The standard symbol of a gate or an event in a fault tree.</summary>
/// <param name="Outline">An SVG path around the origin, about 30 pixels across. A gate's output is at the top.</param>
/// <param name="IsGate">Whether it turns with the tree. An event stays upright.</param>
/// <param name="Text">Written inside it.</param>
internal sealed record FaultTreeSymbol(string Outline, bool IsGate, string Text = "")
{
    /// <summary>The room that it takes after its box, with the line between them, and across that line.</summary>
    public const double Length = 44, Breadth = 32;

    private const string Dome = "M-15,14V1A15,15 0 0 1 15,1V14Z";
    private const string Shield = "M-16,15Q0,7 16,15Q17,-5 0,-14Q-17,-5 -16,15Z", Exclusive = "M-16,20Q0,12 16,20Q0,12 -16,20Z";
    private const string Wedge = "M-13,11L0,-14L13,11Z", Negation = "M-3.5,-17.5a3.5,3.5 0 1 0 7,0a3.5,3.5 0 1 0 -7,0Z";

    public static FaultTreeSymbol BasicEvent { get; } = new("M-12,0a12,12 0 1 0 24,0a12,12 0 1 0 -24,0Z", IsGate: false);

    public static FaultTreeSymbol HouseEvent { get; } = new("M-12,12V-3L0,-13L12,-3V12Z", IsGate: false);

    /// <summary>Stands for a part of the tree that is not drawn here.</summary>
    public static FaultTreeSymbol Transfer { get; } = new("M-14,11L0,-13L14,11Z", IsGate: false);

    /// <summary>Of a gate that only passes its one input on.</summary>
    public static FaultTreeSymbol None { get; } = new("", IsGate: true);

    public static FaultTreeSymbol And { get; } = new(Dome, IsGate: true);

    public static FaultTreeSymbol Or { get; } = new(Shield, IsGate: true);

    public static FaultTreeSymbol Xor { get; } = new(Shield + Exclusive, IsGate: true);

    public static FaultTreeSymbol Not { get; } = new(Wedge + Negation, IsGate: true);

    public FaultTreeSymbol Negated => this with { Outline = Outline + Negation };
}
