using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>A sample path of the kernel with its value of φ. Both are observed only after each whole instant.</summary>
internal sealed class ObservedPath(KernelModel model, CompiledGateGraph graph, Rational[] levels, bool isCoupled)
{
    private readonly bool[] isListed = new bool[model.Components.Length];
    private readonly List<int> causes = [];

    public SimulationKernel Kernel { get; } = new(new PathVariant(model), isCoupled);

    public IncrementalEvaluator Evaluator { get; } = new(graph, levels);

    /// <summary>The observed state of each component of the kernel. A trial does not change it.</summary>
    public int[] States { get; } = new int[model.Components.Length];

    /// <summary>The observed rank of each calendar and storage of the kernel.</summary>
    public int[] InputRanks => Kernel.Inputs.Ranks;

    /// <summary>The net changes of the last instant or trial, from one observed state to another.</summary>
    public List<Move> Changes { get; } = [];

    /// <inheritdoc cref="IncrementalEvaluator.Value"/>
    public double Value => Evaluator.Value;

    public double NextTime => Kernel.Clocks.NextTime;

    /// <inheritdoc cref="SimulationKernel.Start"/>
    public void Start(long seed, double? maxDelay = null)
    {
        Kernel.Start(seed, maxDelay);
        Changes.Clear();
        Kernel.Instant.States.CopyTo(States, 0);
        for (var component = 0; component < States.Length; component++)
        {
            Stage(component, States[component]);
        }

        StageInputs();
        Evaluator.Commit();
    }

    /// <inheritdoc cref="SimulationKernel.Restore"/>
    public void Restore(KernelSnapshot snapshot)
    {
        Kernel.Restore(snapshot);
        for (var component = 0; component < States.Length; component++)
        {
            if (States[component] != Kernel.Instant.States[component])
            {
                States[component] = Kernel.Instant.States[component];
                Stage(component, States[component]);
            }
        }

        StageInputs();
        Evaluator.Commit();
    }

    public void Step()
    {
        Kernel.Step();
        StageChanges();
        StageInputs();
        Evaluator.Commit();
        foreach (var change in Changes)
        {
            States[change.Component] = change.To;
        }
    }

    /// <summary>Returns φ if the component moved now, and the immediate transitions followed.</summary>
    public double TryMove(int component, int state)
    {
        Kernel.Instant.BeginTrial();
        Kernel.Instant.Enter(component, state);
        return FinishTrial();
    }

    /// <summary>Returns φ if these moves happened in turn, and the immediate transitions followed each.</summary>
    public double TryMoves(ReadOnlySpan<(int Component, int State)> moves)
    {
        Kernel.Instant.BeginTrial();
        foreach (var (component, state) in moves)
        {
            Kernel.Instant.Enter(component, state);
            Kernel.Instant.Settle();
        }

        return FinishTrial();
    }

    /// <summary>Returns φ if this clock of a component or an event expired now.</summary>
    public double TryExpiry(int source, KernelClock clock)
    {
        Kernel.Instant.BeginTrial();
        Kernel.Fire(source, clock);
        return FinishTrial();
    }

    /// <summary>Returns the index of a source that is no resource among the system's causes of failure.</summary>
    public int CauseOf(int source) => source switch
    {
        _ when source < States.Length => model.Components[source].SystemIndex,
        _ when source < Kernel.Clocks.FirstResource =>
            model.System.Components.Length + model.Events[source - States.Length].SystemIndex,
        _ => model.System.Shared.Events.Length + model.Inputs[source - Kernel.Clocks.FirstInput].Variable,
    };

    /// <summary>
    /// Returns the causes of the last instant's fall below a threshold: the components and events whose clocks expired.
    /// A group whose changes were not necessary for it is left out, unless no single group was necessary. Periodic
    /// events that occurred, calendars that changed and storages that ran empty are causes too, if they can affect φ.
    /// </summary>
    public List<int> FindCauses(double threshold)
    {
        causes.Clear();
        for (var i = 0; i < Kernel.Due.Count; i++)
        {
            if (IsCauseWithoutClock(Kernel.Due[i]) && model.CanCauseFailure(CauseOf(Kernel.Due[i])))
            {
                causes.Add(CauseOf(Kernel.Due[i]));
            }
        }

        var hasChoice = Kernel.Expired.Count > 0 && Kernel.Expired.Count + causes.Count > 1;
        var groups = hasChoice ? FindResponsibleGroups(threshold) : null;
        foreach (var (source, _) in Kernel.Expired)
        {
            if (groups?.Contains(Kernel.GroupOf(source)) != false)
            {
                causes.Add(CauseOf(source));
            }
        }

        return causes;
    }

    private bool IsCauseWithoutClock(int source) => source switch
    {
        _ when source < States.Length => false,
        _ when source < Kernel.Clocks.FirstResource => model.Events[source - States.Length].Timetable is not null,
        _ when source < Kernel.Clocks.FirstInput => false,
        _ => model.Inputs[source - Kernel.Clocks.FirstInput] is KernelCalendar
            || InputRanks[source - Kernel.Clocks.FirstInput] == KernelStorage.Empty,
    };

    private void StageInputs()
    {
        foreach (var input in Kernel.Inputs.Changed)
        {
            Evaluator.StageInput(model.Inputs[input].Variable, InputRanks[input]);
        }
    }

    private HashSet<int> FindResponsibleGroups(double threshold)
    {
        bool ChangesInput(Move change) => model.Components[change.Component] is var component
            && graph.Uses(component.SystemIndex) && component.Type.Rank[change.From] != component.Type.Rank[change.To];

        bool IsNecessary(IEnumerable<Move> changes)
        {
            foreach (var change in changes)
            {
                Stage(change.Component, change.From);
            }

            return Evaluator.EvaluateTrial() >= threshold;
        }

        var relevant = Changes.Where(ChangesInput).GroupBy(change => Kernel.GroupOf(change.Component)).ToList();
        var necessary = relevant.FindAll(IsNecessary);
        return [.. (necessary.Count > 0 ? necessary : relevant).Select(changes => changes.Key)];
    }

    private double FinishTrial()
    {
        Kernel.Instant.Settle();
        StageChanges();
        Kernel.Instant.EndTrial();
        return Evaluator.EvaluateTrial();
    }

    private void Stage(int component, int state) =>
        Evaluator.StageInput(model.Components[component].SystemIndex, model.Components[component].Type.Rank[state]);

    private void StageChanges()
    {
        Changes.Clear();
        foreach (var (component, _, _) in Kernel.Instant.Moves)
        {
            var state = Kernel.Instant.States[component];
            if (state != States[component] && !isListed[component])
            {
                isListed[component] = true;
                Changes.Add(new Move(component, States[component], state));
                Stage(component, state);
            }
        }

        foreach (var change in Changes)
        {
            isListed[change.Component] = false;
        }
    }
}
