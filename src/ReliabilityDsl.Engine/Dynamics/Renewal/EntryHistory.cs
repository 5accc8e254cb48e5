using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dynamics.Renewal;

/// <summary>
/// The renewal measures U(j): when each state is entered, as atoms and a density. All else is a convolution of them:
/// P(in j, and bound for exit e) is U(j) ∗ e's remaining chance, and e's frequency is U(j) ∗ e's density.
/// </summary>
internal sealed class EntryHistory
{
    // Every piece costs work, so this bounds the memory too.
    private const long MostWork = 400_000_000;

    private static readonly Piecewise Forever = new(new Piece(default, new Instant(0, 1e305), [1]));

    private readonly Piecewise[] intoState;
    private readonly Piecewise[]? byExit;
    private readonly List<Rational> anchors = [0];
    private readonly Budget budget;
    private long work, unbooked;

    public EntryHistory(ComponentKind kind, ExitKernel[] kernels, bool recallsEntry, Budget budget)
    {
        (Kind, Chain, Kernels, this.budget) = (kind, EmbeddedChain.Of(kind), kernels, budget);
        Seams = new Seams(Chain, kernels);
        Atoms = new Atoms(kind, kernels, Seams);
        intoState = Array.ConvertAll(kind.States, _ => new Piecewise());
        byExit = recallsEntry ? Array.ConvertAll(kernels, _ => new Piecewise()) : null;
    }

    public ComponentKind Kind { get; }

    public EmbeddedChain Chain { get; }

    public ExitKernel[] Kernels { get; }

    public Seams Seams { get; }

    public Atoms Atoms { get; }

    /// <summary>Counts work, in overlaps of two pieces or their like, against the budget and the limit of one solution.</summary>
    public void Spend(long count)
    {
        budget.Spend(count + unbooked);
        (work, unbooked) = (work + count + unbooked, 0);
        if (work > MostWork)
        {
            throw new LimitException("a component's curve passes the limit of work before it reaches the last time or settles");
        }
    }

    public void Anchor(Rational time) => anchors.Add(time);

    /// <summary>Adds a piece to the densities, from the Legendre coefficients of each exit's frequency.</summary>
    public void Extend(Instant start, Instant end, double[][] frequencies)
    {
        var (entries, nothing) = (Dense.Zeros(intoState.Length, Legendre.Order), new Piece(start, end, []));
        Piece Of(double[] fit) => Dense.Norm(fit) * nothing.Width < Piece.Negligible / 1000 ? nothing : new Piece(start, end, fit);
        for (var exit = 0; exit < Kernels.Length; exit++)
        {
            Dense.Add(entries[Kernels[exit].To], 1, frequencies[exit]);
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
    public (double Value, double Size) Frequency(ExitKernel exit, Instant time)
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
    public (double Value, double Size) PendingFromDensity(ExitKernel exit, Instant time) =>
        Convolve(intoState[exit.From], exit.Remaining, time);

    public Snapshot At(Rational time)
    {
        var (snapshot, instant, sure) = (new Snapshot(Chain), Nearest(time), new List<Move>());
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
            snapshot.Probability[state] += Chain.Stays[state].Exits.Length == 0 ? Staying(intoState[state], state, instant) : 0;
            var reach = Chain.Stays[state].Exits.Select(exit => exit.Time.Law.Support().Last).DefaultIfEmpty(double.PositiveInfinity).Max();
            foreach (var atom in Atoms.Recent(state, new Instant(time.ToDouble(), 0), Math.Min(reach, Chain.Stays[state].Deadline)))
            {
                if (atom.Time <= time)
                {
                    Add(snapshot, state, atom, time - atom.Time);
                }

                if (atom.Time == time && atom.Exit >= 0)
                {
                    sure.Add(new Move(Kernels[atom.Exit].From, state, atom.Mass));
                }
            }
        }

        budget.Spend(unbooked);
        unbooked = 0;
        snapshot.Normalise();
        snapshot.Atoms = [.. sure];
        return snapshot;
    }

    private void Add(Snapshot snapshot, int state, Atom atom, Rational exactAge)
    {
        // Rounding must not carry an age past a deadline that it has not reached.
        var (stay, age) = (Chain.Stays[state], exactAge.ToDouble());
        var isShort = stay.Exits.Any(exit => Landmarks.Kinks(exit.Time).Any(kink => kink > exactAge && kink.ToDouble() == age));
        age = isShort ? Math.BitDecrement(age) : age;
        var staying = stay.Exits.Length == 0 ? atom.Mass : 0;
        for (var exit = 0; exit < stay.Exits.Length; exit++)
        {
            var place = Chain.FirstExit[state] + exit;
            var pending = atom.Mass * (stay.IsRace
                ? Math.Max(Kernels[place].Remaining.At(new Instant(0, age), default).Value, 0)
                : stay.Chance[exit] * stay.Exits[exit].Time.Law.Tails(age).Survival);
            staying += pending;
            snapshot.Pending[place] += pending;
            snapshot.Frequency[place] += atom.Mass * Kernels[place].DensityAt(new Instant(0, age));
        }

        snapshot.Probability[state] += staying;
        (atom.Exit < 0 ? ref snapshot.Unmoved[state] : ref snapshot.Entered[atom.Exit]) += staying;
    }

    // The share of these entries into a state that is still in it.
    private double Staying(Piecewise entries, int state, Instant time)
    {
        var exits = Kernels[Chain.FirstExit[state]..Chain.FirstExit[state + 1]];
        return Math.Max(exits.Select(exit => exit.Remaining).DefaultIfEmpty(Forever).Sum(stay => Convolve(entries, stay, time).Value), 0);
    }

    private (double Value, double Size) FrequencyFromDensity(ExitKernel exit, Instant time)
    {
        if (exit.Delay is null)
        {
            return Convolve(intoState[exit.From], exit.Density, time);
        }

        var (value, size) = intoState[exit.From].At(time, exit.Remaining[0].End);
        return (exit.Chance * value, exit.Chance * size);
    }

    private (double Value, double Size) Convolve(Piecewise entries, Piecewise kernel, Instant time)
    {
        var (value, size, overlaps) = Convolution.At(entries, kernel, time);
        unbooked += overlaps;
        return (value, size);
    }

    private Instant Nearest(Rational time)
    {
        var place = anchors.BinarySearch(time) is var found && found >= 0 ? found : ~found - 1;
        var isNearerNext = place + 1 < anchors.Count && 1000 * (anchors[place + 1] - time) < time - anchors[place];
        var anchor = anchors[isNearerNext ? place + 1 : place];
        return new Instant(anchor.ToDouble(), (time - anchor).ToDouble());
    }
}
