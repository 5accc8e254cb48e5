using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Reports.Drawing;

internal enum Shape
{
    /// <summary>A component, or a state.</summary>
    Box,

    /// <summary>Stands for parts that are not drawn.</summary>
    Folded,

    /// <summary>A gate, an operator or a node of a network.</summary>
    Joint,

    /// <summary>Where flow starts or ends, or the top event.</summary>
    Terminal,

    /// <summary>Words on a line, which cannot be taken for those of another.</summary>
    Words,

    /// <summary>A point where lines meet.</summary>
    Dot,
}

internal enum Arrangement
{
    /// <summary>In layers along the arrows, joined by curves.</summary>
    Flow,

    /// <summary>As a flow, but joined at right angles where those cross nothing.</summary>
    Blocks,

    /// <summary>In rows of one height from the root down, or if that is too wide in columns of one width; joined at right angles.</summary>
    Tree,

    /// <summary>Spread over the plane, joined by straight lines.</summary>
    Mesh,
}

/// <summary>How something is shaded, and what hovering over it tells.</summary>
/// <param name="Share">Its importance as a share of the largest; null where it has none.</param>
/// <param name="Text">Its name and value.</param>
internal sealed record Tint(double? Share, string Text)
{
    public static Tint None { get; } = new(null, "");
}

/// <summary>A node of a drawing. Its size is in pixels, and follows from its text.</summary>
internal sealed class Spot(Shape shape, string label = "", params string[] details)
{
    public const double LineHeight = 15;

    /// <summary>The style of a source or sink in a mesh, where a label of its own would hide the links that matter most.</summary>
    public const string End = "end";

    public Shape Shape { get; } = shape;

    public string Label { get; } = Wording.Label(label);

    public string[] Details { get; } = [.. details.Where(detail => detail.Length > 0).Select(Wording.Label)];

    public Tint Tint { get; init; } = Tint.None;

    /// <summary>In a tree, what stands between its box and its inputs.</summary>
    public TreeSymbol? Symbol { get; init; }

    /// <summary>Classes of the style sheet, beside that of its shape.</summary>
    public string Style { get; init; } = "";

    public double Width => Shape switch
    {
        Shape.Dot => 6,
        Shape.Words => Details.Append(Label).Max(Small) + 6,
        _ => Math.Max(Height, Details.Select(Small).Append(1.2 * Small(Label)).Max() + 18),
    };

    public double Height => Shape == Shape.Dot ? 6 : (Shape == Shape.Words ? 18 : 26) + LineHeight * Details.Length;

    /// <summary>The width of a text in the small type. The reader's font is unknown, so it errs on the wide side.</summary>
    public static double Small(string text) =>
        6.1 * Glyphs.Width(Glyphs.Harmless(text)) + 1.8 * text.Count(char.IsUpper) + 2.5 * text.Count("mwMW".Contains);
}

/// <summary>An edge of a drawing.</summary>
internal sealed record Stroke(Spot From, Spot To)
{
    public bool HasArrow { get; init; }

    /// <summary>Whether it is laid out against its direction, as the way back in a cycle is.</summary>
    public bool IsBackward { get; init; }

    /// <summary>Written beside it in a mesh, if there is room.</summary>
    public string? Label { get; init; }

    public Tint Tint { get; init; } = Tint.None;
}

/// <summary>A graph to draw, before it has coordinates.</summary>
internal sealed record Sketch(Arrangement Arrangement, IReadOnlyList<Spot> Spots, IReadOnlyList<Stroke> Strokes, string Caption);
