using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// An <see cref="AnalysisQuery"/> with its defaults filled in for one system. It holds the lists that the indices in a
/// <see cref="ResultKey"/> refer to.
/// </summary>
internal sealed class ResolvedQuery
{
    private readonly RequiredQuantities? requiredQuantities;
    private bool? isNonRepairable;

    /// <param name="system">The system.</param>
    /// <param name="requested">The query as the caller gave it.</param>
    /// <param name="systemValues">The values of φ, in increasing order.</param>
    public ResolvedQuery(MultistateSystem system, AnalysisQuery requested, Rational[] systemValues)
    {
        System = system;
        Requested = requested;
        SystemValues = systemValues;
        Components = requested.Components ?? [.. Enumerable.Range(0, system.Components.Length)];
        if (requested.Levels is { } levels)
        {
            Levels = [.. levels.Select(level => RoundedLevel.Resolve(level, systemValues)).Distinct().Order()];
            ProbabilityLevels = Levels;
        }
        else
        {
            Levels = system.IsBinary ? [1] : systemValues[1..];
            ProbabilityLevels = systemValues;
        }
    }

    public MultistateSystem System { get; }

    /// <summary>The query as the caller gave it.</summary>
    public AnalysisQuery Requested { get; }

    /// <summary>The values of φ, in increasing order.</summary>
    public Rational[] SystemValues { get; }

    /// <summary>The levels m of the availability P(φ ≥ m), in increasing order.</summary>
    public Rational[] Levels { get; }

    /// <summary>The levels m of the probability P(φ = m), in increasing order.</summary>
    public Rational[] ProbabilityLevels { get; }

    /// <summary>The indices of the components that get rows.</summary>
    public int[] Components { get; }

    public TimeSpecification When => Requested.When;

    /// <summary>Whether any component has transitions, and not only state probabilities.</summary>
    public bool HasDynamics => Array.Exists(System.Components, component => component.Type.Transitions.Length > 0)
        || TimedEventCauses.Any();

    /// <summary>
    /// The number of possible causes of a system failure. They are the components, the events, the calendars and the
    /// storages, in this order. A failure belongs to the component whose clock expired, the timed event that occurred,
    /// the calendar that changed, or the storage that ran empty.
    /// </summary>
    public int CauseCount => System.VariableCount + System.Shared.Events.Length;

    /// <summary>The causes that are timed events, calendars or storages.</summary>
    public IEnumerable<int> TimedEventCauses =>
        from index in Enumerable.Range(0, CauseCount - System.Components.Length)
        where index >= System.Shared.Events.Length || System.Shared.Events[index].Condition is null
        select System.Components.Length + index;

    /// <summary>Whether some components of φ can fail, and none is ever repaired.</summary>
    public bool IsNonRepairable => isNonRepairable ??= FindUsedComponents(type => type.IsNonRepairable).Length > 0
        && FindUsedComponents(type => type.IsRepairable).Length == 0;

    /// <summary>The subcomponents of all components, with or without rows, since fractions are of their sum.</summary>
    public Subcomponent[] Subcomponents => field ??=
    [
        .. System.Components.SelectMany(
            (component, index) => Subcomponent.ListFor(component, index, Requested.CommonCause)),
    ];

    public JointContrast[] Contrasts => field ??= JointContrast.ListAll(this);

    public ParameterDependencies Parameters => field ??= new ParameterDependencies(System);

    /// <summary>Whether a measure is a sensitivity. That also reads the components without rows.</summary>
    public bool HasSensitivityMeasure =>
        Array.Exists(Requested.Measures, measure => measure.HasAnyKey(MeasureKeys.Parameter));

    /// <summary>All that the requested measures read from <see cref="SystemQuantities"/>.</summary>
    /// <remarks>A solver sets it for a query that it derives from another one.</remarks>
    public RequiredQuantities RequiredQuantities
    {
        get => requiredQuantities ?? Requested.Measures
            .Where(measure => !measure.UsesLifetimeFormula(this) && measure.NotApplicableReason(this) is null)
            .Aggregate(RequiredQuantities.None, (required, measure) => required | measure.RequiredQuantities);
        init => requiredQuantities = value;
    }

    private HashSet<int> GroupMembers => field ??= [.. System.DependencyGroups.SelectMany(group => group.Components)];

    public ResultLabels Labels => field ??= new ResultLabels(this);

    /// <summary>Returns the same query for other measures.</summary>
    public ResolvedQuery WithMeasures(Measure[] measures) =>
        new(System, Requested with { Measures = measures }, SystemValues);

    /// <summary>Returns the query at time points. It needs the same quantities, even for totals of a period.</summary>
    public ResolvedQuery AtTimes(Rational[] times) =>
        new(System, Requested with { When = TimeSpecification.AtTimes(times) }, SystemValues)
        {
            RequiredQuantities = RequiredQuantities,
        };

    /// <summary>
    /// Returns the components that φ uses and whose type passes the test. A model may have further components for its
    /// other systems.
    /// </summary>
    public Component[] FindUsedComponents(Predicate<ComponentType> test)
    {
        // If all or none pass, it does not matter which ones φ uses. A sweep then need not read φ at each point.
        var passing = Array.FindAll(System.Components, component => test(component.Type));
        if (passing.Length == 0 || passing.Length == System.Components.Length)
        {
            return passing;
        }

        var gates = StructureGraph.FromSystem(System).Factory;
        return [.. System.Components.Where((component, index) => gates.UsesComponent(index) && test(component.Type))];
    }

    /// <summary>Whether the component is a member of a dependency group.</summary>
    public bool IsDependent(int component) => System.DependencyGroups.Length > 0 && GroupMembers.Contains(component);

    public ComponentType TypeOf(int component) => System.Components[component].Type;

    /// <summary>Returns the keys of a measure's rows at one time, or none if the measure does not apply.</summary>
    public List<ResultKey> ListKeys(Measure measure) =>
        measure.NotApplicableReason(this) is null ? ResultKeyListing.List(measure, this) : [];

    /// <summary>Returns the number of rows that a measure has for each of its keys.</summary>
    public int CountTimes(Measure measure) => measure.HasTimeKey(this) ? When.Count : 1;

    /// <summary>Creates a single result. <see cref="MeasureRows"/> is faster for many.</summary>
    /// <param name="key">Its keys.</param>
    /// <param name="timeIndex">Its index in <see cref="When"/>. A measure without a time key ignores it.</param>
    /// <param name="value">Its value. Adding zero turns −0 into 0.</param>
    /// <param name="method">The method that gave the value.</param>
    public Result CreateResult(ResultKey key, int timeIndex, double value, Method method)
    {
        var result = new Result(key.Measure, value + 0.0, method)
        {
            Component = Labels.Component(key),
            State = Labels.State(key),
            LevelLabel = Labels.Level(key),
            TimeLabel = key.Measure.HasTimeKey(this) ? Labels.Time(timeIndex) : null,
        };
        if (When.IsOverPeriods && key.Measure.HasTimeKey(this))
        {
            result = result with { PeriodLabel = Labels.Period(timeIndex) };
        }

        return key.Measure.HasAnyKey(MeasureKeys.Versus | MeasureKeys.Contrast | MeasureKeys.Parameter)
            ? result with { Versus = Labels.Versus(key), Parameter = Labels.Parameter(key) }
            : result;
    }
}
