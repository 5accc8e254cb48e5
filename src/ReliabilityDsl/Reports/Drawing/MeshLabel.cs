using Microsoft.Msagl.Core.Geometry;
using Position = Microsoft.Msagl.Core.Geometry.Point;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A name beside a node or link of a mesh, whose layout leaves no room for names.</summary>
internal sealed record MeshLabel(string Text, string CssClass, Rectangle Box)
{
    private const int MostNamedNodes = 60;
    private const double Gap = 8, HalfHeight = 6;

    private static readonly Position[] Compass = [.. Enumerable.Range(0, 8).Select(turn => new Position(1, 0).Rotate(turn * Math.PI / 4))];

    /// <summary>The ends, the links from the most important down, and the nodes if they are few, each on a side that is free.</summary>
    public static List<MeshLabel> PlaceAll(GraphDrawing sketch, DrawingLayout placement)
    {
        var (labels, middle) = (new List<MeshLabel>(), placement.Bounds.Center);
        void Place(string text, string style, Position anchor, IEnumerable<Position> sides)
        {
            var half = new Position(0.55 * DrawingNode.EstimateTextWidth(text), HalfHeight);
            var boxes = from side in sides
                        let centre = anchor + Gap * side + new Position(Math.Round(side.X) * half.X, Math.Round(side.Y) * half.Y)
                        select new Rectangle(centre - half, centre + half);
            var free = boxes.Where(box => !labels.Exists(label => label.Box.Intersects(box))).Take(1).ToList();
            labels.AddRange(free.Select(box => new MeshLabel(text, style, box)));
        }

        void Name(IEnumerable<DrawingNode> spots)
        {
            foreach (var spot in spots.Take(MostNamedNodes))
            {
                var node = placement.Nodes[spot];
                var links = node.Edges.Select(edge => Toward(node.Center, (edge.Source == node ? edge.Target : edge.Source).Center));
                Place(spot.Label, spot.CssClass, node.Center, Compass.OrderBy(side => links.Select(link => link * side).Append(-1).Max()));
            }
        }

        Name(sketch.Nodes.Where(spot => spot.CssClass == DrawingNode.TerminalClass));
        foreach (var (stroke, edge) in sketch.Edges.Zip(placement.Edges).Where(link => link.First.Label is not null).Reverse())
        {
            var (from, to) = (edge.Source.Center, edge.Target.Center);
            var side = Toward(from, to).Rotate90Cw();
            Place(stroke.Label!, "", (from + to) / 2, side * (from - middle) > 0 ? [side, -side] : [-side, side]);
        }

        Name(sketch.Nodes.Count <= MostNamedNodes ? sketch.Nodes.Where(spot => spot.CssClass != DrawingNode.TerminalClass) : []);
        return labels;
    }

    private static Position Toward(Position from, Position to) => (to - from).Length > 0.01 ? (to - from).Normalize() : new(1, 0);
}
