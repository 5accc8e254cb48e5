using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>A variant of the main path, with the offset of its totals.</summary>
internal readonly record struct RecordedVariant(PathVariant Variant, int Offset)
{
    /// <summary>The number of components that move in it.</summary>
    public double Size => Variant.Model.Components.Length - Variant.Holds.Length;
}

/// <summary>The optional parts of the totals. Of two indices, the second changes faster.</summary>
internal enum TotalsPart
{
    /// <summary>For a component: the weight of each state, and then the entries into each state.</summary>
    States,

    /// <summary>For a crew or a stock: the length of its queue, and its busy members.</summary>
    Resource,

    /// <summary>By cause and level, the system failures. The sum over all causes follows the last cause.</summary>
    Failures,

    /// <summary>The same by subcomponent.</summary>
    SubcomponentFailures,

    /// <summary>For a component, by level: [it is below its best value, and φ is below the level].</summary>
    DegradedAndDown,

    /// <summary>For a component: [φ changes if it moves to its next state], and the absolute change.</summary>
    NextState,

    /// <summary>The same for its previous state.</summary>
    PreviousState,

    /// <summary>For an independent component, by two values a > b: [φ(a) > φ(b)].</summary>
    Exceedance,

    /// <summary>By level m: max(0, m − φ).</summary>
    Shortfall,

    /// <summary>By component: its part in the lost output.</summary>
    Losses,

    /// <summary>By storage of the kernel: its content. Only the check of the warm-up reads it.</summary>
    Contents,
}

/// <summary>
/// The positions of the totals of one time point, or of one period of a time average, for a model with dependency
/// groups. It also holds the variants that must be simulated.
/// </summary>
/// <remarks>
/// Shards store these totals. They begin with φ and its histogram, twice: first for all observations, and then for
/// those in which trials and variants were evaluated too. The other parts follow in the order in which the formulas
/// of the measures first read them. Values of φ are multiples of <see cref="CompiledGateGraph.OutputScale"/>.
/// </remarks>
internal sealed class DependentTotalsLayout
{
    /// <summary>A variant has φ(variant) − φ, [it met a kink], and by level [φ(variant) ≥ m] − [φ ≥ m].</summary>
    public const int MeanExcessIndex = 0, KinkIndex = 1, LevelExcessOffset = 2;

    // Each thread keeps a few hundred bytes for each component of each variant, and a fixed amount for the variant.
    private const long MaxVariantSize = 1_000_000, SizeOfVariantItself = 10;
    private const int MaxJointMembers = 16;

    private readonly Dictionary<(TotalsPart Part, int Index), int> offsets = [];
    private readonly Dictionary<string, int> holdOffsets = [];
    private readonly Dictionary<(int Component, int State), DifferenceStencil> stretches = [];
    private readonly Dictionary<int, DifferenceStencil?[]> parameterStencils = [];
    private long variantSize;

    public DependentTotalsLayout(ResolvedQuery query, CompiledGateGraph graph, Measure[] measures)
    {
        if (query.Requested.JointMembers?.Length > MaxJointMembers)
        {
            throw new LimitException($"a simulated joint importance has a limit of {MaxJointMembers} members");
        }

        Query = query;
        Graph = graph;
        OutputScale = graph.OutputScale.ToDouble();
        Bins = new TimePointTotalsLayout(query.WithMeasures([Measure.Mean]), graph);
        Models = new KernelModels(query.System, graph);
        IndependentDerivatives = new IndependentSensitivities(query);
        TotalCount = 2 * Bins.TotalCount;

        // Without any sums, the formulas only ask for their totals. All levels have the same parts.
        var planning = new DependentSystemQuantities(this, [], timeIndex: 0, new Jackknife(0), ObservationScale.Unit);
        foreach (var key in measures.SelectMany(query.ListKeys).Where(key => key.Level <= 0))
        {
            key.Measure.SystemFormula!(planning, key);
        }

        Model = Models.GetMain(
            [.. IndicesOf(TotalsPart.States), .. IndicesOf(TotalsPart.DegradedAndDown), .. ListUsersOfResources()]);
        if (query.When.IsSteadyState && Model.Storages.Length > 0)
        {
            Require(TotalsPart.Contents);
        }

        // The check of the warm-up and the bounds for rare states read the states of all components.
        foreach (var component in query.When.IsSteadyState ? Model.Components : [])
        {
            Require(TotalsPart.States, component.SystemIndex);
        }
    }

    public ResolvedQuery Query { get; }

    public CompiledGateGraph Graph { get; }

    /// <summary>The value of φ for which a total is 1.</summary>
    public double OutputScale { get; }

    /// <inheritdoc cref="Dependence.CommonPeriod"/>
    public CommonPeriod CommonPeriod => field ??= new CommonPeriod(Model);

    /// <summary>The layout of φ and its histogram.</summary>
    public TimePointTotalsLayout Bins { get; }

    public KernelModels Models { get; }

    /// <summary>The model of the main path: all that affects φ or has rows.</summary>
    public KernelModel Model { get; }

    public IndependentSensitivities IndependentDerivatives { get; }

