using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.StructuralAnalysis;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Computes the measures of the first failure by the first method that fits, and has the rest simulated.</summary>
internal sealed class LifetimeAnalysis(SystemMdd diagram, ResolvedQuery scope, ResourceBudget budget)
{
    private readonly ComponentType[] kinds = Array.ConvertAll(scope.System.Components, component => component.Type);
    private bool? isMonotone;

    public static ResultTable Run(
        Measure[] measures, SystemMdd diagram, ResolvedQuery scope, ResourceBudget budget, Func<ResolvedQuery, ResultTable>? simulate)
    {
        var (analysis, rows, refused) = (new LifetimeAnalysis(diagram, scope, budget), new ResultTable(), new List<Measure>());

        // Measures share their work, but one that cannot be computed must not take the others with it.
        for (var groups = new Queue<Measure[]>([measures]); groups.TryDequeue(out var group);)
        {
            try
            {
                rows.AddRange(analysis.Rows(group));
            }
            catch (LimitException) when (simulate is not null && group.Length > 1)
            {
                Array.ForEach(group, measure => groups.Enqueue([measure]));
            }
            catch (LimitException) when (simulate is not null)
            {
                refused.AddRange(group);
            }
        }

        if (refused.Count > 0)
        {
            rows.AddRange(simulate!(scope.WithMeasures([.. refused])));
        }

        return rows;
    }

    private static LifetimeOutputs PartOf(Measure measure) =>
        measure == Measure.Reliability ? LifetimeOutputs.Reliability
        : measure == Measure.Mttf ? LifetimeOutputs.Mean
        : measure == Measure.Natvig ? LifetimeOutputs.Gains
        : LifetimeOutputs.Causes;

    private ResultTable Rows(Measure[] measures)
    {
        var lifetimes = Solve(measures.Aggregate(LifetimeOutputs.None, (parts, measure) => parts | PartOf(measure)));
        var (view, rough) = (new View(scope, lifetimes, isRough: false), new View(scope, lifetimes, isRough: true));
        var table = new ResultTable();
        foreach (var measure in measures)
        {
            var rows = new MeasureRows(table, scope, measure);
            for (var timeIndex = 0; timeIndex < rows.TimeCount; timeIndex++)
            {
                foreach (var (keyIndex, key) in rows.Keys.Index())
                {
                    var row = rows.RowOf(timeIndex, keyIndex);
                    table.SetValue(row, measure.LifetimeFormula!(view, key, timeIndex));
                    var coarseValue = measure.LifetimeFormula(rough, key, timeIndex);
                    if (!coarseValue.Equals(table.Values[row]))
                    {
                        table.SetErrorEstimate(row, coarseValue);
                    }
                }
            }
        }

        return table;
    }

    private SystemLifetime[] Solve(LifetimeOutputs parts)
    {
        int[] moving = [.. Enumerable.Range(0, kinds.Length)
            .Where(component => diagram.IsInput[component] && kinds[component].Transitions.Length > 0)];
        var neverRises = Array.TrueForAll(moving, component =>
            Array.TrueForAll(kinds[component].StatePairs, jump => kinds[component].Rank[jump.To] <= kinds[component].Rank[jump.From]));
        if (parts.HasFlag(LifetimeOutputs.Gains) || moving.Length != 1)
        {
            // Natvig's measure is an integral of the Birnbaum measure, whatever φ is.
            if (parts == LifetimeOutputs.Gains || moving.Length == 0 || (neverRises && IsMonotone()))
            {
                return new NonRepairableReliability(diagram, scope, kinds, budget).Solve(parts);
            }
        }

        var lifetimes = Enumerable.Range(0, scope.Levels.Length).Select(level => AtLevel(level, moving, neverRises, parts)).ToArray();
        foreach (var (level, declining) in parts.HasFlag(LifetimeOutputs.Gains) ? Solve(LifetimeOutputs.Gains).Index() : [])
        {
            declining.Gains.CopyTo(lifetimes[level].Gains, 0);
        }

        return lifetimes;
    }

    private bool IsMonotone()
    {
        using var memory = new MemoryLease(budget);
        return isMonotone ??= new CoherenceAnalysis(scope.System.Components, diagram, memory).IsMonotone;
    }

    private SystemLifetime AtLevel(int level, int[] moving, bool neverRises, LifetimeOutputs parts)
    {
        var check = new LevelPredicate(diagram, scope.Levels[level]);
        try
        {
            return new FirstPassage(check, kinds, moving, scope.When.ToTimeList(), budget).Solve(parts);
        }
        catch (LimitException)
        {
            if (!IsMonotone() || (neverRises ? kinds : StoppedProcesses.InSeries(check, kinds)) is not { } stopped)
            {
                throw;
            }

            var question = scope.Requested with { Levels = [scope.Levels[level]] };
            return new NonRepairableReliability(diagram, new ResolvedQuery(scope.System, question, scope.SystemValues), stopped, budget).Solve(parts)[0];
        }
    }

    // In the rough estimate every share is moved one way by its error, and their total the other.
    private sealed class View(ResolvedQuery scope, SystemLifetime[] lifetimes, bool isRough) : LifetimeQuantities(scope)
    {
        private readonly double[] totalGains =
            Array.ConvertAll(lifetimes, life => life.Gains.Sum(gain => gain.Value - (isRough ? gain.Error : 0)));

        public override double Reliability(int level, int moment) => Read(lifetimes[level].Reliability[moment], 1);

        public override double MeanTimeToFailure(int level) => Read(lifetimes[level].Mean, double.PositiveInfinity);

        public override double FirstFailureProbability(int component, int level) => Read(lifetimes[level].Causes[component], 1);

        public override double MinimalRepairGain(int component, int level) =>
            Read(lifetimes[level].Gains[component], double.PositiveInfinity);

        public override double TotalMinimalRepairGain(int level) => totalGains[level];

        private double Read(Approximation number, double most) => Math.Min(number.Value, most) + (isRough ? number.Error : 0);
    }
}
