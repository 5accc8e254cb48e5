using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A part of a structure: a component, or an operation on other parts. A part that is used twice is one object.</summary>
internal sealed record StructureTree(string Label)
{
    private const int MostDrawn = 60, MostInputs = 15, FewInputs = 5;

    public string Detail { get; init; } = "";

    /// <summary>For an operation, that of its most important component.</summary>
    public Highlight Highlight { get; init; } = Highlight.None;

    public StructureTree[] Inputs { get; init; } = [];

    public bool IsSeries { get; init; }

    /// <summary>Only the parts of a fault tree have one.</summary>
    public FaultTreeSymbol? Symbol { get; init; }

    /// <summary>Whether it stands for parts that are left out.</summary>
    public bool IsCollapsed { get; init; }

    public bool HasCollapsedParts => IsCollapsed || Array.Exists(Inputs, input => input.HasCollapsedParts);

    private double Weight => Highlight.Importance ?? 0;

    public static StructureTree Operation(string label, StructureTree[] inputs) =>
        new(label) { Inputs = inputs, Highlight = inputs.MaxBy(input => input.Weight)?.Highlight ?? Highlight.None };

    /// <summary>A tree that is small enough to draw: all of it if that fits, or else the ways to its most important components.</summary>
    public StructureTree Pruned() => Pruned(MostDrawn, MostInputs) is { HasCollapsedParts: false } whole ? whole : Pruned(MostDrawn * 2 / 3, FewInputs);

    /// <summary>As a box, whatever lies within it.</summary>
    public DrawingNode ToNode() => new(IsCollapsed || Inputs.Length > 0 ? NodeShape.Collapsed : NodeShape.Box, Label, Detail) { Highlight = Highlight };

    private StructureTree Pruned(int room, int widest)
    {
        var root = new Growth(this, 0);
        var waiting = new PriorityQueue<Growth, (double, int)>([(root, (0, 0))]);
        for (var turn = 0; waiting.TryDequeue(out var next, out _);)
        {
            if (Math.Min(next.Branch.Inputs.Length, widest + 1) is var count && count <= room)
            {
                room -= count;
                next.Inputs = Array.ConvertAll(next.Branch.Foremost(widest), input => new Growth(input, next.Depth + 1));

                // Depth counts against a part, lest one long way down takes all the room.
                waiting.EnqueueRange(next.Inputs.Select(input => (input, (-input.Branch.Weight / input.Depth, turn++))));
            }
        }

        return root.Grown();
    }

    private StructureTree[] Foremost(int most)
    {
        if (Inputs.Length <= most + 1)
        {
            return Inputs;
        }

        var order = Enumerable.Range(0, Inputs.Length).OrderByDescending(i => Inputs[i].Weight).ToArray();
        var rest = new StructureTree(NumberFormat.Count(Inputs.Length - most, "other")) { IsCollapsed = true, Highlight = Inputs[order[most]].Highlight };
        return [.. order[..most].Order().Select(i => Inputs[i]), rest];
    }

    private sealed class Growth(StructureTree branch, int depth)
    {
        public StructureTree Branch { get; } = branch;

        public int Depth { get; } = depth;

        public Growth[]? Inputs { get; set; }

        private string Contents => $"{Branch.Detail} of {NumberFormat.Count(Branch.Inputs.Length, "part")}".TrimStart();

        public StructureTree Grown() => Inputs is not null
            ? Branch with { Inputs = Array.ConvertAll(Inputs, input => input.Grown()) }
            : Branch with { Inputs = [], IsCollapsed = true, Detail = Contents };
    }
}
