using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Layout;
using Position = Microsoft.Msagl.Core.Geometry.Point;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A line of a block diagram or a tree, which steps aside once: at its fork, at its joint, or halfway between two boxes.</summary>
internal sealed record OrthogonalRoute(Edge Edge, Position[] Points)
{
    private Rectangle[] Legs => [.. Points.Zip(Points[1..], (from, to) => new Rectangle(from, to))];

    /// <summary>One for each edge; null if any would touch a node or a line that it has nothing to do with.</summary>
    public static OrthogonalRoute[]? TryRouteAll(GraphDrawing sketch, DrawingLayout placement)
    {
        OrthogonalRoute Route(DrawingEdge stroke, Edge edge)
        {
            var (from, to) = (edge.Source.Center, edge.Target.Center);
            var gap = (edge.Source.BoundingBox.RightTop + edge.Target.BoundingBox.LeftBottom) / 2;
            var turn = sketch.Style == DrawingStyle.Tree ? gap
                : stroke.From.Shape == NodeShape.Dot ? from
                : stroke.To.Shape is NodeShape.Dot or NodeShape.Junction ? to : gap;
            return placement.IsHorizontal
                ? new(edge, [from, new(turn.X, from.Y), new(turn.X, to.Y), to])
                : new(edge, [from, new(from.X, turn.Y), new(to.X, turn.Y), to]);
        }

        OrthogonalRoute[] routes = [.. sketch.Edges.Zip(placement.Edges, Route)];
        bool IsClear(OrthogonalRoute route) =>
            placement.Nodes.Values.All(node => route.EndsAt(node) || !route.Touches(node.BoundingBox))
            && routes.All(other => route.EndsAt(other.Edge.Source) || route.EndsAt(other.Edge.Target) || !other.Legs.Any(route.Touches));

        return Array.TrueForAll(routes, IsClear) ? routes : null;
    }

    private bool EndsAt(Node node) => Edge.Source == node || Edge.Target == node;

    private bool Touches(Rectangle box)
    {
        box.Pad(2);
        return Array.Exists(Legs, box.Intersects);
    }
}
