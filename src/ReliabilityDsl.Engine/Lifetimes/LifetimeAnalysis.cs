using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.StructuralAnalysis;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>
/// Computes the measures of the first system failure by the first method that applies. Measures for which no method
/// applies are simulated, if the caller allows that.
/// </summary>
internal sealed class LifetimeAnalysis
{
    private readonly SystemMdd mdd;
    private readonly ResolvedQuery query;
    private readonly ResourceBudget budget;
    private readonly ComponentType[] types;

    // The components that φ uses and that have transitions.
    private readonly int[] dynamicComponents;
    private readonly bool valuesNeverRise;
    private bool? isMonotone;

    private LifetimeAnalysis(SystemMdd mdd, ResolvedQuery query, ResourceBudget budget)
    {
        this.mdd = mdd;
        this.query = query;
        this.budget = budget;
        types = Array.ConvertAll(query.System.Components, component => component.Type);
        dynamicComponents =
            [.. Enumerable.Range(0, types.Length).Where(i => mdd.IsInput[i] && types[i].Transitions.Length > 0)];
        valuesNeverRise = Array.TrueForAll(dynamicComponents, component => NeverRises(types[component]));
    }

    public static ResultTable Run(
        Measure[] measures,
        SystemMdd mdd,
        ResolvedQuery query,
        ResourceBudget budget,
        Func<ResolvedQuery, ResultTable>? simulate) =>
        Run(measures, new LifetimeAnalysis(mdd, query, budget).Solve, query, simulate);

    /// <summary>Uses the given solver, which returns one lifetime for each level.</summary>
    public static ResultTable Run(
        Measure[] measures,
        Func<LifetimeOutputs, SystemLifetime[]> solve,
        ResolvedQuery query,
        Func<ResolvedQuery, ResultTable>? simulate)
    {
        // A dependency group without an exact solution is left to the caller, which says why it simulates.
        bool CanSimulate(LimitException limit) => simulate is not null && limit is not UnsolvableGroupException;

        var table = new ResultTable();
        var toSimulate = new List<Measure>();

        // The measures are computed together, to share work. If that exceeds a limit, each one is tried by itself.
        var groups = new Queue<Measure[]>([measures]);
        while (groups.TryDequeue(out var group))
        {
            try
            {
                table.AddRange(ComputeRows(group, solve, query));
            }
            catch (LimitException limit) when (CanSimulate(limit) && group.Length > 1)
            {
                Array.ForEach(group, measure => groups.Enqueue([measure]));
            }
            catch (LimitException limit) when (CanSimulate(limit))
            {
                toSimulate.AddRange(group);
            }
        }

        if (toSimulate.Count > 0)
        {
            table.AddRange(simulate!(query.WithMeasures([.. toSimulate])));
        }

        return table;
    }

    private static bool NeverRises(ComponentType type) =>
        Array.TrueForAll(type.StatePairs, pair => type.Rank[pair.To] <= type.Rank[pair.From]);

    private static LifetimeOutputs RequiredOutput(Measure measure) => measure switch
    {
        _ when measure.IsMissionProbability => LifetimeOutputs.Reliability,
        _ when measure == Measure.Mttf => LifetimeOutputs.Mean,
        _ when measure == Measure.Natvig => LifetimeOutputs.Gains,
        _ when measure == Measure.BarlowProschan => LifetimeOutputs.Causes,
        _ => throw new NotSupportedException($"The lifetime outputs that {measure.Name} requires are not defined."),
    };

    private static ResultTable ComputeRows(
        Measure[] measures, Func<LifetimeOutputs, SystemLifetime[]> solve, ResolvedQuery query)
    {
        var outputs = measures.Aggregate(LifetimeOutputs.None, (all, measure) => all | RequiredOutput(measure));
        var lifetimes = solve(outputs);
        var fine = new ComputedLifetimeQuantities(query, lifetimes, isCoarse: false);
        var coarse = new ComputedLifetimeQuantities(query, lifetimes, isCoarse: true);
        var table = new ResultTable();
        foreach (var measure in measures)
        {
            var rows = new MeasureRows(table, query, measure);
            for (var timeIndex = 0; timeIndex < rows.TimeCount; timeIndex++)
            {
                foreach (var (keyIndex, key) in rows.Keys.Index())
                {
                    var row = rows.RowOf(timeIndex, keyIndex);
                    table.SetValue(row, measure.LifetimeFormula!(fine, key, timeIndex));
                    var coarseValue = measure.LifetimeFormula(coarse, key, timeIndex);
                    if (!coarseValue.Equals(table.Values[row]))
                    {
                        table.SetErrorEstimate(row, coarseValue);
                    }
                }
            }
        }

        return table;
    }

