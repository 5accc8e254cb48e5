using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// Checks that each new piece conserves probability, and detects the steady state. Probability moves from the sojourns
/// that began at an atom to the sojourns that began with a density. What the first lose must equal what the second
/// gain, plus what is absorbed.
/// </summary>
internal sealed class MassBalance(RenewalMeasures measures, double tolerance)
{
    /// <summary>The relative error of an offset, after the operations of one step.</summary>
    public const double OffsetRoundingError = 1e-14;

    private const double Negligible = PolynomialPiece.NegligibleProbability;

    // The constants here were chosen by experience.

    // After this many expected transitions, the rounding error is large, and the balance does not show how large.
    private const double MaxTransitionCount = 2e14;

    // Each expected transition within a piece adds this relative rounding error, up to a maximum.
    private const double RoundingErrorPerTransition = 5e-14, MaxRoundingError = 1e-5;

    // The relative rounding error of the sums in the balance, and the smallest relative error that is reported.
    private const double SumRoundingError = 1e-14, MinRelativeError = 1e-11;

    // Below these probabilities, the drift and the distance to the steady state are absolute and not relative.
    private const double DriftFloor = 1e12 * Negligible, DistanceFloor = 1e10 * Negligible;

    private readonly EmbeddedDtmc dtmc = measures.Dtmc;

    // For each accepted piece, its end and the sum of the relative imbalances up to there.
    private readonly List<double> endTimes = [0], drifts = [0];

    // These are the values at the end of the last accepted piece.
    private double densityMass, termMagnitude, unabsorbed = 1, transitionCount, steadyStateDistance;
    private double lastUnsteadyTime;

    /// <summary>Whether the last quarter of the solution is indistinguishable from the steady state.</summary>
    public bool HasReachedSteadyState => lastUnsteadyTime > 0 && lastUnsteadyTime < 0.75 * endTimes[^1];

    private StateProbabilities SteadyState => field ??= SteadyStateSolver.Solve(measures.Type);

    /// <summary>
    /// Returns the relative error that the balance shows up to this time. After the steady state is reached, it is the
    /// remaining distance to the steady state.
    /// </summary>
    public double EstimateError(double time)
    {
        var found = endTimes.BinarySearch(time);
        var piece = Math.Min(found >= 0 ? found : ~found, endTimes.Count - 1);
        var error = HasReachedSteadyState && time > endTimes[^1] ? steadyStateDistance : drifts[piece];
        return MinRelativeError + dtmc.RelativeError + error;
    }

    /// <summary>
    /// Returns the relative tolerance for a piece. It includes rounding, which grows when the piece is short compared
    /// with its offset, and when many transitions occur within it.
    /// </summary>
    public double ToleranceWithRounding(TrialPiece piece) => tolerance
        + OffsetRoundingError * piece.Start.Offset / piece.Width
        + Math.Min(RoundingErrorPerTransition * CountTransitions(piece), MaxRoundingError);

    /// <summary>Appends the piece to the renewal measures if it conserves probability.</summary>
    public bool TryAppend(TrialPiece piece, bool ignoreImbalance)
    {
        measures.Append(piece);
        var sums = SumUp(piece);

        // Where a bounded time ends, the remaining probability may be far below the rounding error of its terms.
        var rounding = SumRoundingError * Math.Min(sums.TermMagnitude + termMagnitude, 1);
        var difference = sums.DensityMass - densityMass + sums.Absorbed - sums.LostByAtoms;
        var imbalance = Math.Max(Math.Abs(difference) - rounding, 0);
        var allowed = ToleranceWithRounding(piece) * unabsorbed + PolynomialPiece.AbsoluteError;
        if (!(imbalance <= allowed || ignoreImbalance))
        {
            measures.RemoveLastPiece();
            return false;
        }

        transitionCount += CountTransitions(piece);
        if (transitionCount > MaxTransitionCount)
        {
            throw new LimitException(
                "a component exceeds the limit of 2e14 transitions before it reaches its steady state; "
                + "ask for earlier times");
        }

        endTimes.Add(piece.End.Time);
        drifts.Add(drifts[^1] + imbalance / (unabsorbed + DriftFloor));
        densityMass = sums.DensityMass;
        termMagnitude = sums.TermMagnitude;
        unabsorbed = Math.Max(DenseAlgebra.Sum(sums.Probability), 0);
        CheckForSteadyState(piece, sums.Probability);
        return true;
    }

