namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// An immutable, reduced, ordered multi-valued decision diagram (MDD), stored in flat arrays. Each layer tests one
/// variable, and an edge may skip layers. The nodes are numbered from the top layer down: the root is node 0, a child
/// has a higher number than its parent, and the terminals come last.
/// </summary>
/// <param name="arity">For each layer, the number of values of its variable.</param>
/// <param name="firstNode">For each layer, its first node. One more entry holds the first terminal.</param>
/// <param name="children">For each node in turn, one child for each value of its variable.</param>
/// <param name="terminalCount">The number of terminals. All of them are reachable.</param>
internal sealed class Mdd(int[] arity, int[] firstNode, int[] children, int terminalCount)
{
    public const int Root = 0;

    private readonly int[] firstEdge = ComputeFirstEdges(arity, firstNode);

    public int[] Arity { get; } = arity;

    public int[] FirstNode { get; } = firstNode;

    public int LayerCount => Arity.Length;

    public int FirstTerminal => FirstNode[^1];

    /// <summary>The number of nodes, including the terminals.</summary>
    public int NodeCount { get; } = firstNode[^1] + terminalCount;

    public int EdgeCount => children.Length;

    /// <summary>For each node, its layer. The layer of a terminal is <see cref="LayerCount"/>.</summary>
    public int[] LayerOf => field ??= ComputeLayers();

    /// <summary>Returns the children of all nodes of a layer, node by node.</summary>
    public ReadOnlySpan<int> Edges(int layer) =>
        children.AsSpan(firstEdge[layer], firstEdge[layer + 1] - firstEdge[layer]);

    /// <summary>
    /// Returns the cofactor of a node when the variable of a layer has the given rank. The node must not lie above that
    /// layer. If it lies below, the result is the node itself.
    /// </summary>
    public int Child(int node, int layer, int rank) => node < FirstNode[layer + 1]
        ? children[firstEdge[layer] + (node - FirstNode[layer]) * Arity[layer] + rank]
        : node;

    private static int[] ComputeFirstEdges(int[] arity, int[] firstNode)
    {
        var firstEdge = new int[firstNode.Length];
        for (var layer = 0; layer < arity.Length; layer++)
        {
            firstEdge[layer + 1] = firstEdge[layer] + (firstNode[layer + 1] - firstNode[layer]) * arity[layer];
        }

        return firstEdge;
    }

    private int[] ComputeLayers()
    {
        var layers = new int[NodeCount];
        for (var layer = 0; layer <= LayerCount; layer++)
        {
            var end = layer < LayerCount ? FirstNode[layer + 1] : NodeCount;
            layers.AsSpan(FirstNode[layer]..end).Fill(layer);
        }

        return layers;
    }
}
