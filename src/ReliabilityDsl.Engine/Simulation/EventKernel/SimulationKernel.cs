namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// The discrete-event simulation of dependent components: one sample path, which advances from instant to instant. The
/// work of an instant depends only on the components, expressions and queues that it changes.
/// </summary>
internal sealed class SimulationKernel
{
    /// <summary>The approximate cost of an event, without and with common random numbers.</summary>
    public const int StepsPerEvent = 12, StepsPerCoupledEvent = 25;

    private const int None = KernelClock.None;

    private readonly PathVariant variant;
    private readonly KernelRandom random;
    private readonly ClockSpeeds speeds;
    private readonly InitialStates initialStates;
    private readonly List<int> due = [];

    // By periodic event: the number of its next occurrence.
    private readonly long[] occurrences;
    private readonly bool[] canStartStationary;
    private readonly bool isScheduled;

    /// <param name="variant">What to simulate.</param>
    /// <param name="isCoupled">Whether it uses common random numbers, for a comparison with other variants.</param>
    public SimulationKernel(PathVariant variant, bool isCoupled)
    {
        this.variant = variant;
        Model = variant.Model;
        IsHeld = new bool[Model.Components.Length];
        Array.ForEach(variant.Holds, hold => IsHeld[Model.IndexOf(hold.Component)] = true);
        random = new KernelRandom(Model, isCoupled);
        Instant = new InstantResolver(Model, random, IsHeld);
        Clocks = new ClockSchedule(Model, random);
        Resources = new ResourceQueues(Model);
        Inputs = new InputProcesses(Model, Instant, Clocks);
        occurrences = new long[Model.Events.Length];
        isScheduled = Model.System.Shared.IsScheduled;
        canStartStationary = Array.ConvertAll(Model.Components, Model.CanStartStationary);
        speeds = new ClockSpeeds(variant, Instant, Clocks, Resources);
        initialStates = new InitialStates(Model, random, Instant, Clocks);
    }

    public KernelModel Model { get; }

    public InstantResolver Instant { get; }

    public ClockSchedule Clocks { get; }

    public ResourceQueues Resources { get; }

    public InputProcesses Inputs { get; }

    /// <summary>The sources that were due in the last instant, in ascending order.</summary>
    public IReadOnlyList<int> Due => due;

    public bool[] IsHeld { get; }

    public bool HasHolds => variant.Holds.Length > 0;

    /// <summary>For each independent component, the state before its current one.</summary>
    public int[] PreviousStates => initialStates.PreviousStates;

    /// <inheritdoc cref="KernelRandom.Chooser"/>
    public Func<int, DiscreteChoice, int>? Chooser { get => random.Chooser; set => random.Chooser = value; }

    /// <summary>The clocks that expired in the last instant, with their sources.</summary>
    public List<(int Source, KernelClock Clock)> Expired { get; } = [];

    /// <summary>The number of expiries, deliveries and immediate transitions on all paths so far.</summary>
    public long Events { get; private set; }

    /// <summary>Starts a new path, and carries out the instant at time 0.</summary>
    /// <param name="seed">The seed of the path. Coupled variants get the same seed.</param>
    /// <param name="maxDelay">
    /// Null to start as the model says. For the steady state, independent components start in it, and each group
    /// starts after a random delay of at most this time. So the cycles of different groups are not in step. In a model
    /// with a calendar or a periodic event, all cycles keep in step with those, and so start at time 0.
    /// </param>
    public void Start(long seed, double? maxDelay = null)
    {
        random.Start(seed);
        Instant.BeginPath(seed);
        Clocks.Reset(source => maxDelay > 0 && !isScheduled ? DrawDelay(source, maxDelay.Value) : 0);
        Resources.Reset();
        Expired.Clear();
        due.Clear();
        for (var component = 0; component < IsHeld.Length; component++)
        {
            if (!IsHeld[component])
            {
                initialStates.Enter(component, isStationary: maxDelay is not null && canStartStationary[component]);
            }
        }

        Array.ForEach(variant.Holds, hold => Instant.Enter(Model.IndexOf(hold.Component), hold.State));
        Inputs.Start();
        Array.Clear(occurrences);
        for (var index = 0; index < Model.Events.Length; index++)
        {
            RestartEvent(index);
            if (Model.Events[index].Timetable?.TimeOf(0) == 0)
            {
                RaisePeriodicEvent(index);
            }
        }

        Instant.Settle();
        Inputs.UpdateStorages();
        foreach (var (component, _, state) in Instant.Moves)
        {
            var isStarted = maxDelay is not null && canStartStationary[component];
            if (!IsHeld[component] && !isStarted)
            {
                StartSojourn(component, state);
            }
        }

        ServeAndSetSpeeds();
    }

    /// <summary>Carries out the next instant. The caller must check that it is at a finite time.</summary>
    /// <exception cref="ModelException">A speed or a condition is not valid, or the transitions do not end.</exception>
    public void Step()
    {
        Instant.BeginInstant();
        Resources.BeginInstant();
        Expired.Clear();
        Inputs.Changed.Clear();
        Clocks.Advance(due);
        foreach (var source in due)
        {
            Expire(source);
        }

        Instant.Settle();
        Inputs.UpdateStorages();
        foreach (var (component, from, to) in Instant.Moves)
        {
            PreviousStates[component] = from;
            StartSojourn(component, to);
        }

        ServeAndSetSpeeds();
        Events += Math.Max(due.Count, Instant.Moves.Count);
    }

