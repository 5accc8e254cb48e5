using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments.TimeAverages;

/// <summary>
/// For few joint states: a run only adds up the time in each, and φ is evaluated once for each that a batch of runs has visited.
/// The components' clocks count down side by side in vector registers.
/// </summary>
internal sealed class JointStateTableRunner : SteadyStateRunner
{
    private const int Lanes = 16, MostEntries = 1 << 18;
    private const double Never = 1e300;

    private readonly double[] times;

    // A joint state is a number with a digit for each component: its state, and its next and previous state where they are needed.
    private readonly Digit[] digits;
    private readonly int[] terms;

    // A life cycle of exponential stays needs no count of its jumps, so it moves by shortcuts: one for each state that it may leave.
    private readonly Shortcut[] shortcuts;
    private readonly int[] firstShortcut, upcoming;

    public JointStateTableRunner(TimePointTotalsLayout layout, ProcessTable chains, ObservationWindow window)
        : base(layout, chains, window)
    {
        (digits, terms) = (new Digit[chains.Processes.Length], new int[chains.Processes.Length]);
        (firstShortcut, upcoming) = (new int[terms.Length], new int[terms.Length]);
        var (size, found) = (1, new List<Shortcut>());
        foreach (var (component, chain) in chains.Processes.Index())
        {
            var (states, next, previous) = Radices(layout, chain);
            digits[component] = new Digit(size, next > 1 ? size * states : 0, previous > 1 ? size * states * next : 0);
            var stays = chain.Kind is ComponentType.LifeCycle { IsRepaired: true } cycle ? cycle.SojournTimes : [];
            var first = firstShortcut[component] = stays.Length > 0 && stays.All(stay => stay.Family == DistributionFamily.Exponential)
                ? found.Count
                : -1;
            for (var state = 0; state < states && first >= 0; state++)
            {
                var then = (state + 1) % states;
                found.Add(new Shortcut(stays[then].Mean, first + then, (then - state) * size));
            }

            size *= states * next * previous;
        }

        (times, shortcuts) = (new double[size], [.. found]);
    }

    /// <summary>The size of the table; infinite if there can be none.</summary>
    public static double Entries(TimePointTotalsLayout layout, ProcessTable chains)
    {
        var entries = chains.Processes.Select(chain => Radices(layout, chain)).Aggregate(1.0, (size, x) => size * x.States * x.Next * x.Previous);
        return chains.Processes.Length <= Lanes && entries <= MostEntries ? entries : double.PositiveInfinity;
    }

