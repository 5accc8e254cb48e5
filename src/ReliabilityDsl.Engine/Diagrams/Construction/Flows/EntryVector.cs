using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams.Construction.Flows;

/// <summary>
/// The same entry of several cut tables, one in each SIMD lane. Unlike <see cref="Vector{T}"/>, it also supports
/// 128-bit integers, which it processes one lane at a time.
/// </summary>
internal readonly struct EntryVector<T>(Vector<byte> bits)
    where T : unmanaged, IBinaryInteger<T>
{
    private readonly Vector<byte> bits = bits;

    public static int LaneCount => Vector<byte>.Count / Unsafe.SizeOf<T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EntryVector<T> operator +(EntryVector<T> a, EntryVector<T> b) => Vector<T>.IsSupported
        ? new((a.bits.As<byte, T>() + b.bits.As<byte, T>()).As<T, byte>())
        : ForEachLane(a, b, static (x, y) => x + y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EntryVector<T> operator -(EntryVector<T> a, EntryVector<T> b) => Vector<T>.IsSupported
        ? new((a.bits.As<byte, T>() - b.bits.As<byte, T>()).As<T, byte>())
        : ForEachLane(a, b, static (x, y) => x - y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EntryVector<T> Min(EntryVector<T> a, EntryVector<T> b) => Vector<T>.IsSupported
        ? new(Vector.Min(a.bits.As<byte, T>(), b.bits.As<byte, T>()).As<T, byte>())
        : ForEachLane(a, b, T.Min);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static EntryVector<T> Broadcast(T value) =>
        Vector<T>.IsSupported ? new(new Vector<T>(value).As<T, byte>()) : FillEachLane(value);

    // This is a separate method so that the SIMD path of Broadcast allocates no closure.
    private static EntryVector<T> FillEachLane(T value) => ForEachLane(default, default, (_, _) => value);

    private static EntryVector<T> ForEachLane(EntryVector<T> a, EntryVector<T> b, Func<T, T, T> operation)
    {
        var left = MemoryMarshal.Cast<EntryVector<T>, T>(new Span<EntryVector<T>>(ref a));
        var right = MemoryMarshal.Cast<EntryVector<T>, T>(new Span<EntryVector<T>>(ref b));
        for (var lane = 0; lane < left.Length; lane++)
        {
            left[lane] = operation(left[lane], right[lane]);
        }

        return a;
    }
}
