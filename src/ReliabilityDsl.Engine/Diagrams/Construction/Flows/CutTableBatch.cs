using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>Everything that is needed to update a cut table for one link.</summary>
/// <param name="Partitions">The partitions of the frontier at this link.</param>
/// <param name="Relaxations">The rules that remove surplus capacity from the new table.</param>
/// <param name="MinRemaining">For each new entry, the lowest cost of completing its cut.</param>
/// <param name="MaxRemaining">For each new entry, the highest cost of completing its cut.</param>
/// <param name="Capacities">The values of the link's capacity, by rank.</param>
/// <param name="Cap">The flow from which all flows are equivalent.</param>
internal sealed record CutTableUpdate<T>(
    FrontierPartition[] Partitions,
    Relaxation<T>[] Relaxations,
    T[] MinRemaining,
    T[] MaxRemaining,
    T[] Capacities,
    T Cap);

/// <summary>
/// Updates a batch of cut tables for one link. The tables are transposed, so that each SIMD lane works on one table.
/// </summary>
internal sealed class CutTableBatch<T>(
    CutTableUpdate<T> update, CutTableSet<T> tables, int maxTables, MemoryLease memory)
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly int newTableSize = update.MaxRemaining.Length;
    private readonly EntryVector[] oldEntries = memory.Allocate<EntryVector>(tables.TableSize);
    private readonly EntryVector[] newEntries = memory.Allocate<EntryVector>(update.MaxRemaining.Length);
    private readonly T[] newTables = memory.Allocate<T>((long)maxTables * update.MaxRemaining.Length);

    public static int LaneCount => Unsafe.SizeOf<EntryVector>() / Unsafe.SizeOf<T>();

    /// <summary>For each new table, a lower bound on the final flow.</summary>
    public T[] MinFlow { get; } = new T[maxTables + LaneCount];

    /// <summary>For each new table, an upper bound on the final flow.</summary>
    public T[] MaxFlow { get; } = new T[maxTables + LaneCount];

    public uint[] Hashes { get; } = new uint[maxTables];

    public ReadOnlySpan<T> NewTable(int index) => newTables.AsSpan(index * newTableSize, newTableSize);

    /// <summary>Computes the successor of each state. The result for a negative state has no meaning.</summary>
    /// <param name="states">The indices of the old tables.</param>
    /// <param name="ranks">For each state, the rank of the link's capacity.</param>
    public void Advance(ReadOnlySpan<int> states, ReadOnlySpan<int> ranks)
    {
        var input = MemoryMarshal.Cast<EntryVector, T>(oldEntries.AsSpan());
        var output = MemoryMarshal.Cast<EntryVector, T>(newEntries.AsSpan());

        // The cost of cutting 0, 1 or 2 arcs of the link.
        Span<EntryVector> cutCosts = stackalloc EntryVector[3];
        for (var start = 0; start < states.Length; start += LaneCount)
        {
            var count = Math.Min(LaneCount, states.Length - start);
            for (var lane = 0; lane < count; lane++)
            {
                var table = states[start + lane] < 0 ? [] : tables[states[start + lane]];
                for (var entry = 0; entry < table.Length; entry++)
                {
                    input[entry * LaneCount + lane] = table[entry];
                }

                MemoryMarshal.Cast<EntryVector, T>(cutCosts)[LaneCount + lane] = update.Capacities[ranks[start + lane]];
            }

            cutCosts[2] = cutCosts[1] + cutCosts[1];
            UpdateLanes(cutCosts, start);
            for (var lane = 0; lane < count; lane++)
            {
                var table = newTables.AsSpan((start + lane) * newTableSize, newTableSize);
                for (var entry = 0; entry < table.Length; entry++)
                {
                    table[entry] = output[entry * LaneCount + lane];
                }

                Hashes[start + lane] = CutTableSet<T>.Hash(table);
            }
        }
    }

    private void UpdateLanes(ReadOnlySpan<EntryVector> cutCosts, int start)
    {
        var entries = newEntries;
        var cap = EntryVector.Broadcast(update.Cap);
        entries.AsSpan().Fill(cap);
        foreach (var partition in update.Partitions)
        {
            ref var entry = ref entries[partition.EntryAfter];
            entry = EntryVector.Min(entry, oldEntries[partition.EntryBefore] + cutCosts[partition.CutArcs]);
        }

        foreach (var relaxation in update.Relaxations)
        {
            ref var entry = ref entries[relaxation.Entry];
            entry = EntryVector.Min(entry, entries[relaxation.From] + EntryVector.Broadcast(relaxation.Slack));
        }

        var minFlow = cap;
        var maxFlow = cap;
        for (var i = 0; i < entries.Length; i++)
        {
            minFlow = EntryVector.Min(minFlow, entries[i] + EntryVector.Broadcast(update.MinRemaining[i]));
            maxFlow = EntryVector.Min(maxFlow, entries[i] + EntryVector.Broadcast(update.MaxRemaining[i]));
        }

        // All cuts that will cost at least the upper bound on the flow are equivalent, so their entries are capped.
        for (var i = 0; i < entries.Length; i++)
        {
            var minRemaining = EntryVector.Min(maxFlow, EntryVector.Broadcast(update.MinRemaining[i]));
            entries[i] = EntryVector.Min(entries[i], maxFlow - minRemaining);
        }

        MemoryMarshal.Write(MemoryMarshal.AsBytes(MinFlow.AsSpan(start)), minFlow);
        MemoryMarshal.Write(MemoryMarshal.AsBytes(MaxFlow.AsSpan(start)), maxFlow);
    }

    /// <summary>
    /// The same entry of several tables, one in each SIMD lane. Unlike <see cref="Vector{T}"/>, it also supports
    /// 128-bit integers, which it processes one lane at a time.
    /// </summary>
    private readonly struct EntryVector(Vector<byte> bits)
    {
        private readonly Vector<byte> bits = bits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static EntryVector operator +(EntryVector a, EntryVector b) => Vector<T>.IsSupported
            ? new((a.bits.As<byte, T>() + b.bits.As<byte, T>()).As<T, byte>())
            : ForEachLane(a, b, static (x, y) => x + y);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static EntryVector operator -(EntryVector a, EntryVector b) => Vector<T>.IsSupported
            ? new((a.bits.As<byte, T>() - b.bits.As<byte, T>()).As<T, byte>())
            : ForEachLane(a, b, static (x, y) => x - y);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static EntryVector Min(EntryVector a, EntryVector b) => Vector<T>.IsSupported
            ? new(Vector.Min(a.bits.As<byte, T>(), b.bits.As<byte, T>()).As<T, byte>())
            : ForEachLane(a, b, T.Min);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static EntryVector Broadcast(T value) =>
            Vector<T>.IsSupported ? new(new Vector<T>(value).As<T, byte>()) : FillEachLane(value);

        // This is a separate method so that the SIMD path of Broadcast allocates no closure.
        private static EntryVector FillEachLane(T value) => ForEachLane(default, default, (_, _) => value);

        private static EntryVector ForEachLane(EntryVector a, EntryVector b, Func<T, T, T> operation)
        {
            var left = MemoryMarshal.Cast<EntryVector, T>(new Span<EntryVector>(ref a));
            var right = MemoryMarshal.Cast<EntryVector, T>(new Span<EntryVector>(ref b));
            for (var lane = 0; lane < left.Length; lane++)
            {
                left[lane] = operation(left[lane], right[lane]);
            }

            return a;
        }
    }
}
