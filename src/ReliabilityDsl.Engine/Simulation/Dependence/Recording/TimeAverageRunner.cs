using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// Averages a path over time after its warm-up. The first eighth of the period has its own totals, so that
/// <see cref="WarmupCheck"/> can compare it with the rest. The totals of the <see cref="AbsorptionCheck"/> come last.
/// </summary>
internal sealed class TimeAverageRunner : IntegratingRunner
{
    public const double EarlyFraction = 0.125;

    /// <summary>The longest random delay of a group, as a fraction of the warm-up.</summary>
    public const double DelayFraction = 1.0 / 3;

    private readonly AveragingPeriod period;
    private readonly double earlyLength;
    private readonly AbsorptionCheck[] checks;

    public TimeAverageRunner(
        DependentTotalsLayout layout, List<RecordedVariant> variants, AveragingPeriod period, double comparedFraction)
        : base(layout, CountTotals(layout), variants, comparedFraction)
    {
        this.period = period;
        earlyLength = layout.CommonPeriod.TakeFraction(period.Length, EarlyFraction);
        checks = [new(Kernel), .. Variants.Select(variant => new AbsorptionCheck(variant.Kernel))];
    }

    public static int CountTotals(DependentTotalsLayout layout) =>
        GroupTotals.CheckTotalCount(AbsorptionOffset(layout) + AbsorptionCheck.CountTotals(layout.Query.System));

    public static long AbsorptionOffset(DependentTotalsLayout layout) => 2L * layout.TotalCount;

    protected override void Simulate(double[] totals, RandomStream random, CancellationToken cancellation)
    {
        Start(KernelRandom.DrawSeed(ref random), DelayFraction * period.Warmup);
        SkipTo(period.Warmup, cancellation);
        AdvanceVariants(period.Warmup, cancellation);
        Array.ForEach(checks, check => check.Begin());
        var middle = period.Warmup + earlyLength;
        var late = totals.AsSpan(Layout.TotalCount);
        Integrate(totals, period.Warmup, middle, period.Length, ref random, cancellation);
        Integrate(late, middle, period.Horizon, period.Length, ref random, cancellation);
        AdvanceVariants(period.Horizon, cancellation);
        foreach (var variant in Variants)
        {
            variant.RecordKink(totals, middle - period.Warmup);
            variant.RecordKink(late, period.Horizon - middle);
        }

        Array.ForEach(checks, check => check.End(totals.AsSpan((int)AbsorptionOffset(Layout))));
    }

    private void AdvanceVariants(double time, CancellationToken cancellation)
    {
        foreach (var variant in Variants)
        {
            variant.AdvanceTo(time, cancellation);
        }
    }
}
