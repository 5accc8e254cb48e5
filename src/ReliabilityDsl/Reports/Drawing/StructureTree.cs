using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>
/// A structure function as a tree for drawing. A leaf is a component or a constant, and an inner node is an operation.
/// A subtree that is used twice is one object.
/// </summary>
internal sealed record StructureTree(string Label)
{
    // These limits keep a drawing readable on one page. A tree that does not fit completely gets the smaller ones.
    private const int MaxParts = 60;
    private const int MaxInputs = 15;
    private const int MaxPartsIfPruned = 40;
    private const int MaxInputsIfPruned = 5;

    /// <summary>The second line of text in the box.</summary>
    public string Detail { get; init; } = "";

    /// <summary>An operation has the highlight of its most important component.</summary>
    public Highlight Highlight { get; init; } = Highlight.None;

    public StructureTree[] Inputs { get; init; } = [];

    public bool IsLeaf => Inputs.Length == 0;

    public bool IsSeries { get; init; }

    /// <summary>The gate or event symbol. It is null except in a fault tree.</summary>
    public FaultTreeSymbol? Symbol { get; init; }

    /// <summary>Whether this leaf stands for parts that are not drawn.</summary>
    public bool IsCollapsed { get; init; }

    public bool HasCollapsedParts => IsCollapsed || Array.Exists(Inputs, input => input.HasCollapsedParts);

    private double Importance => Highlight.Importance ?? 0;

    public static StructureTree Operation(string label, StructureTree[] inputs) => new(label)
    {
        Inputs = inputs,
        Highlight = inputs.MaxBy(input => input.Importance)?.Highlight ?? Highlight.None,
    };

    /// <summary>Returns the whole tree if it can be drawn, or else the paths to its most important leaves.</summary>
    public StructureTree Pruned() => Pruned(MaxParts, MaxInputs) is { HasCollapsedParts: false } whole
        ? whole
        : Pruned(MaxPartsIfPruned, MaxInputsIfPruned);

    /// <summary>Returns one box for the whole tree.</summary>
    public DrawingNode ToNode() =>
        new(IsCollapsed || !IsLeaf ? NodeShape.Collapsed : NodeShape.Box, Label, Detail) { Highlight = Highlight };

    // This is a best-first search, which expands the most important subtree while there is room.
    private StructureTree Pruned(int remainingParts, int maxInputs)
    {
        var root = new SearchNode(this, 0);
        var queue = new PriorityQueue<SearchNode, (double Priority, int Sequence)>([(root, (0, 0))]);
        var sequence = 0;
        while (queue.TryDequeue(out var node, out _))
        {
            var inputCount = Math.Min(node.Tree.Inputs.Length, maxInputs + 1);
            if (inputCount > remainingParts)
            {
                continue;
            }

            remainingParts -= inputCount;
            node.Inputs = Array.ConvertAll(
                node.Tree.MostImportantInputs(maxInputs), input => new SearchNode(input, node.Depth + 1));

            // Depth lowers the priority, so that one long path does not take all the room.
            queue.EnqueueRange(
                node.Inputs.Select(input => (input, (-input.Tree.Importance / input.Depth, sequence++))));
        }

        return root.ToTree();
    }

    /// <summary>Returns the most important inputs in their own order, and one collapsed leaf for the others.</summary>
    private StructureTree[] MostImportantInputs(int count)
    {
        if (Inputs.Length <= count + 1)
        {
            return Inputs;
        }

        var order = Enumerable.Range(0, Inputs.Length).OrderByDescending(index => Inputs[index].Importance).ToArray();
        var others = new StructureTree(NumberFormat.Count(Inputs.Length - count, "other"))
        {
            IsCollapsed = true,
            Highlight = Inputs[order[count]].Highlight,
        };
        return [.. order[..count].Order().Select(index => Inputs[index]), others];
    }

    /// <summary>One occurrence of a subtree in the search.</summary>
    private sealed class SearchNode(StructureTree tree, int depth)
    {
        public StructureTree Tree { get; } = tree;

        public int Depth { get; } = depth;

        /// <summary>Null until the node is expanded.</summary>
        public SearchNode[]? Inputs { get; set; }

        public StructureTree ToTree()
        {
            if (Inputs is not null)
            {
                return Tree with { Inputs = Array.ConvertAll(Inputs, input => input.ToTree()) };
            }

            var contents = $"{Tree.Detail} of {NumberFormat.Count(Tree.Inputs.Length, "part")}".TrimStart();
            return Tree with { Inputs = [], IsCollapsed = true, Detail = contents };
        }
    }
}
