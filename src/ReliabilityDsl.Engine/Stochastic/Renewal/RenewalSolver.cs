using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// Solves the Markov renewal equations piece by piece, with an adaptive step size. A piece must pass two tests. The
/// frequency of each transition must meet a relative tolerance, which keeps rare states and far tails precise. And the
/// total probability must be conserved, which detects a narrow peak between the collocation nodes.
/// </summary>
internal sealed class RenewalSolver(RenewalMeasures measures, double tolerance)
{
    // The constants here were chosen by experience, unless their comment gives a reason.

    // A breakpoint that is sharper than this always ends a piece. Any other ends one only after a rejection.
    private const double MinSharpness = 1e-5;

    // A piece may be this much longer than the step, so that it reaches a breakpoint and leaves no tiny remainder.
    private const double MaxStretch = 1.1;

    // A breakpoint is inside a piece if it is earlier than the end by more than the rounding of both times.
    private const double InsideFactor = 1 - 2 * AnchoredTime.RoundingError;

    // A piece is accepted without a test if its nodes are hardly distinct, or its width is about to underflow.
    private const double MinRelativeWidth = 1e-13, MinWidth = 1e-280;

    // The work of one collocation step for each transition, in the unit of RenewalMeasures.Spend.
    private const long WorkPerTransition = 700;

    private readonly TransitionKernel[] kernels = measures.Kernels;
    private readonly MassBalance balance = new(measures, tolerance);

    // For each transition in a closed class, its largest expected count in one piece, but at most 1.
    private readonly double[] peakCounts = new double[measures.Kernels.Length];

    // For each transition, its expected count in the first trial piece after the last anchor, but at most 1.
    private double[]? firstTrialCounts;

    // For each transition, its expected count in the accepted pieces after the last anchor.
    private double[] countsSinceAnchor = [];

    public RenewalMeasures Measures => measures;

    /// <summary>The time after which the steady state holds. It is infinite if the solution did not reach it.</summary>
    public double SteadyStateTime { get; private set; } = double.PositiveInfinity;

    /// <summary>Returns a relative error that the comparison of two meshes may not show.</summary>
    public double EstimateError(double time) => balance.EstimateError(time);

    /// <summary>Extends the renewal measures to the last of these ascending times, or to the steady state.</summary>
    public void Solve(Rational[] exactTimes)
    {
        var times = Array.ConvertAll(exactTimes, time => time.ToDouble());
        if (Array.TrueForAll(kernels, kernel => kernel.Density.Count == 0))
        {
            measures.Atoms.GenerateUpTo(times[^1]);
            return;
        }

        var longestMean = measures.Dtmc.Sojourns.Max(sojourn => sojourn.Mean);
        var start = default(AnchoredTime);
        var step = longestMean;
        while (start.Time < times[^1] || start.Offset != 0)
        {
            var isSingular = false;
            if (start.Offset == 0)
            {
                isSingular = StartAtAnchor(start.Time);

                // A requested time just after the anchor gets a piece of its own size. Otherwise a density that starts
                // from 0 at the anchor would have no correct digits at that time.
                const double JustAfterRatio = 100;
                var toNextTime = Array.Find(times, time => time > start.Time) - start.Time;
                if (isSingular || start.Time == 0 || toNextTime < step / JustAfterRatio)
                {
                    step = Math.Min(longestMean, toNextTime);
                }
            }

            (start, step) = AddPiece(start, step, exactTimes[^1], isSingular);
            if (balance.HasReachedSteadyState)
            {
                SteadyStateTime = start.Time;
                return;
            }
        }

        measures.Atoms.GenerateUpTo(times[^1]);
        measures.Breakpoints.AdvanceTo(times[^1]);
    }

