using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// The clocks of one sample path, and its future event list. Each <i>source</i> has one entry in that list: the
/// components come first, then the events, then the resources, whose entry is their next delivery, and then the
/// calendars and storages.
/// </summary>
internal sealed class ClockSchedule
{
    private readonly KernelRandom random;
    private readonly EventQueue queue;
    private readonly RunningClock[] clocks;

    // By source: the index of its first clock, and the time before which its clocks stand still.
    private readonly int[] firstClocks;
    private readonly double[] delays;

    // By resource: the random parts of the times of its deliveries, in the order of those times.
    private readonly PriorityQueue<double, double>[] deliveries;

    public ClockSchedule(KernelModel model, KernelRandom random)
    {
        this.random = random;
        FirstEvent = model.Components.Length;
        FirstResource = FirstEvent + model.Events.Length;
        delays = new double[FirstResource + model.Resources.Length];
        queue = new EventQueue(FirstInput + model.Inputs.Length);
        deliveries = Array.ConvertAll(model.Resources, _ => new PriorityQueue<double, double>());
        firstClocks = new int[FirstResource + 1];
        for (var source = 0; source < FirstResource; source++)
        {
            firstClocks[source + 1] =
                firstClocks[source] + (source < FirstEvent ? model.Components[source].MaxClocks : 1);
        }

        clocks = new RunningClock[firstClocks[^1]];
    }

    public int FirstEvent { get; }

    public int FirstResource { get; }

    public int FirstInput => delays.Length;

    /// <summary>The time of the current instant.</summary>
    public double Now { get; private set; }

    /// <summary>The random part of <see cref="Now"/>, as <see cref="RunningClock"/> defines it.</summary>
    public double RandomNow { get; set; }

    public double NextTime => queue.FirstTime;

    /// <summary>Returns the clocks of a component or an event. Some of them may not be in use.</summary>
    public Span<RunningClock> ClocksOf(int source) =>
        clocks.AsSpan(firstClocks[source], firstClocks[source + 1] - firstClocks[source]);

    public bool HasDeliveries(int resource) => deliveries[resource].Count > 0;

    /// <summary>Removes all clocks and deliveries, and returns to time 0.</summary>
    public void Reset(Func<int, double> delayOfSource)
    {
        Now = 0;
        RandomNow = 0;
        Array.Clear(clocks);
        Array.ForEach(deliveries, pending => pending.Clear());
        queue.Fill(_ => double.PositiveInfinity);
        for (var source = 0; source < delays.Length; source++)
        {
            delays[source] = delayOfSource(source);
        }
    }

    /// <summary>Starts a clock at age 0. It stands still until it gets a speed.</summary>
    /// <param name="source">The component or the event.</param>
    /// <param name="slot">The index among its clocks.</param>
    /// <param name="definition">The clock.</param>
    /// <param name="duration">Its time at speed 1, or null to sample it.</param>
    public void Start(int source, int slot, KernelClock definition, double? duration = null)
    {
        ref var clock = ref clocks[firstClocks[source] + slot];
        clock = new() { Definition = definition, Duration = duration ?? 0, Expiry = double.PositiveInfinity };
        clock.Hazard = random.IsCoupled && duration is null ? definition.Hazard?.Value : null;
        if (duration is null && clock.Hazard?.FirstAge != 0)
        {
            ref var stream = ref random.Next(source);
            clock.Duration = definition.Time.Sample(ref stream);
            clock.Hazard = clock.Duration < clock.Hazard?.FirstAge ? null : clock.Hazard;
            clock.TailSeed = clock.Hazard is null ? 0 : KernelRandom.DrawSeed(ref stream);
        }
    }

    /// <summary>Sets the speed of a clock. <see cref="Reschedule"/> must follow.</summary>
    public void SetSpeed(int source, ref RunningClock clock, double speed)
    {
        if (speed == clock.Speed)
        {
            return;
        }

        clock.Age = clock.AgeAt(Now);
        clock.RandomAge += (RandomNow - clock.RandomSince) * clock.Speed;
        clock.Since = Math.Max(Now, delays[source]);
        clock.RandomSince = RandomNow;
        clock.Speed = speed;
        clock.Expiry = speed == 0
            ? double.PositiveInfinity
            : clock.Hazard?.FindExpiry(clock, random.KeyOfClock(source, clock.Definition!))
                ?? clock.Since + Math.Max(clock.Duration - clock.Age, 0) / speed;
    }

    /// <summary>Puts the earliest clock of a component or an event into the future event list.</summary>
    public void Reschedule(int source)
    {
        var earliest = double.PositiveInfinity;
        foreach (ref readonly var clock in ClocksOf(source))
        {
            earliest = clock.Definition is not null && clock.Expiry < earliest ? clock.Expiry : earliest;
        }

        queue.Reschedule(source, earliest);
    }

