using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>What φ is in each mode of the schedule of a whole system.</summary>
internal sealed class ScheduledStructure
{
    // With more values of φ than this, or more values of the demand, the values are not listed.
    private const int MaxListedValues = 10_000;

    private readonly MultistateSystem system;
    private readonly SequenceIndex supplyVectors = new(), demandVectors = new();
    private readonly List<DemandCurve> curves = [];
    private readonly int[]?[] causesByKind;
    private readonly Rational[] supplies, levels;

    /// <param name="system">The system.</param>
    /// <param name="split">Its supply and demand.</param>
    /// <param name="schedule">The result of <see cref="Dependence.Schedule.OfSystem"/>.</param>
    /// <param name="supplies">The values of the supply.</param>
    /// <param name="levels">The levels of the query.</param>
    public ScheduledStructure(
        MultistateSystem system, DemandSplit split, Schedule schedule, Rational[] supplies, Rational[] levels)
    {
        this.system = system;
        this.supplies = supplies;
        this.levels = levels;
        Split = split;
        Schedule = schedule;
        causesByKind = new int[]?[schedule.Kinds.Count];
        SupplyVectorOf = new int[schedule.ModeCount];
        CurveOf = new DemandCurve[schedule.ModeCount];
        for (var mode = 0; mode < schedule.ModeCount; mode++)
        {
            SupplyVectorOf[mode] = supplyVectors.GetOrAdd(RanksOf(split.SupplyCalendars, mode));
            CurveOf[mode] = FindCurve(mode);
        }
    }

    public DemandSplit Split { get; }

    public Schedule Schedule { get; }

    /// <summary>For each mode, a number for the values of the calendars that the supply reads.</summary>
    public int[] SupplyVectorOf { get; }

    /// <summary>For each mode, φ as a function of the supply.</summary>
    public DemandCurve[] CurveOf { get; }

    // The events and calendars that can affect φ, as causes.
    private HashSet<int> PossibleCauses => field ??= FindPossibleCauses();

    /// <summary>
    /// Returns the MDD of the supply, and the values of φ. If they are too many to list, it returns only the lowest,
    /// the highest, and 0 if that lies in between.
    /// </summary>
    public static (SystemMdd Mdd, Rational[] Values, bool IsComplete) FindValues(
        MultistateSystem system, ResourceBudget budget)
    {
        var split = new DemandSplit(system);
        var mdd = SystemMdd.Build(StructureGraph.FromSystem(system).Factory, split.Supply, budget);
        if (!split.HasDemand)
        {
            return (mdd, mdd.Values, true);
        }

        var values = new HashSet<Rational>();
        Rational? lowest = null, highest = null;
        var (demands, isComplete) = ListDemands(system, split.DemandCalendars);
        foreach (var demand in demands)
        {
            var output = split.Bind(calendar => demand[Array.IndexOf(split.DemandCalendars, calendar)]);
            var curve = new DemandCurve(mdd.Values, output, []);
            lowest = Rational.Min(curve[0], lowest ?? curve[0]);
            highest = Rational.Max(curve[^1], highest ?? curve[^1]);
            isComplete &= values.Count <= MaxListedValues;
            var (first, last) = isComplete ? (curve.Whole.First - 1, curve.Whole.Last) : (0, -1);
            for (var rank = first; rank <= last; rank++)
            {
                values.Add(curve[rank]);
            }

            budget.SpendSteps(1);
        }

        if (!isComplete)
        {
            values = [lowest!.Value, Rational.Min(Rational.Max(lowest.Value, 0), highest!.Value), highest.Value];
        }

        Rational[] sorted = [.. values];
        Array.Sort(sorted);
        return (mdd, sorted, isComplete);
    }

    /// <summary>The rank of each of <see cref="DemandSplit.SupplyCalendars"/>.</summary>
    public int[] SupplyRanks(int vector) => supplyVectors[vector];

    /// <summary>
    /// The causes of a failure at an instant: the events that occur, and the calendars that change. Only those count
    /// that can affect φ.
    /// </summary>
    public int[] CausesOf(int kind) => causesByKind[kind] ??=
    [
        .. Schedule.Kinds[kind].Events.Select(CauseOfEvent).Where(PossibleCauses.Contains),
        .. from calendar in Schedule.Calendars
           where RankOf(calendar, Schedule.Kinds[kind].From) != RankOf(calendar, Schedule.Kinds[kind].To)
           where PossibleCauses.Contains(CauseOfCalendar(calendar))
           select CauseOfCalendar(calendar),
    ];

    public DemandMixture Mix(IEnumerable<(DemandCurve, double)> parts) => new(supplies, [.. parts], levels);

    // All combinations of the calendars' values, or only those of their extremes if that would be too many.
    private static (List<Rational[]> Demands, bool IsComplete) ListDemands(
        MultistateSystem system, int[] calendars)
    {
        var choices = Array.ConvertAll(calendars, calendar => system.Shared.Calendars[calendar].Space.Values);
        var isComplete = choices.Aggregate(1.0, (product, own) => product * own.Length) <= MaxListedValues;
        List<Rational[]> demands = [[]];
        foreach (var all in choices)
        {
            var longer = new List<Rational[]>();
            for (var i = 0; i < demands.Count && longer.Count < MaxListedValues; i++)
            {
                foreach (var value in isComplete ? all : [all[0], all[^1]])
                {
                    longer.Add([.. demands[i], value]);
                }
            }

            demands = longer;
        }

        return (demands, isComplete);
    }

    private HashSet<int> FindPossibleCauses()
    {
        var variables = GateFactory.TopologicalOrder(StructureGraph.FromSystem(system).Root)
            .Where(gate => gate.Kind == GateKind.Component)
            .Select(gate => gate.Index)
            .ToHashSet();
        var groups = Array.FindAll(system.DependencyGroups, group => variables.Overlaps(group.Components));
        var calendars = Schedule.Calendars
            .Where(calendar => variables.Contains(system.FirstCalendarVariable + calendar))
            .Concat(groups.SelectMany(group => group.Calendars));
        return [.. groups.SelectMany(group => group.Events).Select(CauseOfEvent), .. calendars.Select(CauseOfCalendar)];
    }

    private int CauseOfEvent(int index) => system.Components.Length + index;

    private int CauseOfCalendar(int calendar) => system.Components.Length + system.Shared.Events.Length + calendar;

    private int RankOf(int calendar, int mode) =>
        system.Shared.Calendars[calendar].Ranks[Schedule.StepOf(
            mode, Array.BinarySearch(Schedule.Calendars, calendar))];

    private int[] RanksOf(int[] calendars, int mode) => Array.ConvertAll(calendars, calendar => RankOf(calendar, mode));

    private DemandCurve FindCurve(int mode)
    {
        var vector = demandVectors.GetOrAdd(RanksOf(Split.DemandCalendars, mode));
        if (vector == curves.Count)
        {
            var output = Split.Bind(calendar => system.Shared.Calendars[calendar].Space.Values[RankOf(calendar, mode)]);
            curves.Add(new DemandCurve(supplies, output, levels));
        }

        return curves[vector];
    }
}
