using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// The result of a <see cref="FrontierConstruction"/>, before equal nodes are merged and redundant ones are dropped.
/// Each edge leads to a terminal or to a node of the next row. It can be reduced once, in one of two ways.
/// </summary>
/// <param name="manager">The manager that owns the terminals.</param>
internal sealed class UnreducedMdd(MddManager manager)
{
    /// <summary>The layer of the first row, which has one node with one edge.</summary>
    public const int StartLayer = -1;

    private const int NodesPerBatch = 4096;
    private const int Redundant = -1;

    // A child is the handle of a terminal, or the index of a node in the next row.
    private readonly List<(int Layer, int[] Children)> rows = [];

    public int ArityOf(int layer) => layer == StartLayer ? 1 : manager.Arity[layer];

    /// <summary>Appends a row of nodes, and returns the array for their children, which the caller fills in.</summary>
    public int[] AddRow(int layer, int nodeCount)
    {
        rows.Add((layer, manager.Memory.Allocate<int>((long)nodeCount * ArityOf(layer))));
        return rows[^1].Children;
    }

    /// <summary>Returns the memory of the rows to the budget.</summary>
    public void Release()
    {
        rows.ForEach(row => manager.Memory.Release(row.Children));
        rows.Clear();
    }

    /// <summary>Inserts the nodes into the unique table from the bottom up, and returns the root's handle.</summary>
    public int AddToManager()
    {
        int[] handles = [];
        for (var i = rows.Count - 1; i >= 0; i--)
        {
            var (layer, children) = rows[i];
            var arity = ArityOf(layer);
            Renumber(children, handles);
            handles = new int[children.Length / arity];
            for (var node = 0; node < handles.Length; node++)
            {
                handles[node] = manager.GetNode(layer, children.AsSpan(node * arity, arity));
            }

            manager.Memory.Budget.SpendSteps(children.Length);
        }

        Release();
        return handles[0];
    }

    /// <summary>
    /// Gives the result of <see cref="MddManager.Freeze"/> without the unique table. Only nodes of one layer can be
    /// equal, so a table for one layer is enough, and it stays in the cache.
    /// </summary>
    public (Mdd Mdd, Rational[] Values) Freeze()
    {
        using var memory = new MemoryLease(manager.Memory.Budget);
        var distinctNodes = new KeyIndex(memory);
        var firstNode = new int[manager.Arity.Length + 1];
        var nodeCount = 0;
        var edgeCount = 0L;

        // The nodes are first numbered from the bottom up. The distinct nodes replace those of their row.
        int[] numbers = [];
        for (var i = rows.Count - 1; i > 0; i--)
        {
            var (layer, children) = rows[i];
            Renumber(children, numbers);
            memory.EnsureLength(ref numbers, children.Length / ArityOf(layer));
            MergeNodes(children, ArityOf(layer), distinctNodes, numbers, nodeCount);
            firstNode[layer + 1] = distinctNodes.Count;
            nodeCount += distinctNodes.Count;
            edgeCount += (long)distinctNodes.Count * ArityOf(layer);
        }

        for (var layer = 0; layer < manager.Arity.Length; layer++)
        {
            firstNode[layer + 1] += firstNode[layer];
        }

        Renumber(rows[0].Children, numbers);
        var (values, terminalRanks) = RankTerminals(firstNode);

        // The edges outlive the construction, so no lease returns their memory.
        var edges = new MemoryLease(memory.Budget).Allocate<int>(edgeCount);
        CopyFromTheTop(firstNode, terminalRanks, edges);
        Release();
        return (new Mdd(manager.Arity, firstNode, edges, values.Length), values);
    }

    private static void Renumber(int[] children, int[] numbers)
    {
        foreach (ref var child in children.AsSpan())
        {
            child = child < 0 ? child : numbers[child];
        }
    }

    // Gives each node its number, and moves the distinct nodes that are not redundant to the start of the row.
    private void MergeNodes(int[] children, int arity, KeyIndex distinctNodes, int[] numbers, int firstNumber)
    {
        var nodeCount = children.Length / arity;
        var keyLength = (arity + 1) / 2;
        var keys = new long[Math.Min(nodeCount, Math.Max(1, NodesPerBatch / keyLength)) * keyLength];
        var paddedChildren = MemoryMarshal.Cast<long, int>(keys.AsSpan());
        distinctNodes.Reset(keyLength, nodeCount);
        for (var start = 0; start < nodeCount; start += keys.Length / keyLength)
        {
            var batch = numbers.AsSpan(start, Math.Min(keys.Length / keyLength, nodeCount - start));
            for (var node = 0; node < batch.Length; node++)
            {
                var edges = children.AsSpan((start + node) * arity, arity);
                var differingBits = 0;
                for (var rank = 0; rank < edges.Length; rank++)
                {
                    differingBits |= edges[rank] ^ edges[0];
                    paddedChildren[2 * node * keyLength + rank] = edges[rank];
                }

                batch[node] = differingBits == 0 ? Redundant : 0;
            }

            distinctNodes.GetOrAddAll(keys, batch);
            for (var node = 0; node < batch.Length; node++)
            {
                batch[node] = batch[node] == Redundant ? children[(start + node) * arity] : firstNumber + batch[node];
            }

            manager.Memory.Budget.SpendSteps((long)batch.Length * arity);
        }

        var distinctChildren = MemoryMarshal.Cast<long, int>(distinctNodes.Keys);
        for (int node = 0, edge = 0; node < distinctNodes.Count; node++)
        {
            foreach (var child in distinctChildren.Slice(2 * node * keyLength, arity))
            {
                children[edge++] = child;
            }
        }
    }

    private ReadOnlySpan<int> DistinctEdges(int row, int[] firstNode) => rows[row] switch
    {
        (StartLayer, var children) => children,
        var (layer, children) => children.AsSpan(0, (firstNode[layer + 1] - firstNode[layer]) * ArityOf(layer)),
    };

    // Returns the values that are reached, in ascending order, and the rank of each by the complement of its handle.
    private (Rational[] Values, int[] Ranks) RankTerminals(int[] firstNode)
    {
        var ranks = new int[manager.TerminalCount];
        var values = new List<Rational>();
        for (var row = 0; row < rows.Count; row++)
        {
            foreach (var child in DistinctEdges(row, firstNode))
            {
                if (child < 0 && ranks[~child] == 0)
                {
                    ranks[~child] = 1;
                    values.Add(manager.TerminalValue(child));
                }
            }
        }

        values.Sort();
        for (var rank = 0; rank < values.Count; rank++)
        {
            ranks[~manager.GetTerminal(values[rank])] = rank;
        }

        return ([.. values], ranks);
    }

    // The final numbers are the reverse of those from the bottom up.
    private void CopyFromTheTop(int[] firstNode, int[] terminalRanks, int[] edges)
    {
        var firstTerminal = firstNode[^1];
        var next = 0;
        for (var row = 1; row < rows.Count; row++)
        {
            var children = DistinctEdges(row, firstNode);
            var arity = ArityOf(rows[row].Layer);
            for (var first = children.Length - arity; first >= 0; first -= arity)
            {
                foreach (var child in children.Slice(first, arity))
                {
                    edges[next++] = firstTerminal + (child < 0 ? terminalRanks[~child] : ~child);
                }
            }
        }
    }
}
