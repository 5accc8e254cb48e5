using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A flow network. In a small one each capacity is a block on its link; in a large one the links themselves are shaded.</summary>
internal sealed class NetworkDiagramBuilder
{
    private const int MostBlocks = 32, MostLinks = 2000, MostNamed = 6;

    /// <summary>A link with less than this share of the largest importance is not named.</summary>
    private const double Slight = 0.05;

    private readonly FlowNetwork network;
    private readonly List<(Link Link, StructureTree Capacity)> links;
    private readonly ILookup<string, string> neighbours;

    private NetworkDiagramBuilder(Gate flow, GateTreeConverter branches)
    {
        network = flow.Graph!.Network!;
        links = [.. network.Links.Zip(flow.Operands, (link, capacity) => (link, branches.GetTree(capacity)))];
        neighbours = network.Links.SelectMany(link => new[] { (link.From, link.To), (link.To, link.From) })
            .ToLookup(pair => pair.Item1, pair => pair.Item2);
    }

    public static GraphDrawing Build(Gate flow, GateTreeConverter branches)
    {
        var sketch = new NetworkDiagramBuilder(flow, branches);
        var ends = $"Flow goes from {ReportText.List(sketch.network.Sources, 3)} to {ReportText.List(sketch.network.Sinks, 3)}.";
        return sketch.links.Count <= MostBlocks ? sketch.WithBlocks(ends) : sketch.AsMesh(ends);
    }

    private static DrawingNode Block(StructureTree capacity) =>
        (capacity.Inputs.Length == 0 ? capacity : capacity with { Label = Written(capacity), Detail = "" }).ToNode();

    private static string Written(StructureTree capacity) =>
        $"{capacity.Label}({string.Join(", ", capacity.Inputs.Take(4).Select(input => input.Inputs.Length == 0 ? input.Label : "…"))}"
        + (capacity.Inputs.Length > 4 ? ", …)" : ")");

    private bool IsTerminal(string node) => network.Sources.Contains(node) || network.Sinks.Contains(node);

    private GraphDrawing WithBlocks(string ends)
    {
        var limits = links.Where(entry => entry.Link.Kind == LinkKind.Node).ToLookup(entry => entry.Link.From, entry => entry.Capacity);
        DrawingNode Node(string name) => limits[name].MaxBy(limit => limit.Highlight.Importance) is { } limit
            ? new DrawingNode(NodeShape.Junction, name, [.. limits[name].Select(one => $"limit: {Block(one).Label}"), limit.Detail])
            {
                Highlight = limit.Highlight,
            }
            : new DrawingNode(IsTerminal(name) ? NodeShape.Terminal : NodeShape.Junction, name);

        var nodes = neighbours.ToDictionary(node => node.Key, node => Node(node.Key));
        var (spots, strokes, distances) = (nodes.Values.ToList(), new List<DrawingEdge>(), BreadthFirstSearch.Distances(network.Sources, neighbours));
        foreach (var (link, capacity) in links.Where(entry => entry.Link.Kind != LinkKind.Node))
        {
            var (block, isOneWay) = (Block(capacity), link.Kind == LinkKind.OneWay);
            var isTurned = !isOneWay && distances.GetValueOrDefault(link.From) > distances.GetValueOrDefault(link.To);
            spots.Add(block);
            strokes.Add(new DrawingEdge(nodes[isTurned ? link.To : link.From], block));
            strokes.Add(new DrawingEdge(block, nodes[isTurned ? link.From : link.To]) { HasArrow = isOneWay });
        }

        var twoWay = links.Exists(entry => entry.Link.Kind == LinkKind.TwoWay) ? " A link with no arrow carries flow either way." : "";
        return new GraphDrawing(DrawingStyle.Layered, spots, strokes, $"{ends} Each box sets the capacity of its link.{twoWay}");
    }

    private GraphDrawing AsMesh(string ends)
    {
        var ranked = links.OrderByDescending(entry => entry.Capacity.Highlight.Importance).ToList();
        var distances = BreadthFirstSearch.Distances([ranked[0].Link.From], neighbours);
        int Distance(string node) => distances.GetValueOrDefault(node, int.MaxValue);

        var shown = ranked.OrderBy(entry => Math.Max(Distance(entry.Link.From), Distance(entry.Link.To))).Take(MostLinks).ToList();
        var named = ranked.Where(entry => entry.Capacity.Highlight.Importance > Slight).Take(MostNamed).Select(entry => entry.Link).ToHashSet();
        var limits = shown.Where(entry => entry.Link.Kind == LinkKind.Node)
            .ToLookup(entry => entry.Link.From, entry => entry.Capacity.Highlight);
        var nodes = shown.SelectMany(entry => new[] { entry.Link.From, entry.Link.To }).Distinct().ToDictionary(
            name => name,
            name => new DrawingNode(NodeShape.Dot, name)
            {
                CssClass = IsTerminal(name) ? DrawingNode.TerminalClass : "node",
                Highlight = limits[name].MaxBy(tint => tint.Importance) ?? new(null, name),
            });
        DrawingEdge[] strokes =
        [
            .. from entry in shown
               where entry.Link.From != entry.Link.To
               orderby entry.Capacity.Highlight.Importance
               select new DrawingEdge(nodes[entry.Link.From], nodes[entry.Link.To])
               {
                   Highlight = entry.Capacity.Highlight,
                   HasArrow = entry.Link.Kind == LinkKind.OneWay,
                   Label = named.Contains(entry.Link) ? Block(entry.Capacity).Label : null,
               },
        ];
        var extent = shown.Count < links.Count
            ? $"The drawing has the {HtmlElements.DescribeSubset(shown.Count, links.Count, "link")} that lie nearest to the most important one."
            : $"The network has {NumberFormat.Count(links.Count, "link")}.";
        var caption = $"{ends} {extent} The most important are named; hovering names the others.";
        var sourceFirst = nodes.OrderBy(node => node.Key != network.Sources[0]).Select(node => node.Value);
        return new GraphDrawing(DrawingStyle.Mesh, [.. sourceFirst], strokes, caption);
    }
}
