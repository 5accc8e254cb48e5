using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// Pilot replications with fixed seeds. They tune a plan until each depth gets about as many retrials as the first, and
/// then measure its cost and its weights.
/// </summary>
internal sealed class ForcingPilot
{
    // The size of one round of tuning: the retrials of its main paths, and its steps for each depth.
    private const int Rounds = 4, RetrialsPerRound = 200;
    private const long RoundStepsPerDepth = 500_000;

    // A factor stays close to 1 until its depth has had about this many retrials.
    private const double PriorRetrials = 10;
    private const double MinFactor = 0.02, MaxFactor = 20;

    // The last round goes on until it has this effective sample size, within this number of steps.
    private const double WantedEffectiveSize = 30, MinEffectiveSize = 4;
    private const long MaxFinalSteps = 30_000_000;

    // It ends sooner if the system never fails, as before the end of a fixed life.
    private const long MaxStepsWithoutFailure = MaxFinalSteps / 10;

    private readonly RareTotalsLayout layout;
    private readonly CancellationToken cancellation;
    private readonly HashSet<KernelClock> expired = new(ReferenceEqualityComparer.Instance);
    private readonly double[] sums;

    // By depth, over all rounds: the retrials that led to it, and those that it would have started with a factor of 1.
    private readonly List<(double Arrivals, double Departures)> flows = [];

    public ForcingPilot(RareTotalsLayout layout, ForcingPlan plan, CancellationToken cancellation)
    {
        this.layout = layout;
        this.cancellation = cancellation;
        sums = new double[layout.TotalCount];
        Plan = plan;
        var maxSteps = RoundStepsPerDepth * (plan.Order + 1);
        double integral = 0, time = 0;
        for (var round = 0; round < Rounds && !HasUnfinished; round++)
        {
            var runner = Run(round, each => each.Steps < maxSteps && CountFirstRetrials(each) < RetrialsPerRound);
            integral += runner.Factory.MainImportance.Integral;
            time += runner.Factory.MainImportance.Time;
            Plan = Plan with
            {
                Factors = CorrectFactors(runner.Factory.ForcedCounts),
                MeanImportance = time > 0 ? integral / time : 0,
            };
        }

        var last = Run(Rounds, each => EffectiveSize is < WantedEffectiveSize and var size
            && each.Steps < (size > 0 ? MaxFinalSteps : MaxStepsWithoutFailure));
        StepsPerEffectiveSample = last.Steps / EffectiveSize;
        StepsPerReplication = (double)last.Steps / Replications + layout.TotalCount;
    }

    public ForcingPlan Plan { get; }

    public double StepsPerReplication { get; }

    public double StepsPerEffectiveSample { get; }

    /// <summary>The work of all rounds.</summary>
    public long Steps { get; private set; }

    /// <summary>The reason why the estimates of this plan cannot be trusted, or null.</summary>
    public string? Obstacle => this switch
    {
        { HasUnfinished: true } => "some component failures last too long",
        { EffectiveSize: < MinEffectiveSize } => "its forced failures seldom fail the system",
        _ when Plan.States.Profiles.SelectMany(each => each.DelayedFailures).Any(IsMissed) =>
            "a failure may need an unusually long repair",
        _ => null,
    };

    private double Replications => sums[(int)RareHeader.Replications];

    private bool HasUnfinished => sums[(int)RareHeader.Unfinished] > 0;

    private double EffectiveSize => layout.MainTotals.Max(total => Enumerable.Range(0, layout.Target.TimeCount)
        .Max(time => WeightDiagnostics.Of([sums], layout.IndexOf(total, time)).EffectiveSize));

    /// <summary>Returns the least mean of a total among the times of the target.</summary>
    public double MinMeanOf(RareTotal total) =>
        Enumerable.Range(0, layout.Target.TimeCount).Min(time => sums[layout.IndexOf(total, time)]) / Replications;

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

    private double[] CorrectFactors(List<double> counts)
    {
        flows.AddRange(Enumerable.Repeat((0.0, 0.0), Math.Max(counts.Count - flows.Count, 0)));
        var factors = new double[flows.Count];
        for (var depth = 1; depth < factors.Length; depth++)
        {
            var arrivals = flows[depth].Arrivals + counts.ElementAtOrDefault(depth - 1);
            var departures = flows[depth].Departures + counts.ElementAtOrDefault(depth) / Plan.FactorAt(depth);
            flows[depth] = (arrivals, departures);
            var factor = Plan.DefaultFactorAt(depth) * (arrivals + PriorRetrials) / (departures + PriorRetrials);
            factors[depth] = Math.Clamp(factor, MinFactor, depth < Plan.Order ? MaxFactor : 1);
        }

        return factors;
    }
}
