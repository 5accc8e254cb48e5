using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// The renewal measures U(j): when each state is entered, as atoms and a density. All else is a convolution of them:
/// P(in j, and bound for exit e) is U(j) ∗ e's remaining chance, and e's frequency is U(j) ∗ e's density.
/// </summary>
internal sealed class RenewalMeasures
{
    // Every piece costs work, so this bounds the memory too.
    private const long MostWork = 400_000_000;

    private static readonly PiecewisePolynomial Forever = new(new PolynomialPiece(default, new AnchoredTime(0, 1e305), [1]));

    private readonly PiecewisePolynomial[] intoState;
    private readonly PiecewisePolynomial[]? byExit;
    private readonly List<Rational> anchors = [0];
    private readonly ResourceBudget budget;
    private long work, unbooked;

    public RenewalMeasures(ComponentType kind, TransitionKernel[] kernels, bool recallsEntry, ResourceBudget budget)
    {
        (Kind, Chain, Kernels, this.budget) = (kind, EmbeddedDtmc.ForComponentType(kind), kernels, budget);
        Seams = new BreakpointQueue(Chain, kernels);
        Atoms = new EntryAtoms(kind, kernels, Seams);
        intoState = Array.ConvertAll(kind.States, _ => new PiecewisePolynomial());
        byExit = recallsEntry ? Array.ConvertAll(kernels, _ => new PiecewisePolynomial()) : null;
    }

    public ComponentType Kind { get; }

    public EmbeddedDtmc Chain { get; }

    public TransitionKernel[] Kernels { get; }

    public BreakpointQueue Seams { get; }

    public EntryAtoms Atoms { get; }

    /// <summary>Counts work, in overlaps of two pieces or their like, against the budget and the limit of one solution.</summary>
    public void Spend(long count)
    {
        budget.SpendSteps(count + unbooked);
        (work, unbooked) = (work + count + unbooked, 0);
        if (work > MostWork)
        {
            throw new LimitException("a component's curve passes the limit of work before it reaches the last time or settles");
        }
    }

    public void Anchor(Rational time) => anchors.Add(time);

    /// <summary>Adds a piece to the densities, from the Legendre coefficients of each exit's frequency.</summary>
    public void Extend(AnchoredTime start, AnchoredTime end, double[][] frequencies)
    {
        var (entries, nothing) = (DenseAlgebra.Zeros(intoState.Length, Legendre.Order), new PolynomialPiece(start, end, []));
        PolynomialPiece Of(double[] fit) => DenseAlgebra.L1Norm(fit) * nothing.Width < PolynomialPiece.Negligible / 1000 ? nothing : new PolynomialPiece(start, end, fit);
        for (var exit = 0; exit < Kernels.Length; exit++)
        {
            DenseAlgebra.AddScaled(entries[Kernels[exit].To], 1, frequencies[exit]);
            byExit?[exit].Add(Of(frequencies[exit]));
        }

        for (var state = 0; state < entries.Length; state++)
        {
            intoState[state].Add(Of(entries[state]));
        }
    }

    public void Retract()
    {
        foreach (var pieces in intoState.Concat(byExit ?? []))
        {
            pieces.Retract();
        }
    }

    /// <summary>The exit's frequency that is due to the entries so far, and a bound on the terms that make it up.</summary>
    public (double Value, double Size) Frequency(TransitionKernel exit, AnchoredTime time)
    {
        var (value, size) = FrequencyFromDensity(exit, time);
        foreach (var atom in Atoms.Recent(exit.From, time, exit.Density.Reach))
        {
            var density = exit.Density.At(time, atom.Instant);
            (value, size) = (value + atom.Mass * density.Value, size + atom.Mass * density.Size);
            unbooked++;
        }

        return (value, size);
    }

    /// <summary>P(bound for this exit, in a stay that did not begin at an atom), and a bound on its terms.</summary>
    public (double Value, double Size) PendingFromDensity(TransitionKernel exit, AnchoredTime time) =>
        Convolve(intoState[exit.From], exit.Remaining, time);

