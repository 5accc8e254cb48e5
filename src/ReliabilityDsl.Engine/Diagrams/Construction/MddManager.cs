using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Owns the nodes of MDDs under construction, like the manager of a BDD package. Its unique table keeps all MDDs
/// reduced and shared, so equal functions have equal handles. It is not thread-safe.
/// </summary>
/// <remarks>
/// All nodes lie in one array, each as its layer followed by its children. The handle of a node is its offset in that
/// array, and is higher than the handles of its children. The handle of a terminal is negative.
/// </remarks>
/// <param name="arity">For each layer, the number of values of its variable.</param>
/// <param name="memory">The lease that pays for the nodes and the unique table.</param>
internal sealed class MddManager(int[] arity, MemoryLease memory)
{
    /// <summary>The handle of no MDD. An operation returns it when <see cref="RemainingSteps"/> runs out.</summary>
    public const int NoHandle = 0;

    private const int FirstOffset = NoHandle + 1;
    private const ulong HashMask = 0xFFFFFFFF00000000;

    private readonly List<Rational> terminalValues = [];
    private readonly Dictionary<Rational, int> terminalHandles = [];
    private int[] nodes = memory.Allocate<int>(64);
    private int nextOffset = FirstOffset;
    private int? maxTerminals;

    // Open addressing with linear probing, at most 5/8 full. An entry has the hash of a node in its high half and the
    // handle in its low half, so that probing and rehashing need not read the nodes.
    private ulong[] uniqueTable = memory.Allocate<ulong>(32);

    public int[] Arity { get; } = arity;

    public MemoryLease Memory { get; } = memory;

    /// <summary>The number of nodes, without the terminals.</summary>
    public int NodeCount { get; private set; }

    public int TerminalCount => terminalValues.Count;

    /// <summary>The number of steps that construction may still take before it must pause.</summary>
    public long RemainingSteps { get; set; } = long.MaxValue;

    // An input that is an implicit sum can have more values than the limit. They and their images must fit.
    private int MaxTerminals => maxTerminals ??= Math.Max(EngineLimits.MaxDistinctValues, 3 * Arity.Max());

    /// <summary>Counts work against <see cref="RemainingSteps"/> and against the budget.</summary>
    public void SpendSteps(long steps)
    {
        RemainingSteps -= steps;
        Memory.Budget.SpendSteps(steps);
    }

    /// <summary>Returns the terminal with this value, and creates it if necessary.</summary>
    public int GetTerminal(Rational value)
    {
        if (!terminalHandles.TryGetValue(value, out var handle))
        {
            if (terminalValues.Count >= EngineLimits.MaxDistinctValues && terminalValues.Count >= MaxTerminals)
            {
                throw new LimitException(
                    $"a part of the structure exceeds the limit of {MaxTerminals} distinct values");
            }

            terminalHandles[value] = handle = ~terminalValues.Count;
            terminalValues.Add(value);
        }

        return handle;
    }

    public Rational TerminalValue(int terminal) => terminalValues[~terminal];

    /// <summary>Returns the layer of a node, or <see cref="int.MaxValue"/> for a terminal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Layer(int handle) => handle < 0 ? int.MaxValue : nodes[handle];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Child(int node, int rank) => nodes[node + 1 + rank];

    public ReadOnlySpan<int> Children(int node) => nodes.AsSpan(node + 1, Arity[nodes[node]]);

    /// <summary>Fixes the variable of a layer at a rank. The root of the MDD must not lie above that layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Cofactor(int handle, int layer, int rank) => Layer(handle) == layer ? Child(handle, rank) : handle;

    /// <summary>
    /// Finds or adds a node in the unique table. If all children are equal, the node is redundant and the result is
    /// that child.
    /// </summary>
    public int GetNode(int layer, ReadOnlySpan<int> children)
    {
        var hash = (ulong)layer;
        var differingBits = 0;
        foreach (var child in children)
        {
            differingBits |= child ^ children[0];
            hash = (BitOperations.RotateLeft(hash, HashConstants.Rotation) + (uint)child) * HashConstants.GoldenRatio;
        }

        if (differingBits == 0)
        {
            return children[0];
        }

        hash &= HashMask;
        var bucket = FirstBucket(hash);
        for (; uniqueTable[bucket] != 0; bucket = (bucket + 1) & (uniqueTable.Length - 1))
        {
            if ((uniqueTable[bucket] ^ hash) >> 32 == 0 && NodeEquals((int)uniqueTable[bucket], layer, children))
            {
                return (int)uniqueTable[bucket];
            }
        }

        var node = nextOffset;
        Memory.EnsureLength(ref nodes, (long)nextOffset + 1 + children.Length);
        nodes[nextOffset++] = layer;
        foreach (var child in children)
        {
            nodes[nextOffset++] = child;
        }

        uniqueTable[bucket] = hash | (uint)node;
        if (++NodeCount > uniqueTable.Length / 8 * 5)
        {
            GrowUniqueTable();
        }

        return node;
    }

