using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.StateSampling;
using ReliabilityDsl.Engine.Statistics;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// State sampling for a system that seldom falls below some of its levels. The states below those levels come from
/// importance sampling, and all others from plain samples.
/// </summary>
internal sealed class RareStateExperiment : TimePointExperiment
{
    private const string UnevenWarning =
        "a few samples have most of the weight in the importance sampling, so the value may be too low and its "
        + "standard error too small; use more runs";

    // The plain samples cost this fraction of the batches. It is less if φ has only one value above the rare levels.
    private const double PlainFraction = 0.5, MinPlainFraction = 0.1;

    // Below a rare level, a value is not marked as a bound if it is this many standard errors from 0.
    private const double WellObservedRatio = 10;

    // These limit the least work of the rare levels. The first rare level may take about ten seconds on one core. Lower
    // ones get less, because a system can have hundreds of default levels. A relative precision asks for all of them.
    private static readonly (double First, double Others) DefaultLimits = (1e9, 2e8), RequestedLimits = (2e10, 2e10);

    private readonly StateSamplingExperiment plain;
    private readonly Strata[] strata;
    private readonly RareStateTotals totals;
    private readonly long samplesPerBatch;

    private RareStateExperiment(StateSamplingExperiment plain, Measure[] measures, Strata[] strata)
        : base(strata[0].Distribution.Layout, measures)
    {
        this.plain = plain;
        this.strata = strata;
        totals = new RareStateTotals(Layout);
        var stepsOfSample = Math.Max(plain.StepsPerReplication, MeasureStepsOfSample());
        var stepsOfBatch = totals.Count + strata.SelectMany(each => each.RareLevels).Sum(level =>
            level.Steps + (level.CutSampleCount + level.ParticleCount) * stepsOfSample / strata.Length);
        var plainFraction = strata.All(each => each.HasOneValueAboveRareLevels) ? MinPlainFraction : PlainFraction;
        samplesPerBatch = (long)Math.Ceiling(plainFraction * stepsOfBatch / stepsOfSample);
        StepsPerReplication = stepsOfSample + stepsOfBatch / samplesPerBatch;
    }

    public override int TotalCount => totals.Count;

    public override double StepsPerReplication { get; }

    // Each group runs one batch in any case.
    public override long DefaultReplications =>
        Math.Max(base.DefaultReplications, GroupTotals.MaxGroups * samplesPerBatch);

    /// <summary>Returns the experiment that replaces a plain one, or null if no level is rare.</summary>
    public static RareStateExperiment? TryCreate(
        StateSamplingExperiment plain, Measure[] measures, SimulationOptions options)
    {
        // A joint importance changes several components at once, which the samples of failed states do not cover.
        var query = plain.Layout.Query;
        if (!Array.Exists(measures, measure => measure.HasAnyKey(MeasureKeys.Level | MeasureKeys.ProbabilityLevel))
            || plain.Layout.JointOffset >= 0)
        {
            return null;
        }

        var layout = new TimePointTotalsLayout(query, plain.Layout.Graph, isStratified: true);
        var directions = ComponentMonotonicity.Find(layout.Graph.Structure);
        var limits = options.RelativePrecision is null ? DefaultLimits : RequestedLimits;
        var strata = Array.ConvertAll(plain.Probabilities, probabilities =>
        {
            var distribution = new StateDistribution(layout, probabilities, directions);
            var pilot = new RareLevelPilot(distribution, plain.DefaultReplications, options.Cancellation);
            var rareLevels = pilot.Run(limits.First / query.When.Count, limits.Others / query.When.Count);
            return new Strata(distribution, rareLevels) { CostlyLevel = pilot.CostlyLevel };
        });
        plain.CostlyLevels = Array.ConvertAll(strata, each => each.CostlyLevel);
        return Array.Exists(strata, each => each.RareLevels.Count > 0) ? new(plain, measures, strata) : null;
    }

    public override ReplicationRunner CreateRunner() => new RareStateRunner(
        totals, strata, new StratifiedRecorder(Layout, strata, plain.Samplers, samplesPerBatch), samplesPerBatch);

    /// <exception cref="OperationCanceledException">It was cancelled before a batch was complete.</exception>
    public override List<Result> Estimate(double[][] sums)
    {
        sums = Array.FindAll(sums, group => group[RareStateTotals.BatchCount] > 0);
        if (sums.Length == 0)
        {
            throw new OperationCanceledException();
        }

        var weights = strata.Select((each, time) =>
            each.RareLevels.ConvertAll(level => totals.ReadWeights(sums, time, level.Level))).ToArray();
        var onePlainSample = 1 / sums.Sum(group => group[RareStateTotals.SampleCount]);
        DetectionLimits LimitsAt(int time) => DetectionLimitsAt(time) with
        {
            Resolution = new StratifiedResolution(
                strata[time],
                [onePlainSample, .. weights[time].Zip(strata[time].RareLevels, (x, level) => x.OneObservation(level))]),
        };

        Result Judge(Result row)
        {
            var time = row.Time is { } point ? Array.BinarySearch(Query.When.TimePoints, point) : 0;
            var level = row.Level is { } value ? Array.BinarySearch(Query.Levels, value) : -1;
            var stratum = level < 0 || row.Measure == Measure.Probability ? 0 : strata[time].BelowLevel(level);
            return stratum == 0 ? row : JudgeBelowRareLevel(row, weights[time][stratum - 1]);
        }

        return Estimate(Array.ConvertAll(sums, totals.Combine), LimitsAt).ConvertAll(Judge);
    }

    public override IEnumerable<string> CreateNotes(double[][] sums)
    {
        var highest = Query.Levels[strata.SelectMany(each => each.RareLevels).Max(level => level.Level)];
        var batches = (long)sums.Sum(group => group[RareStateTotals.BatchCount]);
        yield return $"the system is seldom below level {highest}, so those states come from importance sampling "
            + $"(annealing and minimal cuts, in {batches} batches)";
        if (Array.Exists(strata, each => each.CostlyLevel is not null))
        {
            yield return StateSamplingExperiment.CostlyLevelNote;
        }
    }

    protected override DetectionLimits DetectionLimitsAt(int timeIndex) => plain.Limits[timeIndex];

    protected override StateProbabilities[] ComputedProbabilitiesAt(int timeIndex) => plain.Probabilities[timeIndex];

    // The known cuts can have almost no variance. The error is then mainly the allowance for other ways to fail, but
    // the value itself comes from many observations.
    private static Result JudgeBelowRareLevel(Result row, WeightStatistics weights)
    {
        if (weights.IsUneven && row.StandardError > 0)
        {
            return row with { IsBound = true, Note = UnevenWarning };
        }

        var isWellObserved = Math.Abs(row.Value) > WellObservedRatio * row.StandardError;
        return isWellObserved && row.Note is null ? row with { IsBound = false } : row;
    }

    // The first observation also initialises every gate, so only the second one is counted.
    private double MeasureStepsOfSample()
    {
        var recorder = new StratifiedRecorder(Layout, strata, plain.Samplers, double.PositiveInfinity);
        var vector = strata[^1].Distribution.CreateIntactVector();
        var random = new RandomStream(0, 0);
        recorder.Recorder.StartReplication(ref random);
        recorder.Observe(strata.Length - 1, stratum: 0, vector, weight: 1);
        recorder.Recorder.Evaluator.Steps = 0;
        strata[^1].Distribution.Sample(vector, ref random);
        recorder.Observe(strata.Length - 1, stratum: 0, vector, weight: 1);
        return (double)recorder.Recorder.Evaluator.Steps * strata.Length;
    }
}
