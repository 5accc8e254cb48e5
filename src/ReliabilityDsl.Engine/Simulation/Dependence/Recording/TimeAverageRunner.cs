using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// Averages a path over time after its warm-up. The first eighth of the period has its own totals, so that
/// <see cref="WarmupCheck"/> can compare it with the rest. The totals of the <see cref="AbsorptionCheck"/> come last.
/// </summary>
internal sealed class TimeAverageRunner : DependentRunner
{
    public const double EarlyFraction = 0.125;

    /// <summary>The longest random delay of a group, as a fraction of the warm-up.</summary>
    public const double DelayFraction = 1.0 / 3;

    // An interval that is a large part of the period is always compared, so a replication has about this many at least.
    private const double MinComparisons = 20;

    private readonly AveragingPeriod period;
    private readonly double comparedFraction;
    private readonly AbsorptionCheck[] checks;

    // The times up to which the states and the resources are recorded, and the values of the resources since then.
    private readonly double[] stateTimes;
    private readonly (double Time, int Waiting, int Busy)[] resources;

    /// <param name="layout">The totals and the variants.</param>
    /// <param name="variants">The variants to simulate.</param>
    /// <param name="period">The period of the average.</param>
    /// <param name="comparedFraction">
    /// The probability that trials and variants are evaluated in an interval between two instants. It may be 0.
    /// </param>
    public TimeAverageRunner(
        DependentTotalsLayout layout, List<RecordedVariant> variants, AveragingPeriod period, double comparedFraction)
        : base(layout, CountTotals(layout), variants)
    {
        this.period = period;
        this.comparedFraction = comparedFraction;
        stateTimes = new double[StateOffsets.Length];
        resources = new (double, int, int)[ResourceOffsets.Length];
        checks = [new(Kernel), .. Variants.Select(variant => new AbsorptionCheck(variant.Kernel))];
    }

    public static int CountTotals(DependentTotalsLayout layout) =>
        GroupTotals.CheckTotalCount(AbsorptionOffset(layout) + AbsorptionCheck.CountTotals(layout.Query.System));

    public static long AbsorptionOffset(DependentTotalsLayout layout) => 2L * layout.TotalCount;

    protected override void Simulate(double[] totals, RandomStream random, CancellationToken cancellation)
    {
        Start(KernelRandom.DrawSeed(ref random), DelayFraction * period.Warmup);
        while (Path.NextTime <= period.Warmup && !cancellation.IsCancellationRequested)
        {
            Step();
        }

        AdvanceVariants(period.Warmup, cancellation);
        Array.ForEach(checks, check => check.Begin());
        var middle = period.Warmup + EarlyFraction * period.Length;
        var late = totals.AsSpan(Layout.TotalCount);
        Average(totals, period.Warmup, middle, ref random, cancellation);
        Average(late, middle, period.Horizon, ref random, cancellation);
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

    private void Average(
        Span<double> totals, double start, double end, ref RandomStream random, CancellationToken cancellation)
    {
        Array.Fill(stateTimes, start);
        for (var resource = 0; resource < resources.Length; resource++)
        {
            resources[resource].Time = start;
            AddResource(totals, resource, start);
        }

        var time = start;
        for (; Path.NextTime <= end && !cancellation.IsCancellationRequested; time = Kernel.Clocks.Now)
        {
            AddInterval(totals, time, Path.NextTime, ref random, cancellation);
            var before = Path.Value;
            Step();
            Failures.Record(totals, before, Path.Value, weight: 1);
            AddInstant(totals);
        }

        AddInterval(totals, time, end, ref random, cancellation);
        for (var component = 0; component < stateTimes.Length; component++)
        {
            AddState(totals, component, Path.States[component], end);
        }

        for (var resource = 0; resource < resources.Length; resource++)
        {
            AddResource(totals, resource, end);
        }
    }

    private void AddInterval(
        Span<double> totals, double from, double to, ref RandomStream random, CancellationToken cancellation)
    {
        AddSystemValue(totals, to - from);
        var probability = Math.Clamp(MinComparisons * (to - from) / period.Length, comparedFraction, 1);
        if (comparedFraction == 0 || (probability < 1 && random.Uniform() >= probability))
        {
            return;
        }

        // The weight 1 / probability keeps the totals unbiased (the Horvitz–Thompson estimator).
        AddSystemValue(totals[Layout.ComparedOffset..], (to - from) / probability);
        Trials.Observe(totals, (to - from) / probability);
        foreach (var variant in Variants)
        {
            variant.Integrate(totals, from, to, 1 / probability, cancellation);
        }
    }

    private void AddInstant(Span<double> totals)
    {
        foreach (var (component, _, state) in Kernel.Instant.Moves)
        {
            totals[StateOffsets[component] + Kernel.Model.Components[component].States.Length + state]++;
        }

        foreach (var change in Path.Changes)
        {
            AddState(totals, change.Component, change.From, Kernel.Clocks.Now);
        }

        foreach (var resource in Kernel.Resources.Changed)
        {
            AddResource(totals, resource, Kernel.Clocks.Now);
        }
    }

    private void AddState(Span<double> totals, int component, int state, double time)
    {
        totals[StateOffsets[component] + state] += time - stateTimes[component];
        stateTimes[component] = time;
    }

    private void AddResource(Span<double> totals, int resource, double time)
    {
        if (ResourceOffsets[resource] is >= 0 and var offset)
        {
            var (since, waiting, busy) = resources[resource];
            totals[offset] += waiting * (time - since);
            totals[offset + 1] += busy * (time - since);
            var queues = Kernel.Resources;
            resources[resource] = (time, queues.QueueLength(resource), queues.BusyMembers(resource));
        }
    }
}
