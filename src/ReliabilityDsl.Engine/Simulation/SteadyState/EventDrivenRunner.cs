using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.SteadyState;

/// <summary>The runner that updates φ at every event, in the order of time.</summary>
/// <remarks>
/// The conditional values of φ for a component stay valid until an event reaches a gate that their trial evaluations
/// reached. Only then are they recorded and evaluated again. So the cost of an event depends on the gates it reaches.
/// The silent events of a <see cref="ModulePath"/> reach none.
/// </remarks>
internal sealed class EventDrivenRunner : SteadyStateRunner
{
    private const int StepsPerRefresh = 2;

    // A trial first reaches the component's input and one gate that reads it. These are direct dependencies.
    private const int DirectlyReachedGates = 2;

    // The origin of time is moved after about this many events for each component. No module runs ahead of that time.
    private const int EventsPerComponentInInterval = 16;

    // After a cancellation, this much work may be done to reach the time up to which modules have run ahead.
    private const long MaxWorkAfterCancellation = 10_000_000;

    // A module has one entry, which is that of its first component.
    private readonly EventQueue queue;
    private readonly ModulePath[] modules;
    private readonly double intervalLength;
    private readonly ComponentEntry[] entries;
    private readonly double[] conditionalValues;
    private readonly List<int> staleComponents = [];

    // By gate id: the components that the gate reads directly, and those whose trials reached it through other gates.
    // An item of the second kind is obsolete when the component's version has changed.
    private readonly FlatJaggedArray<int> directDependents;
    private readonly List<(int Component, long Version)>?[] indirectDependents;

    public EventDrivenRunner(
        TimePointTotalsLayout layout, ProcessTable table, ObservationWindow window, RedundantModule[] redundantModules)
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
        Recorder.Conditionals.OnTrial = AddIndirectDependencies;
        intervalLength = EventsPerComponentInInterval * table.ComponentCount / table.EventRate;
        modules = Array.ConvertAll(redundantModules, module => new ModulePath(module, State, Sojourns));
        foreach (var module in modules)
        {
            Array.ForEach(module.Components, component => entries[component].Module = module);
        }
    }

    protected override void Observe(double length, CancellationToken cancellation)
    {
        Start();
        while (length > 0 && !cancellation.IsCancellationRequested)
        {
            var end = ObserveInterval(Math.Min(length, intervalLength), cancellation);
            ShiftOrigin(end);
            length -= end;
        }

        for (var component = 0; component < entries.Length; component++)
        {
            RecordConditionalValues(component, now: 0);
        }
    }

    private void Start()
    {
        Array.ForEach(modules, module => module.Start(ResidualTimes));
        for (var component = 0; component < entries.Length; component++)
        {
            Recorder.StageInput(component, State.RankOf(component));
            Invalidate(component);
        }

        Recorder.Evaluator.Commit();
        RefreshStaleComponents(now: 0);
        queue.Fill(component => entries[component].Module switch
        {
            null => ResidualTimes[component],
            var module when module.Components[0] == component => RunAhead(module, end: 0),
            _ => double.PositiveInfinity,
        });
    }

    /// <returns>The time that was observed. It is shorter than the interval only after a cancellation.</returns>
    private double ObserveInterval(double end, CancellationToken cancellation)
    {
        var evaluator = Recorder.Evaluator;
        var now = 0.0;
        var workLimit = long.MaxValue;
        while (queue.FirstTime < end)
        {
            Recorder.AddSystemValue(evaluator.Value, queue.FirstTime - now);
            now = queue.FirstTime;
            var component = queue.FirstComponent;
            if (entries[component].Module is { } module)
            {
                ResumeModule(module, now, end);
            }
            else
            {
                queue.Reschedule(component, Sojourns.TakeTransition(component, now));
                CompleteEvent([component], now);
            }

            if (cancellation.IsCancellationRequested)
            {
                workLimit = Math.Min(workLimit, Events + Steps + (modules.Length > 0 ? MaxWorkAfterCancellation : 0));
                end = Events + Steps >= workLimit ? now : end;
            }
        }

        Recorder.AddSystemValue(evaluator.Value, end - now);
        return end;
    }

    private void ResumeModule(ModulePath module, double now, double end)
    {
        if (module.HasPendingEvent)
        {
            var wasCritical = module.IsCritical;
            module.TakePendingEvent();
            foreach (var component in module.IsCritical == wasCritical ? [] : module.Components)
            {
                Invalidate(component);
            }

            CompleteEvent(module.TakeMovedComponents(), now);
        }

        queue.Reschedule(module.Components[0], RunAhead(module, end));
    }

    private double RunAhead(ModulePath module, double end)
    {
        Events += module.RunAhead(end);
        return module.NextEventTime;
    }

    /// <summary>Updates φ and the conditional values, after these components have moved.</summary>
    private void CompleteEvent(ReadOnlySpan<int> moved, double now)
    {
        var evaluator = Recorder.Evaluator;
        Events++;
        foreach (var component in moved)
        {
            Recorder.StageInput(component, State.RankOf(component));
            Invalidate(component);
        }

        evaluator.Commit();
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
            if (entry.Module is { IsCritical: false })
            {
                continue;
            }

            entry.EvaluationTime = now;
            entry.Position = State.PositionOf(component);
            var values = conditionalValues.AsSpan(entry.FirstValue);
            entry.HasValuesToRecord = Recorder.Conditionals.Evaluate(component, entry.Position, values);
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
        var reached = Recorder.Evaluator.ReachedGates;
        for (var i = DirectlyReachedGates; i < reached.Length; i++)
        {
            var item = (component, entries[component].Version);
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
        Sojourns.RecordUpTo(newOrigin);
        foreach (var module in modules)
        {
            module.ShiftOrigin(newOrigin);
        }

        foreach (ref var entry in entries.AsSpan())
        {
            entry.EvaluationTime -= newOrigin;
        }
    }

    /// <summary>The status of one component's conditional values, and the module that moves it, if any.</summary>
    private struct ComponentEntry
    {
        public ModulePath? Module;
        public double EvaluationTime;
        public long Version;
        public ComponentPosition Position;
        public int FirstValue;
        public bool IsConditioned, IsStale, HasValuesToRecord;
    }
}
