using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Structural;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Computes the measures of the first failure by the first method that fits, and has the rest simulated.</summary>
internal sealed class LifetimeAnalysis(SystemDiagram diagram, Scope scope, Budget budget)
{
    private readonly ComponentKind[] kinds = Array.ConvertAll(scope.System.Components, component => component.Kind);
    private bool? isMonotone;

    public static List<Result> Run(
        Measure[] measures, SystemDiagram diagram, Scope scope, Budget budget, Func<Scope, List<Result>>? simulate)
    {
        var (analysis, rows, refused) = (new LifetimeAnalysis(diagram, scope, budget), new List<Result>(), new List<Measure>());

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

        return refused.Count == 0
            ? rows
            : [.. rows, .. simulate!(new Scope(scope.System, scope.Question with { Measures = [.. refused] }, scope.Values))];
    }

    private static Parts PartOf(Measure measure) =>
        measure == Measure.Reliability ? Parts.Reliability
        : measure == Measure.Mttf ? Parts.Mean
        : measure == Measure.Natvig ? Parts.Gains
        : Parts.Causes;

    private List<Result> Rows(Measure[] measures)
    {
        var lifetimes = Solve(measures.Aggregate(Parts.None, (parts, measure) => parts | PartOf(measure)));
        var (view, rough) = (new View(scope, lifetimes, isRough: false), new View(scope, lifetimes, isRough: true));
        var rows = new List<Result>();
        foreach (var measure in measures)
        {
            var cells = scope.Cells(measure);
            for (var moment = 0; moment < (measure.HasTime(scope) ? scope.Question.Times!.Length : 1); moment++)
            {
                foreach (var cell in cells)
                {
                    var row = scope.Label(cell, moment, measure.OverLife!(view, cell, moment), Method.Exact);
                    var other = measure.OverLife(rough, cell, moment);
                    rows.Add(other.Equals(row.Value) ? row : row.AsNumerical(other));
                }
            }
        }

        return rows;
    }

    private Lifetime[] Solve(Parts parts)
    {
        int[] moving = [.. Enumerable.Range(0, kinds.Length)
            .Where(component => diagram.IsInput[component] && kinds[component].Transitions.Length > 0)];
        var neverRises = Array.TrueForAll(moving, component =>
            Array.TrueForAll(kinds[component].Jumps, jump => kinds[component].Rank[jump.To] <= kinds[component].Rank[jump.From]));
        if (parts.HasFlag(Parts.Gains) || moving.Length != 1)
        {
            // Natvig's measure is an integral of the Birnbaum measure, whatever φ is.
            if (parts == Parts.Gains || moving.Length == 0 || (neverRises && IsMonotone()))
            {
                return new Decline(diagram, scope, kinds, budget).Solve(parts);
            }
        }

        var lifetimes = Enumerable.Range(0, scope.Levels.Length).Select(level => AtLevel(level, moving, neverRises, parts)).ToArray();
        foreach (var (level, declining) in parts.HasFlag(Parts.Gains) ? Solve(Parts.Gains).Index() : [])
        {
            declining.Gains.CopyTo(lifetimes[level].Gains, 0);
        }

        return lifetimes;
    }

    private bool IsMonotone()
    {
        using var memory = new Allowance(budget);
        return isMonotone ??= new Coherence(scope.System.Components, diagram, memory).IsMonotone;
    }

    private Lifetime AtLevel(int level, int[] moving, bool neverRises, Parts parts)
    {
        var check = new LevelCheck(diagram, scope.Levels[level]);
        try
        {
            return new Passage(check, kinds, moving, scope.Question.Times ?? [], budget).Solve(parts);
        }
        catch (LimitException)
        {
            if (!IsMonotone() || (neverRises ? kinds : Stopping.InSeries(check, kinds)) is not { } stopped)
            {
                throw;
            }

            var question = scope.Question with { Levels = [scope.Levels[level]] };
            return new Decline(diagram, new Scope(scope.System, question, scope.Values), stopped, budget).Solve(parts)[0];
        }
    }

    // In the rough estimate every share is moved one way by its error, and their total the other.
    private sealed class View(Scope scope, Lifetime[] lifetimes, bool isRough) : LifetimeView(scope)
    {
        private readonly double[] totalGains =
            Array.ConvertAll(lifetimes, life => life.Gains.Sum(gain => gain.Value - (isRough ? gain.Error : 0)));

        public override double Reliability(int level, int moment) => Read(lifetimes[level].Reliability[moment], 1);

        public override double MeanTimeToFailure(int level) => Read(lifetimes[level].Mean, double.PositiveInfinity);

        public override double FirstFailure(int component, int level) => Read(lifetimes[level].Causes[component], 1);

        public override double MinimalRepairGain(int component, int level) =>
            Read(lifetimes[level].Gains[component], double.PositiveInfinity);

        public override double TotalMinimalRepairGain(int level) => totalGains[level];

        private double Read(Approximation number, double most) => Math.Min(number.Value, most) + (isRough ? number.Error : 0);
    }
}