    public TransientSolution At(Rational time)
    {
        var (snapshot, instant, sure) = (new TransientSolution(Chain), Nearest(time), new List<WeightedTransition>());
        for (var exit = 0; exit < Kernels.Length; exit++)
        {
            var kernel = Kernels[exit];
            snapshot.Pending[exit] = Math.Max(PendingFromDensity(kernel, instant).Value, 0);
            snapshot.Frequency[exit] = Seams.IsUnbounded(time, kernel)
                ? double.PositiveInfinity
                : Math.Max(FrequencyFromDensity(kernel, instant).Value, 0);
            snapshot.Probability[kernel.From] += snapshot.Pending[exit];
            snapshot.Entered[exit] = byExit is null ? 0 : Staying(byExit[exit], kernel.To, instant);
        }

        for (var state = 0; state < intoState.Length; state++)
        {
            snapshot.Probability[state] += Chain.Sojourns[state].Transitions.Length == 0 ? Staying(intoState[state], state, instant) : 0;
            var reach = Chain.Sojourns[state].Transitions.Select(exit => exit.Time.Numeric.Support.Max).DefaultIfEmpty(double.PositiveInfinity).Max();
            foreach (var atom in Atoms.Recent(state, new AnchoredTime(time.ToDouble(), 0), Math.Min(reach, Chain.Sojourns[state].Deadline)))
            {
                if (atom.Time <= time)
                {
                    Add(snapshot, state, atom, time - atom.Time);
                }

                if (atom.Time == time && atom.Exit >= 0)
                {
                    sure.Add(new WeightedTransition(Kernels[atom.Exit].From, state, atom.Mass));
                }
            }
        }

        budget.SpendSteps(unbooked);
        unbooked = 0;
        snapshot.Normalise();
        snapshot.Atoms = [.. sure];
        return snapshot;
    }

    private void Add(TransientSolution snapshot, int state, EntryAtom atom, Rational exactAge)
    {
        // Rounding must not carry an age past a deadline that it has not reached.
        var (stay, age) = (Chain.Sojourns[state], exactAge.ToDouble());
        var isShort = stay.Transitions.Any(exit => exit.Time.Breakpoints.Any(kink => kink > exactAge && kink.ToDouble() == age));
        age = isShort ? Math.BitDecrement(age) : age;
        var staying = stay.Transitions.Length == 0 ? atom.Mass : 0;
        for (var exit = 0; exit < stay.Transitions.Length; exit++)
        {
            var place = Chain.FirstTransition[state] + exit;
            var pending = atom.Mass * (stay.HasCompetingTransitions
                ? Math.Max(Kernels[place].Remaining.At(new AnchoredTime(0, age), default).Value, 0)
                : stay.Probability[exit] * stay.Transitions[exit].Time.Numeric.Tails(age).Survival);
            staying += pending;
            snapshot.Pending[place] += pending;
            snapshot.Frequency[place] += atom.Mass * Kernels[place].DensityAt(new AnchoredTime(0, age));
        }

        snapshot.Probability[state] += staying;
        (atom.Exit < 0 ? ref snapshot.Unmoved[state] : ref snapshot.Entered[atom.Exit]) += staying;
    }

    // The share of these entries into a state that is still in it.
    private double Staying(PiecewisePolynomial entries, int state, AnchoredTime time)
    {
        var exits = Kernels[Chain.FirstTransition[state]..Chain.FirstTransition[state + 1]];
        return Math.Max(exits.Select(exit => exit.Remaining).DefaultIfEmpty(Forever).Sum(stay => Convolve(entries, stay, time).Value), 0);
    }

    private (double Value, double Size) FrequencyFromDensity(TransitionKernel exit, AnchoredTime time)
    {
        if (exit.Delay is null)
        {
            return Convolve(intoState[exit.From], exit.Density, time);
        }

        var (value, size) = intoState[exit.From].At(time, exit.Remaining[0].End);
        return (exit.Chance * value, exit.Chance * size);
    }

    private (double Value, double Size) Convolve(PiecewisePolynomial entries, PiecewisePolynomial kernel, AnchoredTime time)
    {
        var (value, size, overlaps) = PiecewiseConvolution.At(entries, kernel, time);
        unbooked += overlaps;
        return (value, size);
    }

    private AnchoredTime Nearest(Rational time)
    {
        var place = anchors.BinarySearch(time) is var found && found >= 0 ? found : ~found - 1;
        var isNearerNext = place + 1 < anchors.Count && 1000 * (anchors[place + 1] - time) < time - anchors[place];
        var anchor = anchors[isNearerNext ? place + 1 : place];
        return new AnchoredTime(anchor.ToDouble(), (time - anchor).ToDouble());
    }
}
