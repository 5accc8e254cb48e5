using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Statistics;
using static ReliabilityDsl.Engine.Measures.RequiredQuantities;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>
/// The positions of the totals of one time point in a flat array. Only the totals that the query needs are present.
/// A conditional value is summed as its difference from φ, which is usually zero and has much less variance.
/// </summary>
/// <remarks>
/// <para>
/// Shards store these totals, so their order and meaning are a file format. Each total is a sum of weight × quantity.
/// The weight is 1 for each replication at a time point, and otherwise time. A group holds one such array for each time
/// point or period, in ascending order. The array contains, in this order:
/// </para>
/// <list type="number">
/// <item>φ.</item>
/// <item>
/// A histogram of φ. For P <see cref="ResolvedQuery.ProbabilityLevels"/> it has 2P + 1 bins: below the first level, at
/// that level, between it and the next level, and so on.
/// </item>
/// <item>For each component in the declared order, the parts that its <see cref="ComponentOffsets"/> list.</item>
/// <item>For joint importance, the mixed difference of φ for each of <see cref="ResolvedQuery.Contrasts"/>.</item>
/// <item>For a shortfall, max(0, m − φ) for each level m.</item>
/// <item>For losses, the part of each component in the lost output.</item>
/// <item>For <c>vesely-fussell</c> over a period, by component and level: the time degraded and down.</item>
/// <item>
/// For stratified sampling, by component and level: the weight below the level as the component's totals count it,
/// less that of the histogram.
/// </item>
/// </list>
/// <para>
/// The parts of a component depend on <see cref="ResolvedQuery.RequiredQuantities"/>, on whether the query names the
/// component (a sensitivity needs all components), and on <see cref="CompiledGateGraph.Uses"/>. A change to any of
/// these, or to the probability levels, also moves the totals.
/// </para>
/// </remarks>
internal sealed class TimePointTotalsLayout
{
    public const int MeanIndex = 0;
    public const int HistogramOffset = 1;

    // Each observation evaluates φ 2ⁿ times for n members.
    private const int MaxJointMembers = 16;

    private const RequiredQuantities OfSystem = Joint | FailureFrequencies | Shortfall | Losses;
    private const RequiredQuantities OfNextState = NextChange | NextEffect;
    private const RequiredQuantities OfPreviousState = PreviousChange | PreviousEffect;
    private const RequiredQuantities OfEveryValue =
        ConditionalLevels | ConditionalMeans | Exceedance | FailureFrequencies;

    // The thresholds of the probability levels. The last of these are the query's levels.
    private readonly double[] thresholds;
    private readonly int firstLevel;

    // Stratified sampling weighs an observation by all values of a component.
    private readonly bool isStratified;

    public TimePointTotalsLayout(ResolvedQuery query, CompiledGateGraph graph, bool isStratified = false)
    {
        Query = query;
        Graph = graph;
        this.isStratified = isStratified;
        Required = query.RequiredQuantities;
        LevelCount = query.Levels.Length;
        firstLevel = query.ProbabilityLevels.Length - LevelCount;
        var levels = new LevelThresholds(graph, query.ProbabilityLevels);
        thresholds = levels.Thresholds;
        if (levels.RelativeRoundingError != 0)
        {
            var maxMagnitude = Math.Max(-query.SystemValues[0].ToDouble(), query.SystemValues[^1].ToDouble());
            RoundingError = levels.RelativeRoundingError * maxMagnitude;
        }

        TotalCount = HistogramOffset + BinCount;
        var byComponent = FindRequiredQuantitiesOfComponents();
        Components = [.. byComponent.Select((required, component) => Allocate(query.TypeOf(component), required))];
        ConditionedComponents =
            [.. Enumerable.Range(0, byComponent.Length).Where(i => (byComponent[i] & ~StateProbabilities) != 0)];
        var endOfComponents = TotalCount;
        JointOffset = Required.HasFlag(Joint) ? AllocateJointContrasts() : -1;
        ShortfallOffset = Required.HasFlag(Shortfall) ? Allocate(LevelCount) : -1;
        LossOffset = Required.HasFlag(Losses) ? Allocate(Components.Length) : -1;
        OutputTotals =
        [
            MeanIndex,
            .. ConditionedComponents.SelectMany(component => Components[component].OutputTotals),
            .. Enumerable.Range(endOfComponents, TotalCount - endOfComponents),
        ];
        DegradedAndDownOffset = query.When.IsOverPeriods && query.Requested.Measures.Contains(Measure.VeselyFussell)
            ? Allocate((long)Components.Length * LevelCount)
            : -1;
        ReweightingOffset = isStratified && Required.HasFlag(ConditionalLevels)
            ? Allocate((long)Components.Length * LevelCount)
            : -1;
    }

    public ResolvedQuery Query { get; }

