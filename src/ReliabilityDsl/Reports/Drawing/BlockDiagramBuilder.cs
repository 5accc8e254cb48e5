namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A block diagram: a minimum is a row of blocks, and any other operation joins blocks that lie side by side.</summary>
internal sealed class BlockDiagramBuilder
{
    private const string Folds = " A dashed box stands for parts that are left out, and has the shade of the most important of them.";

    private readonly List<DrawingNode> spots = [];
    private readonly List<DrawingEdge> strokes = [];

    public static GraphDrawing Build(StructureTree structure)
    {
        var (sketch, pruned) = (new BlockDiagramBuilder(), structure.Pruned());
        var start = sketch.Add(new DrawingNode(NodeShape.Dot));
        sketch.Add(new DrawingNode(NodeShape.Dot), sketch.Draw(pruned, start));
        var caption = pruned.Inputs.Length == 0 ? "The system is this one block."
            : "Blocks in a row deliver the least among them. Blocks side by side are joined as the label after them says: "
                + "sum adds them up, and max takes the best. A component that is used twice is drawn twice.";
        return new GraphDrawing(DrawingStyle.Blocks, sketch.spots, sketch.strokes, caption + (pruned.HasCollapsedParts ? Folds : ""));
    }

    /// <summary>Draws a part after a spot, and gives the spot where it ends.</summary>
    private DrawingNode Draw(StructureTree branch, DrawingNode before)
    {
        if (branch.Inputs.Length == 0)
        {
            return Add(branch.ToNode(), before);
        }

        if (branch.IsSeries)
        {
            return branch.Inputs.Aggregate(before, (last, input) => Draw(input, last));
        }

        var fork = before.Shape == NodeShape.Dot || branch.Inputs.Length == 1 ? before : Add(new DrawingNode(NodeShape.Dot), before);
        return Add(new DrawingNode(NodeShape.Junction, branch.Label), Array.ConvertAll(branch.Inputs, input => Draw(input, fork)));
    }

    private DrawingNode Add(DrawingNode spot, params DrawingNode[] before)
    {
        spots.Add(spot);
        strokes.AddRange(before.Select(earlier => new DrawingEdge(earlier, spot)));
        return spot;
    }
}
