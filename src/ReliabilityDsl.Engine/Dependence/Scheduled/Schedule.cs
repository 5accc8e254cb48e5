namespace ReliabilityDsl.Engine.Dependence;

/// <summary>What many instants of a <see cref="Schedule"/> have in common.</summary>
/// <param name="From">The mode before the instant.</param>
/// <param name="To">The mode after it.</param>
/// <param name="Events">The <c>every</c> events that occur, by their ascending indices in the system.</param>
/// <param name="FirstTime">The time of the first such instant.</param>
internal sealed record InstantKind(int From, int To, int[] Events, Rational FirstTime);

/// <summary>
/// The instants after time 0 at which some calendars change their values, or some <c>every</c> events occur. They are
/// numbered from 0. A <i>mode</i> is one combination of the calendars' values, and mode 0 holds at time 0.
/// </summary>
internal sealed class Schedule
{
    private const int MaxListedInstants = 2_000_000;
    private const long MaxInstants = 1L << 50;

    private readonly SharedElements shared;
    private readonly SequenceIndex modes = new();
    private readonly List<Rational> times = [];
    private readonly List<int> kindIndices = [];

    // The listed instants from this one on are those of one period.
    private readonly int firstRepeated;

    /// <param name="shared">The calendars and events of the system.</param>
    /// <param name="calendars">The indices of the calendars to follow.</param>
    /// <param name="events">The indices of some events. Those without fixed times are ignored.</param>
    /// <param name="horizon">The last time that is needed, or null for all times.</param>
    /// <exception cref="LimitException">There are too many instants before the schedule repeats.</exception>
    public Schedule(SharedElements shared, int[] calendars, int[] events, Rational? horizon)
    {
        this.shared = shared;
        Calendars = calendars;
        Events = Array.FindAll(events, index => shared.Events[index].Schedule is not null);
        EventsAtStart = Array.FindAll(Events, index => shared.Events[index].Schedule!.First.Value.IsZero);
        Source[] sources = [.. calendars.Select(ListChanges), .. Events.Select(ListOccurrences)];
        foreach (var (changes, period) in sources.Where(source => source.Changes.Length > 0))
        {
            // A repeating calendar can change at the end of its first period, and still repeat from time 0.
            var last = changes[^1].Time - (period ?? 0);
            RepeatsFrom = Rational.Max(RepeatsFrom, last);
            Period = CommonPeriod(Period, period);
        }

        var end = RepeatsFrom + (Period ?? 0);
        ListInstants(sources, horizon is { } needed ? Rational.Min(needed, end) : end);
        firstRepeated = CountListedUpTo(RepeatsFrom);
    }

    public int[] Calendars { get; }

    public int[] Events { get; }

    /// <summary>The events that occur at time 0.</summary>
    public int[] EventsAtStart { get; }

    /// <summary>The time after which the instants repeat, or after which there are none.</summary>
    public Rational RepeatsFrom { get; }

    /// <summary>The common period, or null if the instants end.</summary>
    public Rational? Period { get; }

    public int InstantsPerPeriod => times.Count - firstRepeated;

    public int ModeCount => modes.Count;

    public List<InstantKind> Kinds { get; } = [];

    /// <summary>The schedule of all calendars and events that φ or some group reads.</summary>
    public static Schedule OfSystem(MultistateSystem system, Rational? horizon)
    {
        var gates = StructureFunctions.StructureGraph.FromSystem(system).Factory;
        var calendars = Enumerable.Range(0, system.Shared.Calendars.Length)
            .Where(calendar => gates.UsesComponent(system.FirstCalendarVariable + calendar))
            .Union(system.DependencyGroups.SelectMany(group => group.Calendars));
        var events = system.DependencyGroups.SelectMany(group => group.Events).Distinct();
        return new Schedule(system.Shared, [.. calendars.Order()], [.. events.Order()], horizon);
    }

    /// <summary>The least common multiple of two periods, either of which may be absent.</summary>
    public static Rational? CommonPeriod(Rational? one, Rational? other) =>
        one is { } a && other is { } b ? a / Rational.Gcd(a, b) * b : one ?? other;

    /// <summary>A step that has the value of one of the <see cref="Calendars"/>, given by its position there.</summary>
    public int StepOf(int mode, int position) => modes[mode][position];

    /// <summary>The number of instants up to and including a time.</summary>
    public long CountUpTo(Rational time)
    {
        if (Period is not { } period || time <= RepeatsFrom + period)
        {
            return CountListedUpTo(time);
        }

        var periods = ((time - RepeatsFrom) / period).Floor();
        return periods * InstantsPerPeriod < MaxInstants
            ? (long)periods.Numerator * InstantsPerPeriod + CountListedUpTo(time - periods * period)
            : throw new LimitException($"the calendars and events have too many instants before the time {time}");
    }

