namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A block diagram: a minimum is a row of blocks, and any other operation joins blocks that lie side by side.</summary>
internal sealed class BlockSketch
{
    private const string Folds = " A dashed box stands for parts that are left out, and has the shade of the most important of them.";

    private readonly List<Spot> spots = [];
    private readonly List<Stroke> strokes = [];

    public static Sketch Of(Branch structure)
    {
        var (sketch, pruned) = (new BlockSketch(), structure.Pruned());
        var start = sketch.Add(new Spot(Shape.Dot));
        sketch.Add(new Spot(Shape.Dot), sketch.Draw(pruned, start));
        var caption = pruned.Inputs.Length == 0 ? "The system is this one block."
            : "Blocks in a row deliver the least among them. Blocks side by side are joined as the label after them says: "
                + "sum adds them up, and max takes the best. A component that is used twice is drawn twice.";
        return new Sketch(Arrangement.Blocks, sketch.spots, sketch.strokes, caption + (pruned.HasFolds ? Folds : ""));
    }

    /// <summary>Draws a part after a spot, and gives the spot where it ends.</summary>
    private Spot Draw(Branch branch, Spot before)
    {
        if (branch.Inputs.Length == 0)
        {
            return Add(branch.ToSpot(), before);
        }

        if (branch.IsSeries)
        {
            return branch.Inputs.Aggregate(before, (last, input) => Draw(input, last));
        }

        var fork = before.Shape == Shape.Dot || branch.Inputs.Length == 1 ? before : Add(new Spot(Shape.Dot), before);
        return Add(new Spot(Shape.Joint, branch.Label), Array.ConvertAll(branch.Inputs, input => Draw(input, fork)));
    }

    private Spot Add(Spot spot, params Spot[] before)
    {
        spots.Add(spot);
        strokes.AddRange(before.Select(earlier => new Stroke(earlier, spot)));
        return spot;
    }
}
