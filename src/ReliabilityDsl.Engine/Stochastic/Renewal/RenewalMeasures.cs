using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// The Markov renewal measures U(j), which say when each state j is entered. Each consists of atoms and a density.
/// Everything else is a convolution with a transition's kernel: its density gives the frequency of the transition, and
/// its survival function gives the probability of being in j and leaving by that transition later.
/// </summary>
internal sealed class RenewalMeasures
{
    // Every piece costs work, so this also limits the memory.
    private const long MaxWork = 400_000_000;

    // The survival function of an absorbing state, which is 1 up to nearly the largest double.
    private static readonly PiecewisePolynomial AbsorbingSurvival =
        new(new PolynomialPiece(default, new AnchoredTime(0, 1e305), [1]));

    private readonly PiecewisePolynomial[] densityByState;
    private readonly PiecewisePolynomial[]? densityByTransition;
    private readonly List<Rational> anchors = [0];
    private readonly ResourceBudget budget;
    private long work, unreportedWork;

    public RenewalMeasures(
        ComponentType type, TransitionKernel[] kernels, bool tracksPreviousState, ResourceBudget budget)
    {
        this.budget = budget;
        Type = type;
        Dtmc = EmbeddedDtmc.ForComponentType(type);
        Kernels = kernels;
        Breakpoints = new BreakpointQueue(Dtmc, kernels);
        Atoms = new EntryAtoms(type, kernels, Breakpoints);
        densityByState = Array.ConvertAll(type.States, _ => new PiecewisePolynomial());
        densityByTransition = tracksPreviousState ? Array.ConvertAll(kernels, _ => new PiecewisePolynomial()) : null;
    }

    public ComponentType Type { get; }

    public EmbeddedDtmc Dtmc { get; }

    public TransitionKernel[] Kernels { get; }

    public BreakpointQueue Breakpoints { get; }

    public EntryAtoms Atoms { get; }

    /// <summary>Counts work against the limits. The unit is the integral over one overlap of two pieces.</summary>
    public void Spend(long amount)
    {
        budget.SpendSteps(amount + unreportedWork);
        work += amount + unreportedWork;
        unreportedWork = 0;
        if (work > MaxWork)
        {
            throw new LimitException(
                "the curve of a component exceeds the limit of work before it reaches the last time "
                + "or its steady state");
        }
    }

    public void AddAnchor(Rational time) => anchors.Add(time);

    /// <summary>Extends the entry densities by one piece.</summary>
    public void Append(TrialPiece piece)
    {
        var zero = new PolynomialPiece(piece.Start, piece.End, []);
        PolynomialPiece ToPolynomial(double[] coefficients) =>
            DenseAlgebra.L1Norm(coefficients) * piece.Width < PolynomialPiece.DroppedProbability
                ? zero
                : new PolynomialPiece(piece.Start, piece.End, coefficients);

        var entries = DenseAlgebra.Zeros(densityByState.Length, Legendre.Order);
        for (var i = 0; i < Kernels.Length; i++)
        {
            DenseAlgebra.AddScaled(entries[Kernels[i].To], 1, piece.Frequencies[i]);
            densityByTransition?[i].Add(ToPolynomial(piece.Frequencies[i]));
        }

        for (var state = 0; state < entries.Length; state++)
        {
            densityByState[state].Add(ToPolynomial(entries[state]));
        }
    }

    public void RemoveLastPiece()
    {
        foreach (var density in densityByState.Concat(densityByTransition ?? []))
        {
            density.RemoveLast();
        }
    }

    /// <summary>Returns the frequency of a transition due to the entries so far, and a bound on its terms.</summary>
    public (double Value, double Magnitude) Frequency(TransitionKernel kernel, AnchoredTime time)
    {
        var (value, magnitude) = FrequencyFromDensity(kernel, time);
        foreach (var atom in Atoms.FindRecent(kernel.From, time, kernel.Density.EndTime))
        {
            var density = kernel.Density.Evaluate(time, atom.Time);
            value += atom.Mass * density.Value;
            magnitude += atom.Mass * density.Magnitude;
            unreportedWork++;
        }

        return (value, magnitude);
    }

    /// <summary>
    /// Returns the probability that the current sojourn did not begin at an atom and will end by this transition, and a
    /// bound on its terms.
    /// </summary>
    public (double Value, double Magnitude) WillLeaveFromDensity(TransitionKernel kernel, AnchoredTime time) =>
        Convolve(densityByState[kernel.From], kernel.Survival, time);

    public TransientSolution Evaluate(Rational time)
    {
        var solution = new TransientSolution(Dtmc);
        AddDensities(solution, time);
        var pointMasses = new List<WeightedTransition>();
        for (var state = 0; state < densityByState.Length; state++)
        {
            foreach (var atom in Atoms.FindRecent(state, AnchoredTime.FromAnchor(time), MaxSojournTime(state)))
            {
                if (atom.ExactTime <= time)
                {
                    AddAtom(solution, state, atom, time - atom.ExactTime);
                }

                if (atom.ExactTime == time && atom.Transition >= 0)
                {
                    pointMasses.Add(new WeightedTransition(Kernels[atom.Transition].From, state, atom.Mass));
                }
            }
        }

        budget.SpendSteps(unreportedWork);
        unreportedWork = 0;
        solution.Normalize();
        solution.PointMasses = [.. pointMasses];
        return solution;
    }