    // The usual step size control: the error grows like width^Order, so the ideal factor is errorRatio^(−1 / Order).
    private static double GrowthAfterAcceptance(double errorRatio)
    {
        const double SafetyFactor = 0.85, MinGrowth = 0.7, MaxGrowth = 8, RoundingError = 1e-16;

        // An error this far below the tolerance is mostly rounding, and says little about the ideal width.
        const double TinyErrorRatio = 1e-4, MinGrowthAfterTinyError = 3;
        var ideal = Math.Pow(errorRatio + RoundingError, -1.0 / Legendre.Order);
        var growth = Math.Clamp(SafetyFactor * ideal, MinGrowth, MaxGrowth);
        return errorRatio < TinyErrorRatio ? Math.Max(growth, MinGrowthAfterTinyError) : growth;
    }

    private static double ReductionAfterRejection(TrialPiece piece, double errorRatio, int rejections)
    {
        // At an anchor, a power of the offset looks the same at every scale. So only large reductions help.
        const double ReductionAtAnchor = 0.25, MinReductionAtAnchor = 1e-4;
        if (piece.Start.Offset == 0)
        {
            return Math.Max(Math.Pow(ReductionAtAnchor, rejections), MinReductionAtAnchor);
        }

        // If the error ratio is at most 1, it was the mass balance that rejected the piece.
        const double SafetyFactor = 0.8, MinReduction = 0.2, ReductionAfterImbalance = 0.4;
        return errorRatio > 1
            ? Math.Max(SafetyFactor * Math.Pow(errorRatio, -1.0 / Legendre.Order), MinReduction)
            : ReductionAfterImbalance;
    }

    // Returns whether a density is infinite at the anchor.
    private bool StartAtAnchor(double time)
    {
        firstTrialCounts = null;
        countsSinceAnchor = new double[kernels.Length];
        measures.Atoms.GenerateUpTo(time * (1 + AnchoredTime.RoundingError));
        return measures.Breakpoints.AdvanceTo(time);
    }

    // Tries shorter and shorter pieces until one is accepted. Returns its end, and the step to try next.
    private (AnchoredTime End, double NextStep) AddPiece(
        AnchoredTime start, double step, Rational horizon, bool isSingular)
    {
        var breakpoint = FindFirstSharpBreakpoint(start, step, horizon);
        for (var attempt = 1; ; attempt++)
        {
            var end = breakpoint is { } time ? AnchoredTime.FromAnchor(time) : start.Plus(step);
            var piece = RenewalCollocation.Solve(measures, start, end, isSingular);
            measures.Spend(WorkPerTransition * kernels.Length);
            firstTrialCounts ??= [.. kernels.Select((_, i) => piece.ExpectedCount(i) is var count and < 1 ? count : 1)];

            var errorRatio = ComputeErrorRatio(piece);
            var hasMinWidth = piece.Width < MinRelativeWidth * start.Offset + MinWidth;
            if ((errorRatio <= 1 || hasMinWidth) && balance.TryAppend(piece, ignoreImbalance: hasMinWidth))
            {
                RecordAccepted(piece, breakpoint);

                // A piece that a breakpoint has cut short is no reason to reduce the step.
                var nextStep = piece.Width * GrowthAfterAcceptance(errorRatio);
                return (end, Math.Max(nextStep, breakpoint is null ? 0 : step));
            }

            (breakpoint, step) = Shorten(piece, ReductionAfterRejection(piece, errorRatio, attempt));
        }
    }

    // Chooses the next trial after a rejection. It ends at the sharpest breakpoint in the rejected piece, unless that
    // is near the end of the piece and would hardly shorten it.
    private (Rational? Breakpoint, double Step) Shorten(TrialPiece rejected, double reduction)
    {
        const double MaxBreakpointPosition = 0.9, MinReductionWithBreakpoint = 0.5;
        var reducedWidth = rejected.Width * reduction;
        var inside = measures.Breakpoints.ListBefore(rejected.End.Time * InsideFactor);
        if (inside.MaxBy(breakpoint => breakpoint.Sharpness) is not { } sharpest)
        {
            return (null, reducedWidth);
        }

        var distance = AnchoredTime.FromAnchor(sharpest.ExactTime).Minus(rejected.Start);
        var step = distance < MaxBreakpointPosition * rejected.Width
            ? Math.Max(distance, rejected.Width * Math.Max(reduction, MinReductionWithBreakpoint))
            : reducedWidth;
        var isBeyondStep = step == reducedWidth && sharpest.Time > rejected.Start.Time + step;
        return (isBeyondStep ? (Rational?)null : sharpest.ExactTime, step);
    }