    /// <summary>The variants that the measures need.</summary>
    public List<RecordedVariant> Variants { get; } = [];

    public int TotalCount { get; private set; }

    /// <summary>The offset of the second φ and histogram.</summary>
    public int ComparedOffset => Bins.TotalCount;

    public int LevelCount => Bins.LevelCount;

    /// <summary>Returns the levels m for which low &lt; m ≤ high.</summary>
    public Range LevelsBetween(double low, double high) => Bins.CountLevelsReached(low)..Bins.CountLevelsReached(high);

    /// <summary>Returns the offset of a part, or −1 if it is not recorded.</summary>
    public int Find(TotalsPart part, int index = 0) => offsets.GetValueOrDefault((part, index), -1);

    /// <summary>Returns the components or resources for which a part is recorded, in ascending order.</summary>
    public int[] IndicesOf(TotalsPart part) =>
        [.. offsets.Keys.Where(key => key.Part == part).Select(key => key.Index).Order()];

    /// <summary>Returns the offset of a part. The first call adds it, and must come from the constructor.</summary>
    public int Require(TotalsPart part, int index = 0) =>
        Find(part, index) is >= 0 and var offset ? offset : offsets[(part, index)] = Allocate(SizeOf(part, index));

    /// <summary>Returns the offset of the variant in which these components are held in these states.</summary>
    public int RequireHolds(params (int Component, int State)[] holds)
    {
        var key = string.Join(';', holds);
        PathVariant Create() => new(Models.Get(holds.Select(hold => hold.Component))) { Holds = holds };
        return holdOffsets.TryGetValue(key, out var offset) ? offset : holdOffsets[key] = Add(Create());
    }

    /// <summary>Returns the finite difference in the mean sojourn time of a dependent component's state.</summary>
    public DifferenceStencil RequireStretch(int component, int state) =>
        stretches.GetValueOrDefault((component, state))
        ?? (stretches[(component, state)] = SojournStretch.Plan(Models.Get([component]), component, state, Add));

    /// <summary>Returns a stencil for each group that a parameter changes. Null means no derivative.</summary>
    public DifferenceStencil?[] RequireParameter(int parameter) =>
        parameterStencils.GetValueOrDefault(parameter) ?? (parameterStencils[parameter] =
        [
            .. Query.System.DependencyGroups
                .Where(group => Models.AffectsSystem(group.Components[0]) && !ChangesSchedule(parameter))
                .Select(group => new ParameterSteps(Query, group, parameter))
                .Where(steps => steps.HasEffect)
                .Select(steps => steps.Plan(Add)),
            .. ChangesSchedule(parameter) ? new DifferenceStencil?[1] : [],
        ]);

    // The variants keep the calendars and the periodic events of the main path, and a storage without components.
    private bool ChangesSchedule(int parameter)
    {
        var system = Query.System;
        var shared = system.Shared;
        var grouped = system.DependencyGroups.SelectMany(group => group.Storages).ToHashSet();
        return shared.Calendars.SelectMany(calendar => calendar.Formulas)
            .Concat(shared.Events.Select(each => each.Schedule).OfType<PeriodicSchedule>()
                .SelectMany(schedule => new[] { schedule.Period, schedule.First }))
            .Concat(shared.Storages.Where((_, index) => !grouped.Contains(index))
                .SelectMany(storage => new[] { storage.Capacity, storage.Start }))
            .Any(each => Query.Parameters.Derivative(each, system.Parameters[parameter]) is not { IsZero: true });
    }

    private int Add(PathVariant variant)
    {
        variantSize += SizeOfVariantItself + variant.Model.Components.Length;
        if (variantSize > MaxVariantSize)
        {
            throw new LimitException(
                "these importances would exceed the limit on the variants of dependency groups that are simulated "
                + "together; name fewer components or measures");
        }

        Variants.Add(new(variant, Allocate(LevelExcessOffset + LevelCount)));
        return Variants[^1].Offset;
    }

    private int Allocate(long count)
    {
        var offset = TotalCount;
        TotalCount = GroupTotals.CheckTotalCount(offset + count);
        return offset;
    }

    private long SizeOf(TotalsPart part, int index) => part switch
    {
        TotalsPart.States => 2L * Query.TypeOf(index).States.Length,
        TotalsPart.Failures => (Query.CauseCount + 1L) * LevelCount,
        TotalsPart.SubcomponentFailures => (Query.Subcomponents.Length + 1L) * LevelCount,
        TotalsPart.DegradedAndDown or TotalsPart.Shortfall => LevelCount,
        TotalsPart.Losses => Query.System.Components.Length,
        TotalsPart.Contents => Model.Storages.Length,
        TotalsPart.Exceedance => (long)Query.TypeOf(index).Values.Length * Query.TypeOf(index).Values.Length,
        _ => 2,
    };

    private IEnumerable<int> ListUsersOfResources() =>
        from groupOfUsers in Query.System.DependencyGroups
        where groupOfUsers.Crews.Concat(groupOfUsers.Stocks.Select(stock => Query.System.Shared.Crews.Length + stock))
            .Any(resource => Find(TotalsPart.Resource, resource) >= 0)
        select groupOfUsers.Components[0];
}
