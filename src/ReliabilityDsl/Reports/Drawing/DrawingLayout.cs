using Microsoft.Msagl.Core;
using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Core.Routing;
using Microsoft.Msagl.Layout.Layered;
using Microsoft.Msagl.Layout.MDS;
using Position = Microsoft.Msagl.Core.Geometry.Point;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A sketch with the coordinates that MSAGL gives it, in pixels.</summary>
internal sealed class DrawingLayout
{
    /// <summary>The width of the page. A drawing much wider is tried the other way.</summary>
    public const double PageWidth = 920;

    private const double MeshHeight = 560, LongestMeshLink = 110, ArrowLength = 8;

    private readonly GeometryGraph graph = new();

    private DrawingLayout(GraphDrawing sketch, bool isAcross = false)
    {
        IsHorizontal = isAcross;
        var (widest, tallest) = (sketch.Nodes.Max(spot => spot.Width), sketch.Nodes.Max(spot => spot.Height));
        Nodes = sketch.Nodes.ToDictionary(spot => spot, spot => new Node(
            sketch.Style != DrawingStyle.Tree ? Outline(spot, spot.Width, spot.Height)
            : isAcross ? Outline(spot, widest + FaultTreeSymbol.Length, Math.Max(spot.Height, FaultTreeSymbol.Breadth))
            : Outline(spot, spot.Width, tallest + FaultTreeSymbol.Length)));
        Edges = [.. sketch.Edges.Select(Join)];
        foreach (var node in Nodes.Values)
        {
            graph.Nodes.Add(node);
        }

        Array.ForEach(Edges, graph.Edges.Add);
    }

    public Dictionary<DrawingNode, Node> Nodes { get; }

    /// <summary>One for each stroke. Those of a mesh have no curves.</summary>
    public Edge[] Edges { get; }

    public Rectangle Bounds =>
        new([.. Nodes.Values.Select(node => node.BoundingBox), .. Edges.Select(edge => edge.Curve?.BoundingBox).OfType<Rectangle>()]);

    /// <summary>Whether its layers run from left to right, and not from top to bottom.</summary>
    public bool IsHorizontal { get; }

    public static DrawingLayout Compute(GraphDrawing sketch, CancellationToken cancellation)
    {
        var stop = new CancelToken();
        using var link = cancellation.Register(() => stop.Canceled = true);
        if (sketch.Style == DrawingStyle.Mesh)
        {
            return new DrawingLayout(sketch).Spread(stop);
        }

        var isTree = sketch.Style == DrawingStyle.Tree;
        var usual = new DrawingLayout(sketch, isAcross: !isTree).InLayers(isTree, stop);
        if (usual.Bounds.Width <= 1.3 * PageWidth)
        {
            return usual;
        }

        var turned = new DrawingLayout(sketch, isAcross: isTree).InLayers(isTree, stop);
        return turned.Bounds.Width < usual.Bounds.Width ? turned : usual;
    }

    public static double CornerRadius(DrawingNode spot) =>
        spot.Shape is NodeShape.Box or NodeShape.Collapsed || spot.Symbol is not null ? 4 : Math.Min(spot.Height / 2, 13);

    private static ICurve Outline(DrawingNode spot, double width, double height) =>
        CurveFactory.CreateRectangleWithRoundedCorners(width, height, CornerRadius(spot) - 1, CornerRadius(spot) - 1, default);

    private Edge Join(DrawingEdge stroke)
    {
        var edge = stroke.IsBackward ? new Edge(Nodes[stroke.To], Nodes[stroke.From]) : new Edge(Nodes[stroke.From], Nodes[stroke.To]);
        var arrow = stroke.HasArrow ? new Arrowhead { Length = ArrowLength } : null;
        edge.EdgeGeometry.SourceArrowhead = stroke.IsBackward ? arrow : null;
        edge.EdgeGeometry.TargetArrowhead = stroke.IsBackward ? null : arrow;
        return edge;
    }

    private DrawingLayout InLayers(bool isTree, CancelToken stop)
    {
        var settings = new SugiyamaLayoutSettings
        {
            Transformation = IsHorizontal ? new PlaneTransformation(0, -1, 0, -1, 0, 0) : new PlaneTransformation(-1, 0, 0, 0, -1, 0),
            LayerSeparation = 24,
            NodeSeparation = isTree ? 8 : 16,
            MinNodeHeight = 4,
            MinNodeWidth = 4,
        };
        settings.EdgeRoutingSettings.EdgeRoutingMode = EdgeRoutingMode.SugiyamaSplines;
        new LayeredLayout(graph, settings).Run(stop);
        return this;
    }

    // Scaling by distances fixes the shape but not its size or bearing, so it is turned to fill the page, with its first spot on the left.
    private DrawingLayout Spread(CancelToken stop)
    {
        var settings = new MdsLayoutSettings { RemoveOverlaps = false, RunInParallel = false, IterationsWithMajorization = 20 };
        new MdsGraphLayout(settings, graph).Run(stop);
        var centres = Nodes.Values.Select(node => node.Center).ToList();
        Rectangle Turned(double angle) => new(centres.Select(centre => centre.Rotate(angle)));
        double Fit(Rectangle box) => Math.Min((PageWidth - 100) / Math.Max(box.Width, 1e-9), MeshHeight / Math.Max(box.Height, 1e-9));

        var angle = Enumerable.Range(0, 180).Select(degrees => double.DegreesToRadians(degrees)).MaxBy(turn => Fit(Turned(turn)));
        var usual = Edges.Select(edge => (edge.Source.Center - edge.Target.Center).Length).DefaultIfEmpty(1).Average();
        var scale = Math.Min(Fit(Turned(angle)), LongestMeshLink / Math.Max(usual, 1e-9));
        var middle = Turned(angle).Center;
        var mirror = centres[0].Rotate(angle).X > middle.X ? -1 : 1;
        foreach (var node in Nodes.Values)
        {
            var place = (node.Center.Rotate(angle) - middle) * scale;
            node.Center = new Position(mirror * place.X, place.Y);
        }

        Array.ForEach(Edges, edge => edge.Curve = null);
        return this;
    }
}