    // Returns one lifetime for each level.
    private SystemLifetime[] Solve(LifetimeOutputs outputs)
    {
        if (PrefersIntegrals(outputs))
        {
            return new NonRepairableReliability(mdd, query, types, budget).Solve(outputs);
        }

        var lifetimes = Array.ConvertAll(query.Levels, level => SolveLevel(level, outputs));
        if (outputs.HasFlag(LifetimeOutputs.Gains))
        {
            foreach (var (level, withGains) in Solve(LifetimeOutputs.Gains).Index())
            {
                withGains.Gains.CopyTo(lifetimes[level].Gains, 0);
            }
        }

        return lifetimes;
    }

    private bool PrefersIntegrals(LifetimeOutputs outputs)
    {
        // Natvig's measure is an integral of the Birnbaum measure for every φ.
        if (outputs == LifetimeOutputs.Gains || dynamicComponents.Length == 0)
        {
            return true;
        }

        // The first passage time of a single process needs no quadrature, but it does not give the gains.
        var isFirstPassageEnough = dynamicComponents.Length == 1 && !outputs.HasFlag(LifetimeOutputs.Gains);
        return !isFirstPassageEnough && valuesNeverRise && IsMonotone();
    }

    private bool IsMonotone()
    {
        using var memory = new MemoryLease(budget);
        return isMonotone ??= new CoherenceAnalysis(query.System.Components, mdd, memory).IsMonotone;
    }

    private SystemLifetime SolveLevel(Rational level, LifetimeOutputs outputs)
    {
        var isUp = new LevelPredicate(mdd, level);
        try
        {
            return new FirstPassage(isUp, types, dynamicComponents, query.When.ToTimeList(), budget).Solve(outputs);
        }
        catch (LimitException)
        {
            if (!IsMonotone())
            {
                throw;
            }

            var nonRepairable = valuesNeverRise ? types : StoppedProcesses.TryStopInSeries(isUp, types);
            if (nonRepairable is null)
            {
                throw;
            }

            var requested = query.Requested with { Levels = [level] };
            var oneLevel = new ResolvedQuery(query.System, requested, query.SystemValues);
            return new NonRepairableReliability(mdd, oneLevel, nonRepairable, budget).Solve(outputs)[0];
        }
    }

    /// <summary>
    /// Presents the computed lifetimes to the measures. The coarse version adds the error to each value and subtracts
    /// it from the total gain, so that the errors do not cancel in a ratio.
    /// </summary>
    private sealed class ComputedLifetimeQuantities(ResolvedQuery query, SystemLifetime[] lifetimes, bool isCoarse)
        : LifetimeQuantities(query)
    {
        private readonly double[] totalGains = Array.ConvertAll(
            lifetimes, lifetime => lifetime.Gains.Sum(gain => gain.Value - (isCoarse ? gain.Error : 0)));

        public override double Reliability(int level, int timeIndex) =>
            ValueOf(lifetimes[level].Reliability[timeIndex], max: 1);

        public override double Unreliability(int level, int timeIndex) =>
            ValueOf(lifetimes[level].Unreliability[timeIndex], max: 1);

        public override double MeanTimeToFailure(int level) => ValueOf(lifetimes[level].Mean);

        public override double FirstFailureProbability(int component, int level) =>
            ValueOf(lifetimes[level].Causes[component], max: 1);

        public override double MinimalRepairGain(int component, int level) =>
            ValueOf(lifetimes[level].Gains[component]);

        public override double TotalMinimalRepairGain(int level) => totalGains[level];

        private double ValueOf(Approximation number, double max = double.PositiveInfinity) =>
            Math.Min(number.Value, max) + (isCoarse ? number.Error : 0);
    }
}