    public CompiledGateGraph Graph { get; }

    public RequiredQuantities Required { get; }

    public int TotalCount { get; private set; }

    public int LevelCount { get; }

    public int BinCount => 2 * thresholds.Length + 1;

    public ComponentOffsets[] Components { get; }

    /// <summary>The components for which φ is also evaluated with other values of the component.</summary>
    public int[] ConditionedComponents { get; }

    /// <summary>The offset of the totals of the joint contrasts, or −1.</summary>
    public int JointOffset { get; }

    /// <summary>The offset of the shortfalls, or −1.</summary>
    public int ShortfallOffset { get; }

    /// <summary>The offset of the losses, or −1.</summary>
    public int LossOffset { get; }

    /// <summary>The offset of the times with a component below its best and φ below a level, or −1.</summary>
    public int DegradedAndDownOffset { get; }

    /// <summary>The offset of the changes to the weight below each level, for each component, or −1.</summary>
    public int ReweightingOffset { get; }

    /// <summary>The indices of the totals that have the dimension of φ, unlike probabilities and counts.</summary>
    public int[] OutputTotals { get; }

    /// <summary>The largest rounding error in a value of φ. It is 0 if φ has a fixed-point scale.</summary>
    public double RoundingError { get; }

    public bool NeedsNextState => (Required & OfNextState) != 0;

    public bool NeedsPreviousState => (Required & OfPreviousState) != 0;

    public static int BinOfProbabilityLevel(int index) => 2 * index + 1;

    /// <summary>Whether any total depends on the component's sample path.</summary>
    public bool DependsOn(int component) => Graph.Uses(component) || Components[component].States >= 0;

    public int BinOfValue(double value)
    {
        var count = CountThresholdsUpTo(value);
        return 2 * count - (count > 0 && thresholds[count - 1] == value ? 1 : 0);
    }

    /// <summary>Returns the lowest bin whose values reach the level.</summary>
    public int BinOfLevel(int level) => BinOfProbabilityLevel(firstLevel + level);

    /// <summary>Returns the number of levels that this value of φ reaches.</summary>
    public int CountLevelsReached(double value) => Math.Max(CountThresholdsUpTo(value) - firstLevel, 0);

    private RequiredQuantities[] FindRequiredQuantitiesOfComponents()
    {
        var named = Query.Components.ToHashSet();
        var needsAll = Query.HasSensitivityMeasure;
        var result = new RequiredQuantities[Query.System.Components.Length];
        for (var component = 0; component < result.Length; component++)
        {
            var isUsed = Graph.Uses(component);
            if (needsAll || named.Contains(component))
            {
                result[component] = Required & (isUsed ? ~OfSystem : StateProbabilities);
            }

            if (isUsed && Query.TypeOf(component).StatePairs.Length > 0)
            {
                result[component] |= Required & FailureFrequencies;
            }
        }

        return result;
    }

    private ComponentOffsets Allocate(ComponentType type, RequiredQuantities required)
    {
        int AllocateFor(RequiredQuantities quantities, long count) =>
            (required & quantities) != 0 ? Allocate(count) : -1;

        long valueCount = type.Values.Length;
        return new ComponentOffsets(
            type,
            NeedsEveryValue: isStratified || (required & OfEveryValue) != 0,
            States: AllocateFor(StateProbabilities | FailureFrequencies, 2 * type.States.Length),
            LevelExcess: AllocateFor(ConditionalLevels, valueCount * LevelCount),
            MeanExcess: AllocateFor(ConditionalMeans, valueCount),
            Changes: AllocateFor(OfNextState | OfPreviousState, ComponentOffsets.ChangeCount),
            Exceedance: AllocateFor(Exceedance, valueCount * valueCount),
            Failures: AllocateFor(FailureFrequencies, (long)type.StatePairs.Length * LevelCount));
    }

    private int AllocateJointContrasts() => Query.Requested.JointMembers?.Length > MaxJointMembers
        ? throw new LimitException($"a simulated joint importance has a limit of {MaxJointMembers} members")
        : Allocate(Query.Contrasts.Length);

    /// <summary>Appends totals to the layout. Returns their offset, or −1 if there are none.</summary>
    private int Allocate(long count)
    {
        if (count == 0)
        {
            return -1;
        }

        var offset = TotalCount;
        TotalCount = GroupTotals.CheckTotalCount(offset + count);
        return offset;
    }

    // This binary search has no branch on the comparison, because the processor could not predict it.
    private int CountThresholdsUpTo(double value)
    {
        var low = 0;
        var count = thresholds.Length;
        for (; count > 1; count -= count / 2)
        {
            low += (count / 2) & -(thresholds[low + count / 2 - 1] <= value ? 1 : 0);
        }

        return count == 0 ? 0 : low + (thresholds[low] <= value ? 1 : 0);
    }
}
