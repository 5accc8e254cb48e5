namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// A reduced, ordered, multi-valued decision diagram in flat arrays. Each layer tests one input, and an edge may skip layers.
/// Nodes are numbered from the top layer down, so a child's number is above its parent's; the terminals come last, and node 0 is the root.
/// </summary>
/// <param name="arity">For each layer, how many values its input has.</param>
/// <param name="firstNode">For each layer, its first node; then the first terminal.</param>
/// <param name="children">For each node in turn, one child for each value of its input.</param>
/// <param name="terminalCount">How many terminals there are; all can be reached.</param>
internal sealed class Mdd(int[] arity, int[] firstNode, int[] children, int terminalCount)
{
    public const int Root = 0;

    private readonly int[] firstEdge = FirstEdges(arity, firstNode);

    public int[] Arity { get; } = arity;

    public int[] FirstNode { get; } = firstNode;

    public int LayerCount => Arity.Length;

    public int FirstTerminal => FirstNode[^1];

    public int NodeCount { get; } = firstNode[^1] + terminalCount;

    public int EdgeCount => children.Length;

    /// <summary>For each node, its layer; <see cref="LayerCount"/> for a terminal.</summary>
    public int[] LayerOf => field ??= Layers();

    /// <summary>The children of all nodes of a layer, node by node.</summary>
    public ReadOnlySpan<int> Edges(int layer) => children.AsSpan(firstEdge[layer], firstEdge[layer + 1] - firstEdge[layer]);

    /// <summary>Where the node leads if the input of this layer, which is not below the node's, has this value.</summary>
    public int Child(int node, int layer, int value) =>
        node < FirstNode[layer + 1] ? children[firstEdge[layer] + (node - FirstNode[layer]) * Arity[layer] + value] : node;

    private static int[] FirstEdges(int[] arity, int[] firstNode)
    {
        var first = new int[firstNode.Length];
        for (var layer = 0; layer < arity.Length; layer++)
        {
            first[layer + 1] = first[layer] + (firstNode[layer + 1] - firstNode[layer]) * arity[layer];
        }

        return first;
    }

    private int[] Layers()
    {
        var layers = new int[NodeCount];
        for (var layer = 0; layer <= LayerCount; layer++)
        {
            layers.AsSpan(FirstNode[layer]..(layer < LayerCount ? FirstNode[layer + 1] : NodeCount)).Fill(layer);
        }

        return layers;
    }
}
