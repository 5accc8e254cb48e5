using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// Extends a history piece by piece, each as long as the tolerance allows. A piece stands if every exit's frequency is resolved to a
/// share of its own size, which keeps the digits of rare states and far tails, and if no probability has gone missing in it,
/// which catches a pulse that fell between its nodes.
/// </summary>
internal sealed class RenewalSolver(RenewalMeasures history, double tolerance)
{
    // Seams that are sharper than this always end a piece; the others only if they spoil it.
    private const double Sharp = 1e-5;

    private readonly TransitionKernel[] kernels = history.Kernels;
    private readonly MassBalance balance = new(history, tolerance);

    // Beside an anchor a frequency may be a power of the offset, which no polynomial resolves to a share of its own size. While it has
    // gathered little of the mass that it has by the next time asked for, it is resolved to a share of that mass.
    private double[]? opening;
    private double[] gathered = [];

    // For an exit that recurs for ever, the most mass that a piece has had: the troughs between its pulses may stay coarse.
    private readonly double[] peaks = new double[history.Kernels.Length];

    /// <summary>A relative error that comparing two meshes may not show.</summary>
    public double Error(double time) => balance.Error(time);

    /// <summary>Gives the time after which the long run holds, and the history ends; infinite if it reaches all these times.</summary>
    public double Solve(Rational[] times)
    {
        var reals = Array.ConvertAll(times, time => time.ToDouble());
        if (Array.TrueForAll(kernels, kernel => kernel.Density.Count == 0))
        {
            history.Atoms.Reach(reals[^1]);
            return double.PositiveInfinity;
        }

        var (start, longest) = (default(AnchoredTime), history.Chain.Sojourns.Max(stay => stay.Mean));
        for (var step = longest; start.Time < reals[^1] || start.Offset != 0;)
        {
            var isUnbounded = false;
            if (start.Offset == 0)
            {
                history.Atoms.Reach(start.Time * (1 + 1e-15));
                (isUnbounded, opening, gathered) = (history.Seams.Open(start.Time), null, new double[kernels.Length]);

                // A time that lies right beside the anchor gets a piece of its own size, or what sets out from 0 there has no digits.
                var room = Array.Find(reals, time => time > start.Time) - start.Time;
                step = isUnbounded || start.Time == 0 || room < step / 100 ? Math.Min(longest, room) : step;
            }

            (start, step) = Advance(start, step, times[^1], isUnbounded);
            if (balance.HasSettled)
            {
                return start.Time;
            }
        }

        history.Atoms.Reach(reals[^1]);
        history.Seams.Open(reals[^1]);
        return double.PositiveInfinity;
    }

    // Adds one piece, and proposes the length of the next.
    private (AnchoredTime End, double Step) Advance(AnchoredTime start, double step, Rational horizon, bool isUnbounded)
    {
        var (seam, attempts) = (FirstSharpSeam(start, step, horizon), 0);
        while (true)
        {
            var end = seam is { } time ? new AnchoredTime(time.ToDouble(), 0) : start with { Offset = start.Offset + step };
            var width = end.Past(start);
            var (frequencies, sizes) = RenewalCollocation.Solve(history, start, end, isUnbounded);
            history.Spend(700L * kernels.Length);
            opening ??= Array.ConvertAll(frequencies, fit => Math.Abs(fit[0]) * width is var mass and < 1 ? mass : 1);
            var (excess, isLeast) = (Excess(frequencies, sizes, start, width), width < 1e-13 * start.Offset + 1e-280);
            if ((excess <= 1 || isLeast) && balance.TryExtend(start, end, frequencies, sizes, isLeast))
            {
                Accept(end, seam, frequencies, width);
                var growth = Math.Clamp(0.85 * Math.Pow(excess + 1e-16, -1.0 / Legendre.Order), 0.7, 8);
                return (end, Math.Max(width * (excess < 1e-4 ? Math.Max(growth, 3) : growth), seam is null ? 0 : step));
            }

            // A power of the offset looks the same at every scale, so beside an anchor only deep cuts help.
            var cut = start.Offset == 0 ? Math.Max(Math.Pow(0.25, ++attempts), 1e-4)
                : excess > 1 ? Math.Max(0.8 * Math.Pow(excess, -1.0 / Legendre.Order), 0.2)
                : 0.4;
            seam = history.Seams.Before(end.Time * (1 - 2e-15)).MaxBy(inside => inside.Sharpness)?.Exact;
            step = seam is { } sharpest && new AnchoredTime(sharpest.ToDouble(), 0).Past(start) is var room && room < 0.9 * width
                ? Math.Max(room, width * Math.Max(cut, 0.5))
                : width * cut;
            seam = step == width * cut && seam?.ToDouble() > start.Time + step ? null : seam;
        }
    }

    // The horizon counts as one. A piece may stretch a little to reach a seam, rather than leave a sliver.
    private Rational? FirstSharpSeam(AnchoredTime start, double step, Rational horizon)
    {
        var reach = Math.Min(start.Time + 1.1 * step, horizon.ToDouble());
        DensityBreakpoint? First() => history.Seams.Before(reach * (1 - 2e-15)).FirstOrDefault(seam => seam.Sharpness > Sharp);
        while (history.Atoms.Next is var next && next <= (First()?.Time ?? reach))
        {
            history.Atoms.Reach(next);
        }

        var isNearHorizon = new AnchoredTime(horizon.ToDouble(), 0).Past(start) <= 1.1 * step + 1e-14 * start.Offset;
        return First()?.Exact ?? (isNearHorizon ? horizon : (Rational?)null);
    }

    // The largest ratio of what a polynomial leaves out to what it may leave out.
    private double Excess(double[][] frequencies, double[] sizes, AnchoredTime start, double width)
    {
        // Rounding grows as the piece gets short beside its offset, and with the number of jumps within it.
        var (share, excess) = (tolerance + 1e-14 * start.Offset / width + balance.Rounding(frequencies, width), 0.0);
        for (var exit = 0; exit < kernels.Length; exit++)
        {
            var size = DenseAlgebra.L1Norm(frequencies[exit]);
            var isOpening = gathered[exit] + size * width < 1e-2 * opening![exit];
            var floor = PolynomialPiece.Negligible + tolerance * (isOpening ? opening[exit] : 0) + tolerance * 1e-10 * peaks[exit];
            excess = Math.Max(excess, Legendre.Remainder(frequencies[exit]) / (share * Math.Max(size, 0.02 * sizes[exit]) + floor / width));
        }

        return double.IsNaN(excess) ? double.PositiveInfinity : excess;
    }

    private void Accept(AnchoredTime end, Rational? seam, double[][] frequencies, double width)
    {
        history.Seams.Pass(end.Time * (1 - 1e-15));
        if (seam is { } anchor)
        {
            history.Anchor(anchor);
        }

        for (var exit = 0; exit < kernels.Length; exit++)
        {
            var mass = Math.Abs(frequencies[exit][0]) * width;
            gathered[exit] += mass;
            peaks[exit] = history.Chain.ClosedClassIndex[kernels[exit].From] < 0 ? 0 : Math.Clamp(mass, peaks[exit], 1);
        }
    }
}
