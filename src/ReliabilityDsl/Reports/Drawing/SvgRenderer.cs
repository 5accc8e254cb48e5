using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>
/// Renders a drawing as SVG. Fonts and colours come from report.css, except the colours for importance. Lengths are in
/// pixels, and the constants were chosen by eye.
/// </summary>
internal static class SvgRenderer
{
    /// <summary>From this relative importance on, a box is so dark that its text is white.</summary>
    private const double DarkImportance = 0.68;

    /// <summary>An edge of a mesh is coloured only above this relative importance.</summary>
    private const double MinColouredImportance = 0.02;

    /// <summary>A narrow screen shrinks a drawing down to this scale, and then scrolls it.</summary>
    private const double MinScale = 0.65;

    /// <summary>Two drawings of up to this width fit side by side.</summary>
    private const double MaxColumnWidth = 540;

    private const double Margin = 4;

    /// <summary>A symbol lies this far beyond the centre of its room, which leaves a line to the box.</summary>
    private const double SymbolOffset = 2;

    // The arrowhead of a mesh edge lies between these distances from the target. A short edge has none.
    private const double MeshArrowBaseDistance = 11;
    private const double MeshArrowTipDistance = 4;
    private const double MinMeshEdgeWithArrow = 20;

    /// <summary>Half of the width of an arrowhead, relative to its length.</summary>
    private const double ArrowHalfWidth = 0.42;

    /// <summary>A curve that SVG has no command for is drawn as this many straight segments.</summary>
    private const int PolylineSegments = 16;

    /// <summary>Computes the layout and renders the drawing.</summary>
    public static Markup Render(GraphDrawing drawing, CancellationToken cancellation)
    {
        var layout = DrawingLayout.Compute(drawing, cancellation);
        var labels = drawing.Style == DrawingStyle.Mesh ? new MeshLabelPlacer(drawing, layout).PlaceAll() : [];
        var bounds = new Rectangle([layout.Bounds, .. labels.Select(label => label.Box)]);
        bounds.Pad(Margin);
        var nodes = Markup.Concat(layout.Nodes, node => drawing.Style == DrawingStyle.Tree
            ? RenderEvent(node.Key, node.Value.BoundingBox, layout.IsHorizontal)
            : RenderNode(node.Key, node.Value.BoundingBox));
        var cssClass = bounds.Width > MaxColumnWidth ? "graph wide" : "graph";
        return $"""
            <div class="scroll"><svg class="{cssClass}" role="img" aria-label="Drawing"
             width="{bounds.Width}" style="min-width:{Math.Min(MinScale * bounds.Width, DrawingLayout.PageWidth)}px"
             viewBox="{bounds.Left} {bounds.Bottom} {bounds.Width} {bounds.Height}">
            {RenderEdges(drawing, layout)}{nodes}
            {Markup.Concat(labels, RenderLabel)}</svg></div>
            """;
    }

    private static Markup RenderEdges(GraphDrawing drawing, DrawingLayout layout) => drawing.Style switch
    {
        DrawingStyle.Mesh => Markup.From($"{drawing.Edges.Zip(layout.Edges, RenderMeshEdge)}"),
        DrawingStyle.Blocks or DrawingStyle.Tree when OrthogonalRoute.TryRouteAll(drawing, layout) is { } routes =>
            Markup.Concat(routes, route => RenderLine($"M{Markup.Concat(route.Points, point => $"{Xy(point)} ")}")),
        DrawingStyle.Tree => Markup.Concat(layout.Edges, edge => RenderStraightTreeEdge(edge, layout.IsHorizontal)),
        _ => Markup.Concat(layout.Edges, RenderCurvedEdge),
    };

    private static Markup RenderNode(DrawingNode node, Rectangle box)
    {
        var importance = node.Highlight.Importance;
        var shape = node.Shape.ToString().ToLowerInvariant();
        var cssClass = $"{shape} {node.CssClass}{(importance >= DarkImportance ? " dark" : "")}";
        var fill = importance is { } value
            ? Markup.From($" style=\"fill:{ImportanceShading.Colour(value)}\"")
            : Markup.Empty;
        var labelY = box.Center.Y - DrawingNode.LineHeight * node.Details.Length / 2;
        Markup label = $"""<text class="name" x="{box.Center.X}" y="{labelY}">{node.Label}</text>""";
        return $"""
            <g class="{cssClass}">{RenderTooltip(node.Highlight)}<rect x="{box.Left}" y="{box.Bottom}"
             width="{box.Width}" height="{box.Height}" rx="{DrawingLayout.CornerRadius(node)}"{fill}/>
            {Markup.When(node.Shape != NodeShape.Dot, label)}
            {RenderText(node.Details, box.Center.X, labelY + DrawingNode.LineHeight)}</g>
            """;
    }

