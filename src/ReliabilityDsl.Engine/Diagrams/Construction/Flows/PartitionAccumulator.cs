using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// The accumulator for the connectivity of an undirected network. Its state is the partition of the frontier into
/// blocks that the links read so far connect. A block is <i>marked</i> if it is connected to a terminal vertex.
/// </summary>
/// <remarks>
/// Each position has one byte, which is the label of its block: the position of the member that leaves the frontier
/// last, and the mark. So equal partitions have equal keys, and no label changes when a vertex leaves. A free position
/// is a block of its own.
/// </remarks>
internal sealed class PartitionAccumulator(ConnectivityPlan plan, MemoryLease memory)
    : PackedStateAccumulator(CreateInitialKey(plan.Width), memory)
{
    private const byte Mark = 0x80;
    private const int PositionMask = Mark - 1;
    private const int WordsPerVector = 2;

    // For each position, a number that is higher for a vertex that leaves later.
    private readonly long[] leavingOrder = new long[plan.Width];

    protected override LinkTransition CreateTransition(int link, MemoryLease temporary)
    {
        var newMarks = new byte[sizeof(long) * States.KeyLength];
        foreach (var end in plan.Steps[link].Ends)
        {
            leavingOrder[end.Position] = KeyIndex.Pack(end.LastLink, end.Position);
            newMarks[end.Position] = end is { Enters: true, IsTerminal: true } ? Mark : default;
        }

        return new(States.KeyLength, () => (states, ranks, keys) => Advance(link, newMarks, states, ranks, keys));
    }

    private static long[] CreateInitialKey(int width)
    {
        var key = new long[(width + Vector128<byte>.Count - 1) / Vector128<byte>.Count * WordsPerVector];
        var labels = MemoryMarshal.AsBytes(key.AsSpan());
        for (var position = 0; position < labels.Length; position++)
        {
            labels[position] = (byte)position;
        }

        return key;
    }

    // Returns whether the vertex was the last member of a marked block, which can then never join the others.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Leave(Span<byte> labels, int position)
    {
        var isCutOff = labels[position] == (position | Mark);
        labels[position] = (byte)position;
        return isCutOff;
    }

    private void Advance(int link, byte[] newMarks, Span<int> states, ReadOnlySpan<int> ranks, Span<long> keys)
    {
        var (from, to, _, linkStates) = plan.Steps[link];
        var marks = MemoryMarshal.Cast<byte, Vector128<byte>>(newMarks.AsSpan());
        var oldPartitions = MemoryMarshal.Cast<long, Vector128<byte>>(States.Keys);
        var newPartitions = MemoryMarshal.Cast<long, Vector128<byte>>(keys);
        var hasAllTerminals = link >= plan.LastTerminalEntry;
        for (var i = 0; i < states.Length; i++)
        {
            if (states[i] < 0)
            {
                continue;
            }

            var partition = newPartitions.Slice(i * marks.Length, marks.Length);
            for (var part = 0; part < marks.Length; part++)
            {
                partition[part] = oldPartitions[states[i] * marks.Length + part] | marks[part];
            }

            var labels = MemoryMarshal.AsBytes(partition);
            var linkState = linkStates[ranks[i]];
            var partner = linkState == LinkState.Working ? to.Position : from.Position;
            var hasOneMarkedBlock = Merge(partition, labels[from.Position], labels[partner]);
            if (hasOneMarkedBlock && hasAllTerminals && linkState != LinkState.CutsOffTerminal)
            {
                states[i] = plan.Connected;
            }
            else if (linkState == LinkState.CutsOffTerminal
                || (from.LastLink == link && Leave(labels, from.Position))
                || (to.LastLink == link && Leave(labels, to.Position)))
            {
                states[i] = plan.Disconnected;
            }
        }
    }

    // Joins two blocks, which may be the same, and returns whether no other block is marked.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Merge(Span<Vector128<byte>> partition, byte one, byte other)
    {
        var last = Math.Max(leavingOrder[one & PositionMask], leavingOrder[other & PositionMask]);
        var label = Vector128.Create((byte)((int)last | ((one | other) & Mark)));
        var otherMarks = 0u;
        foreach (ref var part in partition)
        {
            var isMember =
                Vector128.Equals(part, Vector128.Create(one)) | Vector128.Equals(part, Vector128.Create(other));
            otherMarks |= Vector128.AndNot(part, isMember).ExtractMostSignificantBits();
            part = Vector128.ConditionalSelect(isMember, label, part);
        }

        return otherMarks == 0;
    }
}