    /// <summary>Returns the path between two instants. It must not be coupled, and must have no storages.</summary>
    public KernelSnapshot Save() =>
        new(Instant.Save(), Clocks.Save(), Resources.Save(), Inputs.Save(), [.. occurrences]);

    /// <summary>Returns to a saved path. The random numbers go on, so what is drawn later differs.</summary>
    public void Restore(KernelSnapshot snapshot)
    {
        Inputs.Restore(snapshot.Inputs);
        Instant.Restore(snapshot.States);
        Clocks.Restore(snapshot.Clocks);
        Resources.Restore(snapshot.Resources);
        snapshot.Occurrences.CopyTo(occurrences, 0);
    }

    /// <summary>Applies the effect of a clock of a component or of an event to the states.</summary>
    public void Fire(int source, KernelClock clock)
    {
        if (source < Clocks.FirstEvent)
        {
            Instant.Enter(source, clock.To);
        }
        else
        {
            Instant.Raise(source - Clocks.FirstEvent);
        }
    }

    /// <summary>Returns the dependency group of a component, an event or a resource.</summary>
    public int GroupOf(int source) => source switch
    {
        _ when source < Clocks.FirstEvent => Model.Components[source].Group,
        _ when source < Clocks.FirstResource => Model.Events[source - Clocks.FirstEvent].Group,
        _ => Model.Resources[source - Clocks.FirstResource].Group,
    };

    // The sum of two uniform numbers makes the phase of a cycle much closer to uniform than one number does.
    private double DrawDelay(int source, double maxDelay)
    {
        var stream = random.CreateGroupStream(GroupOf(source));
        var isIndependent = source < Clocks.FirstEvent && Model.Components[source].IsIndependent;
        return isIndependent ? 0 : maxDelay * (stream.Uniform() + stream.Uniform()) / 2;
    }

    // A calendar only stages its value, which no clock or event reads before the instant settles. So it can come last.
    private void Expire(int source)
    {
        if (source >= Clocks.FirstInput)
        {
            Inputs.Expire(source - Clocks.FirstInput);
            return;
        }

        if (source >= Clocks.FirstResource)
        {
            while (Clocks.TryTakeDelivery(source - Clocks.FirstResource))
            {
                Resources.AddUnit(source - Clocks.FirstResource);
            }

            return;
        }

        if (source >= Clocks.FirstEvent && Model.Events[source - Clocks.FirstEvent].Timetable is not null)
        {
            RaisePeriodicEvent(source - Clocks.FirstEvent);
            return;
        }

        var clock = Clocks.TakeExpired(source);
        Expired.Add((source, clock));
        Fire(source, clock);
        if (source >= Clocks.FirstEvent)
        {
            RestartEvent(source - Clocks.FirstEvent);
        }
    }

    private void RaisePeriodicEvent(int index)
    {
        Clocks.RandomNow = 0;
        random.CommonTime = Clocks.Now;
        Instant.Raise(index);
        occurrences[index]++;
        RestartEvent(index);
    }

    private void RestartEvent(int index)
    {
        var source = Clocks.FirstEvent + index;
        if (Model.Events[index].Timetable is { } timetable)
        {
            Clocks.ScheduleAt(source, timetable.TimeOf(occurrences[index]));
        }
        else if (Model.Events[index].Clock is { } clock)
        {
            Clocks.Start(source, 0, clock);
            Clocks.SetSpeed(source, ref Clocks.ClocksOf(source)[0], 1);
            Clocks.Reschedule(source);
        }
    }

    private void StartSojourn(int component, int state)
    {
        var (clocks, choices, _, _, _) = Model.Components[component].States[state];
        var chosen = choices is null ? None : random.Choose(component, choices);
        var crew = None;
        var stock = None;
        var precedence = int.MaxValue;
        Clocks.ClocksOf(component).Clear();
        for (var slot = 0; slot < clocks.Length; slot++)
        {
            if (chosen == None || chosen == slot)
            {
                var clock = clocks[slot];
                Clocks.Start(component, slot, clock);
                crew = Math.Max(crew, clock.Crew);
                stock = Math.Max(stock, clock.Stock);
                precedence = clock.UsesResource ? Math.Min(precedence, clock.Precedence) : precedence;
            }
        }

        Resources.Enter(component, crew, stock, precedence);
        if (stock != None)
        {
            Clocks.Order(stock, Model.Resources[stock].LeadTime!.Value);
        }
    }

    private void ServeAndSetSpeeds()
    {
        var changed = Instant.ChangedSpeeds;
        Resources.Serve(changed);
        foreach (var move in Instant.Moves)
        {
            speeds.Update(move.Component);
        }

        foreach (var component in changed)
        {
            speeds.Update(component);
        }

        changed.Clear();
    }
}
