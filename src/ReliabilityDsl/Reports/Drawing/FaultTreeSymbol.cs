namespace ReliabilityDsl.Reports.Drawing;

/// <summary>The standard symbol of a gate or an event in a fault tree.</summary>
/// <param name="Outline">An SVG path around the origin, about 30 pixels wide. A gate's output is at the top.</param>
/// <param name="IsGate">Whether the symbol is rotated in a horizontal tree. An event symbol stays upright.</param>
/// <param name="Text">The text inside the symbol.</param>
internal sealed record FaultTreeSymbol(string Outline, bool IsGate, string Text = "")
{
    /// <summary>The pixels that a symbol needs after its box, including the line between them.</summary>
    public const double Length = 44;

    /// <summary>The pixels that a symbol needs across that line.</summary>
    public const double Breadth = 32;

    private const string AndOutline = "M-15,14V1A15,15 0 0 1 15,1V14Z";
    private const string OrOutline = "M-16,15Q0,7 16,15Q17,-5 0,-14Q-17,-5 -16,15Z";
    private const string XorArc = "M-16,20Q0,12 16,20Q0,12 -16,20Z";
    private const string NotTriangle = "M-13,11L0,-14L13,11Z";
    private const string NegationCircle = "M-3.5,-17.5a3.5,3.5 0 1 0 7,0a3.5,3.5 0 1 0 -7,0Z";

    public static FaultTreeSymbol BasicEvent { get; } =
        new("M-12,0a12,12 0 1 0 24,0a12,12 0 1 0 -24,0Z", IsGate: false);

    public static FaultTreeSymbol HouseEvent { get; } = new("M-12,12V-3L0,-13L12,-3V12Z", IsGate: false);

    /// <summary>The triangle that stands for a part of the tree that is not drawn.</summary>
    public static FaultTreeSymbol Transfer { get; } = new("M-14,11L0,-13L14,11Z", IsGate: false);

    /// <summary>The empty symbol of a gate that is equal to its only input.</summary>
    public static FaultTreeSymbol None { get; } = new("", IsGate: true);

    public static FaultTreeSymbol And { get; } = new(AndOutline, IsGate: true);

    public static FaultTreeSymbol Or { get; } = new(OrOutline, IsGate: true);

    public static FaultTreeSymbol Spare { get; } = new("M-14,-14H14V14H-14Z", IsGate: true, "SP");

    public static FaultTreeSymbol Xor { get; } = new(OrOutline + XorArc, IsGate: true);

    public static FaultTreeSymbol Not { get; } = new(NotTriangle + NegationCircle, IsGate: true);

    public FaultTreeSymbol Negated => this with { Outline = Outline + NegationCircle };
}
