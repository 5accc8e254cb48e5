using System.Numerics;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

// The operations that find the live nodes and copy them: garbage collection, and the copy into an immutable MDD.
internal sealed partial class MddManager
{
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
        hashedCount = 0;
        Array.Clear(uniqueTable);
        foreach (var node in live)
        {
            var children = old.AsSpan(node + HeaderLength, Arity[old[node]]);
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
}
