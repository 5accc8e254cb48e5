using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Compares φ for two values of one component, with all other components unchanged. Values are given by their ranks.
/// In general that needs the product of the MDD with itself. If φ is monotone in the component, it changes in only
/// one direction. Most results are then differences of expectations, which cost much less.
/// </summary>
internal sealed class StateComparisons(ExactSolution solution, MddEvaluator evaluator, MemoryLease memory)
{
    // The shortcut for a sum that is compared with demands needs two tables for each demand. The product MDD needs
    // one table in all, so it is used when there are more demands than this.
    private const int MaxDemands = 16;

    // The increments of ξ resolve the smallest gap between two values of φ only within these bounds.
    private const double MinResolvedGap = 1e-20;
    private const double MaxResolvedGap = 1e100;
    private const double MaxRangeInGaps = 1e12;

    private readonly SystemMdd mdd = solution.Mdd;
    private readonly Rational[] values = solution.Mdd.Values;
    private Rational? smallestGap;
    private double? roundedGap;
    private bool? isWellScaled;
    private bool?[]? isStepWithinGap;

    private RequiredPairs RequiredPairs => field ??= new RequiredPairs(solution, this);

    private SystemProductMdd Product =>
        field ??= new SystemProductMdd(mdd, RequiredPairs.ByComponent, memory, keepsSumsImplicit: true);

    private double[][][] Changes =>
        field ??= evaluator.PairExpectations(Product, 1, (_, high, low) => Differs(high, low));

    private double[][][] Decreases =>
        field ??= evaluator.PairExpectations(Product, 1, (_, high, low) => high > low ? Differs(high, low) : 0);

    private double[][][] AbsoluteChanges => field ??=
        evaluator.PairExpectations(Product, 1, (_, high, low) => Distance(high, low));

    // Reward 2m is a failure at level m when the component moves down, and reward 2m + 1 when it moves up.
    private double[][][] Crossings => field ??= evaluator.PairExpectations(
        Product,
        2 * solution.LevelRanks.Length,
        (reward, high, low) => reward % 2 == 0 ? Crosses(high, low, reward / 2) : Crosses(low, high, reward / 2));

    private double[][][] BelowCap =>
        field ??= evaluator.ConditionalExpectations(1, (_, rank) => values[rank] >= mdd.Ramps!.Cap ? 0 : 1);

    // Reward r is 1 while φ is above rank r.
    private double[][][] AboveRankIncrements =>
        field ??= evaluator.Increments(values.Length - 1, (reward, rank) => rank == reward + 1 ? 1 : 0);

    // Reward r is 1 while φ is at rank r.
    private double[][][] AtRank =>
        field ??= evaluator.ConditionalExpectations(values.Length - 1, (reward, rank) => rank == reward ? 1 : 0);

    private double[][][] RankIncrements => field ??= evaluator.Increments(1, (_, _) => 1);

    private Rational SmallestGap => smallestGap ??= values.Zip(values.Skip(1), (low, high) => high - low).Min();

    private double RoundedGap => roundedGap ??= SmallestGap.ToDouble();

    private bool IsWellScaled => isWellScaled ??= solution.Demand is null
        && RoundedGap is > MinResolvedGap and < MaxResolvedGap
        && ((values[^1] - values[0]) / SmallestGap).ToDouble() < MaxRangeInGaps;

    // A demand can hide a change of the supply. The shortcuts know nothing of that.
    private bool HidesChanges => solution.Demand is { IsStrictlyIncreasing: false };

    /// <summary>P(φ(one) ≠ φ(other)).</summary>
    public double ProbabilityOfChange(int time, int component, int one, int other)
    {
        if (CannotChange(one, other))
        {
            return 0;
        }

        if (HidesChanges)
        {
            return Changes[time][0][PairSlot(component, one, other)];
        }

        var (high, low) = EquivalentPair(component, one, other);
        if (ChangesByAtMostOneGap(component, high, low))
        {
            return Math.Abs(MeanIncreaseInGaps(time, component, high, low));
        }

        if (IsLinearUpToCap(component))
        {
            return BelowCap[time][0][mdd.FirstSlot[component] + low];
        }

        return IsTermComparedWithDemands(component)
            ? ProbabilityOfPassingDemand(time, component, high, low)
            : Changes[time][0][PairSlot(component, high, low)];
    }

    /// <summary>E|φ(one) − φ(other)|.</summary>
    public double MeanAbsoluteChange(int time, int component, int one, int other)
    {
        if (CannotChange(one, other))
        {
            return 0;
        }

        return IsMonotoneIn(component)
            ? Math.Abs(mdd.SumIncrements(solution.MeanIncrements[time][0], component, one, other))
            : AbsoluteChanges[time][0][PairSlot(component, one, other)];
    }

