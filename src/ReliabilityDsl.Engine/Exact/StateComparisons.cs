using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// How φ with a component at one rank compares with φ with it at another, all else being equal. That takes the pair walk, unless φ is
/// monotone: then it moves one way only, and most answers are differences of expectations.
/// </summary>
internal sealed class StateComparisons(ExactSolution solution, MddEvaluator propagation, MemoryLease memory)
{
    // Each takes two tables, where the pair walk takes one for all.
    private const int MostDemands = 16;

    private readonly SystemMdd diagram = solution.Diagram;
    private readonly Rational[] values = solution.Diagram.Values;
    private Rational? gap;
    private bool? isWellScaled;

    // For each component, its asked pairs of ranks, the higher first.
    private KeyIndex[] Asked => field ??= AskedPairs();

    private SystemProductMdd Walk => field ??= new SystemProductMdd(diagram, Array.ConvertAll(Asked, Unpacked), memory);

    private double[][][] Changes => field ??= propagation.PairExpectations(Walk, 1, (_, _, _) => 1);

    private double[][][] BelowTheCap => field ??= propagation.ConditionalExpectations(1, (_, rank) => values[rank] >= diagram.Ramps!.Cap ? 0 : 1);

    // Cost r is 1 while φ is above rank r.
    private double[][][] Steps => field ??= propagation.Increments(values.Length - 1, (cost, rank) => rank == cost + 1 ? 1 : 0);

    private double[][][] RankSteps => field ??= propagation.Increments(1, (_, _) => 1);

    // Cost r is 1 while φ is at rank r.
    private double[][][] AtRank => field ??= propagation.ConditionalExpectations(values.Length - 1, (cost, rank) => rank == cost ? 1 : 0);

    private double[][][] Falls => field ??= propagation.PairExpectations(Walk, 1, (_, high, low) => high > low ? 1 : 0);

    private double[][][] Distances => field ??= propagation.PairExpectations(Walk, 1, (_, high, low) => (values[high] - values[low]).Abs().ToDouble());

    // Cost 2m is a fall below level m as the component falls, and 2m + 1 as it rises.
    private double[][][] Crossings => field ??= propagation.PairExpectations(Walk, 2 * solution.LevelRanks.Length, (cost, high, low) =>
        (cost % 2 == 0 ? high : low) >= solution.LevelRanks[cost / 2] && (cost % 2 == 0 ? low : high) < solution.LevelRanks[cost / 2]
            ? 1
            : 0);

    // The least distance between two values of φ.
    private Rational Gap => gap ??= values.Zip(values.Skip(1), (low, high) => high - low).Min();

    private bool IsWellScaled =>
        isWellScaled ??= Gap.ToDouble() is > 1e-20 and < 1e100 && ((values[^1] - values[0]) / Gap).ToDouble() < 1e12;

    /// <summary>P(φ(one) ≠ φ(other)).</summary>
    public double ProbabilityOfChange(int moment, int component, int one, int other)
    {
        if (one == other || values.Length == 1)
        {
            return 0;
        }

        var (high, low) = Decisive(component, one, other);
        return MovesByOneGap(component, high, low)
            ? GapsRisen(moment, component, high, low)
            : RisesUntilTheCap(component) ? BelowTheCap[moment][0][diagram.FirstSlot[component] + low]
            : IsTermAgainstDemands(component) ? PassesADemand(moment, component, high, low)
            : Changes[moment][0][Slot(component, high, low)];
    }

    /// <summary>E|φ(one) − φ(other)|.</summary>
    public double MeanAbsoluteChange(int moment, int component, int one, int other) =>
        one == other || values.Length == 1 ? 0
        : diagram.IsKnownMonotone ? Math.Abs(diagram.SumIncrements(solution.MeanIncrements[moment][0], component, one, other))
        : Distances[moment][0][Slot(component, one, other)];

    /// <summary>P(φ(high) &gt; φ(low)).</summary>
    public double ProbabilityOfExceeding(int moment, int component, int high, int low) =>
        diagram.IsKnownMonotone || values.Length == 1
            ? ProbabilityOfChange(moment, component, high, low)
            : Falls[moment][0][Slot(component, high, low)];

    /// <summary>P(φ(from) ≥ m &gt; φ(to)).</summary>
    public double ProbabilityOfCrossing(int moment, int component, int from, int to, int level) =>
        from == to || values.Length == 1 || (diagram.IsKnownMonotone && from < to) ? 0
        : diagram.IsKnownMonotone ? diagram.SumIncrements(solution.AvailabilityIncrements[moment][level], component, to, from)
        : Crossings[moment][2 * level + (from > to ? 0 : 1)][Slot(component, from, to)];

    private static long Key(int one, int other) => KeyIndex.Pack(Math.Max(one, other), Math.Min(one, other));

