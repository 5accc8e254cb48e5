using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Pilot replications with fixed seeds. They tune a plan until each depth gets about as many retrials as the first, and
/// then measure its cost and its weights.
/// </summary>
internal sealed class ForcingPilot
{
    // The size of one round of tuning, as retrials of the main paths and as steps.
    private const int Rounds = 4, RetrialsPerRound = 200;
    private const long MaxRoundSteps = 2_000_000;

    // The limits on one correction of a factor, and on the factor.
    private const double MaxCorrection = 5, MinFactor = 0.02, MaxFactor = 20;

    // The last round goes on until it has this effective sample size, within this number of steps.
    private const double WantedEffectiveSize = 30, MinEffectiveSize = 3;
    private const long MaxFinalSteps = 30_000_000;

    private readonly RareTotalsLayout layout;
    private readonly CancellationToken cancellation;
    private readonly HashSet<KernelClock> expired = new(ReferenceEqualityComparer.Instance);
    private readonly double[] sums;

    public ForcingPilot(RareTotalsLayout layout, ForcingPlan plan, CancellationToken cancellation)
    {
        this.layout = layout;
        this.cancellation = cancellation;
        sums = new double[layout.TotalCount];
        Plan = plan;
        double integral = 0, time = 0;
        for (var round = 0; round < Rounds && !HasUnfinished; round++)
        {
            var runner = Run(round, each => each.Steps < MaxRoundSteps && CountFirstRetrials(each) < RetrialsPerRound);
            integral += runner.Factory.MainImportance.Integral;
            time += runner.Factory.MainImportance.Time;
            Plan = Plan with
            {
                Factors = CorrectFactors(runner.Factory.ForcedCounts),
                MeanImportance = time > 0 ? integral / time : 0,
            };
        }

        var last = Run(Rounds, each => each.Steps < MaxFinalSteps && EffectiveSize < WantedEffectiveSize);
        StepsPerReplication = (double)last.Steps / Replications + layout.TotalCount;
    }

    public ForcingPlan Plan { get; }

    public double StepsPerReplication { get; }

    /// <summary>The work of all rounds.</summary>
    public long Steps { get; private set; }

    /// <summary>The reason why the estimates of this plan cannot be trusted, or null.</summary>
    public string? Obstacle => this switch
    {
        { HasUnfinished: true } => "some component failures last too long",
        { EffectiveSize: < MinEffectiveSize } => "forced failures of components seldom fail the system",
        _ when Plan.States.Profiles.SelectMany(each => each.DelayedFailures).Any(IsMissed) =>
            "a failure may need an unusually long repair",
        _ => null,
    };

    private double Replications => sums[(int)RareHeader.Replications];

    private bool HasUnfinished => sums[(int)RareHeader.Unfinished] > 0;

    private int LastTime => layout.Target.TimeCount - 1;

    private double EffectiveSize => layout.MainTotals.Max(total => Enumerable.Range(0, layout.Target.TimeCount)
        .Max(time => WeightDiagnostics.Of([sums], layout.IndexOf(total, time)).EffectiveSize));

    /// <summary>Returns the least mean of a total among the times of the target.</summary>
    public double MinMeanOf(RareTotal total) =>
        Enumerable.Range(0, LastTime + 1).Min(time => sums[layout.IndexOf(total, time)]) / Replications;

    private static double CountFirstRetrials(RetrialRunner runner) => runner.Factory.ForcedCounts.FirstOrDefault();

    private bool IsMissed(KernelClock clock) => !expired.Contains(clock)
        && (Plan.Window.IsOpenEnded || clock.Time.Distribution.Support.Min <= Plan.Window.Length);

    private RetrialRunner Run(int round, Predicate<RetrialRunner> goesOn)
    {
        var runner = new RetrialRunner(layout, Plan) { ExpiredClocks = expired };
        var unfinished = sums[(int)RareHeader.Unfinished];
        Array.Clear(sums);
        sums[(int)RareHeader.Unfinished] = unfinished;
        do
        {
            runner.Run(new RandomStream(long.MinValue + round, (long)Replications), cancellation);
            cancellation.ThrowIfCancellationRequested();
            runner.Collect(sums);
        }
        while (!HasUnfinished && goesOn(runner));
        Steps += runner.Steps;
        return runner;
    }

    // A correction at one depth changes the number of paths at all greater depths in proportion.
    private double[] CorrectFactors(List<double> counts)
    {
        var factors = new double[Math.Max(counts.Count, Plan.Factors.Length)];
        var wanted = counts.FirstOrDefault();
        var growth = 1.0;
        for (var depth = 1; depth < factors.Length; depth++)
        {
            wanted *= Plan.DefaultFactorAt(depth);
            var expected = growth * counts.ElementAtOrDefault(depth);
            var correction = expected > 0 ? Math.Clamp(wanted / expected, 1 / MaxCorrection, MaxCorrection) : 1;
            var limit = depth < Plan.Order ? MaxFactor : 1;
            factors[depth] = Math.Clamp(correction * Plan.FactorAt(depth), MinFactor, limit);
            growth *= factors[depth] / Plan.FactorAt(depth);
        }

        return factors;
    }
}