    /// <summary>P(φ(high) &gt; φ(low)).</summary>
    public double ProbabilityOfExceeding(int time, int component, int high, int low) =>
        (values.Length == 1 ? Monotonicity.Increasing : mdd.MonotonicityIn(component)) switch
        {
            Monotonicity.Increasing => ProbabilityOfChange(time, component, high, low),
            Monotonicity.Decreasing => 0,
            _ => Decreases[time][0][PairSlot(component, high, low)],
        };

    /// <summary>P(φ(from) ≥ m &gt; φ(to)).</summary>
    public double ProbabilityOfCrossing(int time, int component, int from, int to, int level)
    {
        var rising = from < to ? Monotonicity.Increasing : Monotonicity.Decreasing;
        if (CannotChange(from, to) || mdd.MonotonicityIn(component) == rising)
        {
            return 0;
        }

        return IsMonotoneIn(component)
            ? mdd.SumIncrements(solution.AvailabilityIncrements[time][level], component, to, from)
            : Crossings[time][2 * level + (from > to ? 0 : 1)][PairSlot(component, from, to)];
    }

    /// <summary>Returns the pair of ranks whose change the product MDD must give, or null if a shortcut does.</summary>
    public (int High, int Low)? FindPairForChange(int component, int one, int other)
    {
        if (HidesChanges)
        {
            return (Math.Max(one, other), Math.Min(one, other));
        }

        var (high, low) = EquivalentPair(component, one, other);
        var hasShortcut = ChangesByAtMostOneGap(component, high, low)
            || IsLinearUpToCap(component)
            || IsTermComparedWithDemands(component);
        return hasShortcut ? null : (high, low);
    }

    public bool IsMonotoneIn(int component) => mdd.MonotonicityIn(component) != Monotonicity.Mixed;

    private bool CannotChange(int one, int other) => one == other || values.Length == 1;

    private double Crosses(int before, int after, int level) =>
        solution.Demand?.ProbabilityOfCrossing(before, after, level)
        ?? (before >= solution.LevelRanks[level] && after < solution.LevelRanks[level] ? 1 : 0);

    private double Differs(int one, int other) => solution.Demand?.ProbabilityOfChange(one, other) ?? 1;

    private double Distance(int one, int other) => solution.Demand is { } demand
        ? Math.Abs(demand.Mean[one] - demand.Mean[other])
        : (values[one] - values[other]).Abs().ToDouble();

    private Rational Slope(int component) => mdd.Ramps?.SlopeOf(component) ?? 0;

    private bool IsRamp(int component) => mdd.Ramps?.IsRamp(component) ?? false;

    private bool IsLinearUpToCap(int component) => mdd.Ramps?.IsLinearUpToCap[component] ?? false;

    private bool IsTermComparedWithDemands(int component) =>
        values.Length <= MaxDemands + 1 && (mdd.Ramps?.IsSumTerm[component] ?? false);

    // Σ over r of P(φ(low) is at rank r, and φ(high) is above it). Let S be the sum of the other terms. φ(low) is at r
    // for an interval of S. The move from low to high passes the next demand for an interval with the same upper end.
    // So one interval contains the other, and the probability of both is the smaller of the two.
    private double ProbabilityOfPassingDemand(int time, int component, int high, int low)
    {
        var sum = 0.0;
        for (var rank = 0; rank < values.Length - 1; rank++)
        {
            var passes = mdd.SumIncrements(AboveRankIncrements[time][rank], component, low, high);
            sum += Math.Min(AtRank[time][rank][mdd.FirstSlot[component] + low], passes);
        }

        return sum;
    }

    // A ramp function differs between two values exactly if it increases in the first step from the lower one.
    private (int High, int Low) EquivalentPair(int component, int one, int other) =>
        (IsRamp(component) ? Math.Min(one, other) + 1 : Math.Max(one, other), Math.Min(one, other));

    // If φ stays or increases by the smallest gap, the probability of a change is the mean increase over that gap.
    private bool ChangesByAtMostOneGap(int component, int high, int low)
    {
        if (values.Length == 2 && IsMonotoneIn(component))
        {
            return true;
        }

        if (!IsRamp(component))
        {
            return false;
        }

        // The equivalent pair of a ramp is one step, so its lower slot identifies it.
        isStepWithinGap ??= new bool?[mdd.ComponentSlotCount];
        return isStepWithinGap[mdd.FirstSlot[component] + low] ??=
            Slope(component) * (mdd.ValuesOf(component)[high] - mdd.ValuesOf(component)[low]) <= SmallestGap;
    }

    // An increase by one gap is an increase by one rank. Using the increments of ξ saves a pass.
    private double MeanIncreaseInGaps(int time, int component, int high, int low) => IsWellScaled
        ? mdd.SumIncrements(solution.MeanIncrements[time][0], component, low, high) / RoundedGap
        : mdd.SumIncrements(RankIncrements[time][0], component, low, high);

    private int PairSlot(int component, int one, int other) =>
        Product.FirstSlot[component] + RequiredPairs.IndexOf(component, one, other);
}
