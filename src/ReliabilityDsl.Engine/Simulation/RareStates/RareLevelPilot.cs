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

    private const int MinParticles = 8, MaxParticles = 128, MaxAnnealings = 4;

    // A part of the failed states gets no effort of its own below this fraction of their probability.
    private const double NegligibleFraction = 0.003;

    // The first annealing follows a way to fail that has at least this fraction of the probability at every β.
    private const double MinVisibleFraction = 0.02;

    // This is the mean cost of testing whether a vector contains a cut.
    private const double StepsPerCut = 0.1;

    // The search for cuts may cost as much as this many batches, and the samples of the cuts this part of a batch.
    private const double SearchBatches = 64, CutSampleFraction = 0.2;

    private readonly FailureTester tester = new(distribution);
    private readonly int levelCount = distribution.Layout.LevelCount;
    private readonly double rareProbability = Math.Min(MaxRareProbability, MinPlainFailures / plainSamples);
    private RandomStream random = new(0, 0);

    /// <summary>The level that may be rare, but that would have exceeded the limit on the work; or null.</summary>
    public int? CostlyLevel { get; private set; }

    /// <summary>Returns the rare levels, from the highest to the lowest.</summary>
    /// <param name="maxSteps">The limit on the work of one batch in each group of replications.</param>
    /// <param name="maxStepsOfOthers">The limit for all rare levels after the first.</param>
    public List<RareLevel> Run(double maxSteps, double maxStepsOfOthers)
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
            var maxStepsPerParticle = maxSteps / GroupTotals.MaxGroups / MinParticles;
            var tuner = new AnnealingTuner(tester, search, maxStepsPerParticle, cancellation);
            if (tuner.Tune(distribution.Variable, probability => probability < 2 * rareProbability) is not { } tuned)
            {
                CostlyLevel = tuner.HasReachedLimit ? level : null;
                break;
            }

            var limit = rareProbability;
            if (tuned.Probability < rareProbability)
            {
                found.Add(Complete(AddHiddenWaysToFail(tuned, tuner, search), search));
                maxSteps = Math.Min(maxSteps - GroupTotals.MaxGroups * found[^1].Steps, maxStepsOfOthers);
                limit = MinFractionOfLevelAbove * tuned.Probability;
            }

            while (level >= lowest && ProbabilityBelow(level, tuned) >= limit)
            {
                level--;
            }

            maxSteps -= tester.Steps - stepsBefore;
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

    private double ProbabilityBelow(int level, TunedAnnealing tuned) => tuned.ProbabilityOf(vector =>
    {
        tester.Load(vector);
        return tester.LevelsReached <= level;
    });

    // The way to fail that prevails at high temperatures can hide another one, which is as probable in the end. So the
    // annealing is repeated without the components of the cuts in which it has ended.
    private static List<TunedAnnealing> AddHiddenWaysToFail(
        TunedAnnealing first, AnnealingTuner tuner, CutSearch search)
    {
        List<TunedAnnealing> found = [first];
        var negligible = NegligibleFraction * first.Probability;
        while (found.Count < MaxAnnealings)
        {
            var involved = found[^1].LastRun.Particles.SelectMany(search.FindInvolvedComponents);
            int[] others = [.. found[^1].Schedule.Start.Components.Except(involved)];
            if (others.Length == 0 || tuner.Tune(others, probability => probability > negligible) is not { } next)
            {
                break;
            }

            found.Add(next);
        }

        return found;
    }

    private RareLevel Complete(List<TunedAnnealing> found, CutSearch search)
    {
        var first = found[0];
        var annealed = found.Sum(each => each.Probability);
        var cuts = search.Run(SearchBatches * MinParticles * first.StepsPerParticle, NegligibleFraction * annealed);
        var probability = Math.Max(annealed, cuts.TotalProbability);
        var annealings = new List<Annealing>();
        var steps = 0.0;
        bool IsHidden(TunedAnnealing later) =>
            later.Probability > NegligibleFraction * probability && later.MinRatioTo(first) < MinVisibleFraction;
        foreach (var tuned in found.Where(each => each == first || IsHidden(each)))
        {
            // A longer schedule needs more particles, unless the cuts leave little to it.
            var fraction = Math.Min(tuned.Probability, probability - cuts.TotalProbability) / probability;
            var particles = (int)Math.Clamp(2 * tuned.Schedule.StageCount * fraction, MinParticles, MaxParticles);
            annealings.Add(new Annealing(tuned.Schedule, particles));
            steps += particles * tuned.StepsPerParticle;
        }

        var stepsPerCutSample = first.StepsPerStage / AnnealingSchedule.SweepsPerStage + StepsPerCut * cuts.Count;
        var cutSamples = cuts.Count == 0 ? 0 : (int)Math.Ceiling(CutSampleFraction * steps / stepsPerCutSample);
        return new RareLevel(
            tester.Level, probability, [.. annealings], cuts, cutSamples, steps + cutSamples * stepsPerCutSample);
    }
}