    private static (int, int)[] Unpacked(KeyIndex pairs) => Array.ConvertAll(pairs.Keys.ToArray(), KeyIndex.Unpack);

    private Rational Slope(int component) => diagram.Ramps?.Slopes[component] ?? 0;

    private bool RisesUntilTheCap(int component) => diagram.Ramps?.IsLinearUpToCap[component] ?? false;

    private bool IsTermAgainstDemands(int component) => values.Length <= MostDemands + 1 && (diagram.Ramps?.IsSumTerm[component] ?? false);

    // Σ over r of P(φ(low) is at rank r, and φ(high) above it). With S the sum of the other terms, φ(low) is at r for an interval of S,
    // and the step from low to high passes the next demand for an interval with the same upper end. So the one lies within the other.
    private double PassesADemand(int moment, int component, int high, int low)
    {
        var sum = 0.0;
        for (var rank = 0; rank < values.Length - 1; rank++)
        {
            var passes = diagram.SumIncrements(Steps[moment][rank], component, low, high);
            sum += Math.Min(AtRank[moment][rank][diagram.FirstSlot[component] + low], passes);
        }

        return sum;
    }

    // A ramp differs between two values just if it rises in the first step from the lower one.
    private (int High, int Low) Decisive(int component, int one, int other) =>
        (Slope(component).IsZero ? Math.Max(one, other) : Math.Min(one, other) + 1, Math.Min(one, other));

    // If φ either stays or rises by one gap, the chance that it moves is its mean rise over the gap.
    private bool MovesByOneGap(int component, int high, int low) => (diagram.IsKnownMonotone && values.Length == 2)
        || (!Slope(component).IsZero && Slope(component) * (diagram.ValuesOf(component)[high] - diagram.ValuesOf(component)[low]) <= Gap);

    // A rise by one gap is one by one rank. The steps of ξ spare a pass, unless one gap would be lost in them.
    private double GapsRisen(int moment, int component, int high, int low) => IsWellScaled
        ? diagram.SumIncrements(solution.MeanIncrements[moment][0], component, low, high) / Gap.ToDouble()
        : diagram.SumIncrements(RankSteps[moment][0], component, low, high);

    private int Slot(int component, int one, int other) => Asked[component].IndexOf(Key(one, other)) is >= 0 and var place
        ? Walk.FirstSlot[component] + place
        : throw new InvalidOperationException("The scope's needs do not cover this pair of states.");

    private KeyIndex[] AskedPairs()
    {
        var (scope, needs) = (solution.Scope, solution.Scope.RequiredQuantities);
        var hasRows = new bool[diagram.ComponentCount];
        Array.ForEach(scope.Components, component => hasRows[component] = true);
        var asked = new KeyIndex[diagram.ComponentCount];
        for (var component = 0; component < asked.Length; component++)
        {
            var (pairs, kind) = (asked[component] = new KeyIndex(), scope.TypeOf(component));
            var wanted = hasRows[component] ? needs : needs & RequiredQuantities.FailureFrequencies;
            foreach (var moment in solution.ComponentStates)
            {
                AskMoves(pairs, component, moment[component].NextState, wanted & RequiredQuantities.NextChange, wanted & RequiredQuantities.NextEffect);
                AskMoves(pairs, component, moment[component].PreviousState, wanted & RequiredQuantities.PreviousChange, wanted & RequiredQuantities.PreviousEffect);
                AskMoves(pairs, component, moment[component].TransitionFrequencies, RequiredQuantities.None, wanted & RequiredQuantities.FailureFrequencies);
            }

            for (var high = 1; high < kind.Values.Length && (wanted & RequiredQuantities.Exceedance) != 0; high++)
            {
                for (var low = 0; low < high; low++)
                {
                    Ask(pairs, component, high, low, change: diagram.IsKnownMonotone, direction: true);
                }
            }
        }

        return asked;
    }

    private void AskMoves(KeyIndex pairs, int component, WeightedTransition[] moves, RequiredQuantities change, RequiredQuantities direction)
    {
        var rank = solution.Scope.TypeOf(component).Rank;
        foreach (var move in moves)
        {
            Ask(pairs, component, rank[move.From], rank[move.To], change != RequiredQuantities.None, direction != RequiredQuantities.None);
        }
    }

    // Either whether φ changes is wanted, or also which way and how far.
    private void Ask(KeyIndex pairs, int component, int one, int other, bool change, bool direction)
    {
        if (one == other || values.Length == 1)
        {
            return;
        }

        if (change && Decisive(component, one, other) is var (high, low) && !MovesByOneGap(component, high, low)
            && !RisesUntilTheCap(component) && !IsTermAgainstDemands(component))
        {
            pairs.GetOrAdd(Key(high, low));
        }

        if (direction && !diagram.IsKnownMonotone)
        {
            pairs.GetOrAdd(Key(one, other));
        }
    }
}