    /// <summary>Sets the next time of a source that has no clock: a periodic event, a calendar or a storage.</summary>
    public void ScheduleAt(int source, double time) => queue.Reschedule(source, Math.Max(time, Now));

    /// <summary>Orders one part for a stock.</summary>
    public void Order(int resource, Clock leadTime)
    {
        var source = FirstResource + resource;
        var time = Math.Max(Now, delays[source]) + leadTime.Sample(ref random.Next(source));
        deliveries[resource].Enqueue(leadTime.IsFixed ? RandomNow : time, time);
        RescheduleDeliveries(resource);
    }

    /// <summary>Moves to the next instant, and removes the sources that are due from the future event list.</summary>
    /// <param name="due">Receives these sources, in ascending order.</param>
    public void Advance(List<int> due)
    {
        Now = queue.FirstTime;
        random.CommonTime = 0;
        due.Clear();
        while (IsDue(queue.FirstTime))
        {
            due.Add(queue.FirstComponent);
            queue.Reschedule(queue.FirstComponent, double.PositiveInfinity);
        }

        due.Sort();
    }

    /// <summary>Returns the first clock that is due, of a component or an event that is due.</summary>
    public KernelClock TakeExpired(int source)
    {
        var index = firstClocks[source];
        while (clocks[index].Definition is null || !IsDue(clocks[index].Expiry))
        {
            index++;
        }

        ref readonly var clock = ref clocks[index];
        RandomNow = clock.RandomExpiry;
        random.CommonTime = clock.Hazard is null ? random.CommonTime : Now;
        return clock.Definition!;
    }

    /// <summary>Removes one delivery that is due. Returns false if there is none.</summary>
    public bool TryTakeDelivery(int resource)
    {
        var isDue = deliveries[resource].TryPeek(out _, out var time) && IsDue(time);
        RandomNow = isDue ? deliveries[resource].Dequeue() : RandomNow;
        RescheduleDeliveries(resource);
        return isDue;
    }

    /// <summary>
    /// Makes the current instant time 0, so that rounding cannot hide a short sojourn late in a long path. The path
    /// must not be coupled, and its model must <see cref="KernelModel.CanShiftOrigin"/>.
    /// </summary>
    public void ShiftOrigin()
    {
        queue.ShiftOrigin(Now);
        foreach (ref var delay in delays.AsSpan())
        {
            delay -= Now;
        }

        foreach (ref var clock in clocks.AsSpan())
        {
            clock.Since -= Now;
            clock.Expiry -= Now;
        }

        foreach (var pending in deliveries.Where(pending => pending.Count > 0))
        {
            var shifted = pending.UnorderedItems.Select(item => (item.Element, item.Priority - Now)).ToList();
            pending.Clear();
            pending.EnqueueRange(shifted);
        }

        Now = 0;
    }

    /// <summary>Lets time pass, at most up to the <see cref="NextTime"/>.</summary>
    public void WaitUntil(double time) => Now = time;

    /// <summary>Makes a running clock expire now, whatever its drawn time is, with the effect of this one.</summary>
    public void ForceExpiry(int source, int slot, KernelClock effect)
    {
        ClocksOf(source)[slot].Definition = effect;
        ClocksOf(source)[slot].Expiry = Now;
        Reschedule(source);
    }

    /// <summary>Replaces the part of its drawn time that a running clock has left.</summary>
    public void SetRemaining(int source, ref RunningClock clock, double remaining)
    {
        clock.Duration = clock.AgeAt(Now) + remaining;
        clock.Expiry = Math.Max(Now, clock.Since) + remaining / clock.Speed;
        Reschedule(source);
    }

    public Snapshot Save() => new(
        Now,
        [.. clocks],
        [.. delays],
        queue.Copy(),
        Array.ConvertAll(deliveries, pending => pending.Count == 0 ? [] : pending.UnorderedItems.ToArray()));

    public void Restore(Snapshot snapshot)
    {
        Now = snapshot.Now;
        snapshot.Clocks.CopyTo(clocks, 0);
        snapshot.Delays.CopyTo(delays, 0);
        snapshot.Queue.CopyTo(queue);
        for (var resource = 0; resource < deliveries.Length; resource++)
        {
            deliveries[resource].Clear();
            deliveries[resource].EnqueueRange(snapshot.Deliveries[resource]);
        }
    }

    private bool IsDue(double time) => time <= Now * Clock.SameInstantRatio;

    private void RescheduleDeliveries(int resource) => queue.Reschedule(
        FirstResource + resource, deliveries[resource].TryPeek(out _, out var time) ? time : double.PositiveInfinity);

    internal sealed record Snapshot(
        double Now, RunningClock[] Clocks, double[] Delays, EventQueue Queue, (double, double)[][] Deliveries);
}
