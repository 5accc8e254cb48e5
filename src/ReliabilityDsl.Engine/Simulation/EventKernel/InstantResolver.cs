using ReliabilityDsl.Engine.Evaluation;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>A change of state of one component. The two states can be the same.</summary>
internal readonly record struct Move(int Component, int From, int To);

/// <summary>
/// Holds the states of the components, and carries out the events and the immediate transitions of one instant. It
/// knows no clocks, crews or stocks, so an instant can be tried and then undone.
/// </summary>
internal sealed class InstantResolver(KernelModel model, KernelRandom random, bool[] isHeld)
{
    // A loop that each round leaves with a probability of 1e-4 still ends before this limit.
    private const int MaxMoves = 500_000;
    private const int ExtraMovesPerComponent = 100;
    private const int MaxNames = 8;

    // The components and events whose conditions must be checked. The lowest index comes first.
    private readonly PendingGateQueue components = new(model.Components.Length);
    private readonly PendingGateQueue changedEvents = new(model.Events.Length), risenEvents = new(model.Events.Length);

    // By event: whether it has occurred since its condition was last false. The list has the changes of this instant.
    private readonly bool[] hasOccurred = new bool[model.Events.Length];
    private readonly List<int> toggledEvents = [];

    private RandomStream trialRandom;
    private bool isTrial;

    public int[] States { get; } = new int[model.Components.Length];

    public ExpressionValues Expressions { get; } = new(model);

    /// <summary>The moves of the current instant, in their order.</summary>
    public List<Move> Moves { get; } = [];

    /// <summary>The components whose speeds may have changed since the caller cleared this list.</summary>
    public List<int> ChangedSpeeds { get; } = [];

    /// <summary>Begins time 0, before which the condition of every event counts as false.</summary>
    public void BeginPath(long seed)
    {
        BeginInstant();
        trialRandom = new RandomStream(seed, 1);
        Expressions.HasKink = false;
        Array.Clear(hasOccurred);
        for (var index = 0; index < model.Events.Length; index++)
        {
            if (model.Events[index].Condition != KernelClock.None)
            {
                changedEvents.Enqueue(index);
            }
        }
    }

    public void BeginInstant()
    {
        Moves.Clear();
        toggledEvents.Clear();
    }

    /// <summary>Begins an instant that <see cref="EndTrial"/> undoes. It has its own random numbers.</summary>
    public void BeginTrial()
    {
        BeginInstant();
        isTrial = true;
    }

    public void EndTrial()
    {
        for (var i = Moves.Count - 1; i >= 0; i--)
        {
            States[Moves[i].Component] = Moves[i].From;
            Expressions.Stage(Moves[i].Component, Moves[i].From);
        }

        foreach (var index in toggledEvents)
        {
            hasOccurred[index] = !hasOccurred[index];
        }

        PropagateSilently();
        isTrial = false;
    }

    public Snapshot Save() => new([.. States], [.. hasOccurred]);

    public void Restore(Snapshot snapshot)
    {
        for (var component = 0; component < States.Length; component++)
        {
            if (States[component] != snapshot.States[component])
            {
                States[component] = snapshot.States[component];
                Expressions.Stage(component, States[component]);
            }
        }

        snapshot.HasOccurred.CopyTo(hasOccurred, 0);
        PropagateSilently();
    }

    public void Enter(int component, int state)
    {
        Moves.Add(new Move(component, States[component], state));
        States[component] = state;
        Expressions.Stage(component, state);
        if (model.Components[component].States[state].Conditional.Length > 0)
        {
            components.Enqueue(component);
        }
    }

    /// <summary>Lets an event occur. Each component draws its transition independently.</summary>
    public void Raise(int index)
    {
        foreach (var component in model.Events[index].Listeners)
        {
            foreach (var jump in StateOf(component).OnEvents)
            {
                if (jump.Trigger == index && !isHeld[component])
                {
                    Take(component, jump);
                }
            }
        }
    }

    /// <summary>Carries out conditional events and transitions until none is left.</summary>
    /// <exception cref="ModelException">They do not end, or a condition is undefined.</exception>
    public void Settle()
    {
        var limit = MaxMoves + (long)ExtraMovesPerComponent * States.Length;
        do
        {
            if (Moves.Count > limit)
            {
                throw CreateEndlessError();
            }

            Expressions.Propagate();
            NotifyReaders();
        }
        while (TryRaiseEvent() || TryTakeConditional());
    }

    private KernelState StateOf(int component) => model.Components[component].States[States[component]];

    private void PropagateSilently()
    {
        Expressions.Propagate();
        Expressions.ChangedRoots.Clear();
        ChangedSpeeds.Clear();
    }

    private void NotifyReaders()
    {
        foreach (var node in Expressions.ChangedRoots)
        {
            foreach (var (kind, index) in model.Readers[node])
            {
                if (kind == ReaderKind.Speed)
                {
                    ChangedSpeeds.Add(index);
                }
                else
                {
                    (kind == ReaderKind.Event ? changedEvents : components).Enqueue(index);
                }
            }
        }

        Expressions.ChangedRoots.Clear();
    }

    private bool TryRaiseEvent()
    {
        while (changedEvents.TryDequeue(out var index))
        {
            if (Expressions.Holds(model.Events[index].Condition))
            {
                risenEvents.Enqueue(index);
            }
            else if (hasOccurred[index])
            {
                Toggle(index);
            }
        }

        while (risenEvents.TryDequeue(out var index))
        {
            if (!hasOccurred[index] && Expressions.Holds(model.Events[index].Condition))
            {
                Toggle(index);
                Raise(index);
                return true;
            }
        }

        return false;
    }

    private void Toggle(int index)
    {
        hasOccurred[index] = !hasOccurred[index];
        toggledEvents.Add(index);
    }

    private bool TryTakeConditional()
    {
        while (components.TryDequeue(out var component))
        {
            foreach (var jump in StateOf(component).Conditional)
            {
                if (!isHeld[component] && Expressions.Holds(jump.Trigger))
                {
                    Take(component, jump);
                    return true;
                }
            }
        }

        return false;
    }

    private void Take(int component, KernelJump jump)
    {
        var outcome = Choose(component, jump.Choice);
        if (outcome < jump.Choice.Targets.Length)
        {
            Enter(component, jump.Choice.Targets[outcome]);
        }
    }

    private int Choose(int component, DiscreteChoice choice)
    {
        if (choice.Cumulative.Length > 1)
        {
            return isTrial ? trialRandom.Choose(choice.Cumulative) : random.Choose(component, choice);
        }

        // A certain outcome counts as a draw too, so that the later draws of a coupled path do not depend on it.
        if (!isTrial)
        {
            random.Next(component);
        }

        return 0;
    }

    private ModelException CreateEndlessError()
    {
        var looping = Moves.Skip(Moves.Count / 2).Select(move => move.Component).Distinct().Order().ToList();
        var names = string.Join(", ", looping.Take(MaxNames).Select(index => $"'{model.SourceOf(index).Name}'"));
        var others = looping.Count > MaxNames ? $" and {looping.Count - MaxNames} more" : "";
        return new ModelException(
            $"the immediate transitions of {names}{others} never end, in states that the simulation reached",
            model.SourceOf(looping[0]));
    }

    internal sealed record Snapshot(int[] States, bool[] HasOccurred);
}