    public override void Collect(double[] group)
    {
        var positions = new ComponentPosition[digits.Length];
        for (var joint = 0; joint < times.Length; joint++)
        {
            if (times[joint] > 0)
            {
                for (var component = 0; component < positions.Length; component++)
                {
                    positions[component] = digits[component].Read(joint, Chains.Processes[component]);
                }

                Recorder.Observe(positions, times[joint]);
                Recorder.AddStates(positions, times[joint]);
                times[joint] = 0;
            }
        }

        base.Collect(group);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Record(double length, CancellationToken cancellation)
    {
        Span<double> start = stackalloc double[Lanes];
        start.Fill(Never);
        var joint = 0;
        for (var component = 0; component < terms.Length; component++)
        {
            start[component] = Math.Min(Remaining[component], Never);
            joint += terms[component] = Term(component);
            upcoming[component] = firstShortcut[component] < 0 ? -1 : firstShortcut[component] + Walkers.StateOf(component);
        }

        var (a, b, c, d) = (Load(start), Load(start[4..]), Load(start[8..]), Load(start[12..]));
        var (wide, events, never) = (terms.Length > Lanes / 2, 0L, Vector256.Create(Never));
        var least = Least(Vector256.MinNative(Keys(a, b, 0), Keys(c, d, 8)));
        ref var random = ref Walkers.Random;
        while (true)
        {
            var lane = least.AsInt64() & Vector256.Create(Lanes - 1L);
            var span = (least.AsInt64() ^ lane).AsDouble();
            if (span.ToScalar() >= length)
            {
                times[joint] += length;
                break;
            }

            times[joint] += span.ToScalar();
            length -= span.ToScalar();
            var component = (int)lane.ToScalar();
            Vector256<double> stay;
            if (upcoming[component] is >= 0 and var index)
            {
                ref readonly var shortcut = ref shortcuts[index];
                (upcoming[component], joint) = (shortcut.Then, joint + shortcut.Shift);
                stay = Vector256.Create(shortcut.Mean * random.Exponential());
            }
            else
            {
                stay = Vector256.Create(Math.Min(Jump(component), Never));
                joint -= terms[component];
                joint += terms[component] = Term(component);
            }

            // The earliest of the others is found while the new stay is still being drawn.
            var others = Keys(Renew(a - span, 0, lane, never), Renew(b - span, 4, lane, never), 0);
            (a, b) = (Renew(a - span, 0, lane, stay), Renew(b - span, 4, lane, stay));
            if (wide)
            {
                others = Vector256.MinNative(others, Keys(Renew(c - span, 8, lane, never), Renew(d - span, 12, lane, never), 8));
                (c, d) = (Renew(c - span, 8, lane, stay), Renew(d - span, 12, lane, stay));
            }

            least = Vector256.MinNative(Least(others), Key(stay, lane));
            if ((++events & Patience) == 0 && cancellation.IsCancellationRequested)
            {
                break;
            }
        }

        Events += events;
    }

    private static (int States, int Next, int Previous) Radices(TimePointTotalsLayout layout, SimulatedProcess chain)
    {
        var states = chain.Kind.States.Length;
        return (states, !chain.IsCyclic && layout.NeedsNext ? states : 1, !chain.IsCyclic && layout.NeedsPrevious ? states : 1);
    }

    private static Vector256<double> Load(ReadOnlySpan<double> times) => Vector256.Create(times);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> LanesFrom(long first) => Vector256.Create(first, first + 1, first + 2, first + 3);

    // The lowest bits of a time give way to its lane, so one minimum finds both the time and the component.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Key(Vector256<double> times, Vector256<long> lanes) =>
        ((times.AsInt64() & Vector256.Create(-(long)Lanes)) | lanes).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Keys(Vector256<double> low, Vector256<double> high, long first) =>
        Vector256.MinNative(Key(low, LanesFrom(first)), Key(high, LanesFrom(first + 4)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Least(Vector256<double> keys)
    {
        keys = Vector256.MinNative(keys, Vector256.Shuffle(keys, Vector256.Create(2, 3, 0, 1)));
        return Vector256.MinNative(keys, Vector256.Shuffle(keys, Vector256.Create(1, 0, 3, 2)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Renew(Vector256<double> times, long first, Vector256<long> lane, Vector256<double> stay) =>
        Vector256.ConditionalSelect(Vector256.Equals(lane, LanesFrom(first)).AsDouble(), stay, times);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Term(int component)
    {
        ref readonly var digit = ref digits[component];
        ref readonly var exit = ref Chains.Transitions[Walkers.ExitOf(component)];
        return exit.From * digit.State + exit.To * digit.Next + Walkers.PreviousOf(component) * digit.Previous;
    }

    /// <summary>The mean of the next stay, the shortcut that will end it, and the change in the joint state.</summary>
    private readonly record struct Shortcut(double Mean, int Then, int Shift);

    /// <summary>The place value of each part; zero for a part that is not kept.</summary>
    private readonly record struct Digit(int State, int Next, int Previous)
    {
        public ComponentPosition Read(int joint, SimulatedProcess chain)
        {
            var count = chain.Kind.States.Length;
            var state = joint / State % count;
            return chain.IsCyclic
                ? ComponentPosition.InCycle(state, count)
                : new(state, Next > 0 ? joint / Next % count : state, Previous > 0 ? joint / Previous % count : state);
        }
    }
}
