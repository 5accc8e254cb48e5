using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>The runner that updates φ at every event, in the order of time.</summary>
/// <remarks>
/// The conditional values of φ for a component stay valid until an event reaches a gate that their trial evaluations
/// reached. Only then are they recorded and evaluated again. So the cost of an event depends on the gates it reaches.
/// </remarks>
internal sealed class EventDrivenRunner : SteadyStateRunner
{
    private const int StepsPerRefresh = 2;

    // A trial first reaches the component's input and one gate that reads it. These are direct dependencies.
    private const int DirectlyReachedGates = 2;

    private readonly EventQueue queue;
    private readonly ComponentEntry[] entries;
    private readonly double[] conditionalValues;
    private readonly List<int> staleComponents = [];

    // By gate id: the components that the gate reads directly, and those whose trials reached it through other gates.
    // An item of the second kind is obsolete when the component's version has changed.
    private readonly FlatJaggedArray<int> directDependents;
    private readonly List<(int Component, long Version)>?[] indirectDependents;

    public EventDrivenRunner(TimePointTotalsLayout layout, ProcessTable table, ObservationWindow window)
        : base(layout, table, window)
    {
        var graph = layout.Graph;
        queue = new EventQueue(table.ComponentCount);
        entries = new ComponentEntry[table.ComponentCount];
        indirectDependents = new List<(int, long)>?[graph.GateCount];
        var dependents = new List<int>?[graph.GateCount];
        var valueCount = 0;
        foreach (var component in layout.ConditionedComponents)
        {
            entries[component] = new ComponentEntry { IsConditioned = true, FirstValue = valueCount };
            valueCount += layout.Components[component].Type.Values.Length;
            foreach (var (gateId, _) in graph.Consumers[graph.Inputs[component].GateId])
            {
                (dependents[gateId] ??= []).Add(component);
            }
        }

        directDependents = new(dependents);
        conditionalValues = new double[valueCount];
        Recorder.OnTrial = AddIndirectDependencies;
    }

    protected override void Observe(double length, CancellationToken cancellation)
    {
        Start();
        var evaluator = Recorder.Evaluator;
        var now = 0.0;
        var eventsUntilShift = entries.Length;
        while (queue.FirstTime < length)
        {
            Recorder.AddSystemValue(evaluator.Value, queue.FirstTime - now);
            now = queue.FirstTime;
            ProcessEvent(queue.FirstComponent, now);
            Events++;
            length = cancellation.IsCancellationRequested ? now : length;
            if (--eventsUntilShift == 0)
            {
                ShiftOrigin(now);
                length -= now;
                now = 0;
                eventsUntilShift = entries.Length;
            }
        }

        Recorder.AddSystemValue(evaluator.Value, length - now);
        for (var component = 0; component < entries.Length; component++)
        {
            Recorder.AddState(component, State.StateOf(component), length - entries[component].StateEntryTime);
            RecordConditionalValues(component, length);
        }
    }

    private void Start()
    {
        for (var component = 0; component < entries.Length; component++)
        {
            Recorder.StageInput(component, State.RankOf(component));
            Invalidate(component);
            entries[component].StateEntryTime = 0;
        }

        Recorder.Evaluator.Commit();
        RefreshStaleComponents(now: 0);
        queue.Fill(component => ResidualTimes[component]);
    }

    private void ProcessEvent(int component, double now)
    {
        var evaluator = Recorder.Evaluator;
        Recorder.AddState(component, State.StateOf(component), now - entries[component].StateEntryTime);
        entries[component].StateEntryTime = now;
        queue.Reschedule(component, now + TakeCountedTransition(component));
        Recorder.StageInput(component, State.RankOf(component));
        evaluator.Commit();
        Invalidate(component);
        foreach (var gateId in evaluator.ReachedGates)
        {
            foreach (var dependent in directDependents[gateId])
            {
                Invalidate(dependent);
            }

            if (indirectDependents[gateId] is { Count: > 0 } dependents)
            {
                foreach (var (dependent, version) in dependents)
                {
                    if (entries[dependent].Version == version)
                    {
                        Invalidate(dependent);
                    }
                }

                dependents.Clear();
            }
        }

        RefreshStaleComponents(now);
    }

    private void Invalidate(int component)
    {
        ref var entry = ref entries[component];
        if (entry is { IsConditioned: true, IsStale: false })
        {
            entry.IsStale = true;
            entry.Version++;
            staleComponents.Add(component);
        }
    }

    private void RefreshStaleComponents(double now)
    {
        foreach (var component in staleComponents)
        {
            RecordConditionalValues(component, now);
            ref var entry = ref entries[component];
            entry.IsStale = false;
            entry.EvaluationTime = now;
            entry.Position = State.PositionOf(component);
            var values = conditionalValues.AsSpan(entry.FirstValue);
            entry.HasValuesToRecord = Recorder.EvaluateConditionalValues(component, entry.Position, values);
        }

        Recorder.Evaluator.Steps += StepsPerRefresh * staleComponents.Count;
        staleComponents.Clear();
    }

    private void RecordConditionalValues(int component, double now)
    {
        ref var entry = ref entries[component];
        if (entry.HasValuesToRecord)
        {
            var values = conditionalValues.AsSpan(entry.FirstValue);
            Recorder.AddConditionalValues(component, entry.Position, values, now - entry.EvaluationTime);
            entry.HasValuesToRecord = false;
        }
    }

    private void AddIndirectDependencies(int component)
    {
        var item = (component, entries[component].Version);
        var reached = Recorder.Evaluator.ReachedGates;
        for (var i = DirectlyReachedGates; i < reached.Length; i++)
        {
            var dependents = indirectDependents[reached[i]] ??= [];
            if (dependents.Count == dependents.Capacity)
            {
                RemoveObsolete(dependents);
            }

            if (dependents.Count == 0 || dependents[^1] != item)
            {
                dependents.Add(item);
            }
        }
    }

    // Half of the list is free afterwards, so the amortised cost of an addition is constant.
    private void RemoveObsolete(List<(int Component, long Version)> dependents)
    {
        dependents.RemoveAll(item => entries[item.Component].Version != item.Version);
        dependents.EnsureCapacity(2 * dependents.Count);
    }

    private void ShiftOrigin(double newOrigin)
    {
        queue.ShiftOrigin(newOrigin);
        foreach (ref var entry in entries.AsSpan())
        {
            entry.StateEntryTime -= newOrigin;
            entry.EvaluationTime -= newOrigin;
        }
    }

    /// <summary>The status of one component's conditional values, and the time at which it entered its state.</summary>
    private struct ComponentEntry
    {
        public double EvaluationTime, StateEntryTime;
        public long Version;
        public ComponentPosition Position;
        public int FirstValue;
        public bool IsConditioned, IsStale, HasValuesToRecord;
    }
}
