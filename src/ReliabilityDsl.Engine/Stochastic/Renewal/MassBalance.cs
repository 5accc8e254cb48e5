using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// The books of a history: over each piece, what the atoms release into densities must equal the growth of the probability that those
/// densities hold. They also show when the history has become the long run.
/// </summary>
internal sealed class MassBalance(RenewalMeasures history, double tolerance)
{
    // Beyond this many jumps on one path, rounding is no longer small, and the books no longer show how large it is.
    private const double MostJumps = 2e14;

    private readonly EmbeddedDtmc chain = history.Chain;
    private readonly List<double> ends = [0], drifts = [0];
    private double held, lastTerms, alive = 1, drift, distance, lastUnsettled, jumps;

    /// <summary>Whether the last quarter of the history cannot be told from the long run.</summary>
    public bool HasSettled { get; private set; }

    private StateProbabilities Limit => field ??= SteadyStateSolver.Solve(history.Kind);

    /// <summary>The relative error that the books show by this time. Beyond the history, its distance from the long run.</summary>
    public double Error(double time) => 1e-11 + chain.RelativeError + (HasSettled && time > ends[^1]
        ? distance
        : drifts[Math.Min(ends.BinarySearch(time) is var place && place >= 0 ? place : ~place, ends.Count - 1)]);

    /// <summary>The relative error of rounding in a piece: each jump within it adds a little.</summary>
    public double Rounding(double[][] frequencies, double width) => Math.Min(5e-14 * Jumps(frequencies, width), 1e-5);

    /// <summary>Adds the piece to the history if the books balance over it, or if there is no choice.</summary>
    public bool TryExtend(AnchoredTime start, AnchoredTime end, double[][] frequencies, double[] sizes, bool regardless)
    {
        history.Extend(start, end, frequencies);
        var (width, last, probability) = (end.Past(start), end.JustBefore, new double[chain.Sojourns.Length]);
        var (nowHeld, released, absorbed, terms) = (0.0, 0.0, 0.0, 0.0);
        foreach (var (exit, kernel) in history.Kernels.Index())
        {
            var (pending, size) = history.PendingFromDensity(kernel, last);
            (nowHeld, terms) = (nowHeld + pending, terms + size + sizes[exit] * width);
            absorbed += chain.Sojourns[kernel.To].Transitions.Length == 0 ? frequencies[exit][0] * width : 0;
            foreach (var atom in history.Atoms.Recent(kernel.From, last, kernel.Remaining.Reach + width))
            {
                var (remaining, nearby) = kernel.Remaining.At(last, atom.Instant);
                var before = start.Past(atom.Instant) <= 0 ? kernel.Chance : kernel.Remaining.At(start, atom.Instant).Value;
                released += kernel.Delay is null ? atom.Mass * (before - remaining) : 0;
                (pending, terms) = (pending + atom.Mass * remaining, terms + atom.Mass * nearby);
            }

            probability[kernel.From] += pending;
        }

        // Where a bounded time runs out, what is left may be far below the rounding of the terms that make it up.
        var defect = Math.Max(Math.Abs(nowHeld - held + absorbed - released) - 1e-14 * Math.Min(terms + lastTerms, 1), 0);
        var allowed = (tolerance + 1e-14 * start.Offset / width + Rounding(frequencies, width)) * alive + 100 * PolynomialPiece.Negligible;
        if (!(defect <= allowed || regardless))
        {
            history.Retract();
            return false;
        }

        if ((jumps += Jumps(frequencies, width)) > MostJumps)
        {
            throw new LimitException("a component passes the limit of 2e14 jumps before it settles; ask for earlier times");
        }

        drift += defect / (alive + 1e12 * PolynomialPiece.Negligible);
        (held, lastTerms, alive) = (nowHeld, terms, Math.Max(DenseAlgebra.Sum(probability), 0));
        ends.Add(end.Time);
        drifts.Add(drift);
        distance = chain.IsAcyclic ? 1 : DistanceToLongRun(probability, frequencies, width);
        lastUnsettled = distance < 10 * tolerance + Math.Min(drift, 1e-6) ? lastUnsettled : end.Time;
        HasSettled = lastUnsettled > 0 && lastUnsettled < 0.75 * end.Time;
        return true;
    }

    // In a piece, on a path that has not been absorbed before it.
    private double Jumps(double[][] frequencies, double width) =>
        frequencies.Sum(fit => Math.Abs(fit[0])) * width / (alive + PolynomialPiece.Negligible);

    // The largest relative difference of a probability or a frequency, once the drift of their total is taken out.
    private double DistanceToLongRun(double[] probability, double[][] frequencies, double width)
    {
        var moving = Limit.Probability.Where((_, state) => chain.Sojourns[state].Transitions.Length > 0).Sum();
        var (scale, farthest) = (Math.Abs(alive - moving) < drift * moving ? alive / moving : 1, 0.0);
        void Compare(double difference, double limit) => farthest = Math.Max(farthest, difference / (limit + 1e10 * PolynomialPiece.Negligible));
        foreach (var (state, stay) in chain.Sojourns.Index())
        {
            var limit = scale * Limit.Probability[state];
            for (var exit = 0; exit < stay.Transitions.Length; exit++)
            {
                var (fit, rate) = (frequencies[chain.FirstTransition[state] + exit], limit / stay.Mean * stay.Probability[exit]);
                Compare(Math.Abs(probability[state] - limit), limit);
                Compare(width * (Math.Abs(fit[0] - rate) + DenseAlgebra.L1Norm(fit.AsSpan(1))), width * rate);
            }
        }

        return farthest;
    }
}
