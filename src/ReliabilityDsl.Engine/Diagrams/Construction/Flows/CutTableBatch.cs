using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>All that one link does to a table of cuts; see <see cref="RemainingCutBounds{T}"/>.</summary>
internal sealed record CutTableUpdate<T>(FrontierPartition[] Partitions, Relaxation<T>[] Relaxations, T[] MinRemaining, T[] MaxRemaining, T[] Capacities, T Cap);

/// <summary>Takes tables past a link. They go through in blocks, turned so that a vector holds one entry of many tables.</summary>
internal sealed class CutTableBatch<T>(CutTableUpdate<T> plan, CutTableSet<T> tables, int capacity, MemoryLease memory)
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly int size = plan.MaxRemaining.Length;
    private readonly Row[] before = memory.Allocate<Row>(tables.Size), after = memory.Allocate<Row>(plan.MaxRemaining.Length);
    private readonly T[] results = memory.Allocate<T>((long)capacity * plan.MaxRemaining.Length);

    public static int Lanes => Unsafe.SizeOf<Row>() / Unsafe.SizeOf<T>();

    /// <summary>How many tables one call takes.</summary>
    public int Capacity => capacity;

    /// <summary>For each new table, the least that the flow can still come to.</summary>
    public T[] MinFlow { get; } = new T[capacity + Lanes];

    /// <summary>For each new table, the most that the flow can still come to.</summary>
    public T[] MaxFlow { get; } = new T[capacity + Lanes];

    public uint[] Hashes { get; } = new uint[capacity];

    public ReadOnlySpan<T> Table(int index) => results.AsSpan(index * size, size);

    public void Advance(ReadOnlySpan<int> states, ReadOnlySpan<int> ranks)
    {
        var input = MemoryMarshal.Cast<Row, T>(before.AsSpan());
        var output = MemoryMarshal.Cast<Row, T>(after.AsSpan());
        Span<Row> cut = stackalloc Row[3];
        for (var start = 0; start < states.Length; start += Lanes)
        {
            var count = Math.Min(Lanes, states.Length - start);
            for (var lane = 0; lane < count; lane++)
            {
                var table = states[start + lane] < 0 ? [] : tables[states[start + lane]];
                for (var entry = 0; entry < table.Length; entry++)
                {
                    input[entry * Lanes + lane] = table[entry];
                }

                MemoryMarshal.Cast<Row, T>(cut)[Lanes + lane] = plan.Capacities[ranks[start + lane]];
            }

            cut[2] = cut[1] + cut[1];
            Pass(cut, start);
            for (var lane = 0; lane < count; lane++)
            {
                var table = results.AsSpan((start + lane) * size, size);
                for (var entry = 0; entry < table.Length; entry++)
                {
                    table[entry] = output[entry * Lanes + lane];
                }

                Hashes[start + lane] = CutTableSet<T>.Hash(table);
            }
        }
    }

    // `cut` is the cost of cutting none, one or two of the link's arcs.
    private void Pass(ReadOnlySpan<Row> cut, int start)
    {
        var (rows, cap) = (after, Row.Of(plan.Cap));
        rows.AsSpan().Fill(cap);
        foreach (var parting in plan.Partitions)
        {
            rows[parting.After] = Row.Min(rows[parting.After], before[parting.Before] + cut[parting.CutArcs]);
        }

        foreach (var relaxation in plan.Relaxations)
        {
            rows[relaxation.Entry] = Row.Min(rows[relaxation.Entry], rows[relaxation.From] + Row.Of(relaxation.Slack));
        }

        var (least, most) = (cap, cap);
        for (var entry = 0; entry < rows.Length; entry++)
        {
            least = Row.Min(least, rows[entry] + Row.Of(plan.MinRemaining[entry]));
            most = Row.Min(most, rows[entry] + Row.Of(plan.MaxRemaining[entry]));
        }

        // A cut that is sure to cost the most that the flow can be is as good as any dearer one.
        for (var entry = 0; entry < rows.Length; entry++)
        {
            rows[entry] = Row.Min(rows[entry], most - Row.Min(most, Row.Of(plan.MinRemaining[entry])));
        }

        MemoryMarshal.Write(MemoryMarshal.AsBytes(MinFlow.AsSpan(start)), least);
        MemoryMarshal.Write(MemoryMarshal.AsBytes(MaxFlow.AsSpan(start)), most);
    }

    /// <summary>One entry of as many tables as fit a vector. Numbers too wide for vector instructions go one by one.</summary>
    private readonly struct Row(Vector<byte> bits)
    {
        private readonly Vector<byte> bits = bits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row operator +(Row a, Row b) =>
            Vector<T>.IsSupported ? new((a.bits.As<byte, T>() + b.bits.As<byte, T>()).As<T, byte>()) : Each(a, b, static (x, y) => x + y);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row operator -(Row a, Row b) =>
            Vector<T>.IsSupported ? new((a.bits.As<byte, T>() - b.bits.As<byte, T>()).As<T, byte>()) : Each(a, b, static (x, y) => x - y);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row Min(Row a, Row b) =>
            Vector<T>.IsSupported ? new(Vector.Min(a.bits.As<byte, T>(), b.bits.As<byte, T>()).As<T, byte>()) : Each(a, b, T.Min);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Row Of(T value) => Vector<T>.IsSupported ? new(new Vector<T>(value).As<T, byte>()) : Filled(value);

        private static Row Filled(T value) => Each(default, default, (_, _) => value);

        private static Row Each(Row a, Row b, Func<T, T, T> operation)
        {
            var left = MemoryMarshal.Cast<Row, T>(new Span<Row>(ref a));
            var right = MemoryMarshal.Cast<Row, T>(new Span<Row>(ref b));
            for (var lane = 0; lane < left.Length; lane++)
            {
                left[lane] = operation(left[lane], right[lane]);
            }

            return a;
        }
    }
}
