using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Position = Microsoft.Msagl.Core.Geometry.Point;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Draws a placed sketch. Colours and type come from the style sheet, but for the shades of importance.</summary>
internal static class SvgRenderer
{
    /// <summary>From this shade on, text is white.</summary>
    private const double Dark = 0.68;

    /// <summary>A narrow screen shrinks a drawing this far, and then scrolls it.</summary>
    private const double SmallestScale = 0.65;

    /// <summary>Up to this width, two drawings fit side by side.</summary>
    private const double HalfPage = 540;

    private const double Margin = 4;

    public static Markup Render(GraphDrawing sketch, DrawingLayout placement)
    {
        var labels = sketch.Style == DrawingStyle.Mesh ? MeshLabel.PlaceAll(sketch, placement) : [];
        var bounds = new Rectangle([placement.Bounds, .. labels.Select(label => label.Box)]);
        bounds.Pad(Margin);
        var lines = sketch.Style switch
        {
            DrawingStyle.Mesh => Markup.From($"{sketch.Edges.Zip(placement.Edges, Link)}"),
            DrawingStyle.Blocks or DrawingStyle.Tree when OrthogonalRoute.TryRouteAll(sketch, placement) is { } routes =>
                Markup.Concat(routes, route => Line($"M{Markup.Concat(route.Points, point => $"{At(point)} ")}")),
            DrawingStyle.Tree => Markup.Concat(placement.Edges, edge => Bough(edge, placement.IsHorizontal)),
            _ => Markup.Concat(placement.Edges, Curved),
        };
        var nodes = Markup.Concat(placement.Nodes, node => sketch.Style == DrawingStyle.Tree
            ? Event(node.Key, node.Value.BoundingBox, placement.IsHorizontal)
            : Node(node.Key, node.Value.BoundingBox));
        return $"""
            <div class="scroll"><svg class="sketch{(bounds.Width > HalfPage ? " wide" : "")}" role="img" aria-label="Drawing"
             width="{bounds.Width}" style="min-width:{Math.Min(SmallestScale * bounds.Width, DrawingLayout.PageWidth)}px"
             viewBox="{bounds.Left} {bounds.Bottom} {bounds.Width} {bounds.Height}">
            {lines}{nodes}
            {Markup.Concat(labels, Label)}</svg></div>
            """;
    }

    private static Markup Node(DrawingNode spot, Rectangle box)
    {
        var style = $"{spot.Shape.ToString().ToLowerInvariant()} {spot.CssClass}{(spot.Highlight.Importance >= Dark ? " dark" : "")}";
        var fill = spot.Highlight.Importance is { } share ? Markup.From($" style=\"fill:{ImportanceShading.Colour(share)}\"") : Markup.Empty;
        var first = box.Center.Y - DrawingNode.LineHeight * spot.Details.Length / 2;
        return $"""
            <g class="{style}">{Title(spot.Highlight)}<rect x="{box.Left}" y="{box.Bottom}" width="{box.Width}" height="{box.Height}"
             rx="{DrawingLayout.CornerRadius(spot)}"{fill}/>
            {Markup.When(spot.Shape != NodeShape.Dot, $"""<text class="name" x="{box.Center.X}" y="{first}">{spot.Label}</text>""")}
            {Text(spot.Details, box.Center.X, first + DrawingNode.LineHeight)}</g>
            """;
    }

    private static Markup Line(Markup path) => $"""<path class="stroke" d="{path}"/>""";

    // The box takes the start of the room, and the symbol the rest.
    private static Markup Event(DrawingNode spot, Rectangle room, bool isAcross)
    {
        var (symbol, onward) = (spot.Symbol!, isAcross ? new Position(1, 0) : new Position(0, 1));
        var box = new Rectangle(room.LeftBottom, room.RightTop - FaultTreeSymbol.Length * onward);
        var centre = Exit(room, isAcross) - (FaultTreeSymbol.Length / 2 - 2) * onward;
        var turn = isAcross && symbol.IsGate ? " rotate(-90)" : "";
        return $"""
            {Line($"M{At(box.Center)}L{At(centre)}")}{Node(spot, box)}
            <g class="symbol"><path transform="translate({At(centre)}){turn}" d="{symbol.Outline}"/>
            {Markup.When(symbol.Text.Length > 0, Text([symbol.Text], centre.X, centre.Y + 2 * onward.Y))}</g>
            """;
    }

    // Where right angles would cross, a straight line to the near side of the input.
    private static Markup Bough(Edge edge, bool isAcross)
    {
        var (from, next) = (Exit(edge.Source.BoundingBox, isAcross), edge.Target.BoundingBox);
        return Line($"M{At(edge.Source.Center)}L{At(from)}L{At(2 * next.Center - Exit(next, isAcross))}");
    }

    private static Position Exit(Rectangle room, bool isAcross) => isAcross ? new(room.Right, room.Center.Y) : new(room.Center.X, room.Top);

    private static Markup Curved(Edge edge)
    {
        var head = edge.EdgeGeometry.TargetArrowhead is { } target ? Arrow(edge.Curve.End, target.TipPosition)
            : edge.EdgeGeometry.SourceArrowhead is { } source ? Arrow(edge.Curve.Start, source.TipPosition)
            : Markup.Empty;
        return $"{Line($"M{At(edge.Curve.Start)}{Path(edge.Curve)}")}{head}";
    }

    // The palest shades would vanish as lines, so every link has a grey core.
    private static Markup Link(DrawingEdge stroke, Edge edge)
    {
        var (from, to, share) = (edge.Source.Center, edge.Target.Center, stroke.Highlight.Importance ?? 0);
        Markup path = $"M{At(from)}L{At(to)}";
        Markup shade = $"""<path class="shade" d="{path}" stroke="{ImportanceShading.Colour(share)}" stroke-width="{4 + 3 * share}"/>""";
        var step = (to - from).Length > 20 ? (to - from).Normalize() : default(Position?);
        var head = stroke.HasArrow && step is { } unit ? Arrow(to - 11 * unit, to - 4 * unit) : Markup.Empty;
        return $"""<g class="mesh">{Title(stroke.Highlight)}{Markup.When(share > 0.02, shade)}{Line(path)}{head}</g>""";
    }

    private static Markup Label(MeshLabel label) =>
        $"""<g class="label {label.CssClass}">{Text([label.Text], label.Box.Center.X, label.Box.Center.Y)}</g>""";

    private static Markup Path(ICurve curve) => curve switch
    {
        Curve joined => Markup.Concat(joined.Segments, Path),
        CubicBezierSegment bezier => Markup.From($"C{At(bezier.B(1))} {At(bezier.B(2))} {At(bezier.B(3))}"),
        LineSegment => Markup.From($"L{At(curve.End)}"),
        _ => Markup.Concat(Enumerable.Range(1, 16), step => $"L{At(curve[double.Lerp(curve.ParStart, curve.ParEnd, step / 16.0)])}"),
    };

    private static Markup Arrow(Position foot, Position tip)
    {
        var half = 0.42 * (tip - foot).Rotate(Math.PI / 2);
        return $"""<path class="arrow" d="M{At(tip)}L{At(foot + half)}L{At(foot - half)}Z"/>""";
    }

    private static Markup Text(string[] lines, double x, double y) =>
        Markup.Concat(lines.Index(), line => $"""<text x="{x}" y="{y + DrawingNode.LineHeight * line.Index}">{line.Item}</text>""");

    private static Markup Title(Highlight tint) => Markup.When(tint.Tooltip.Length > 0, $"<title>{tint.Tooltip}</title>");

    private static Markup At(Position point) => $"{point.X},{point.Y}";
}
