using System.Numerics;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Holds diagrams while they are built, each node once. A node's handle is its offset in one array, where it lies as its layer and
/// then its children, after all of those. A terminal's handle is negative.
/// </summary>
internal sealed class MddManager(int[] arity, MemoryLease memory)
{
    private readonly List<Rational> terminals = [];
    private readonly Dictionary<Rational, int> terminalHandles = [];

    // Offset 0 is unused, so that no handle is 0.
    private int[] cells = memory.Allocate<int>(64);
    private int used = 1;

    // Open addressing. An entry is a node's hash above its handle: a probe and a rehash need not touch the nodes.
    private ulong[] unique = memory.Allocate<ulong>(32);

    public int[] Arity { get; } = arity;

    public MemoryLease Memory { get; } = memory;

    public int NodeCount { get; private set; }

    /// <summary>The steps that building may still take before it must pause. A step that is refused gives the handle 0.</summary>
    public long RemainingSteps { get; set; } = long.MaxValue;

    /// <summary>Books work against the quota and the budget.</summary>
    public void SpendSteps(long steps)
    {
        RemainingSteps -= steps;
        Memory.Budget.SpendSteps(steps);
    }

    public int GetTerminal(Rational value)
    {
        if (!terminalHandles.TryGetValue(value, out var handle))
        {
            if (terminals.Count == EngineLimits.MaxDistinctValues)
            {
                throw new LimitException($"a part of the structure passes the limit of {EngineLimits.MaxDistinctValues} distinct values");
            }

            terminalHandles[value] = handle = ~terminals.Count;
            terminals.Add(value);
        }

        return handle;
    }

    public Rational TerminalValue(int terminal) => terminals[~terminal];

    /// <summary>A terminal lies below all layers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Layer(int handle) => handle < 0 ? int.MaxValue : cells[handle];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Child(int node, int value) => cells[node + 1 + value];

    public ReadOnlySpan<int> Children(int node) => cells.AsSpan(node + 1, Arity[cells[node]]);

    /// <summary>The diagram with the input of this layer, which is not below its top, held at a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Cofactor(int handle, int layer, int value) => Layer(handle) == layer ? Child(handle, value) : handle;

    public int GetNode(int layer, ReadOnlySpan<int> children)
    {
        var (mix, differ) = ((ulong)layer, 0);
        foreach (var child in children)
        {
            differ |= child ^ children[0];
            mix = (BitOperations.RotateLeft(mix, 29) + (uint)child) * 0x9E3779B97F4A7C15;
        }

        if (differ == 0)
        {
            return children[0];
        }

        var hash = mix & 0xFFFFFFFF00000000;
        var place = Home(hash);
        for (; unique[place] != 0; place = (place + 1) & (unique.Length - 1))
        {
            if ((unique[place] ^ hash) >> 32 == 0 && Holds((int)unique[place], layer, children))
            {
                return (int)unique[place];
            }
        }

        var node = used;
        Memory.EnsureLength(ref cells, (long)used + 1 + children.Length);
        cells[used++] = layer;
        foreach (var child in children)
        {
            cells[used++] = child;
        }

        unique[place] = hash | (uint)node;
        if (++NodeCount > unique.Length / 8 * 5)
        {
            Rehash();
        }

        return node;
    }

    /// <summary>The nodes that these diagrams use, children before parents.</summary>
    public List<int> ReachableNodes(params ReadOnlySpan<int> roots)
    {
        var marks = new ulong[used / 64 + 1];
        foreach (var root in roots)
        {
            Mark(root);
        }

        // Children lie before their parents, so one sweep downwards finds them all.
        var nodes = new List<int>();
        for (var word = marks.Length - 1; word >= 0; word--)
        {
            while (marks[word] != 0)
            {
                var bit = BitOperations.Log2(marks[word]);
                marks[word] ^= 1UL << bit;
                nodes.Add(64 * word + bit);
                foreach (var child in Children(64 * word + bit))
                {
                    Mark(child);
                }
            }
        }

        nodes.Reverse();
        return nodes;

        void Mark(int handle)
        {
            if (handle > 0)
            {
                marks[handle / 64] |= 1UL << handle;
            }
        }
    }

    /// <summary>Drops all nodes but those of these diagrams, and gives these their new handles. A root of 0 is passed over.</summary>
    public void CollectGarbage(Span<int> roots)
    {
        var live = ReachableNodes(roots);
        var old = cells;
        cells = Memory.Allocate<int>(old.Length);
        (used, NodeCount) = (1, 0);
        Array.Clear(unique);
        foreach (var node in live)
        {
            // A node that has moved keeps its new handle in place of its layer.
            var children = old.AsSpan(node + 1, Arity[old[node]]);
            foreach (ref var child in children)
            {
                child = child < 0 ? child : old[child];
            }

            old[node] = GetNode(old[node], children);
        }

        foreach (ref var root in roots)
        {
            root = root <= 0 ? root : old[root];
        }

        Memory.Release(old);
    }

    /// <summary>The finished diagram and the values of its terminals. The store cannot be used afterwards.</summary>
    public (Mdd Diagram, Rational[] Values) Freeze(int root)
    {
        var nodes = ReachableNodes(root);
        var firstNode = new int[Arity.Length + 1];
        var terminalNumber = new int[terminals.Count];
        var values = root < 0 ? [TerminalValue(root)] : new List<Rational>();
        foreach (var node in nodes)
        {
            firstNode[cells[node] + 1]++;
            foreach (var child in Children(node))
            {
                if (child < 0 && terminalNumber[~child]++ == 0)
                {
                    values.Add(TerminalValue(child));
                }
            }
        }

        var firstEdge = new int[Arity.Length + 1];
        for (var layer = 0; layer < Arity.Length; layer++)
        {
            firstEdge[layer + 1] = firstEdge[layer] + firstNode[layer + 1] * Arity[layer];
            firstNode[layer + 1] += firstNode[layer];
        }

        values.Sort();
        for (var rank = 0; rank < values.Count; rank++)
        {
            terminalNumber[~GetTerminal(values[rank])] = firstNode[^1] + rank;
        }

        Memory.Budget.ReserveBytes(4L * firstEdge[^1]);
        var (children, nextNode) = (new int[firstEdge[^1]], firstNode[..]);
        foreach (var node in nodes)
        {
            var layer = cells[node];
            foreach (var child in Children(node))
            {
                children[firstEdge[layer]++] = child < 0 ? terminalNumber[~child] : cells[child];
            }

            cells[node] = nextNode[layer]++;
        }

        return (new Mdd(Arity, firstNode, children, values.Count), [.. values]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Home(ulong hash) => (int)(hash >> BitOperations.LeadingZeroCount((ulong)unique.Length - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Holds(int node, int layer, ReadOnlySpan<int> children)
    {
        var same = cells[node] == layer;
        for (var value = 0; same && value < children.Length; value++)
        {
            same = cells[node + 1 + value] == children[value];
        }

        return same;
    }

    private void Rehash()
    {
        var old = unique;
        unique = Memory.Allocate<ulong>(2L * old.Length);
        foreach (var entry in old)
        {
            if (entry != 0)
            {
                var place = Home(entry);
                while (unique[place] != 0)
                {
                    place = (place + 1) & (unique.Length - 1);
                }

                unique[place] = entry;
            }
        }

        Memory.Release(old);
    }
}