    /// <summary>Lists the nodes of the given MDDs, without terminals. Children come before their parents.</summary>
    public List<int> ReachableNodes(params ReadOnlySpan<int> roots)
    {
        var marks = new ulong[nextOffset / 64 + 1];
        foreach (var root in roots)
        {
            Mark(root);
        }

        // Children have lower handles than their parents, so one pass in descending order finds them all.
        var reachable = new List<int>();
        for (var word = marks.Length - 1; word >= 0; word--)
        {
            while (marks[word] != 0)
            {
                var bit = BitOperations.Log2(marks[word]);
                var node = 64 * word + bit;
                marks[word] ^= 1UL << bit;
                reachable.Add(node);
                foreach (var child in Children(node))
                {
                    Mark(child);
                }
            }
        }

        reachable.Reverse();
        return reachable;

        void Mark(int handle)
        {
            if (handle > 0)
            {
                marks[handle / 64] |= 1UL << handle;
            }
        }
    }

    /// <summary>
    /// Runs a copying garbage collection that keeps only the given MDDs, and replaces their handles by the new ones.
    /// All other node handles become invalid. Entries equal to <see cref="NoHandle"/> are skipped.
    /// </summary>
    public void CollectGarbage(Span<int> roots)
    {
        var live = ReachableNodes(roots);
        var old = nodes;
        nodes = Memory.Allocate<int>(old.Length);
        nextOffset = FirstOffset;
        NodeCount = 0;
        Array.Clear(uniqueTable);
        foreach (var node in live)
        {
            var children = old.AsSpan(node + 1, Arity[old[node]]);
            foreach (ref var child in children)
            {
                child = child < 0 ? child : old[child];
            }

            // The new handle overwrites the layer of the old node, as a forwarding address.
            old[node] = GetNode(old[node], children);
        }

        foreach (ref var root in roots)
        {
            root = root <= NoHandle ? root : old[root];
        }

        Memory.Release(old);
    }

    /// <summary>
    /// Copies one MDD into its immutable form, and returns it with the values of its terminals. Its edges stay reserved
    /// in the budget. The manager cannot be used afterwards.
    /// </summary>
    public (Mdd Mdd, Rational[] Values) Freeze(int root)
    {
        var reachable = ReachableNodes(root);
        var (nodeCounts, values) = CountNodesAndListValues(root, reachable);
        var firstNode = new int[Arity.Length + 1];
        var nextEdge = new int[Arity.Length + 1];
        for (var layer = 0; layer < Arity.Length; layer++)
        {
            firstNode[layer + 1] = firstNode[layer] + nodeCounts[layer];
            nextEdge[layer + 1] = nextEdge[layer] + nodeCounts[layer] * Arity[layer];
        }

        var terminalNumbers = new int[terminalValues.Count];
        for (var rank = 0; rank < values.Length; rank++)
        {
            terminalNumbers[~GetTerminal(values[rank])] = firstNode[^1] + rank;
        }

        Memory.Budget.ReserveBytes((long)sizeof(int) * nextEdge[^1]);
        var children = new int[nextEdge[^1]];
        var nextNode = firstNode[..];
        foreach (var node in reachable)
        {
            var layer = nodes[node];
            foreach (var child in Children(node))
            {
                children[nextEdge[layer]++] = child < 0 ? terminalNumbers[~child] : nodes[child];
            }

            // The final number of the node overwrites its layer.
            nodes[node] = nextNode[layer]++;
        }

        return (new Mdd(Arity, firstNode, children, values.Length), values);
    }

    private (int[] NodesByLayer, Rational[] SortedValues) CountNodesAndListValues(int root, List<int> reachable)
    {
        var nodeCounts = new int[Arity.Length];
        var isListed = new bool[terminalValues.Count];
        var values = root < 0 ? [TerminalValue(root)] : new List<Rational>();
        foreach (var node in reachable)
        {
            nodeCounts[nodes[node]]++;
            foreach (var child in Children(node))
            {
                if (child < 0 && !isListed[~child])
                {
                    isListed[~child] = true;
                    values.Add(TerminalValue(child));
                }
            }
        }

        values.Sort();
        return (nodeCounts, [.. values]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstBucket(ulong hash) => (int)(hash >> BitOperations.LeadingZeroCount((ulong)uniqueTable.Length - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NodeEquals(int node, int layer, ReadOnlySpan<int> children)
    {
        var isEqual = nodes[node] == layer;
        for (var rank = 0; isEqual && rank < children.Length; rank++)
        {
            isEqual = nodes[node + 1 + rank] == children[rank];
        }

        return isEqual;
    }

    private void GrowUniqueTable()
    {
        var old = uniqueTable;
        uniqueTable = Memory.Allocate<ulong>(2L * old.Length);
        foreach (var entry in old)
        {
            if (entry != 0)
            {
                var bucket = FirstBucket(entry);
                while (uniqueTable[bucket] != 0)
                {
                    bucket = (bucket + 1) & (uniqueTable.Length - 1);
                }

                uniqueTable[bucket] = entry;
            }
        }

        Memory.Release(old);
    }
}
