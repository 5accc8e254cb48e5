using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>
/// The runner for systems with few joint states. A replication only adds up the time in each joint state, and φ is
/// evaluated once for each joint state that a batch has visited. Each component's residual time is in one SIMD lane.
/// </summary>
internal sealed class JointStateTableRunner : SteadyStateRunner
{
    // These are four vectors of four doubles.
    private const int LaneCount = 16;

    // The table then takes at most 2 MB for each thread.
    private const int MaxJointStates = 1 << 18;

    private const int NoCycleStep = -1;

    private readonly double[] timeInJointState;

    // A joint state is a mixed-radix number. Its digits are the state of each component, and also the next and previous
    // state where they are needed. A component's term is the value of its digits.
    private readonly PlaceValues[] placeValues;
    private readonly int[] terms;

    // The transitions of a life cycle with exponential times need not be counted, so it moves by faster cycle steps.
    // For each component, these hold the index of the step out of its state 0, and out of its current state.
    private readonly CycleStep[] cycleSteps;
    private readonly int[] firstCycleStep, nextCycleStep;

    public JointStateTableRunner(TimePointTotalsLayout layout, ProcessTable table, ObservationWindow window)
        : base(layout, table, window)
    {
        placeValues = new PlaceValues[table.ComponentCount];
        terms = new int[table.ComponentCount];
        firstCycleStep = new int[table.ComponentCount];
        nextCycleStep = new int[table.ComponentCount];
        var steps = new List<CycleStep>();
        var size = 1;
        foreach (var (component, process) in table.Processes.Index())
        {
            var (states, next, previous) = RadicesOf(layout, process);
            placeValues[component] = new(size, next > 1 ? size * states : 0, previous > 1 ? size * states * next : 0);
            firstCycleStep[component] = AddCycleSteps(process.Type, size, steps);
            size *= states * next * previous;
        }

        timeInJointState = new double[size];
        cycleSteps = [.. steps];
    }

    /// <summary>Returns the size of the table, or infinity if this runner cannot be used.</summary>
    public static double CountJointStates(TimePointTotalsLayout layout, ProcessTable table)
    {
        var count = table.Processes
            .Select(process => RadicesOf(layout, process))
            .Aggregate(1.0, (size, radices) => size * radices.States * radices.Next * radices.Previous);
        return table.ComponentCount <= LaneCount && count <= MaxJointStates ? count : double.PositiveInfinity;
    }

    public override void Collect(double[] groupSums)
    {
        var positions = new ComponentPosition[placeValues.Length];
        for (var jointState = 0; jointState < timeInJointState.Length; jointState++)
        {
            if (timeInJointState[jointState] is > 0 and var time)
            {
                for (var component = 0; component < positions.Length; component++)
                {
                    positions[component] = placeValues[component].Decode(jointState, Table.Processes[component]);
                }

                Recorder.Observe(positions, time);
                Recorder.AddStates(positions, time);
                timeInJointState[jointState] = 0;
            }
        }

        base.Collect(groupSums);
    }

    // This is one method, so that the residual times stay in registers. The vectors a, b, c and d hold the lanes from
    // 0, 4, 8 and 12.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Observe(double length, CancellationToken cancellation)
    {
        Span<double> residuals = stackalloc double[LaneCount];
        var jointState = Start(residuals);
        var a = Load(residuals);
        var b = Load(residuals[4..]);
        var c = Load(residuals[8..]);
        var d = Load(residuals[12..]);
        var usesUpperLanes = terms.Length > LaneCount / 2;
        var never = Vector256.Create(Clock.MaxTime);
        var events = 0L;
        var earliest = MinOfLanes(Vector256.MinNative(MinKeys(a, b, 0), MinKeys(c, d, 8)));
        ref var random = ref State.Random;
        while (true)
        {
            var lane = earliest.AsInt64() & Vector256.Create(LaneCount - 1L);
            var elapsed = (earliest.AsInt64() ^ lane).AsDouble();
            if (elapsed.ToScalar() >= length)
            {
                timeInJointState[jointState] += length;
                break;
            }

            timeInJointState[jointState] += elapsed.ToScalar();
            length -= elapsed.ToScalar();
            var component = (int)lane.ToScalar();
            Vector256<double> sojourn;
            if (nextCycleStep[component] is >= 0 and var index)
            {
                ref readonly var step = ref cycleSteps[index];
                nextCycleStep[component] = step.Next;
                jointState += step.JointStateChange;
                sojourn = Vector256.Create(step.MeanSojourn * random.Exponential());
            }
            else
            {
                sojourn = Vector256.Create(Math.Min(Sojourns.TakeCountedTransition(component), Clock.MaxTime));
                jointState -= terms[component];
                jointState += terms[component] = TermOf(component);
            }

            // The minimum of the other lanes does not depend on the new sojourn, so the processor finds both at once.
            var others = MinKeys(SetLane(a - elapsed, 0, lane, never), SetLane(b - elapsed, 4, lane, never), 0);
            a = SetLane(a - elapsed, 0, lane, sojourn);
            b = SetLane(b - elapsed, 4, lane, sojourn);
            if (usesUpperLanes)
            {
                var upper = MinKeys(SetLane(c - elapsed, 8, lane, never), SetLane(d - elapsed, 12, lane, never), 8);
                others = Vector256.MinNative(others, upper);
                c = SetLane(c - elapsed, 8, lane, sojourn);
                d = SetLane(d - elapsed, 12, lane, sojourn);
            }

            earliest = Vector256.MinNative(MinOfLanes(others), ToKeys(sojourn, lane));
            if ((++events & CancellationCheckMask) == 0 && cancellation.IsCancellationRequested)
            {
                break;
            }
        }

        Events += events;
    }