    // The box takes the first part of the bounds, and the symbol takes the rest.
    private static Markup RenderEvent(DrawingNode node, Rectangle bounds, bool isHorizontal)
    {
        var symbol = node.Symbol!;
        var forward = isHorizontal ? new Point(1, 0) : new Point(0, 1);
        var box = new Rectangle(bounds.LeftBottom, bounds.RightTop - FaultTreeSymbol.Length * forward);
        var centre = ExitPoint(bounds, isHorizontal) - (FaultTreeSymbol.Length / 2 - SymbolOffset) * forward;
        var rotation = isHorizontal && symbol.IsGate ? " rotate(-90)" : "";
        var text = RenderText([symbol.Text], centre.X, centre.Y + SymbolOffset * forward.Y);
        return $"""
            {RenderLine($"M{Xy(box.Center)}L{Xy(centre)}")}{RenderNode(node, box)}
            <g class="symbol"><path transform="translate({Xy(centre)}){rotation}" d="{symbol.Outline}"/>
            {Markup.When(symbol.Text.Length > 0, text)}</g>
            """;
    }

    // This is used if orthogonal routes would cross. The line goes to the near side of the input.
    private static Markup RenderStraightTreeEdge(Edge edge, bool isHorizontal)
    {
        var exit = ExitPoint(edge.Source.BoundingBox, isHorizontal);
        var target = edge.Target.BoundingBox;
        var entry = 2 * target.Center - ExitPoint(target, isHorizontal);
        return RenderLine($"M{Xy(edge.Source.Center)}L{Xy(exit)}L{Xy(entry)}");
    }

    /// <summary>Returns the middle of the side that faces the next layer.</summary>
    private static Point ExitPoint(Rectangle bounds, bool isHorizontal) =>
        isHorizontal ? new(bounds.Right, bounds.Center.Y) : new(bounds.Center.X, bounds.Top);

    private static Markup RenderCurvedEdge(Edge edge)
    {
        var arrowhead = edge.EdgeGeometry switch
        {
            { TargetArrowhead: { } target } => RenderArrowhead(edge.Curve.End, target.TipPosition),
            { SourceArrowhead: { } source } => RenderArrowhead(edge.Curve.Start, source.TipPosition),
            _ => Markup.Empty,
        };
        return $"{RenderLine($"M{Xy(edge.Curve.Start)}{PathCommands(edge.Curve)}")}{arrowhead}";
    }

    // A thin line in the palest colour would be invisible, so every edge has a grey line on top of its colour.
    private static Markup RenderMeshEdge(DrawingEdge edge, Edge placed)
    {
        var from = placed.Source.Center;
        var to = placed.Target.Center;
        var importance = edge.Highlight.Importance ?? 0;
        Markup path = $"M{Xy(from)}L{Xy(to)}";
        var colour = ImportanceShading.Colour(importance);
        var shade = Markup.When(
            importance > MinColouredImportance,
            $"""<path class="shade" d="{path}" stroke="{colour}" stroke-width="{4 + 3 * importance}"/>""");
        var arrowhead = Markup.Empty;
        if (edge.HasArrow && (to - from).Length > MinMeshEdgeWithArrow)
        {
            var direction = (to - from).Normalize();
            arrowhead = RenderArrowhead(to - MeshArrowBaseDistance * direction, to - MeshArrowTipDistance * direction);
        }

        return $"""<g class="mesh">{RenderTooltip(edge.Highlight)}{shade}{RenderLine(path)}{arrowhead}</g>""";
    }

    private static Markup RenderLabel(MeshLabel label) =>
        $"""<g class="label {label.CssClass}">{RenderText([label.Text], label.Box.Center.X, label.Box.Center.Y)}</g>""";

    private static Markup PathCommands(ICurve curve) => curve switch
    {
        Curve composite => Markup.Concat(composite.Segments, PathCommands),
        CubicBezierSegment bezier => Markup.From($"C{Xy(bezier.B(1))} {Xy(bezier.B(2))} {Xy(bezier.B(3))}"),
        LineSegment => Markup.From($"L{Xy(curve.End)}"),
        _ => Markup.Concat(
            Enumerable.Range(1, PolylineSegments),
            step => $"L{Xy(curve[double.Lerp(curve.ParStart, curve.ParEnd, (double)step / PolylineSegments)])}"),
    };

    private static Markup RenderLine(Markup path) => $"""<path class="edge" d="{path}"/>""";

    private static Markup RenderArrowhead(Point basePoint, Point tip)
    {
        var halfBase = ArrowHalfWidth * (tip - basePoint).Rotate(Math.PI / 2);
        return $"""<path class="arrow" d="M{Xy(tip)}L{Xy(basePoint + halfBase)}L{Xy(basePoint - halfBase)}Z"/>""";
    }

    private static Markup RenderText(string[] lines, double x, double y) => Markup.Concat(
        lines.Index(), line => $"""<text x="{x}" y="{y + DrawingNode.LineHeight * line.Index}">{line.Item}</text>""");

    private static Markup RenderTooltip(Highlight highlight) =>
        Markup.When(highlight.Tooltip.Length > 0, $"<title>{highlight.Tooltip}</title>");

    /// <summary>Formats a point as the SVG coordinate pair "x,y".</summary>
    private static Markup Xy(Point point) => $"{point.X},{point.Y}";
}
