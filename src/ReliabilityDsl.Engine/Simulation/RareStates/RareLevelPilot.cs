using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// Finds the levels that plain sampling would seldom fall below at one time point, and tunes their sampling. It has a
/// fixed seed, and its vectors are not part of any result. Its constants were chosen by experience.
/// </summary>
/// <param name="distribution">The distribution of the state vector.</param>
/// <param name="plainSamples">The default number of samples of plain state sampling.</param>
/// <param name="cancellation">Stops the pilot with an exception.</param>
internal sealed class RareLevelPilot(StateDistribution distribution, long plainSamples, CancellationToken cancellation)
{
    // A level is rare if its probability is below both this limit and that of this many failures in the plain samples.
    private const double MaxRareProbability = 1e-3, MinPlainFailures = 100;

    // The plain pilot takes the samples in which this many failures are expected at that limit.
    private const int PilotFailures = 5;

    // A lower level is sampled by itself if it has less than this fraction of the probability of the level above it.
    private const double MinFractionOfLevelAbove = 0.1;

    private const int PilotParticles = 16, MinParticles = 8, MaxParticles = 128;
    private const int FirstStageCount = 10, MaxStages = 400, MaxDrawsPerParticle = 64;

    // A stage spreads the logarithms of the weights by at most this much, and raises β by at most this factor.
    private const double MaxSpreadOfStage = 0.6, MaxGrowthOfStage = 1.6;

    // The search for cuts may cost as much as this many batches, and the samples of the cuts this part of a batch.
    private const double SearchBatches = 64, CutSampleFraction = 0.2;

    private readonly FailureTester tester = new(distribution);
    private readonly int levelCount = distribution.Layout.LevelCount;
    private readonly double rareProbability = Math.Min(MaxRareProbability, MinPlainFailures / plainSamples);
    private RandomStream random = new(0, 0);

    /// <summary>The level that may be rare, but that would have exceeded the limit on the work; or null.</summary>
    public int? CostlyLevel { get; private set; }

    /// <summary>Returns the rare levels, from the highest to the lowest.</summary>
    /// <param name="maxSteps">The limit on the work of one batch of each level for each group of replications.</param>
    public List<RareLevel> Run(double maxSteps)
    {
        var found = new List<RareLevel>();
        var query = distribution.Layout.Query;
        var lowest = query.Levels.Count(level => level <= query.SystemValues[0]);
        var level = lowest < levelCount && distribution.Variable.Length > 0 ? FindHighestCandidate(lowest) : -1;
        while (level >= lowest)
        {
            tester.Level = level;
            var stepsBefore = tester.Steps;
            var search = new CutSearch(tester, cancellation);
            if (Tune(search, maxSteps / GroupTotals.MaxGroups) is not var (schedule, run))
            {
                break;
            }

            var probability = run.ProbabilityBelow[level];
            var limit = rareProbability;
            if (probability < rareProbability)
            {
                found.Add(Complete(schedule, run, search));
                maxSteps -= GroupTotals.MaxGroups * found[^1].Steps;
                limit = MinFractionOfLevelAbove * probability;
            }

            maxSteps -= tester.Steps - stepsBefore;
            level = Array.FindLastIndex(run.ProbabilityBelow, below => below < limit);
        }

        return found;
    }

    /// <summary>Returns the highest level that a plain sample does not show to be common, or −1.</summary>
    private int FindHighestCandidate(int lowest)
    {
        var vector = distribution.CreateIntactVector();
        var byLevelsReached = new long[levelCount + 1];
        var samples = Math.Ceiling(PilotFailures / MinPlainFailures * plainSamples);
        var commonCount = Math.Max(2, rareProbability * samples);
        var belowLowest = 0;
        for (var sample = 0; sample < samples && belowLowest < commonCount; sample++)
        {
            cancellation.ThrowIfCancellationRequested();
            distribution.Sample(vector, ref random);
            tester.Load(vector);
            byLevelsReached[tester.LevelsReached]++;
            belowLowest += tester.LevelsReached <= lowest ? 1 : 0;
        }

        var failures = 0L;
        return byLevelsReached.Take(levelCount).Count(count => (failures += count) < commonCount) - 1;
    }

    /// <returns>Null if no failure is found, or if a batch would cost too much.</returns>
    private (AnnealingSchedule Schedule, PilotRun Run)? Tune(CutSearch search, double maxStepsOfBatch)
    {
        var schedule = ChooseFirstSchedule();
        if (schedule is null || Anneal(schedule, search, maxStepsOfBatch) is not { } first)
        {
            return null;
        }

        schedule = schedule.Equalise(first.StageLengths, MaxStages);
        if (first.ProbabilityBelow[^1] > 2 * rareProbability)
        {
            return (schedule, first);
        }

        return Anneal(schedule, search, maxStepsOfBatch) is { } second && second.ProbabilityBelow[^1] > 0
            ? (schedule.Equalise(second.StageLengths, MaxStages), second)
            : null;
    }

