namespace ReliabilityDsl.Reports.Drawing;

/// <summary>
/// Builds a reliability block diagram. A minimum is drawn as blocks in series. Any other operation is drawn as blocks
/// in parallel, followed by a label that names the operation.
/// </summary>
internal sealed class BlockDiagramBuilder
{
    private const string Caption =
        "In series, the block with the smallest value limits the output. Blocks in parallel are combined as the label "
        + "after them says: sum adds their values, and max takes the largest. A component that is used twice is drawn "
        + "twice.";

    private const string CollapsedCaption =
        " A dashed box stands for parts that are not drawn. It has the colour of the most important one.";

    private readonly List<DrawingNode> nodes = [];
    private readonly List<DrawingEdge> edges = [];

    public static GraphDrawing Build(StructureTree structure)
    {
        var builder = new BlockDiagramBuilder();
        var pruned = structure.Pruned();
        var start = builder.AddNode(new DrawingNode(NodeShape.Dot));
        builder.AddNode(new DrawingNode(NodeShape.Dot), builder.AddTree(pruned, start));
        var caption = (pruned.IsLeaf ? "The system is a single block." : Caption)
            + (pruned.HasCollapsedParts ? CollapsedCaption : "");
        return new GraphDrawing(DrawingStyle.Blocks, builder.nodes, builder.edges, caption);
    }

    /// <summary>Adds a part of the structure after a node, and returns the last node of that part.</summary>
    private DrawingNode AddTree(StructureTree tree, DrawingNode previous)
    {
        if (tree.IsLeaf)
        {
            return AddNode(tree.ToNode(), previous);
        }

        if (tree.IsSeries)
        {
            return tree.Inputs.Aggregate(previous, (last, input) => AddTree(input, last));
        }

        var needsFork = previous.Shape != NodeShape.Dot && tree.Inputs.Length > 1;
        var fork = needsFork ? AddNode(new DrawingNode(NodeShape.Dot), previous) : previous;
        var branchEnds = Array.ConvertAll(tree.Inputs, input => AddTree(input, fork));
        return AddNode(new DrawingNode(NodeShape.Junction, tree.Label), branchEnds);
    }

    private DrawingNode AddNode(DrawingNode node, params DrawingNode[] predecessors)
    {
        nodes.Add(node);
        edges.AddRange(predecessors.Select(predecessor => new DrawingEdge(predecessor, node)));
        return node;
    }
}
