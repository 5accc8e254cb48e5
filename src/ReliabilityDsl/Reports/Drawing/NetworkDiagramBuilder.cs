using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>
/// Builds the drawing of a network. In a small network each capacity is a box on its link. A large network is a mesh
/// in which the links themselves are coloured.
/// </summary>
internal sealed class NetworkDiagramBuilder
{
    private const int MaxLinksWithBoxes = 32;
    private const int MaxLinksInMesh = 2000;
    private const int MaxLabelledLinks = 6;
    private const int MaxNamedTerminals = 3;
    private const int MaxNamedOperands = 4;

    /// <summary>A link gets a label only if its importance is above this fraction of the largest.</summary>
    private const double MinLabelledImportance = 0.05;

    private readonly Terminals terminals;
    private readonly List<LinkWithCapacity> links;
    private readonly ILookup<string, string> neighbours;

    private NetworkDiagramBuilder(Gate gate, GateTreeConverter converter)
    {
        var network = (INetwork?)gate.Graph?.Network ?? gate.Connectivity!.Network!;
        terminals = network is FlowNetwork flow ? Terminals.Of(flow) : Terminals.Of((ConnectivityNetwork)network);
        var capacities = gate.Operands.Select(converter.GetTree);
        links = [.. network.Links.Zip(capacities, (link, tree) => new LinkWithCapacity(link, tree))];
        neighbours = network.Links
            .SelectMany(link => new[] { (Node: link.From, Neighbour: link.To), (Node: link.To, Neighbour: link.From) })
            .ToLookup(pair => pair.Node, pair => pair.Neighbour);
    }

    public static GraphDrawing Build(Gate gate, GateTreeConverter converter)
    {
        var builder = new NetworkDiagramBuilder(gate, converter);
        return builder.links.Count <= MaxLinksWithBoxes ? builder.BuildWithBoxes() : builder.BuildMesh();
    }

    /// <summary>Returns one box for a capacity. An expression is abbreviated, as in "min(a, b, …)".</summary>
    private static DrawingNode CreateBox(StructureTree capacity)
    {
        if (capacity.IsLeaf)
        {
            return capacity.ToNode();
        }

        var operands = capacity.Inputs.Take(MaxNamedOperands).Select(input => input.IsLeaf ? input.Label : "…");
        var more = capacity.Inputs.Length > MaxNamedOperands ? ", …" : "";
        var label = $"{capacity.Label}({string.Join(", ", operands)}{more})";
        return (capacity with { Label = label, Detail = "" }).ToNode();
    }

    /// <summary>Returns the capacities that limit the flow through each node.</summary>
    private static ILookup<string, StructureTree> FindNodeCapacities(List<LinkWithCapacity> links) => links
        .Where(entry => entry.Link.Kind == LinkKind.Node)
        .ToLookup(entry => entry.Link.From, entry => entry.Capacity);

    private bool IsTerminal(string node) => terminals.Sources.Contains(node) || terminals.Sinks.Contains(node);

    private GraphDrawing BuildWithBoxes()
    {
        var nodeCapacities = FindNodeCapacities(links);
        var byName = neighbours.ToDictionary(node => node.Key, node => CreateNode(node.Key, nodeCapacities[node.Key]));
        var nodes = byName.Values.ToList();
        var edges = new List<DrawingEdge>();
        var distances = BreadthFirstSearch.Distances(terminals.Sources, neighbours);
        foreach (var (link, capacity) in links.Where(entry => entry.Link.Kind != LinkKind.Node))
        {
            // A two-way link is drawn in the direction away from the sources.
            var isOneWay = link.Kind == LinkKind.OneWay;
            var isReversed = !isOneWay && distances.GetValueOrDefault(link.From) > distances.GetValueOrDefault(link.To);
            var box = CreateBox(capacity);
            nodes.Add(box);
            edges.Add(new DrawingEdge(byName[isReversed ? link.To : link.From], box));
            edges.Add(new DrawingEdge(box, byName[isReversed ? link.From : link.To]) { HasArrow = isOneWay });
        }

        var twoWay = links.Exists(entry => entry.Link.Kind == LinkKind.TwoWay)
            ? " A link without an arrow carries flow in both directions."
            : "";
        var caption = $"{terminals.Caption} Each box sets the capacity of its link.{twoWay}";
        return new GraphDrawing(DrawingStyle.Layered, nodes, edges, caption);
    }

