using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Computes all that can happen in one instant, with its probabilities: a first change, and then the events and the
/// <c>when</c> transitions that follow it. Each public method is one kind of first change.
/// </summary>
internal sealed partial class Instant
{
    private const int MaxVanishingStates = 20_000;

    // The search for an endless loop begins after this many steps without a draw.
    private const int StepsBeforeLoopSearch = 64;

    private readonly GroupModel model;
    private readonly QuantityTable quantities;
    private readonly Lumping lumping;
    private readonly bool[] isHeld;
    private readonly Func<int[], long> finish;
    private readonly VanishingStates vanishing;
    private readonly ConditionReaders readers;

    // For each event, the members that it can move, with the outcomes for each of their states.
    private readonly (int Member, Outcome[]?[] ByState)[][] listeners;
    private readonly List<(int Source, long Result, int Probability)> results = [];
    private readonly List<(int Source, int Member, int State, int Probability)> entries = [];
    private int source;

    // The configuration before the current instant, or null at time 0 and when the calendars step.
    private int[]? settled;

    // The scheduled events of the current instant, by their indices in the system.
    private int[] dueEvents = [];

    /// <param name="model">The group.</param>
    /// <param name="lumping">The classes of members that are alike.</param>
    /// <param name="isHeld">For each member, whether an intervention keeps it in its state.</param>
    /// <param name="finish">Identifies a configuration in which nothing more happens. It may change the cells.</param>
    public Instant(GroupModel model, Lumping lumping, bool[] isHeld, Func<int[], long> finish)
    {
        this.model = model;
        this.lumping = lumping;
        this.isHeld = isHeld;
        this.finish = finish;
        quantities = model.Quantities;
        vanishing = new VanishingStates(quantities);
        Queues = new ResourceQueues(model, isHeld);
        var free = Enumerable.Range(0, isHeld.Length).Where(member => !isHeld[member]).ToList();
        listeners = [.. model.Group.Events.Select((_, index) => ListListeners(free, index))];
        readers = new ConditionReaders(model, isHeld);
    }

    public ResourceQueues Queues { get; }

    /// <summary>Whether to fill <see cref="Entries"/>.</summary>
    public bool TracksEntries { get; init; }

    /// <summary>The final configurations of the latest instant, each with the id of its probability.</summary>
    public ReadOnlySpan<(int Source, long Result, int Probability)> Results => CollectionsMarshal.AsSpan(results);

    /// <summary>The states that were entered in the latest instant, each with the id of the expected count.</summary>
    public ReadOnlySpan<(int Source, int Member, int State, int Probability)> Entries =>
        CollectionsMarshal.AsSpan(entries);

    /// <summary>Time 0. The held members already have their cells.</summary>
    public void Start(int[] cells)
    {
        var work = Begin(cells);
        settled = null;
        work.AsSpan(model.FirstArmed).Fill(1);
        var free = Enumerable.Range(0, isHeld.Length).Where(member => !isHeld[member]).ToList();
        free.ForEach(member => work[model.FirstPhase + member] = NotStarted);
        pending.AddRange(free.Select(member => (member, model.Members[member].Initial)));
        dueEvents = model.Schedule?.EventsAtStart ?? [];
        work[model.DueEventsCell] = dueEvents.Length;
        Draw(work, 0, QuantityTable.One);
        End();
    }

    /// <summary>The calendars step, and then the scheduled events occur in the order of their declaration.</summary>
    public void Step(int[] cells, InstantKind kind)
    {
        var work = Begin(cells);
        settled = null;
        dueEvents = kind.Events;
        work[model.ModeCell] = kind.To;
        work[model.DueEventsCell] = dueEvents.Length;
        Draw(work, 0, QuantityTable.One);
        End();
    }

    /// <summary>One member enters a state.</summary>
    public void Move(int[] cells, int member, Outcome[] outcomes)
    {
        var work = Begin(cells);
        pending.Add((member, outcomes));
        Draw(work, 0, QuantityTable.One);
        End();
    }

    /// <summary>A timed event occurs, and its clock starts again.</summary>
    public void Occur(int[] cells, int eventIndex, int stageCell)
    {
        var work = Begin(cells);
        work[stageCell] = 0;
        ListEffects(work, eventIndex);
        Draw(work, 0, QuantityTable.One);
        End();
    }

    /// <summary>A clock or an order moves on by one stage. No member changes its state, so nothing follows.</summary>
    public void Advance(int[] cells, int cell, int value, int incrementedCell = -1)
    {
        var work = Begin(cells);
        work[cell] = value;
        if (incrementedCell >= 0)
        {
            work[incrementedCell]++;
        }

        results.Add((source, finish(work), QuantityTable.One));
        End();
    }

