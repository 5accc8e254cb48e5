using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// Computes ∫ u(s) k(t − s) ds, where the entry density u and the kernel k are piecewise polynomials. The Gauss rule is
/// exact on the overlap of two pieces, so one piece may be much narrower than the other.
/// </summary>
internal static class PiecewiseConvolution
{
    private const int Order = Legendre.Order;

    /// <summary>Returns the integral, a bound on the terms in it, and the number of overlaps as its work.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Value, double Magnitude, int Work) Evaluate(
        PiecewisePolynomial entries, PiecewisePolynomial kernel, AnchoredTime time)
    {
        var sum = Vector256<double>.Zero;
        var magnitude = 0.0;
        var work = 1;

        // The loop goes backwards through the entries, and forwards through the kernel.
        var entryIndex = kernel.Count == 0 ? -1 : entries.FindPiece(time, kernel[0].Start);
        var kernelIndex = entryIndex < 0 ? 0 : Math.Max(kernel.FindPiece(time, entries[entryIndex].End), 0);
        for (; entryIndex >= 0 && kernelIndex < kernel.Count; work++)
        {
            var u = entries[entryIndex];
            var k = kernel[kernelIndex];
            var pieceCount = 1;
            var (inEntries, inKernel, width, entriesEndFirst) = FindOverlap(u.Start, u.End, u.Width, k, time);
            if (entriesEndFirst && width == u.Width)
            {
                (u, pieceCount) = WidestEntryProjection(entries, entryIndex, k, time);
                inKernel = Math.Min(inKernel, k.Width - u.Width);
                width = u.Width;
            }
            else if (!entriesEndFirst && width == k.Width)
            {
                (k, pieceCount) = WidestKernelProjection(kernel, kernelIndex, u.Start, time);
                inEntries = Math.Max(inEntries + width - k.Width, 0);
                width = k.Width;
            }

            if (width > 0 && u.Magnitude > 0 && k.Magnitude > 0)
            {
                magnitude += width * u.Magnitude * k.Magnitude;
                for (var node = 0; node < Order; node += Vector256<double>.Count)
                {
                    var weights = Vector256.Create(Legendre.Weights, node) * (width / 2);
                    sum += weights * u.AtNodes(inEntries, width, node) * k.AtMirroredNodes(inKernel, width, node);
                }
            }

            if (entriesEndFirst)
            {
                entryIndex -= pieceCount;
            }
            else
            {
                kernelIndex += pieceCount;
            }
        }

        return (Vector256.Sum(sum), magnitude, work);
    }

    /// <summary>Returns the integral with each Legendre polynomial as u, on a piece that contains the time.</summary>
    /// <remarks>
    /// A kernel that lies entirely within the piece is scaled to exactly the given mass. Otherwise the rounding error
    /// of its mass would accumulate with every transition.
    /// </remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] EvaluateForBasis(
        AnchoredTime start, AnchoredTime end, PiecewisePolynomial kernel, double mass, AnchoredTime time)
    {
        var moments = new LegendreMoments(stackalloc Vector256<double>[Order]);
        var pieceWidth = end.Minus(start);
        var hasReachedStart = false;
        for (var kernelIndex = 0; !hasReachedStart && kernelIndex < kernel.Count;)
        {
            var (k, pieceCount) = WidestKernelProjection(kernel, kernelIndex, start, time);
            (var inEntries, var inKernel, var width, hasReachedStart) = FindOverlap(start, end, pieceWidth, k, time);
            for (var node = 0; node < Order && width > 0 && k.Magnitude > 0; node += Vector256<double>.Count)
            {
                var weights = Vector256.Create(Legendre.Weights, node) * (width / 2);
                var x = PolynomialPiece.ScaleNodes(inEntries, width, pieceWidth, node);
                moments.Add(x, weights * k.AtMirroredNodes(inKernel, width, node));
            }

            kernelIndex += pieceCount;
        }

        var integrals = new double[Order];
        for (var k = 0; k < Order; k++)
        {
            integrals[k] = moments[k];
        }

        if (time.Minus(start, kernel[^1].End) > 0)
        {
            DenseAlgebra.Divide(integrals, integrals[0] / mass);
            integrals[0] = mass;
        }

        return integrals;
    }

    // Finds the widest projection of the entries that ends with this piece and lies within one piece of the kernel.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (PolynomialPiece Projection, int PieceCount) WidestEntryProjection(
        PiecewisePolynomial entries, int last, PolynomialPiece kernel, AnchoredTime time)
    {
        var widest = entries[last];
        var level = 0;
        while (entries.FindProjection(level + 1, last + 1 - (2 << level)) is { } wider
            && time.Minus(wider.Start, kernel.End) <= 0)
        {
            widest = wider;
            level++;
        }

        return (widest, 1 << level);
    }

    // Finds the widest projection of the kernel that starts with this piece and lies within one piece of the entries.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (PolynomialPiece Projection, int PieceCount) WidestKernelProjection(
        PiecewisePolynomial kernel, int first, AnchoredTime entriesStart, AnchoredTime time)
    {
        var widest = kernel[first];
        var level = 0;
        while (kernel.FindProjection(level + 1, first) is { } wider && time.Minus(entriesStart, wider.End) > 0)
        {
            widest = wider;
            level++;
        }

        return (widest, 1 << level);
    }

    // Returns the position of the overlap in both pieces, its width, and which piece ends first going back in time. A
    // piece that lies entirely within the other keeps its own width, which a difference of times would round.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (double InEntries, double InKernel, double Width, bool EntriesEndFirst) FindOverlap(
        AnchoredTime start, AnchoredTime end, double entriesWidth, PolynomialPiece kernel, AnchoredTime time)
    {
        var endInKernel = time.Minus(end, kernel.Start);
        var entriesEndFirst = time.Minus(start, kernel.End) <= 0;
        if (endInKernel >= 0)
        {
            var covered = entriesEndFirst ? entriesWidth : Math.Min(-time.Minus(end, kernel.End), entriesWidth);
            var shared = Math.Min(covered, kernel.Width);
            return (entriesWidth - shared, Math.Min(endInKernel, kernel.Width - shared), shared, entriesEndFirst);
        }

        var startInKernel = Math.Min(time.Minus(start, kernel.Start), entriesWidth);
        var width = entriesEndFirst ? Math.Min(startInKernel, kernel.Width) : kernel.Width;
        return (Math.Max(startInKernel - width, 0), 0, width, entriesEndFirst);
    }
}
