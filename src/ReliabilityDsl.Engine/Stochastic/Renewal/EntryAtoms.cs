using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>An entry into a state that has a positive probability at one exact time.</summary>
/// <param name="ExactTime">The time of the entry.</param>
/// <param name="Transition">The index of the transition into the state, or −1 for the start of the process.</param>
/// <param name="Mass">The probability of the entry.</param>
internal sealed record EntryAtom(Rational ExactTime, int Transition, double Mass)
{
    public AnchoredTime Time { get; } = AnchoredTime.FromAnchor(ExactTime);
}

/// <summary>
/// The atoms of the renewal measures. They are the start of the process, and the entries that follow it through fixed
/// times alone. They are generated on demand, in the order of time.
/// </summary>
internal sealed class EntryAtoms
{
    private const int MaxAtoms = 2_000_000;

    private readonly EmbeddedDtmc dtmc;
    private readonly TransitionKernel[] kernels;
    private readonly BreakpointQueue breakpoints;
    private readonly List<EntryAtom>[] byState;
    private readonly SortedDictionary<(Rational Time, int Transition), double> pending = [];
    private int count;

    public EntryAtoms(ComponentType type, TransitionKernel[] kernels, BreakpointQueue breakpoints)
    {
        dtmc = EmbeddedDtmc.ForComponentType(type);
        this.kernels = kernels;
        this.breakpoints = breakpoints;
        byState = Array.ConvertAll(type.States, _ => new List<EntryAtom>());
        foreach (var (state, probability) in type.InitialProbabilities().Index().Where(initial => initial.Item > 0))
        {
            Add(state, new EntryAtom(0, -1, probability));
        }
    }

    /// <summary>The time of the first atom that has not been generated yet.</summary>
    public double NextTime => pending.Count == 0 ? double.PositiveInfinity : pending.Keys.First().Time.ToDouble();

    /// <summary>Generates the atoms up to this time, and queues the breakpoints that they cause.</summary>
    public void GenerateUpTo(double time)
    {
        while (NextTime <= time)
        {
            var (entry, mass) = pending.First();
            pending.Remove(entry);
            Add(kernels[entry.Transition].To, new EntryAtom(entry.Time, entry.Transition, mass));
        }
    }

    /// <summary>Returns the atoms of a state up to a time, without those that are clearly older than an age.</summary>
    public ReadOnlySpan<EntryAtom> FindRecent(int state, AnchoredTime time, double maxAge)
    {
        // The margins are well above the rounding errors of the age and of the time.
        var ageWithMargin = maxAge * (1 + 1e-9) + 1e-14 * time.Time;
        var atoms = CollectionsMarshal.AsSpan(byState[state]);
        return atoms[CountWithMinAge(atoms, time, ageWithMargin)..CountWithMinAge(atoms, time, 0)];
    }

    private static int CountWithMinAge(ReadOnlySpan<EntryAtom> atoms, AnchoredTime time, double age)
    {
        var low = 0;
        var high = atoms.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = time.Minus(atoms[middle].Time) >= age ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private void Add(int state, EntryAtom atom)
    {
        if (++count > MaxAtoms)
        {
            throw new LimitException(
                $"the fixed times exceed the limit of {MaxAtoms} exact transition times; ask for earlier times");
        }

        byState[state].Add(atom);
        for (var transition = dtmc.FirstTransition[state]; transition < dtmc.FirstTransition[state + 1]; transition++)
        {
            var kernel = kernels[transition];
            var mass = atom.Mass * kernel.Probability;
            if (kernel.FixedDelay is not { } delay)
            {
                breakpoints.Propagate(atom.ExactTime, kernel, BreakpointQueue.AtomExponent, atom.Mass);
            }
            else if (mass > PolynomialPiece.DroppedProbability)
            {
                var entry = (atom.ExactTime + delay, transition);
                pending[entry] = pending.GetValueOrDefault(entry) + mass;
            }
        }
    }
}