    // Returns the first sharp breakpoint within about one step, or null. The horizon also counts as one.
    private Rational? FindFirstSharpBreakpoint(AnchoredTime start, double step, Rational horizon)
    {
        var limit = Math.Min(start.Time + MaxStretch * step, horizon.ToDouble());
        DensityBreakpoint? FindFirst() => measures.Breakpoints
            .ListBefore(limit * InsideFactor)
            .FirstOrDefault(breakpoint => breakpoint.Sharpness > MinSharpness);

        // An atom that has not been generated yet may cause an earlier breakpoint.
        while (measures.Atoms.NextTime is var next && next <= (FindFirst()?.Time ?? limit))
        {
            measures.Atoms.GenerateUpTo(next);
        }

        var maxDistance = MaxStretch * step + MassBalance.OffsetRoundingError * start.Offset;
        var isNearHorizon = AnchoredTime.FromAnchor(horizon).Minus(start) <= maxDistance;
        return FindFirst()?.ExactTime ?? (isNearHorizon ? horizon : (Rational?)null);
    }

    // Returns the largest ratio, over all transitions, of the truncation error to the allowed error.
    private double ComputeErrorRatio(TrialPiece piece)
    {
        // Just after an anchor, a frequency may be a power of the offset, and no polynomial fits that to a relative
        // tolerance. So the tolerance applies to the count of the first trial, until this fraction of it has occurred.
        const double InitialFraction = 1e-2;

        // The troughs between recurring peaks are resolved only to this fraction of the peaks, times the tolerance.
        const double TroughFraction = 1e-10;

        // A frequency is a sum of terms from earlier pieces, and cannot be much more precise than they are.
        const double PastFraction = 0.02;

        var relativeTolerance = balance.ToleranceWithRounding(piece);
        var maxRatio = 0.0;
        for (var i = 0; i < kernels.Length; i++)
        {
            var magnitude = DenseAlgebra.L1Norm(piece.Frequencies[i]);
            var isInitial = countsSinceAnchor[i] + magnitude * piece.Width < InitialFraction * firstTrialCounts![i];
            var allowedCountError = PolynomialPiece.NegligibleProbability
                + tolerance * (isInitial ? firstTrialCounts[i] : 0)
                + tolerance * TroughFraction * peakCounts[i];
            var allowedError = relativeTolerance * Math.Max(magnitude, PastFraction * piece.PastMagnitudes[i])
                + allowedCountError / piece.Width;
            maxRatio = Math.Max(maxRatio, Legendre.TruncationError(piece.Frequencies[i]) / allowedError);
        }

        return double.IsNaN(maxRatio) ? double.PositiveInfinity : maxRatio;
    }

    private void RecordAccepted(TrialPiece piece, Rational? breakpointAtEnd)
    {
        measures.Breakpoints.DropBefore(piece.End.Time);
        if (breakpointAtEnd is { } anchor)
        {
            measures.AddAnchor(anchor);
        }

        for (var i = 0; i < kernels.Length; i++)
        {
            var count = piece.ExpectedCount(i);
            var isRecurrent = measures.Dtmc.ClosedClassIndex[kernels[i].From] >= 0;
            countsSinceAnchor[i] += count;
            peakCounts[i] = isRecurrent ? Math.Clamp(count, peakCounts[i], 1) : 0;
        }
    }
}