    // The exponents grow by equal factors, from one at which the most reliable component fails with probability 1 / e.
    private AnnealingSchedule? ChooseFirstSchedule()
    {
        var smallest = distribution.Variable.Min(component => distribution.Components[component].Probabilities.Min());
        var first = 1 / (2 - Math.Log(smallest));
        double[] exponents =
            [0, .. Enumerable.Range(0, FirstStageCount).Select(i => Math.Pow(first, 1 - i / (FirstStageCount - 1.0)))];
        var odds = 1.0 / distribution.Variable.Length;
        foreach (var hot in new HotDistribution[] { new(false, 1), new(false, odds), new(true, odds) })
        {
            var start = new AnnealingSchedule(distribution, hot, MaxDrawsPerParticle, [0]);
            var failedFraction = new Annealer(tester, start, PilotParticles).Start(ref random);
            if (failedFraction * MaxDrawsPerParticle >= 1)
            {
                return new AnnealingSchedule(distribution, hot, (int)Math.Ceiling(1 / failedFraction), exponents);
            }
        }

        return null;
    }

    private PilotRun? Anneal(AnnealingSchedule schedule, CutSearch search, double maxStepsOfBatch)
    {
        var annealer = new Annealer(tester, schedule, PilotParticles);
        var lengths = new double[schedule.StageCount];
        var steps = 0.0;
        annealer.Start(ref random);
        for (var stage = 0; !annealer.IsFinished; stage++)
        {
            var stepsBefore = tester.Steps;
            annealer.Advance(ref random, cancellation);
            cancellation.ThrowIfCancellationRequested();
            steps += tester.Steps - stepsBefore;

            // The later stages are cheaper, because fewer components are degraded.
            var expectedSteps = steps * (1 + schedule.StageCount / (stage + 1.0)) / 2;
            if (expectedSteps * MinParticles > maxStepsOfBatch * PilotParticles)
            {
                CostlyLevel = tester.Level;
                return null;
            }

            lengths[stage] = MeasureStage([.. annealer.LogWeightChanges], schedule.Exponents, stage);
            foreach (var vector in 2 * stage >= schedule.StageCount - 1 ? annealer.Particles : [])
            {
                search.AddCutOf(vector);
            }
        }

        var below = new double[tester.Level + 1];
        foreach (var (particle, vector) in annealer.Particles.Index())
        {
            tester.Load(vector);
            for (var level = tester.LevelsReached; level < below.Length; level++)
            {
                below[level] += annealer.WeightOf(particle);
            }
        }

        return new PilotRun(lengths, below, steps / PilotParticles / schedule.StageCount);
    }

    // Where no weight changes, the system is nearly sure to fail, and there is nothing to resolve.
    private static double MeasureStage(double[] logChanges, double[] exponents, int stage)
    {
        var mean = logChanges.Average();
        var spread = Math.Sqrt(logChanges.Average(change => (change - mean) * (change - mean)));
        var growth = stage == 0 ? 1 : Math.Log(exponents[stage + 1] / exponents[stage], MaxGrowthOfStage);
        return Math.Max(spread / MaxSpreadOfStage, growth * Math.Min(1, Math.Abs(mean)));
    }

    private RareLevel Complete(AnnealingSchedule schedule, PilotRun run, CutSearch search)
    {
        var stepsPerParticle = run.StepsPerParticleAndStage * schedule.StageCount;
        var annealed = run.ProbabilityBelow[^1];
        var cuts = search.Run(SearchBatches * MinParticles * stepsPerParticle, negligible: annealed / 100);

        // A longer annealing needs more particles, unless the cuts leave little to it.
        var probability = Math.Max(annealed, cuts.TotalProbability);
        var particles = (int)Math.Clamp(2 * schedule.StageCount * (1 - cuts.TotalProbability / probability),
            MinParticles, MaxParticles);
        var steps = particles * stepsPerParticle;
        var stepsPerCutSample = run.StepsPerParticleAndStage / AnnealingSchedule.SweepsPerStage + cuts.Count / 10.0;
        var cutSamples = cuts.Count == 0 ? 0 : (int)Math.Ceiling(CutSampleFraction * steps / stepsPerCutSample);
        return new RareLevel(
            tester.Level, probability, schedule, particles, cuts, cutSamples, steps + cutSamples * stepsPerCutSample);
    }

    /// <param name="StageLengths">For each stage, the number of stages that it should be divided into.</param>
    /// <param name="ProbabilityBelow">The estimates of P(φ &lt; m) for the levels up to the sampled one.</param>
    /// <param name="StepsPerParticleAndStage">The mean cost.</param>
    private sealed record PilotRun(double[] StageLengths, double[] ProbabilityBelow, double StepsPerParticleAndStage);
}
