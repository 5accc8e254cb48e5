using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>An entry into a state at one exact time, by this exit; the start is by exit −1.</summary>
internal sealed record EntryAtom(Rational Time, int Exit, double Mass)
{
    public AnchoredTime Instant { get; } = new(Time.ToDouble(), 0);
}

/// <summary>The entries that have a chance of their own: the start, and what follows it by fixed times alone.</summary>
internal sealed class EntryAtoms
{
    private const int Most = 2_000_000;

    private readonly EmbeddedDtmc chain;
    private readonly TransitionKernel[] kernels;
    private readonly BreakpointQueue seams;
    private readonly SortedDictionary<(Rational Time, int Exit), double> coming = [];
    private int count;

    public EntryAtoms(ComponentType kind, TransitionKernel[] kernels, BreakpointQueue seams)
    {
        (chain, this.kernels, this.seams) = (EmbeddedDtmc.ForComponentType(kind), kernels, seams);
        Into = Array.ConvertAll(kind.States, _ => new List<EntryAtom>());
        foreach (var (state, chance) in kind.InitialProbabilities().Index().Where(start => start.Item > 0))
        {
            Add(state, new EntryAtom(0, -1, chance));
        }
    }

    /// <summary>For each state its atoms so far, by rising time.</summary>
    public List<EntryAtom>[] Into { get; }

    /// <summary>The time of the first atom that has not been made yet.</summary>
    public double Next => coming.Count == 0 ? double.PositiveInfinity : coming.Keys.First().Time.ToDouble();

    /// <summary>Makes the atoms up to this time, and tells the seams where their densities begin.</summary>
    public void Reach(double time)
    {
        while (Next <= time)
        {
            var (entry, mass) = coming.First();
            coming.Remove(entry);
            Add(kernels[entry.Exit].To, new EntryAtom(entry.Time, entry.Exit, mass));
        }
    }

    /// <summary>The atoms into a state up to a time, and no more than about this long before it.</summary>
    public ReadOnlySpan<EntryAtom> Recent(int state, AnchoredTime time, double age)
    {
        var atoms = CollectionsMarshal.AsSpan(Into[state]);
        return atoms[CountOlder(atoms, time, age * (1 + 1e-9) + 1e-14 * time.Time)..CountOlder(atoms, time, 0)];
    }

    private static int CountOlder(ReadOnlySpan<EntryAtom> atoms, AnchoredTime time, double age)
    {
        var (low, high) = (0, atoms.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = time.Past(atoms[middle].Instant) >= age ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    private void Add(int state, EntryAtom atom)
    {
        if (++count > Most)
        {
            throw new LimitException($"fixed times pass the limit of {Most} exact moments of jumping; ask for earlier times");
        }

        Into[state].Add(atom);
        for (var exit = chain.FirstTransition[state]; exit < chain.FirstTransition[state + 1]; exit++)
        {
            var mass = atom.Mass * kernels[exit].Chance;
            if (kernels[exit].Delay is not { } delay)
            {
                seams.Follow(atom.Time, kernels[exit], -1, atom.Mass);
            }
            else if (mass > PolynomialPiece.Negligible / 1000)
            {
                coming[(atom.Time + delay, exit)] = coming.GetValueOrDefault((atom.Time + delay, exit)) + mass;
            }
        }
    }
}
