using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// ∫ u(s) k(t − s) ds for a history u and a kernel k that are both made of pieces. Where two pieces overlap the Gauss rule is exact,
/// so it does not matter how much narrower one is than the other.
/// </summary>
internal static class PiecewiseConvolution
{
    private const int Order = Legendre.Order;

    /// <returns>The integral, a bound on it from the sizes of the pieces, and the number of overlaps.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Value, double Size, int Work) At(PiecewisePolynomial history, PiecewisePolynomial kernel, AnchoredTime time)
    {
        var (sum, size, work) = (Vector256<double>.Zero, 0.0, 1);
        var place = kernel.Count == 0 ? -1 : history.Find(time, kernel[0].Start);
        for (var lag = place < 0 ? 0 : Math.Max(kernel.Find(time, history[place].End), 0); place >= 0 && lag < kernel.Count; work++)
        {
            var (u, k, run) = (history[place], kernel[lag], 1);
            var (inHistory, inKernel, width, historyEnds) = Overlap(u.Start, u.End, u.Width, k, time);
            if (historyEnds && width == u.Width)
            {
                (u, run) = WidestEndingAt(history, place, k, time);
                (width, inKernel) = (u.Width, Math.Min(inKernel, k.Width - u.Width));
            }
            else if (!historyEnds && width == k.Width)
            {
                (k, run) = WidestFrom(kernel, lag, u.Start, time);
                (width, inHistory) = (k.Width, Math.Max(inHistory + width - k.Width, 0));
            }

            if (width > 0 && u.Size > 0 && k.Size > 0)
            {
                size += width * u.Size * k.Size;
                for (var node = 0; node < Order; node += Vector256<double>.Count)
                {
                    var weights = Vector256.Create(Legendre.Weights, node) * (width / 2);
                    sum += weights * u.Sample(inHistory, width, node) * k.SampleBackwards(inKernel, width, node);
                }
            }

            (place, lag) = historyEnds ? (place - run, lag) : (place, lag + run);
        }

        return (Vector256.Sum(sum), size, work);
    }

    /// <summary>The integral for each Legendre polynomial in place of u, on one piece that holds the time.</summary>
    /// <remarks>A kernel that lies wholly within the piece gets exactly this mass: a leak would grow with every jump.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] OfBasis(AnchoredTime start, AnchoredTime end, PiecewisePolynomial kernel, double mass, AnchoredTime time)
    {
        var moments = new LegendreMoments(stackalloc Vector256<double>[Order]);
        var whole = end.Past(start);
        for (var (lag, ended) = (0, false); !ended && lag < kernel.Count;)
        {
            var (k, run) = WidestFrom(kernel, lag, start, time);
            (var inHistory, var inKernel, var width, ended) = Overlap(start, end, whole, k, time);
            for (var node = 0; node < Order && width > 0 && k.Size > 0; node += Vector256<double>.Count)
            {
                var weights = Vector256.Create(Legendre.Weights, node) * (width / 2);
                moments.Add(PolynomialPiece.Nodes(inHistory, width, whole, node), weights * k.SampleBackwards(inKernel, width, node));
            }

            lag += run;
        }

        var integrals = new double[Order];
        for (var k = 0; k < Order; k++)
        {
            integrals[k] = moments[k];
        }

        if (time.Past(start, kernel[^1].End) > 0)
        {
            DenseAlgebra.Divide(integrals, integrals[0] / mass);
            integrals[0] = mass;
        }

        return integrals;
    }

    // The longest run of the history back from this place that lies within one piece of the kernel.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (PolynomialPiece Summary, int Run) WidestEndingAt(PiecewisePolynomial history, int place, PolynomialPiece kernel, AnchoredTime time)
    {
        var (widest, level) = (history[place], 0);
        while (history.Summary(level + 1, place + 1 - (2 << level)) is { } wider && time.Past(wider.Start, kernel.End) <= 0)
        {
            (widest, level) = (wider, level + 1);
        }

        return (widest, 1 << level);
    }

    // The longest run of the kernel on from this place that does not reach back to the start of the history's piece.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (PolynomialPiece Summary, int Run) WidestFrom(PiecewisePolynomial kernel, int place, AnchoredTime start, AnchoredTime time)
    {
        var (widest, level) = (kernel[place], 0);
        while (kernel.Summary(level + 1, place) is { } wider && time.Past(start, wider.End) > 0)
        {
            (widest, level) = (wider, level + 1);
        }

        return (widest, 1 << level);
    }

    // Where the overlap starts in each piece, its width, and whether going back in time the history's piece ends first.
    // A piece that lies wholly within the other keeps its own width, which a difference of times would round away.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double InHistory, double InKernel, double Width, bool HistoryEnds) Overlap(
        AnchoredTime start, AnchoredTime end, double whole, PolynomialPiece kernel, AnchoredTime time)
    {
        var (nearest, historyEnds) = (time.Past(end, kernel.Start), time.Past(start, kernel.End) <= 0);
        if (nearest >= 0)
        {
            var shared = Math.Min(historyEnds ? whole : Math.Min(-time.Past(end, kernel.End), whole), kernel.Width);
            return (whole - shared, Math.Min(nearest, kernel.Width - shared), shared, historyEnds);
        }

        var farthest = Math.Min(time.Past(start, kernel.Start), whole);
        var width = historyEnds ? Math.Min(farthest, kernel.Width) : kernel.Width;
        return (Math.Max(farthest - width, 0), 0, width, historyEnds);
    }
}
