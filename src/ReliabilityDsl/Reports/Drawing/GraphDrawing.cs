using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

internal enum NodeShape
{
    /// <summary>A component, or a state.</summary>
    Box,

    /// <summary>Stands for parts that are not drawn.</summary>
    Collapsed,

    /// <summary>A gate, an operator or a node of a network.</summary>
    Junction,

    /// <summary>Where flow starts or ends, or the top event.</summary>
    Terminal,

    /// <summary>Words on a line, which cannot be taken for those of another.</summary>
    EdgeLabel,

    /// <summary>A point where lines meet.</summary>
    Dot,
}

internal enum DrawingStyle
{
    /// <summary>In layers along the arrows, joined by curves.</summary>
    Layered,

    /// <summary>As a flow, but joined at right angles where those cross nothing.</summary>
    Blocks,

    /// <summary>In rows of one height from the root down, or if that is too wide in columns of one width; joined at right angles.</summary>
    Tree,

    /// <summary>Spread over the plane, joined by straight lines.</summary>
    Mesh,
}

/// <summary>How something is shaded, and what hovering over it tells.</summary>
/// <param name="Importance">Its importance as a share of the largest; null where it has none.</param>
/// <param name="Tooltip">Its name and value.</param>
internal sealed record Highlight(double? Importance, string Tooltip)
{
    public static Highlight None { get; } = new(null, "");
}

/// <summary>A node of a drawing. Its size is in pixels, and follows from its text.</summary>
internal sealed class DrawingNode(NodeShape shape, string label = "", params string[] details)
{
    public const double LineHeight = 15;

    /// <summary>The style of a source or sink in a mesh, where a label of its own would hide the links that matter most.</summary>
    public const string TerminalClass = "end";

    public NodeShape Shape { get; } = shape;

    public string Label { get; } = ReportText.Shorten(label);

    public string[] Details { get; } = [.. details.Where(detail => detail.Length > 0).Select(ReportText.Shorten)];

    public Highlight Highlight { get; init; } = Highlight.None;

    /// <summary>In a tree, what stands between its box and its inputs.</summary>
    public FaultTreeSymbol? Symbol { get; init; }

    /// <summary>Classes of the style sheet, beside that of its shape.</summary>
    public string CssClass { get; init; } = "";

    public double Width => Shape switch
    {
        NodeShape.Dot => 6,
        NodeShape.EdgeLabel => Details.Append(Label).Max(EstimateTextWidth) + 6,
        _ => Math.Max(Height, Details.Select(EstimateTextWidth).Append(1.2 * EstimateTextWidth(Label)).Max() + 18),
    };

    public double Height => Shape == NodeShape.Dot ? 6 : (Shape == NodeShape.EdgeLabel ? 18 : 26) + LineHeight * Details.Length;

    /// <summary>The width of a text in the small type. The reader's font is unknown, so it errs on the wide side.</summary>
    public static double EstimateTextWidth(string text) =>
        6.1 * TerminalText.Width(TerminalText.Printable(text)) + 1.8 * text.Count(char.IsUpper) + 2.5 * text.Count("mwMW".Contains);
}

/// <summary>An edge of a drawing.</summary>
internal sealed record DrawingEdge(DrawingNode From, DrawingNode To)
{
    public bool HasArrow { get; init; }

    /// <summary>Whether it is laid out against its direction, as the way back in a cycle is.</summary>
    public bool IsBackward { get; init; }

    /// <summary>Written beside it in a mesh, if there is room.</summary>
    public string? Label { get; init; }

    public Highlight Highlight { get; init; } = Highlight.None;
}

/// <summary>A graph to draw, before it has coordinates.</summary>
internal sealed record GraphDrawing(DrawingStyle Style, IReadOnlyList<DrawingNode> Nodes, IReadOnlyList<DrawingEdge> Edges, string Caption);
