using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// A function f on the integers from 0, which is stored only in a window. It is constant below the window, and constant
/// above it. It holds the values of the nodes of one layer of an <see cref="Diagrams.ImplicitSum"/>.
/// </summary>
internal sealed class SumWindow(MemoryLease memory)
{
    // The convolution works in blocks of four SIMD vectors. The last block may pass the end of the window.
    private const int Lanes = 4, BlockLength = 4 * Lanes;

    // The limits on time are checked after about this many operations.
    private const int WorkPerBudgetCheck = 1 << 22;

    private double[] values = [];
    private double below;
    private double above;
    private long work;

    public int Start { get; private set; }

    public int End { get; private set; }

    /// <summary>The number of integers on which the function is defined.</summary>
    public int Length { get; private set; }

    /// <summary>
    /// Starts a new function, and returns its window for the caller to fill. The values at the two ends of the window
    /// continue outside it. The caller must then call <see cref="EndFilling"/>.
    /// </summary>
    public Span<double> BeginFilling(int length, int start, int end)
    {
        Reset(length, start, end);
        return values.AsSpan(start..end);
    }

    public void EndFilling()
    {
        below = values[Start];
        above = values[End - 1];
        Trim();
    }

    public void CopyFrom(SumWindow other)
    {
        Reset(other.Length, other.Start, other.End);
        below = other.below;
        above = other.above;
        other.values.AsSpan(Start..End).CopyTo(values.AsSpan(Start));
    }

    /// <summary>Returns f(0), f(1) and so on, for the whole length.</summary>
    public ReadOnlySpan<double> ReadAll()
    {
        Pad(0, Length);
        return values.AsSpan(0, Length);
    }

    /// <summary>Returns f in the window.</summary>
    public ReadOnlySpan<double> Read() => values.AsSpan(Start..End);

    /// <summary>Sets f to 0 outside a range, and returns the removed sums. Both constants must be 0.</summary>
    public (double Below, double Above) Cut(int start, int end)
    {
        start = Math.Clamp(start, Start, End);
        end = Math.Clamp(end, start, End);
        var removed = (Sum(values.AsSpan(Start..start)), Sum(values.AsSpan(end..End)));
        Start = start;
        End = end;
        return removed;
    }

    /// <summary>
    /// Replaces f(t) by the mean of f(t + offset) over the offsets of a term. The function becomes shorter by the
    /// highest offset.
    /// </summary>
    public void AverageOver(int[] offsets, ReadOnlySpan<double> probabilities)
    {
        var range = offsets[^1];
        Length -= range;
        if (Start == End && (below == above || End == 0))
        {
            below = above;
            Start = End = 0;
            return;
        }

        var start = Math.Max(0, Start - range);
        var end = Math.Min(End, Length);
        Pad(start, end + range);
        var partLength = BlockLength * (1 + WorkPerBudgetCheck / BlockLength / offsets.Length);
        for (var part = start; part < end; part += partLength)
        {
            var count = Math.Min(partLength, end - part);
            Convolve(values.AsSpan(part, count + range + BlockLength), count, offsets, probabilities);
            work += (long)(count + BlockLength) * offsets.Length;
            if (work > WorkPerBudgetCheck)
            {
                work = 0;
                memory.Budget.SpendSteps(0);
            }
        }

        Start = start;
        End = end;
        Trim();
    }

    /// <summary>Adds by halves, so that the rounding error grows only with the logarithm of the length.</summary>
    public static double Sum(ReadOnlySpan<double> terms)
    {
        if (terms.Length > BlockLength)
        {
            return Sum(terms[..(terms.Length / 2)]) + Sum(terms[(terms.Length / 2)..]);
        }

        var sum = 0.0;
        foreach (var term in terms)
        {
            sum += term;
        }

        return sum;
    }

    // It works in place, because a result depends only on the same and later entries.
    private static void Convolve(Span<double> window, int count, int[] offsets, ReadOnlySpan<double> probabilities)
    {
        ref var first = ref MemoryMarshal.GetReference(window);
        var threshold = Vector256.Create(EngineLimits.UnderflowThreshold);
        for (var index = 0; index < count; index += BlockLength)
        {
            ref var block = ref Unsafe.Add(ref first, index);
            Vector256<double> a = default, b = default, c = default, d = default;
            for (var rank = 0; rank < offsets.Length; rank++)
            {
                ref var source = ref Unsafe.Add(ref block, offsets[rank]);
                var probability = Vector256.Create(probabilities[rank]);
                a += probability * Vector256.LoadUnsafe(ref source);
                b += probability * Vector256.LoadUnsafe(ref source, Lanes);
                c += probability * Vector256.LoadUnsafe(ref source, 2 * Lanes);
                d += probability * Vector256.LoadUnsafe(ref source, 3 * Lanes);
            }

            DropTiny(a, threshold).StoreUnsafe(ref block);
            DropTiny(b, threshold).StoreUnsafe(ref block, Lanes);
            DropTiny(c, threshold).StoreUnsafe(ref block, 2 * Lanes);
            DropTiny(d, threshold).StoreUnsafe(ref block, 3 * Lanes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> DropTiny(Vector256<double> value, Vector256<double> threshold) =>
        Vector256.AndNot(value, Vector256.LessThan(Vector256.Abs(value), threshold));

    private void Reset(int length, int start, int end)
    {
        if (values.Length < length + BlockLength)
        {
            memory.Release(values);
            values = memory.Allocate<double>(length + BlockLength);
        }

        Length = length;
        Start = start;
        End = end;
    }

    // Writes the constants next to the window, so that this range is stored.
    private void Pad(int start, int end)
    {
        values.AsSpan(start..Start).Fill(below);
        values.AsSpan(End..Math.Max(End, end)).Fill(above);
    }

    private void Trim()
    {
        while (Start < End && values[Start] == below)
        {
            Start++;
        }

        while (Start < End && values[End - 1] == above)
        {
            End--;
        }
    }
}
