using Microsoft.Msagl.Core.Geometry;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>The name of a node or an edge of a mesh, with the rectangle that it covers.</summary>
internal sealed record MeshLabel(string Text, string CssClass, Rectangle Box);

/// <summary>
/// Places the labels of a mesh, whose layout leaves no room for them. The method is greedy: each label takes the first
/// side on which it overlaps no earlier label, and is left out if there is no such side.
/// </summary>
internal sealed class MeshLabelPlacer(GraphDrawing drawing, DrawingLayout layout)
{
    private const int MaxLabelledNodes = 60;

    // These lengths are in pixels.
    private const double DistanceFromAnchor = 8;
    private const double HalfHeight = 6;
    private const double MinEdgeLength = 0.01;

    /// <summary>Half of the width of a label, relative to the width of its text. Bold text is a tenth wider.</summary>
    private const double HalfWidthFactor = 0.55;

    private static readonly Point[] CompassDirections =
        [.. Enumerable.Range(0, 8).Select(step => new Point(1, 0).Rotate(step * Math.PI / 4))];

    private readonly List<MeshLabel> labels = [];

    /// <summary>Labels the terminals, then the edges by falling importance, then the other nodes if few.</summary>
    public List<MeshLabel> PlaceAll()
    {
        var nodes = drawing.Nodes.ToLookup(node => node.CssClass == DrawingNode.TerminalClass);
        PlaceNodeLabels(nodes[true]);
        PlaceEdgeLabels();
        if (drawing.Nodes.Count <= MaxLabelledNodes)
        {
            PlaceNodeLabels(nodes[false]);
        }

        return labels;
    }

    private static Point Direction(Point from, Point to) =>
        (to - from).Length > MinEdgeLength ? (to - from).Normalize() : new(1, 0);

    private void PlaceNodeLabels(IEnumerable<DrawingNode> nodes)
    {
        foreach (var node in nodes.Take(MaxLabelledNodes))
        {
            var placed = layout.Nodes[node];
            var edgeDirections = placed.Edges
                .Select(edge => Direction(placed.Center, (edge.Source == placed ? edge.Target : edge.Source).Center));

            // The best side has the largest angle to the nearest edge, and so the smallest cosine.
            var sides = CompassDirections.OrderBy(side => edgeDirections.Select(edge => edge * side).Append(-1).Max());
            Place(node.Label, node.CssClass, placed.Center, sides);
        }
    }

    private void PlaceEdgeLabels()
    {
        var centre = layout.Bounds.Center;
        var labelled = drawing.Edges.Zip(layout.Edges).Where(pair => pair.First.Label is not null);
        foreach (var (edge, placed) in labelled.Reverse())
        {
            var from = placed.Source.Center;
            var to = placed.Target.Center;
            var normal = Direction(from, to).Rotate90Cw();
            var outward = normal * (from - centre) > 0 ? normal : -normal;
            Place(edge.Label!, "", (from + to) / 2, [outward, -outward]);
        }
    }

    private void Place(string text, string cssClass, Point anchor, IEnumerable<Point> sides)
    {
        var half = new Point(HalfWidthFactor * DrawingNode.EstimateTextWidth(text), HalfHeight);
        foreach (var side in sides)
        {
            var offset = new Point(Math.Round(side.X) * half.X, Math.Round(side.Y) * half.Y);
            var centre = anchor + DistanceFromAnchor * side + offset;
            var box = new Rectangle(centre - half, centre + half);
            if (!labels.Exists(label => label.Box.Intersects(box)))
            {
                labels.Add(new MeshLabel(text, cssClass, box));
                return;
            }
        }
    }
}
