using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Owns the nodes of MDDs under construction, like the manager of a BDD package. Its unique table keeps all MDDs
/// reduced and shared, so equal functions have equal handles. It is not thread-safe.
/// </summary>
/// <remarks>
/// <para>
/// All nodes lie in one array, each as its layer, its first parent and its children. The handle of a node is its offset
/// in that array, and is higher than the handles of its children. The handle of a terminal is negative.
/// </para>
/// <para>
/// The <i>first parent</i> of a node is the first node that had it as its child with the highest handle. A first parent
/// is found through that child, and is not in the hash table. Most nodes are first parents, and their highest child
/// has just been used. So this saves a cache miss for most nodes, and keeps the hash table small.
/// </para>
/// </remarks>
/// <param name="arity">For each layer, the number of values of its variable.</param>
/// <param name="memory">The lease that pays for the nodes and the unique table.</param>
internal sealed partial class MddManager(int[] arity, MemoryLease memory)
{
    /// <summary>The handle of no MDD. An operation returns it when <see cref="RemainingSteps"/> runs out.</summary>
    public const int NoHandle = 0;

    private const int FirstOffset = NoHandle + 1;
    private const int FirstParentField = 1;
    private const int HeaderLength = 2;
    private const ulong HashMask = 0xFFFFFFFF00000000;

    private readonly List<Rational> terminalValues = [];
    private readonly Dictionary<Rational, int> terminalHandles = [];
    private int[] nodes = memory.Allocate<int>(64);
    private int nextOffset = FirstOffset;
    private int? maxTerminals;

    // Open addressing with linear probing, at most 5/8 full. An entry has the hash of a node in its high half and the
    // handle in its low half, so that probing and rehashing need not read the nodes.
    private ulong[] uniqueTable = memory.Allocate<ulong>(32);
    private int hashedCount;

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
    public int Child(int node, int rank) => nodes[node + HeaderLength + rank];

    public ReadOnlySpan<int> Children(int node) => nodes.AsSpan(node + HeaderLength, Arity[nodes[node]]);

    /// <summary>Fixes the variable of a layer at a rank. The root of the MDD must not lie above that layer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Cofactor(int handle, int layer, int rank) => Layer(handle) == layer ? Child(handle, rank) : handle;

    /// <summary>
    /// Finds or adds a node in the unique table. If all children are equal, the node is redundant and the result is
    /// that child.
    /// </summary>
    public int GetNode(int layer, ReadOnlySpan<int> children)
    {
        var highest = children[0];
        var differingBits = 0;
        foreach (var child in children)
        {
            differingBits |= child ^ children[0];
            highest = Math.Max(highest, child);
        }

        if (differingBits == 0)
        {
            return highest;
        }

        if (highest > 0)
        {
            var firstParent = nodes[highest + FirstParentField];
            if (firstParent == NoHandle)
            {
                var node = Append(layer, children);
                nodes[highest + FirstParentField] = node;
                return node;
            }

            if (NodeEquals(firstParent, layer, children))
            {
                return firstParent;
            }
        }

        return GetHashedNode(layer, children);
    }

    private int GetHashedNode(int layer, ReadOnlySpan<int> children)
    {
        var hash = (ulong)layer;
        foreach (var child in children)
        {
            hash = (BitOperations.RotateLeft(hash, HashConstants.Rotation) + (uint)child) * HashConstants.GoldenRatio;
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

        var node = Append(layer, children);
        uniqueTable[bucket] = hash | (uint)node;
        if (++hashedCount > uniqueTable.Length / 8 * 5)
        {
            GrowUniqueTable();
        }

        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Append(int layer, ReadOnlySpan<int> children)
    {
        var node = nextOffset;
        var end = (long)node + HeaderLength + children.Length;
        if (end > nodes.Length)
        {
            Memory.EnsureLength(ref nodes, end);
        }

        var fields = nodes.AsSpan(node, HeaderLength + children.Length);
        fields[0] = layer;
        for (var rank = 0; rank < children.Length; rank++)
        {
            fields[HeaderLength + rank] = children[rank];
        }

        nextOffset = (int)end;
        NodeCount++;
        return node;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstBucket(ulong hash) => (int)(hash >> BitOperations.LeadingZeroCount((ulong)uniqueTable.Length - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool NodeEquals(int node, int layer, ReadOnlySpan<int> children)
    {
        var isEqual = nodes[node] == layer;
        for (var rank = 0; isEqual && rank < children.Length; rank++)
        {
            isEqual = nodes[node + HeaderLength + rank] == children[rank];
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
