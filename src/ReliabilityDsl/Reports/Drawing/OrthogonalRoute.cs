using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Layout;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>
/// An edge of a block diagram or a tree, as three segments at right angles. The middle segment is at the fork, at the
/// junction, or halfway between two boxes.
/// </summary>
internal sealed record OrthogonalRoute(Edge Edge, Point[] Points)
{
    /// <summary>A route must stay this many pixels away from other nodes and routes.</summary>
    private const double Clearance = 2;

    private Rectangle[] Segments => [.. Points.Zip(Points[1..], (from, to) => new Rectangle(from, to))];

    /// <summary>Returns a route for each edge, or null if a route would touch an unrelated node or route.</summary>
    public static OrthogonalRoute[]? TryRouteAll(GraphDrawing drawing, DrawingLayout layout)
    {
        OrthogonalRoute Route(DrawingEdge edge, Edge placed)
        {
            var from = placed.Source.Center;
            var to = placed.Target.Center;
            var bend = FindBend(drawing.Style, edge, placed);
            return layout.IsHorizontal
                ? new(placed, [from, new(bend.X, from.Y), new(bend.X, to.Y), to])
                : new(placed, [from, new(from.X, bend.Y), new(to.X, bend.Y), to]);
        }

        OrthogonalRoute[] routes = [.. drawing.Edges.Zip(layout.Edges, Route)];
        bool IsClear(OrthogonalRoute route) =>
            layout.Nodes.Values.All(node => route.EndsAt(node) || !route.Touches(node.BoundingBox))
            && routes.All(other => route.SharesEndWith(other) || !other.Segments.Any(route.Touches));

        return Array.TrueForAll(routes, IsClear) ? routes : null;
    }

    private static Point FindBend(DrawingStyle style, DrawingEdge edge, Edge placed)
    {
        var halfway = (placed.Source.BoundingBox.RightTop + placed.Target.BoundingBox.LeftBottom) / 2;
        return (style, edge.From.Shape, edge.To.Shape) switch
        {
            (DrawingStyle.Tree, _, _) => halfway,
            (_, NodeShape.Dot, _) => placed.Source.Center,
            (_, _, NodeShape.Dot or NodeShape.Junction) => placed.Target.Center,
            _ => halfway,
        };
    }

    private bool EndsAt(Node node) => Edge.Source == node || Edge.Target == node;

    private bool SharesEndWith(OrthogonalRoute other) => EndsAt(other.Edge.Source) || EndsAt(other.Edge.Target);

    private bool Touches(Rectangle box)
    {
        box.Pad(Clearance);
        return Array.Exists(Segments, box.Intersects);
    }
}