    private static (int States, int Next, int Previous) RadicesOf(
        TimePointTotalsLayout layout, SimulatedProcess process)
    {
        var count = process.Type.States.Length;
        return process.IsCyclic
            ? (count, 1, 1)
            : (count, layout.NeedsNextState ? count : 1, layout.NeedsPreviousState ? count : 1);
    }

    /// <returns>The index of the first step, or <see cref="NoCycleStep"/> if the type cannot use cycle steps.</returns>
    private static int AddCycleSteps(ComponentType type, int placeValue, List<CycleStep> steps)
    {
        if (type is not ComponentType.LifeCycle { IsRepaired: true, SojournTimes: var times }
            || !Array.TrueForAll(times, time => time.Numeric is ExponentialDistribution))
        {
            return NoCycleStep;
        }

        var first = steps.Count;
        for (var state = 0; state < times.Length; state++)
        {
            var next = (state + 1) % times.Length;
            steps.Add(new CycleStep(times[next].Mean, first + next, (next - state) * placeValue));
        }

        return first;
    }

    private static Vector256<double> Load(ReadOnlySpan<double> times) => Vector256.Create(times);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> LanesFrom(long first) => Vector256.Create(first, first + 1, first + 2, first + 3);

    // A key is a time whose lowest bits are replaced by its lane. So one minimum gives both the time and the component.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> ToKeys(Vector256<double> times, Vector256<long> lanes) =>
        ((times.AsInt64() & Vector256.Create(-(long)LaneCount)) | lanes).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> MinKeys(Vector256<double> low, Vector256<double> high, long firstLane) =>
        Vector256.MinNative(ToKeys(low, LanesFrom(firstLane)), ToKeys(high, LanesFrom(firstLane + 4)));

    /// <summary>Returns a vector that has the smallest key in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> MinOfLanes(Vector256<double> keys)
    {
        keys = Vector256.MinNative(keys, Vector256.Shuffle(keys, Vector256.Create(2, 3, 0, 1)));
        return Vector256.MinNative(keys, Vector256.Shuffle(keys, Vector256.Create(1, 0, 3, 2)));
    }

    /// <summary>Replaces the time in the lane, if that lane belongs to this vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> SetLane(
        Vector256<double> times, long firstLane, Vector256<long> lane, Vector256<double> newTime) =>
        Vector256.ConditionalSelect(Vector256.Equals(lane, LanesFrom(firstLane)).AsDouble(), newTime, times);

    /// <summary>Fills the lanes with the residual times, and returns the joint state.</summary>
    private int Start(Span<double> residuals)
    {
        residuals.Fill(Clock.MaxTime);
        var jointState = 0;
        for (var component = 0; component < terms.Length; component++)
        {
            residuals[component] = Math.Min(ResidualTimes[component], Clock.MaxTime);
            jointState += terms[component] = TermOf(component);
            var first = firstCycleStep[component];
            nextCycleStep[component] = first == NoCycleStep ? NoCycleStep : first + State.StateOf(component);
        }

        return jointState;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TermOf(int component)
    {
        ref readonly var values = ref placeValues[component];
        ref readonly var next = ref Table.Transitions[State.NextTransitionOf(component)];
        return next.From * values.State + next.To * values.Next + State.PreviousStateOf(component) * values.Previous;
    }

    /// <summary>One transition of a life cycle with exponential times.</summary>
    /// <param name="MeanSojourn">The mean of the sojourn that it starts.</param>
    /// <param name="Next">The index of the step that ends that sojourn.</param>
    /// <param name="JointStateChange">The amount that it adds to the joint state.</param>
    private readonly record struct CycleStep(double MeanSojourn, int Next, int JointStateChange);

    /// <summary>The place values of a component's three digits. A digit that is not stored has the value 0.</summary>
    private readonly record struct PlaceValues(int State, int Next, int Previous)
    {
        public ComponentPosition Decode(int jointState, SimulatedProcess process)
        {
            var count = process.Type.States.Length;
            var state = jointState / State % count;
            int DigitOrState(int placeValue) => placeValue > 0 ? jointState / placeValue % count : state;
            return process.IsCyclic
                ? ComponentPosition.InCycle(state, count)
                : new(state, DigitOrState(Next), DigitOrState(Previous));
        }
    }
}
