using Microsoft.Msagl.Core;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Core.Routing;
using Microsoft.Msagl.Layout.Layered;
using Microsoft.Msagl.Layout.MDS;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>
/// The coordinates of a drawing, computed by MSAGL. A mesh is laid out by multidimensional scaling (MDS), and all other
/// styles in layers by Sugiyama's method. Lengths are in pixels, and the constants were chosen by eye.
/// </summary>
internal sealed class DrawingLayout
{
    /// <summary>The width of the content of the page, as in report.css.</summary>
    public const double PageWidth = 920;

    /// <summary>A drawing that is wider than this is also tried in the other orientation.</summary>
    private const double MaxPreferredWidth = 1.3 * PageWidth;

    private const double MeshWidth = PageWidth - 100;
    private const double MeshHeight = 560;
    private const double MaxMeanMeshEdgeLength = 110;
    private const double ArrowLength = 8;
    private const double BoxCornerRadius = 4;
    private const double MaxCornerRadius = 13;

    /// <summary>Prevents a division by zero when all nodes are on one line or at one point.</summary>
    private const double MinLength = 1e-9;

    private readonly GeometryGraph graph = new();

    private DrawingLayout(GraphDrawing drawing, bool isHorizontal = false)
    {
        IsHorizontal = isHorizontal;

        // In a tree, all nodes have the same size in the direction of the layers, so that their symbols line up.
        var maxWidth = drawing.Nodes.Max(node => node.Width);
        var maxHeight = drawing.Nodes.Max(node => node.Height);
        ICurve Outline(DrawingNode node) => (drawing.Style, isHorizontal) switch
        {
            (DrawingStyle.Tree, true) =>
                CreateOutline(node, maxWidth + FaultTreeSymbol.Length, Math.Max(node.Height, FaultTreeSymbol.Breadth)),
            (DrawingStyle.Tree, false) => CreateOutline(node, node.Width, maxHeight + FaultTreeSymbol.Length),
            _ => CreateOutline(node, node.Width, node.Height),
        };

        Nodes = drawing.Nodes.ToDictionary(node => node, node => new Node(Outline(node)));
        Edges = [.. drawing.Edges.Select(CreateEdge)];
        foreach (var node in Nodes.Values)
        {
            graph.Nodes.Add(node);
        }

        Array.ForEach(Edges, graph.Edges.Add);
    }

    public Dictionary<DrawingNode, Node> Nodes { get; }

    /// <summary>The edges, in the same order as in the drawing. The edges of a mesh have no curves.</summary>
    public Edge[] Edges { get; }

    public Rectangle Bounds => new(
    [
        .. Nodes.Values.Select(node => node.BoundingBox),
        .. Edges.Select(edge => edge.Curve?.BoundingBox).OfType<Rectangle>(),
    ]);

    /// <summary>Whether the layers run from left to right. Otherwise they run from top to bottom.</summary>
    public bool IsHorizontal { get; }

    public static DrawingLayout Compute(GraphDrawing drawing, CancellationToken cancellation)
    {
        var token = new CancelToken();
        using var registration = cancellation.Register(() => token.Canceled = true);
        if (drawing.Style == DrawingStyle.Mesh)
        {
            return new DrawingLayout(drawing).RunMds(token);
        }

        var isTree = drawing.Style == DrawingStyle.Tree;
        var preferred = new DrawingLayout(drawing, isHorizontal: !isTree).RunSugiyama(isTree, token);
        if (preferred.Bounds.Width <= MaxPreferredWidth)
        {
            return preferred;
        }

        var rotated = new DrawingLayout(drawing, isHorizontal: isTree).RunSugiyama(isTree, token);
        return rotated.Bounds.Width < preferred.Bounds.Width ? rotated : preferred;
    }

    public static double CornerRadius(DrawingNode node) =>
        node.Shape is NodeShape.Box or NodeShape.Collapsed || node.Symbol is not null
            ? BoxCornerRadius
            : Math.Min(node.Height / 2, MaxCornerRadius);

    private static ICurve CreateOutline(DrawingNode node, double width, double height)
    {
        var radius = CornerRadius(node) - 1;
        return CurveFactory.CreateRectangleWithRoundedCorners(width, height, radius, radius, default);
    }

    private static double ScaleToFit(Rectangle box) =>
        Math.Min(MeshWidth / Math.Max(box.Width, MinLength), MeshHeight / Math.Max(box.Height, MinLength));

    private Edge CreateEdge(DrawingEdge edge)
    {
        var arrow = edge.HasArrow ? new Arrowhead { Length = ArrowLength } : null;
        return edge.IsBackward
            ? new Edge(Nodes[edge.To], Nodes[edge.From]) { EdgeGeometry = { SourceArrowhead = arrow } }
            : new Edge(Nodes[edge.From], Nodes[edge.To]) { EdgeGeometry = { TargetArrowhead = arrow } };
    }

    private DrawingLayout RunSugiyama(bool isTree, CancelToken token)
    {
        var settings = new SugiyamaLayoutSettings
        {
            // The y axis points up in MSAGL and down in SVG.
            Transformation = IsHorizontal
                ? new PlaneTransformation(0, -1, 0, -1, 0, 0)
                : new PlaneTransformation(-1, 0, 0, 0, -1, 0),
            LayerSeparation = 24,
            NodeSeparation = isTree ? 8 : 16,
            MinNodeHeight = 4,
            MinNodeWidth = 4,
        };
        settings.EdgeRoutingSettings.EdgeRoutingMode = EdgeRoutingMode.SugiyamaSplines;
        new LayeredLayout(graph, settings).Run(token);
        return this;
    }

    private DrawingLayout RunMds(CancelToken token)
    {
        var settings = new MdsLayoutSettings
        {
            RemoveOverlaps = false,
            RunInParallel = false,
            IterationsWithMajorization = 20,
        };
        new MdsGraphLayout(settings, graph).Run(token);
        FitMeshToPage();
        Array.ForEach(Edges, edge => edge.Curve = null);
        return this;
    }

    // MDS fixes the shape but not its size or rotation. Choose the rotation that fills the page best, and mirror the
    // mesh so that its first node is on the left.
    private void FitMeshToPage()
    {
        var centres = Nodes.Values.Select(node => node.Center).ToList();
        Rectangle RotatedBounds(double rotation) => new(centres.Select(centre => centre.Rotate(rotation)));

        var angle = Enumerable.Range(0, 180)
            .Select(degrees => double.DegreesToRadians(degrees))
            .MaxBy(rotation => ScaleToFit(RotatedBounds(rotation)));
        var bounds = RotatedBounds(angle);
        var meanEdgeLength =
            Edges.Select(edge => (edge.Source.Center - edge.Target.Center).Length).DefaultIfEmpty(1).Average();
        var scale = Math.Min(ScaleToFit(bounds), MaxMeanMeshEdgeLength / Math.Max(meanEdgeLength, MinLength));
        var mirror = centres[0].Rotate(angle).X > bounds.Center.X ? -1 : 1;
        foreach (var node in Nodes.Values)
        {
            var position = (node.Center.Rotate(angle) - bounds.Center) * scale;
            node.Center = new Point(mirror * position.X, position.Y);
        }
    }
}
