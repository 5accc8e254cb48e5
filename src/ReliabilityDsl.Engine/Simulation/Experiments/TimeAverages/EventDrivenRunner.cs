using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments.TimeAverages;

/// <summary>
/// Follows every event through the gates. A component's conditional values of φ stay good until an event reaches a gate that their
/// trials reached, and only then is their time added up. So an event costs what it touches.
/// </summary>
internal sealed class EventDrivenRunner : SteadyStateRunner
{
    private readonly EventQueue queue;
    private readonly Probe[] probes;
    private readonly double[] values;
    private readonly List<int> stale = [];

    // For each gate, the components that it reads, and the probes that reached it from further away. Such an entry lapses when its
    // probe is made anew.
    private readonly FlatJaggedArray<int> readers;
    private readonly List<(int Component, long Version)>?[] watchers;

    public EventDrivenRunner(TimePointTotalsLayout layout, ProcessTable chains, ObservationWindow window)
        : base(layout, chains, window)
    {
        (queue, probes) = (new EventQueue(Remaining.Length), new Probe[Remaining.Length]);
        watchers = new List<(int, long)>?[layout.Compiled.GateCount];
        var (read, count) = (new List<int>?[layout.Compiled.GateCount], 0);
        foreach (var component in layout.Probed)
        {
            probes[component] = new Probe { IsWanted = true, FirstValue = count };
            count += layout.Blocks[component].Kind.Values.Length;
            foreach (var (place, _) in layout.Compiled.Consumers[layout.Compiled.Inputs[component].Place])
            {
                (read[place] ??= []).Add(component);
            }
        }

        (readers, values) = (new(read), new double[count]);
        Recorder.Tried = Watch;
    }

    protected override void Record(double length, CancellationToken cancellation)
    {
        var (evaluator, now, untilRebase) = (Recorder.Evaluator, 0.0, probes.Length);
        for (var component = 0; component < probes.Length; component++)
        {
            evaluator.StageInput(component, Walkers.RankOf(component));
            Expire(component);
            probes[component].Entered = 0;
        }

        evaluator.Commit();
        Renew(now);
        queue.Fill(component => Remaining[component]);
        while (queue.FirstTime < length)
        {
            Recorder.AddSystem(evaluator.Value, queue.FirstTime - now);
            now = queue.FirstTime;
            Move(queue.First, now);
            Events++;
            length = cancellation.IsCancellationRequested ? now : length;
            if (--untilRebase == 0)
            {
                Rebase(now);
                (length, now, untilRebase) = (length - now, 0, probes.Length);
            }
        }

        Recorder.AddSystem(evaluator.Value, length - now);
        for (var component = 0; component < probes.Length; component++)
        {
            Recorder.AddState(component, Walkers.StateOf(component), length - probes[component].Entered);
            Settle(component, length);
        }
    }

    private void Move(int component, double now)
    {
        var evaluator = Recorder.Evaluator;
        Recorder.AddState(component, Walkers.StateOf(component), now - probes[component].Entered);
        probes[component].Entered = now;
        queue.Postpone(component, now + Jump(component));
        evaluator.StageInput(component, Walkers.RankOf(component));
        evaluator.Commit();
        Expire(component);
        foreach (var place in evaluator.ReachedGates)
        {
            foreach (var reader in readers[place])
            {
                Expire(reader);
            }

            if (watchers[place] is { Count: > 0 } list)
            {
                foreach (var (watcher, version) in list)
                {
                    if (probes[watcher].Version == version)
                    {
                        Expire(watcher);
                    }
                }

                list.Clear();
            }
        }

        Renew(now);
    }

    private void Expire(int component)
    {
        ref var probe = ref probes[component];
        if (probe is { IsWanted: true, IsStale: false })
        {
            (probe.IsStale, probe.Version) = (true, probe.Version + 1);
            stale.Add(component);
        }
    }

    private void Renew(double now)
    {
        foreach (var component in stale)
        {
            Settle(component, now);
            ref var probe = ref probes[component];
            (probe.IsStale, probe.Since, probe.Position) = (false, now, Walkers.PositionOf(component));
            probe.Matters = Recorder.Probe(component, probe.Position, values.AsSpan(probe.FirstValue));
        }

        Recorder.Evaluator.Steps += 2 * stale.Count;
        stale.Clear();
    }

    private void Settle(int component, double now)
    {
        ref var probe = ref probes[component];
        if (probe.Matters)
        {
            Recorder.AddComponent(component, probe.Position, values.AsSpan(probe.FirstValue), now - probe.Since);
            probe.Matters = false;
        }
    }

    // The first two places that a trial reaches are the component and a gate that reads it, which need no watching.
    private void Watch(int component)
    {
        var entry = (component, probes[component].Version);
        for (var i = 2; i < Recorder.Evaluator.ReachedGates.Length; i++)
        {
            var list = watchers[Recorder.Evaluator.ReachedGates[i]] ??= [];
            if (list.Count == list.Capacity)
            {
                DropLapsed(list);
            }

            if (list.Count == 0 || list[^1] != entry)
            {
                list.Add(entry);
            }
        }
    }

    private void DropLapsed(List<(int Component, long Version)> list)
    {
        list.RemoveAll(entry => probes[entry.Component].Version != entry.Version);
        list.EnsureCapacity(2 * list.Count);
    }

    private void Rebase(double now)
    {
        queue.Rebase(now);
        foreach (ref var probe in probes.AsSpan())
        {
            (probe.Entered, probe.Since) = (probe.Entered - now, probe.Since - now);
        }
    }

    /// <summary>φ for each value of one component, which has held since some time, and when the component entered its state.</summary>
    private struct Probe
    {
        public double Since, Entered;
        public long Version;
        public ComponentPosition Position;
        public int FirstValue;
        public bool IsWanted, IsStale, Matters;
    }
}
