namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>The outcome of the pilot runs of an <see cref="Annealer"/>.</summary>
/// <param name="Schedule">The schedule for later runs.</param>
/// <param name="LastRun">The last pilot run, which has finished.</param>
/// <param name="StepsPerStage">The mean cost of one stage for one particle.</param>
internal sealed record TunedAnnealing(AnnealingSchedule Schedule, Annealer LastRun, double StepsPerStage)
{
    /// <summary>The logarithm of the probability of a failure, at the start and after each stage of that run.</summary>
    public required (double Beta, double LogProbability)[] Curve { get; init; }

    public double StepsPerParticle => StepsPerStage * Schedule.StageCount;

    /// <summary>A rough estimate of the probability of the failed vectors.</summary>
    public double Probability => ProbabilityOf(_ => true);

    /// <summary>Returns a rough estimate of the probability of the failed vectors that meet a condition.</summary>
    public double ProbabilityOf(Func<int[], bool> condition) =>
        LastRun.Particles.Select((vector, particle) => condition(vector) ? LastRun.WeightOf(particle) : 0).Sum();

    /// <summary>Returns the smallest ratio of this probability to that of another annealing, over all β.</summary>
    public double MinRatioTo(TunedAnnealing other) =>
        Math.Exp(Curve.Skip(1).Min(point => point.LogProbability - other.InterpolateLogProbability(point.Beta)));

    private double InterpolateLogProbability(double beta)
    {
        var next = Array.FindIndex(Curve, point => point.Beta >= beta);
        var fraction = (beta - Curve[next - 1].Beta) / (Curve[next].Beta - Curve[next - 1].Beta);
        return double.Lerp(Curve[next - 1].LogProbability, Curve[next].LogProbability, fraction);
    }
}

/// <summary>
/// Finds an <see cref="AnnealingSchedule"/> by two pilot runs, and gives the vectors that they visit to the search for
/// cuts. Its constants were chosen by experience.
/// </summary>
/// <param name="tester">Defines the failed vectors.</param>
/// <param name="search">Receives the vectors.</param>
/// <param name="maxStepsPerParticle">The limit on the work of one particle in all stages.</param>
/// <param name="cancellation">Stops the tuning with an exception.</param>
internal sealed class AnnealingTuner(
    FailureTester tester, CutSearch search, double maxStepsPerParticle, CancellationToken cancellation)
{
    private const int Particles = 16, FirstStageCount = 10, MaxStages = 400, MaxDrawsPerParticle = 64;

    // A stage spreads the logarithms of the weights by at most this much, and raises β by at most this factor.
    private const double MaxSpreadOfStage = 0.6, MaxGrowthOfStage = 1.6;

    private readonly StateDistribution distribution = tester.Distribution;
    private RandomStream random = new(0, 1);

    public bool HasReachedLimit { get; private set; }

    /// <param name="components">The components to anneal. All others stay intact.</param>
    /// <param name="needsSecondRun">Whether a first estimate of the probability is worth improving.</param>
    /// <returns>Null if no failure is found, or if the work would exceed the limit.</returns>
    public TunedAnnealing? Tune(int[] components, Func<double, bool> needsSecondRun)
    {
        var tuned = ChooseFirstSchedule(components) is { } first ? Run(first) : null;
        return tuned is not null && needsSecondRun(tuned.Probability) ? Run(tuned.Schedule) : tuned;
    }

    // Where no weight changes, the system is nearly sure to fail, and there is nothing to resolve.
    private static double MeasureStage(double[] logChanges, double[] exponents, int stage)
    {
        var mean = logChanges.Average();
        var spread = Math.Sqrt(logChanges.Average(change => (change - mean) * (change - mean)));
        var growth = stage == 0 ? 1 : Math.Log(exponents[stage + 1] / exponents[stage], MaxGrowthOfStage);
        return Math.Max(spread / MaxSpreadOfStage, growth * Math.Min(1, Math.Abs(mean)));
    }

    // The exponents grow by equal factors, from one at which even the rarest value is common.
    private AnnealingSchedule? ChooseFirstSchedule(int[] components)
    {
        var smallest = components.Min(component => distribution.Components[component].Probabilities.Min());
        var first = 1 / (2 - Math.Log(smallest));
        double[] exponents =
            [0, .. Enumerable.Range(0, FirstStageCount).Select(i => Math.Pow(first, 1 - i / (FirstStageCount - 1.0)))];
        var odds = 1.0 / components.Length;
        foreach (var hot in new HotDistribution[] { new(false, 1), new(false, odds), new(true, odds) })
        {
            // The draws may cost as much as the particles, at a few steps for each component.
            var draws = (int)Math.Clamp(maxStepsPerParticle / components.Length / 4, 1, MaxDrawsPerParticle);
            var start = new AnnealingStart(components, hot, draws);
            var failedFraction = new Annealer(tester, new(distribution, start, [0]), Particles).Start(ref random);
            if (failedFraction * draws >= 1)
            {
                start = start with { DrawsPerParticle = (int)Math.Ceiling(1 / failedFraction) };
                return new AnnealingSchedule(distribution, start, exponents);
            }
        }

        return null;
    }

    private TunedAnnealing? Run(AnnealingSchedule schedule)
    {
        var annealer = new Annealer(tester, schedule, Particles);
        var lengths = new double[schedule.StageCount];
        var stepsPerParticle = 0.0;
        List<(double, double)> curve = [(0, Math.Log(annealer.Start(ref random)))];
        for (var stage = 0; !annealer.IsFinished; stage++)
        {
            var stepsBefore = tester.Steps;
            annealer.Advance(ref random, cancellation);
            cancellation.ThrowIfCancellationRequested();
            stepsPerParticle += (double)(tester.Steps - stepsBefore) / Particles;

            // The later stages are cheaper, because fewer components are degraded.
            if (stepsPerParticle * (1 + schedule.StageCount / (stage + 1.0)) / 2 > maxStepsPerParticle)
            {
                HasReachedLimit = true;
                return null;
            }

            curve.Add((schedule.Exponents[stage + 1], Math.Log(Enumerable.Range(0, Particles).Sum(annealer.WeightOf))));
            lengths[stage] = MeasureStage([.. annealer.LogWeightChanges], schedule.Exponents, stage);
            foreach (var vector in 2 * stage >= schedule.StageCount - 1 ? annealer.Particles : [])
            {
                search.AddCutOf(vector);
            }
        }

        var tuned = new TunedAnnealing(
            schedule.Equalise(lengths, MaxStages), annealer, stepsPerParticle / schedule.StageCount)
        {
            Curve = [.. curve],
        };
        return tuned.Probability > 0 ? tuned : null;
    }
}