    private Sums SumUp(TrialPiece piece)
    {
        var sums = new Sums(new double[dtmc.Sojourns.Length]);
        var end = piece.End.JustBefore;
        foreach (var (i, kernel) in measures.Kernels.Index())
        {
            var (willLeave, magnitude) = measures.WillLeaveFromDensity(kernel, end);
            sums.DensityMass += willLeave;
            sums.TermMagnitude = sums.TermMagnitude + magnitude + piece.PastMagnitudes[i] * piece.Width;
            sums.Absorbed += dtmc.Sojourns[kernel.To].IsAbsorbing ? piece.Frequencies[i][0] * piece.Width : 0;
            foreach (var atom in measures.Atoms.FindRecent(kernel.From, end, kernel.Survival.EndTime + piece.Width))
            {
                var (survivalAtEnd, survivalMagnitude) = kernel.Survival.Evaluate(end, atom.Time);
                var survivalAtStart = piece.Start.Minus(atom.Time) <= 0
                    ? kernel.Probability
                    : kernel.Survival.Evaluate(piece.Start, atom.Time).Value;
                sums.LostByAtoms += kernel.FixedDelay is null ? atom.Mass * (survivalAtStart - survivalAtEnd) : 0;
                sums.TermMagnitude += atom.Mass * survivalMagnitude;
                willLeave += atom.Mass * survivalAtEnd;
            }

            sums.Probability[kernel.From] += willLeave;
        }

        return sums;
    }

    // Returns the expected number of transitions in the piece, given that the process was not absorbed before it.
    private double CountTransitions(TrialPiece piece) =>
        piece.Frequencies.Sum(coefficients => Math.Abs(coefficients[0])) * piece.Width / (unabsorbed + Negligible);

    // The solution cannot come closer to the steady state than its own error, which includes the drift.
    private void CheckForSteadyState(TrialPiece piece, double[] probability)
    {
        const double ToleranceFactor = 10, MaxDrift = 1e-6;
        steadyStateDistance = dtmc.IsAcyclic ? 1 : DistanceToSteadyState(piece, probability);
        var isSteady = steadyStateDistance < ToleranceFactor * tolerance + Math.Min(drifts[^1], MaxDrift);
        lastUnsteadyTime = isSteady ? lastUnsteadyTime : piece.End.Time;
    }

    // Returns the largest relative difference in a probability or a frequency, after correcting for the drift.
    private double DistanceToSteadyState(TrialPiece piece, double[] probability)
    {
        var steadyUnabsorbed = SteadyState.Probability.Where((_, state) => !dtmc.Sojourns[state].IsAbsorbing).Sum();
        var isWithinDrift = Math.Abs(unabsorbed - steadyUnabsorbed) < drifts[^1] * steadyUnabsorbed;
        var scale = isWithinDrift ? unabsorbed / steadyUnabsorbed : 1;
        var distance = 0.0;
        void Include(double difference, double steadyValue) =>
            distance = Math.Max(distance, difference / (steadyValue + DistanceFloor));

        foreach (var (state, sojourn) in dtmc.Sojourns.Index())
        {
            var steadyProbability = scale * SteadyState.Probability[state];
            for (var i = 0; i < sojourn.Transitions.Length; i++)
            {
                var coefficients = piece.Frequencies[dtmc.FirstTransition[state] + i];
                var steadyFrequency = steadyProbability / sojourn.Mean * sojourn.Probability[i];
                var variation = DenseAlgebra.L1Norm(coefficients.AsSpan(1));
                var deviation = Math.Abs(coefficients[0] - steadyFrequency) + variation;
                Include(Math.Abs(probability[state] - steadyProbability), steadyProbability);
                Include(piece.Width * deviation, piece.Width * steadyFrequency);
            }
        }

        return distance;
    }

    /// <summary>The terms of the balance for one piece.</summary>
    /// <param name="Probability">The probability of each non-absorbing state at the end of the piece.</param>
    private sealed record Sums(double[] Probability)
    {
        /// <summary>The probability, at the end of the piece, of the sojourns that did not begin at an atom.</summary>
        public double DensityMass { get; set; }

        /// <summary>The probability of entering an absorbing state with a density, within the piece.</summary>
        public double Absorbed { get; set; }

        /// <summary>The probability that a sojourn from an atom ends by a random time, within the piece.</summary>
        public double LostByAtoms { get; set; }

        /// <summary>A bound on the terms of these sums, which determines their rounding error.</summary>
        public double TermMagnitude { get; set; }
    }
}