    private DrawingNode CreateNode(string name, IEnumerable<StructureTree> capacities)
    {
        if (capacities.MaxBy(capacity => capacity.Highlight.Importance) is not { } main)
        {
            return new DrawingNode(IsTerminal(name) ? NodeShape.Terminal : NodeShape.Junction, name);
        }

        string[] details = [.. capacities.Select(capacity => $"limit: {CreateBox(capacity).Label}"), main.Detail];
        return new DrawingNode(NodeShape.Junction, name, details) { Highlight = main.Highlight };
    }

    private GraphDrawing BuildMesh()
    {
        var ranked = links.OrderByDescending(entry => entry.Importance).ToList();
        var shown = SelectNearestToFirst(ranked);
        var labelled = ranked.Where(entry => entry.Importance > MinLabelledImportance)
            .Take(MaxLabelledLinks)
            .Select(entry => entry.Link)
            .ToHashSet();
        var byName = CreateMeshNodes(shown);

        // The most important links come last, so that they are painted on top.
        DrawingEdge[] edges =
        [
            .. from entry in shown
               where entry.Link.From != entry.Link.To
               orderby entry.Importance
               select new DrawingEdge(byName[entry.Link.From], byName[entry.Link.To])
               {
                   Highlight = entry.Capacity.Highlight,
                   HasArrow = entry.Link.Kind == LinkKind.OneWay,
                   Label = labelled.Contains(entry.Link) ? CreateBox(entry.Capacity).Label : null,
               },
        ];
        var extent = ReportText.DescribeSubset(shown.Count, links.Count, "link") is { Length: > 0 } subset
            ? $"The drawing shows the {subset} that are nearest to the most important link."
            : $"The network has {NumberFormat.Count(links.Count, "link")}.";
        var caption = $"{terminals.Caption} {extent} The most important links have labels. "
            + "Move the pointer over another link to see its name.";
        var sourceFirst = byName.OrderBy(node => node.Key != terminals.Sources[0]).Select(node => node.Value);
        return new GraphDrawing(DrawingStyle.Mesh, [.. sourceFirst], edges, caption);
    }

    private List<LinkWithCapacity> SelectNearestToFirst(List<LinkWithCapacity> ranked)
    {
        var distances = BreadthFirstSearch.Distances([ranked[0].Link.From], neighbours);
        int Distance(Link link) => Math.Max(
            distances.GetValueOrDefault(link.From, int.MaxValue), distances.GetValueOrDefault(link.To, int.MaxValue));

        return [.. ranked.OrderBy(entry => Distance(entry.Link)).Take(MaxLinksInMesh)];
    }

    private Dictionary<string, DrawingNode> CreateMeshNodes(List<LinkWithCapacity> shown)
    {
        var capacities = FindNodeCapacities(shown);
        return shown.SelectMany(entry => new[] { entry.Link.From, entry.Link.To }).Distinct().ToDictionary(
            name => name,
            name => new DrawingNode(NodeShape.Dot, name)
            {
                CssClass = IsTerminal(name) ? DrawingNode.TerminalClass : "node",
                Highlight = capacities[name].MaxBy(tree => tree.Highlight.Importance)?.Highlight ?? new(null, name),
            });
    }

    /// <summary>The nodes that are marked as terminals, and a sentence about them.</summary>
    private sealed record Terminals(string[] Sources, string[] Sinks, string Caption)
    {
        public static Terminals Of(FlowNetwork flow) =>
            new(flow.Sources, flow.Sinks, $"The flow goes from {List(flow.Sources)} to {List(flow.Sinks)}.");

        public static Terminals Of(ConnectivityNetwork network) => network.Terminals switch
        {
            [var root] => new([root], [], $"The node {root} must work."),
            var all when all.Length == network.Graph.VertexCount =>
                new([all[0]], [], $"The node {all[0]} must reach all other nodes."),
            var some => new([some[0]], some[1..], $"The node {some[0]} must reach {List(some[1..])}."),
        };

        private static string List(string[] nodes) => ReportText.List(nodes, MaxNamedTerminals);
    }

    /// <summary>A link and the expression for its capacity.</summary>
    private sealed record LinkWithCapacity(Link Link, StructureTree Capacity)
    {
        public double? Importance => Capacity.Highlight.Importance;
    }
}
