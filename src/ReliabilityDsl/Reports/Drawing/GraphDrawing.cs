using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>The shape of a node. Its name in lower case is a class in report.css.</summary>
internal enum NodeShape
{
    /// <summary>A component or a state.</summary>
    Box,

    /// <summary>A box that stands for parts that are not drawn.</summary>
    Collapsed,

    /// <summary>A gate, an operator or a node of a network.</summary>
    Junction,

    /// <summary>A source, a sink or the top event.</summary>
    Terminal,

    /// <summary>The text of an edge. It is a node in the middle of the edge, so it cannot be near another.</summary>
    EdgeLabel,

    /// <summary>A point where lines meet.</summary>
    Dot,
}

/// <summary>How the nodes of a drawing are arranged and connected.</summary>
internal enum DrawingStyle
{
    /// <summary>Layers in the direction of the edges, connected by curves.</summary>
    Layered,

    /// <summary>Layers that are connected at right angles, if such lines cross nothing.</summary>
    Blocks,

    /// <summary>Rows below the root, or columns if rows are too wide, connected at right angles.</summary>
    Tree,

    /// <summary>Nodes that are spread over the plane and connected by straight lines.</summary>
    Mesh,
}

/// <summary>The colour and the tooltip of a node or an edge.</summary>
/// <param name="Importance">The importance relative to the largest, or null for no colour.</param>
/// <param name="Tooltip">The name and the value.</param>
internal sealed record Highlight(double? Importance, string Tooltip)
{
    public static Highlight None { get; } = new(null, "");
}

/// <summary>A node of a drawing. Its size in pixels depends on its text and on the font sizes in report.css.</summary>
internal sealed class DrawingNode(NodeShape shape, string label = "", params string[] details)
{
    public const double LineHeight = 15;

    /// <summary>The class of a source or sink in a mesh. It is a dot, because a box would hide links.</summary>
    public const string TerminalClass = "end";

    private const double DotSize = 6;
    private const double BoxHeight = 26;
    private const double BoxPadding = 18;
    private const double EdgeLabelHeight = 18;
    private const double EdgeLabelPadding = 6;

    /// <summary>The label of a box is larger than its details, and bold.</summary>
    private const double LabelScale = 1.2;

    private const double CharacterWidth = 6.1;
    private const double CapitalExtraWidth = 1.8;
    private const double WideLetterExtraWidth = 2.5;

    public NodeShape Shape { get; } = shape;

    public string Label { get; } = ReportText.Shorten(label);

    /// <summary>The lines of text below the label.</summary>
    public string[] Details { get; } = [.. details.Where(detail => detail.Length > 0).Select(ReportText.Shorten)];

    public Highlight Highlight { get; init; } = Highlight.None;

    /// <summary>In a fault tree, the symbol between the box and its inputs.</summary>
    public FaultTreeSymbol? Symbol { get; init; }

    /// <summary>CSS classes in addition to the class of the shape.</summary>
    public string CssClass { get; init; } = "";

    public double Width => Shape switch
    {
        NodeShape.Dot => DotSize,
        NodeShape.EdgeLabel => Details.Append(Label).Max(EstimateTextWidth) + EdgeLabelPadding,
        _ => Math.Max(
            Height, Details.Select(EstimateTextWidth).Append(LabelScale * EstimateTextWidth(Label)).Max() + BoxPadding),
    };

    public double Height => Shape switch
    {
        NodeShape.Dot => DotSize,
        NodeShape.EdgeLabel => EdgeLabelHeight + LineHeight * Details.Length,
        _ => BoxHeight + LineHeight * Details.Length,
    };

    /// <summary>Estimates the width of small text. The estimate is generous, because the font is unknown.</summary>
    public static double EstimateTextWidth(string text) =>
        CharacterWidth * TerminalText.Width(TerminalText.Printable(text))
        + CapitalExtraWidth * text.Count(char.IsUpper)
        + WideLetterExtraWidth * text.Count("mwMW".Contains);
}

/// <summary>An edge of a drawing.</summary>
internal sealed record DrawingEdge(DrawingNode From, DrawingNode To)
{
    public bool HasArrow { get; init; }

    /// <summary>Whether the edge points against the direction of the layers, as a repair in a cycle does.</summary>
    public bool IsBackward { get; init; }

    /// <summary>In a mesh, the text beside the edge. It is left out if there is no room.</summary>
    public string? Label { get; init; }

    public Highlight Highlight { get; init; } = Highlight.None;
}

/// <summary>A graph to draw. <see cref="DrawingLayout"/> gives it coordinates.</summary>
internal sealed record GraphDrawing(
    DrawingStyle Style, IReadOnlyList<DrawingNode> Nodes, IReadOnlyList<DrawingEdge> Edges, string Caption);
