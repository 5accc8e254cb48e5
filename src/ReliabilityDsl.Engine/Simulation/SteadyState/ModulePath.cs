using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>
/// The sample path of one <see cref="RedundantModule"/>. An event is silent if it changes neither the output of the
/// module nor any conditional value of φ. The components are independent, so the module can run ahead of the rest of
/// the system through its silent events, with a small event list of its own.
/// </summary>
internal sealed class ModulePath(RedundantModule module, SimulationState state, SojournRecorder sojourns)
{
    // The caller must be able to react to a cancellation.
    private const int MaxSilentEventsInOneCall = 1 << 16;

    private readonly int[] components = module.Components;
    private readonly int[][] terms = module.Table.Terms;
    private readonly int[] entries = module.Table.Entries;
    private readonly EventQueue queue = new(module.Components.Length);
    private readonly int[] ranks = new int[module.Components.Length];

    // The components of the events since the last call of TakeMovedComponents. Only the first few are stored.
    private readonly int[] moved = new int[module.Components.Length];
    private long movedCount;
    private int index, entry;

    public int[] Components => components;

    /// <summary>Whether a change of one member can change the output. If so, no event is silent.</summary>
    public bool IsCritical => entry == ModuleOutputTable.Critical;

    public double NextEventTime => queue.FirstTime;

    /// <summary>Whether <see cref="RunAhead"/> has stopped before an event that is not silent.</summary>
    public bool HasPendingEvent { get; private set; }

    public void Start(double[] residualTimes)
    {
        queue.Fill(member => residualTimes[components[member]]);
        index = 0;
        for (var member = 0; member < components.Length; member++)
        {
            index += terms[member][state.RankOf(components[member])];
        }

        entry = EntryAt(index, movingMember: null);
        movedCount = 0;
    }

    /// <summary>Takes the silent events before this time, and returns their number.</summary>
    public int RunAhead(double end)
    {
        HasPendingEvent = IsCritical;
        var count = 0;
        for (; !HasPendingEvent && count < MaxSilentEventsInOneCall && queue.FirstTime < end; count++)
        {
            var member = queue.FirstComponent;
            var next = IndexAfterEventOf(member);
            if (entries[next] != entry && EntryAt(next, member) != entry)
            {
                HasPendingEvent = true;
                break;
            }

            Move(member, next);
        }

        return count;
    }

    public void TakePendingEvent()
    {
        var member = queue.FirstComponent;
        var next = IndexAfterEventOf(member);
        entry = EntryAt(next, member);
        Move(member, next);
    }

    /// <summary>Returns a list that includes each component that has moved since the last call.</summary>
    public ReadOnlySpan<int> TakeMovedComponents()
    {
        var count = movedCount;
        movedCount = 0;
        return count <= moved.Length ? moved.AsSpan(0, (int)count) : components;
    }

    public void ShiftOrigin(double newOrigin) => queue.ShiftOrigin(newOrigin);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int IndexAfterEventOf(int member)
    {
        ref readonly var transition = ref state.NextTransition(components[member]);
        var ofMember = terms[member];
        return index + ofMember[transition.ToRank] - ofMember[transition.FromRank];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(int member, int nextIndex)
    {
        var component = components[member];
        index = nextIndex;
        if (movedCount < moved.Length)
        {
            moved[movedCount] = component;
        }

        movedCount++;
        queue.Reschedule(member, sojourns.TakeTransition(component, queue.FirstTime));
    }

    /// <summary>Returns the entry for the current states, after the next transition of one member or of none.</summary>
    private int EntryAt(int entryIndex, int? movingMember)
    {
        if (entries[entryIndex] is not ModuleOutputTable.Unknown and var known)
        {
            return known;
        }

        for (var member = 0; member < ranks.Length; member++)
        {
            ref readonly var transition = ref state.NextTransition(components[member]);
            ranks[member] = member == movingMember ? transition.ToRank : transition.FromRank;
        }

        return module.Table.GetOrCompute(entryIndex, ranks);
    }
}
