using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>Everything that is needed to update a cut table for one link.</summary>
/// <param name="Before">The layout of the old tables.</param>
/// <param name="After">The layout of the new tables.</param>
/// <param name="Partitions">The partitions of the frontier at this link.</param>
/// <param name="Relaxations">The rules that remove surplus capacity from the new table.</param>
/// <param name="MinRemaining">For each new entry, the lowest cost of completing its cut.</param>
/// <param name="MaxRemaining">For each new entry, the highest cost of completing its cut.</param>
/// <param name="Capacities">The values of the link's capacity, by rank.</param>
/// <param name="Saturation">All flows up to the floor are equivalent, and so are all flows from the cap.</param>
internal sealed record CutTableUpdate<T>(
    CutTableLayout<T> Before,
    CutTableLayout<T> After,
    FrontierPartition[] Partitions,
    Relaxation<T>[] Relaxations,
    T[] MinRemaining,
    T[] MaxRemaining,
    T[] Capacities,
    (T Floor, T Cap) Saturation)
    where T : unmanaged, IBinaryInteger<T>;

/// <summary>Updates cut tables for one link, with one table in each SIMD lane. It serves one thread.</summary>
/// <param name="update">The link.</param>
/// <param name="tables">The old tables.</param>
/// <param name="getTerminal">Returns the terminal for a flow. It is thread-safe.</param>
/// <param name="memory">The lease that pays for the buffers.</param>
internal sealed class CutTableBatch<T>(
    CutTableUpdate<T> update, KeyIndex tables, Func<T, int> getTerminal, MemoryLease memory)
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly byte[] oldBuffer = memory.Allocate<byte>((update.Before.PaddedSize + 1L) * Vector<byte>.Count);
    private readonly byte[] newBuffer = memory.Allocate<byte>((update.After.PaddedSize + 1L) * Vector<byte>.Count);
    private readonly Dictionary<T, int> terminalsByFlow = [];

    /// <inheritdoc cref="SuccessorFunction"/>
    public void Advance(Span<int> states, ReadOnlySpan<int> ranks, Span<long> keys)
    {
        var oldEntries = Align(oldBuffer, update.Before.PaddedSize);
        var newEntries = Align(newBuffer, update.After.PaddedSize);
        var table = newEntries[..update.MaxRemaining.Length];

        // The cost of cutting 0, 1 or 2 arcs of the link, and the lower and upper bound on the final flow.
        Span<EntryVector<T>> cutCosts = stackalloc EntryVector<T>[3];
        Span<EntryVector<T>> bounds = stackalloc EntryVector<T>[2];
        var capacities = MemoryMarshal.Cast<EntryVector<T>, T>(cutCosts[1..]);
        var minFlows = MemoryMarshal.Cast<EntryVector<T>, T>(bounds);
        var maxFlows = MemoryMarshal.Cast<EntryVector<T>, T>(bounds[1..]);
        for (var start = 0; start < states.Length && tables.Count > 0; start += EntryVector<T>.LaneCount)
        {
            var lanes = states.Slice(start, Math.Min(EntryVector<T>.LaneCount, states.Length - start));
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                capacities[lane] = update.Capacities[ranks[start + lane]];
            }

            cutCosts[2] = cutCosts[1] + cutCosts[1];
            update.Before.Unpack(tables.Keys, lanes, oldEntries);
            AddLink(oldEntries, cutCosts, table);
            RemoveSurplus(table);
            CapAtMaxFlow(table, bounds);
            newEntries[table.Length..].Clear();
            update.After.Pack(newEntries, lanes.Length, keys[(start * update.After.KeyLength)..]);
            for (var lane = 0; lane < lanes.Length; lane++)
            {
                if ((minFlows[lane] >= maxFlows[lane] || maxFlows[lane] <= update.Saturation.Floor) && lanes[lane] >= 0)
                {
                    lanes[lane] = GetTerminal(maxFlows[lane]);
                }
            }
        }
    }

    // A vector that lies in two cache lines is slow. If the array moves later, only the speed changes.
    private static unsafe Span<EntryVector<T>> Align(byte[] buffer, int length)
    {
        var padding = (int)(-(nint)Unsafe.AsPointer(ref buffer[0]) & (Vector<byte>.Count - 1));
        return MemoryMarshal.Cast<byte, EntryVector<T>>(buffer.AsSpan(padding))[..length];
    }

    private void AddLink(
        ReadOnlySpan<EntryVector<T>> oldEntries, ReadOnlySpan<EntryVector<T>> cutCosts, Span<EntryVector<T>> entries)
    {
        var cap = EntryVector<T>.Broadcast(update.Saturation.Cap);
        foreach (ref var entry in entries)
        {
            entry = cap;
        }

        foreach (var partition in update.Partitions)
        {
            ref var entry = ref entries[partition.EntryAfter];
            entry = EntryVector<T>.Min(entry, oldEntries[partition.EntryBefore] + cutCosts[partition.CutArcs]);
        }
    }

    private void RemoveSurplus(Span<EntryVector<T>> entries)
    {
        foreach (var relaxation in update.Relaxations)
        {
            ref var entry = ref entries[relaxation.Entry];
            entry = EntryVector<T>.Min(entry, entries[relaxation.From] + EntryVector<T>.Broadcast(relaxation.Slack));
        }
    }

    // All cuts that will cost at least the upper bound on the flow are equivalent.
    private void CapAtMaxFlow(Span<EntryVector<T>> entries, Span<EntryVector<T>> bounds)
    {
        var minRemaining = update.MinRemaining.AsSpan(0, entries.Length);
        var maxRemaining = update.MaxRemaining.AsSpan(0, entries.Length);
        var minFlow = EntryVector<T>.Broadcast(update.Saturation.Cap);
        var maxFlow = minFlow;
        for (var i = 0; i < entries.Length; i++)
        {
            minFlow = EntryVector<T>.Min(minFlow, entries[i] + EntryVector<T>.Broadcast(minRemaining[i]));
            maxFlow = EntryVector<T>.Min(maxFlow, entries[i] + EntryVector<T>.Broadcast(maxRemaining[i]));
        }

        for (var i = 0; i < entries.Length; i++)
        {
            var certainCost = EntryVector<T>.Min(maxFlow, EntryVector<T>.Broadcast(minRemaining[i]));
            entries[i] = EntryVector<T>.Min(entries[i], maxFlow - certainCost);
        }

        bounds[0] = minFlow;
        bounds[1] = maxFlow;
    }

    private int GetTerminal(T flow)
    {
        if (!terminalsByFlow.TryGetValue(flow, out var terminal))
        {
            terminalsByFlow[flow] = terminal = getTerminal(flow);
        }

        return terminal;
    }
}