    /// <summary>Sets the armed cells of a configuration between two instants.</summary>
    public void Arm(int[] cells)
    {
        for (var i = 0; i < model.ConditionalEvents.Length; i++)
        {
            cells[model.FirstArmed + i] = model.Expressions.Holds(model.ConditionalEvents[i].Condition, cells) ? 0 : 1;
        }
    }

    private (int, Outcome[]?[])[] ListListeners(List<int> members, int eventIndex) =>
    [
        .. from member in members
           where model.Members[member].OnEvent.ContainsKey(eventIndex)
           select (member, model.Members[member].OnEvent[eventIndex]),
    ];

    private int[] Begin(int[] cells)
    {
        results.Clear();
        entries.Clear();
        pending.Clear();
        source = VanishingStates.Start;
        branchCount = 0;
        settled = cells;
        return Rent(cells);
    }

    private void End()
    {
        rentedCount = 0;
        if (vanishing.Count == 0)
        {
            return;
        }

        for (source = 0; source < vanishing.Count; source++)
        {
            if (vanishing.Count > MaxVanishingStates)
            {
                throw model.Refuse($"one instant has more than {MaxVanishingStates} random immediate transitions");
            }

            var work = Rent(vanishing[source]);
            pending.Clear();
            Disarm(work, ListNextStep(work));
            Draw(work, 0, QuantityTable.One);
            rentedCount = 0;
        }

        if (vanishing.SolveVisits() is >= 0 and var endless)
        {
            throw CreateEndlessError([.. vanishing[endless]]);
        }

        foreach (ref var result in CollectionsMarshal.AsSpan(results))
        {
            result.Probability = quantities.Multiply(vanishing.VisitsOf(result.Source), result.Probability);
        }

        foreach (ref var entry in CollectionsMarshal.AsSpan(entries))
        {
            entry.Probability = quantities.Multiply(vanishing.VisitsOf(entry.Source), entry.Probability);
        }

        vanishing.Clear();
    }

    // Takes the steps that need no draw, until the instant ends or a draw is due.
    private void Settle(int[] cells, int probability)
    {
        var first = pending.Count;
        int[]? checkpoint = null;
        for (var steps = 1; ListNextStep(cells) is var step && step != NoStep; steps++)
        {
            if (!IsCertain(first))
            {
                pending.RemoveRange(first, pending.Count - first);
                vanishing.AddTransition(source, cells, probability);
                return;
            }

            Disarm(cells, step);
            for (var i = first; i < pending.Count; i++)
            {
                Enter(cells, pending[i].Member, pending[i].Outcomes[0].Phase, probability);
            }

            pending.RemoveRange(first, pending.Count - first);

            // Brent's method: a loop returns to a checkpoint, which is renewed after twice as many steps each time.
            if (checkpoint is not null && IsSameForConditions(cells, checkpoint))
            {
                throw CreateEndlessError(cells);
            }

            checkpoint = steps >= StepsBeforeLoopSearch && int.IsPow2(steps) ? [.. cells] : checkpoint;
        }

        results.Add((source, finish(cells), probability));
    }

    private bool IsCertain(int first)
    {
        for (var i = first; i < pending.Count; i++)
        {
            if (pending[i].Outcomes.Length > 1)
            {
                return false;
            }
        }

        return true;
    }

    private bool IsSameForConditions(int[] one, int[] other) =>
        one.AsSpan(0, isHeld.Length).SequenceEqual(other.AsSpan(0, isHeld.Length))
        && one.AsSpan(model.FirstArmed).SequenceEqual(other.AsSpan(model.FirstArmed));

    // Follows the loop for a while, to find the components that take part in it.
    private ModelException CreateEndlessError(int[] cells)
    {
        const int Steps = 1000, MaxNames = 6;
        var moved = new SortedSet<int>();
        for (var i = 0; i < Steps; i++)
        {
            pending.Clear();
            Disarm(cells, ListNextStep(cells));
            foreach (var (member, outcomes) in pending.Where(each => each.Outcomes[0].Phase != Outcome.Stay))
            {
                moved.Add(member);
                cells[member] = model.Members[member].Phases[outcomes[0].Phase].State;
            }
        }

        var names = string.Join(", ", moved.Take(MaxNames).Select(member => $"'{model.ComponentOf(member).Name}'"));
        var more = moved.Count > MaxNames ? $" and {moved.Count - MaxNames} more" : "";
        return new ModelException(
            $"the immediate transitions of {names}{more} never end: each one makes another possible",
            model.ComponentOf(moved.Min));
    }
}
