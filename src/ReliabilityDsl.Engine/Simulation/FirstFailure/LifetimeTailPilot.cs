using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FirstFailure;

/// <summary>
/// An importance sample of lifetimes, which shows what ordinary replications miss: the far tail of a skewed time, and
/// rare branches to a very long or endless life. It depends only on the model, so a merge of shards can repeat it.
/// </summary>
internal sealed class LifetimeTailPilot
{
    // These limits were chosen so that the pilot is a small part of a simulation.
    private const int MaxReplications = 8000;
    private const long MaxSteps = 4_000_000;
    private const int StepsPerEvent = 10;
    private const long MinEventLimit = 2000;
    private const int EventLimitPerComponent = 20;

    // These first replications use the model's own distributions, and count the draws of a typical path.
    private const int PlainReplications = 16;
    private const double FlatDrawsPerPath = 2, MaxFlatProbability = 0.5;

    // By index of a total: its values that were not 0.
    private readonly Dictionary<int, List<(double Value, double LikelihoodRatio)>> samples = [];
    private readonly Dictionary<(int Index, double Replications), double> unobservedMeans = [];
    private readonly int count;

    public LifetimeTailPilot(LifetimeTotalsLayout layout, ProcessTable table)
    {
        if (!layout.RunsUntilFailure || !DefensiveSampler.HasRareOutcomes(table))
        {
            return;
        }

        var sampler = new DefensiveSampler(table);
        var eventLimit = MinEventLimit + (long)EventLimitPerComponent * table.ComponentCount;
        var runner = new LifetimeRunner(layout, table, eventLimit) { IsPilot = true, Sampler = sampler };
        var totals = new double[layout.TotalCount];
        var stepsPerStart = (long)StepsPerEvent * table.ComponentCount + totals.Length;
        bool HasWorkLeft() => count * stepsPerStart + StepsPerEvent * runner.Events + runner.Steps < MaxSteps;
        for (; count < MaxReplications && HasWorkLeft(); count++)
        {
            if (count == PlainReplications)
            {
                sampler.FlatProbability = Math.Min(FlatDrawsPerPath * count / sampler.Draws, MaxFlatProbability);
            }

            sampler.LikelihoodRatio = 1;
            runner.Run(new RandomStream(0, count), default);
            runner.Collect(totals);
            MoveToSamples(totals, sampler.LikelihoodRatio);
        }
    }

    /// <summary>Whether a path was found that never fails. The mean lifetime is then infinite.</summary>
    public bool MayNeverFail(int level) =>
        samples.ContainsKey(LifetimeTotalsLayout.IndexOf(LifetimeTotal.NeverFailing, level));

    /// <summary>Returns the part of the mean of a total that this many replications are likely to miss.</summary>
    public double UnobservedMean(int index, double replications)
    {
        if (!samples.TryGetValue(index, out var values))
        {
            return 0;
        }

        if (!unobservedMeans.TryGetValue((index, replications), out var mean))
        {
            var draws = values.Select(each => new WeightedDraw(
                Math.Abs(each.Value), each.LikelihoodRatio / count, replications * each.LikelihoodRatio / count));
            mean = UnobservedTail.MeanExcess(draws.Append(new(0, 1, replications)));
            unobservedMeans[(index, replications)] = mean;
        }

        return mean;
    }

    private void MoveToSamples(double[] totals, double likelihoodRatio)
    {
        for (var index = 0; index < totals.Length; index++)
        {
            if (totals[index] != 0)
            {
                samples.TryAdd(index, []);
                samples[index].Add((totals[index], likelihoodRatio));
            }
        }

        Array.Clear(totals);
    }
}