    public Rational TimeOf(long instant) => instant < times.Count
        ? times[(int)instant]
        : times[ListedIndexOf(instant)] + (instant - firstRepeated) / InstantsPerPeriod * Period!.Value;

    /// <summary>The index of an instant's kind in <see cref="Kinds"/>.</summary>
    public int KindOf(long instant) => kindIndices[ListedIndexOf(instant)];

    /// <summary>The mode after this number of instants.</summary>
    public int ModeAfter(long count) => count == 0 ? 0 : Kinds[KindOf(count - 1)].To;

    /// <summary>The mode at a time. A change at exactly that time has happened.</summary>
    public int ModeAt(Rational time) => ModeAfter(CountUpTo(time));

    /// <summary>The kind of the instant at exactly this time, or −1 if there is none.</summary>
    public int KindAt(Rational time) =>
        CountUpTo(time) - 1 is >= 0 and var last && TimeOf(last) == time ? KindOf(last) : -1;

    /// <summary>The instants in (from, to].</summary>
    public IEnumerable<long> Between(Rational from, Rational to)
    {
        var first = CountUpTo(from);
        var count = CountUpTo(to) - first;
        return count <= MaxListedInstants
            ? Enumerable.Range(0, (int)count).Select(offset => first + offset)
            : throw new LimitException(
                $"the calendars and events have more than {MaxListedInstants} instants from {from} to {to}");
    }

    private int ListedIndexOf(long instant) =>
        instant < times.Count ? (int)instant : firstRepeated + (int)((instant - firstRepeated) % InstantsPerPeriod);

    private int CountListedUpTo(Rational time) =>
        times.BinarySearch(time) is var index && index < 0 ? ~index : index + 1;

    // Equal values are represented by their first step. Values with different formulas have different derivatives.
    private Source ListChanges(int index)
    {
        var calendar = shared.Calendars[index];
        var firstSteps = new Dictionary<(Rational, Quantity?), int>();
        var steps = new int[calendar.Values.Length];
        foreach (var (step, value) in calendar.Values.Index())
        {
            var key = (value.Value, value.IsConstant ? null : value);
            steps[step] = firstSteps.TryAdd(key, step) ? step : firstSteps[key];
        }

        var changes = calendar.Ends.Select((end, step) => (end, Next: steps[(step + 1) % steps.Length]));
        return new([.. changes.Where((change, step) => change.Next != steps[step])], calendar.Period);
    }

    private Source ListOccurrences(int index)
    {
        var schedule = shared.Events[index].Schedule!;
        var first = schedule.First.Value.IsZero ? schedule.Period : schedule.First;
        return new([(first.Value, index)], schedule.Period.Value);
    }

    private List<(Rational Time, int Source, int Value)> Merge(Source[] sources, Rational end)
    {
        var count = sources.Sum(source => source.Changes.Length * (source.Period is { } p ? (end / p).ToDouble() : 1));
        if (count > MaxListedInstants)
        {
            var names = Calendars.Select(index => shared.Calendars[index].Name)
                .Concat(Events.Select(index => shared.Events[index].Name))
                .Where((_, source) => sources[source] is { Period: not null, Changes: not [] });
            throw new LimitException(end == RepeatsFrom + (Period ?? 0)
                ? $"the common period of '{string.Join("', '", names)}' is out of reach: it is {Period} long, "
                    + $"and has more than {MaxListedInstants} instants"
                : $"the calendars and events have more than {MaxListedInstants} instants before the time {end}");
        }

        var merged = new List<(Rational Time, int Source, int Value)>();
        foreach (var (source, (changes, period)) in sources.Index())
        {
            foreach (var (first, value) in changes)
            {
                for (Rational? time = first; time <= end; time += period)
                {
                    merged.Add((time.Value, source, value));
                }
            }
        }

        merged.Sort();
        return merged;
    }

    private void ListInstants(Source[] sources, Rational end)
    {
        var steps = new int[Calendars.Length];
        var mode = modes.GetOrAdd(steps);
        var kinds = new SequenceIndex();
        var events = new List<int>();
        var changes = Merge(sources, end);
        foreach (var (index, (time, source, value)) in changes.Index())
        {
            if (source < steps.Length)
            {
                steps[source] = value;
            }
            else
            {
                events.Add(value);
            }

            if (index + 1 < changes.Count && changes[index + 1].Time == time)
            {
                continue;
            }

            var next = modes.GetOrAdd(steps);
            times.Add(time);
            kindIndices.Add(kinds.GetOrAdd([mode, next, .. events]));
            if (kinds.Count > Kinds.Count)
            {
                Kinds.Add(new InstantKind(mode, next, [.. events], time));
            }

            mode = next;
            events.Clear();
        }
    }

    /// <summary>The first changes of a calendar or an event, each with its new step or the event's index.</summary>
    private sealed record Source((Rational Time, int Value)[] Changes, Rational? Period);
}