    // Rounding must not move an age onto a breakpoint that it has not reached.
    private static double RoundAge(Sojourn sojourn, Rational exactAge)
    {
        var age = exactAge.ToDouble();
        var isJustBeforeBreakpoint = sojourn.Transitions.Any(transition =>
            transition.Time.Breakpoints.Any(breakpoint => breakpoint > exactAge && breakpoint.ToDouble() == age));
        return isJustBeforeBreakpoint ? Math.BitDecrement(age) : age;
    }

    private double MaxSojournTime(int state)
    {
        var sojourn = Dtmc.Sojourns[state];
        return sojourn.IsAbsorbing
            ? double.PositiveInfinity
            : Math.Min(sojourn.Transitions.Max(transition => transition.Time.Numeric.Support.Max), sojourn.Deadline);
    }

    // Sets the part of the solution that comes from the entry densities.
    private void AddDensities(TransientSolution solution, Rational exactTime)
    {
        var time = AttachToAnchor(exactTime);
        for (var i = 0; i < Kernels.Length; i++)
        {
            var kernel = Kernels[i];
            solution.WillLeaveBy[i] = Math.Max(WillLeaveFromDensity(kernel, time).Value, 0);
            solution.Frequency[i] = Breakpoints.IsSingular(exactTime, kernel)
                ? double.PositiveInfinity
                : Math.Max(FrequencyFromDensity(kernel, time).Value, 0);
            solution.Probability[kernel.From] += solution.WillLeaveBy[i];
            solution.EnteredBy[i] = densityByTransition is null ? 0 : StillIn(kernel.To, densityByTransition[i], time);
        }

        for (var state = 0; state < densityByState.Length; state++)
        {
            if (Dtmc.Sojourns[state].IsAbsorbing)
            {
                solution.Probability[state] += StillIn(state, densityByState[state], time);
            }
        }
    }

    private void AddAtom(TransientSolution solution, int state, EntryAtom atom, Rational exactAge)
    {
        var sojourn = Dtmc.Sojourns[state];
        var age = new AnchoredTime(0, RoundAge(sojourn, exactAge));
        var stillInState = sojourn.IsAbsorbing ? atom.Mass : 0;
        for (var i = 0; i < sojourn.Transitions.Length; i++)
        {
            var transition = Dtmc.FirstTransition[state] + i;
            var survival = sojourn.HasCompetingTransitions
                ? Math.Max(Kernels[transition].Survival.Evaluate(age, default).Value, 0)
                : sojourn.Probability[i] * sojourn.Transitions[i].Time.Numeric.Tails(age.Time).Survival;
            stillInState += atom.Mass * survival;
            solution.WillLeaveBy[transition] += atom.Mass * survival;
            solution.Frequency[transition] += atom.Mass * Kernels[transition].DensityFromFormula(age);
        }

        solution.AddProbability(state, atom.Transition, stillInState);
    }

    // Returns the probability of a sojourn that began with one of these entries and has not ended.
    private double StillIn(int state, PiecewisePolynomial entries, AnchoredTime time)
    {
        var survivals = Kernels[Dtmc.FirstTransition[state]..Dtmc.FirstTransition[state + 1]]
            .Select(kernel => kernel.Survival)
            .DefaultIfEmpty(AbsorbingSurvival);
        return Math.Max(survivals.Sum(survival => Convolve(entries, survival, time).Value), 0);
    }

    private (double Value, double Magnitude) FrequencyFromDensity(TransitionKernel kernel, AnchoredTime time)
    {
        if (kernel.FixedDelay is null)
        {
            return Convolve(densityByState[kernel.From], kernel.Density, time);
        }

        var (value, magnitude) = densityByState[kernel.From].Evaluate(time, kernel.AnchoredDelay);
        return (kernel.Probability * value, kernel.Probability * magnitude);
    }

    private (double Value, double Magnitude) Convolve(
        PiecewisePolynomial entries, PiecewisePolynomial kernel, AnchoredTime time)
    {
        var (value, magnitude, overlaps) = PiecewiseConvolution.Evaluate(entries, kernel, time);
        unreportedWork += overlaps;
        return (value, magnitude);
    }

    // The pieces count from the previous anchor. So the next anchor is used only if it is very much closer.
    private AnchoredTime AttachToAnchor(Rational time)
    {
        const int MinDistanceRatio = 1000;
        var found = anchors.BinarySearch(time);
        var previous = found >= 0 ? found : ~found - 1;
        var usesNext = previous + 1 < anchors.Count
            && MinDistanceRatio * (anchors[previous + 1] - time) < time - anchors[previous];
        var anchor = anchors[usesNext ? previous + 1 : previous];
        return new AnchoredTime(anchor.ToDouble(), (time - anchor).ToDouble());
    }
}
