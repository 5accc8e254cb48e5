using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// The positions of the totals of a <see cref="RareStateExperiment"/>. Shards store them, so their order is a file
/// format: the numbers of plain samples and of batches, the observations of the plain samples, those of the batches,
/// and the <see cref="WeightStatistics"/> by time point and level.
/// </summary>
internal sealed class RareStateTotals(TimePointTotalsLayout layout)
{
    public const int SampleCount = 0, BatchCount = 1, PlainOffset = 2;

    /// <summary>The number of totals of the observations of all time points.</summary>
    public int ObservedCount { get; } = GroupTotals.CheckTotalCount((long)layout.Query.When.Count * layout.TotalCount);

    public int RareOffset => PlainOffset + ObservedCount;

    public int Count => GroupTotals.CheckTotalCount(WeightsOffset(layout.Query.When.Count, level: 0));

    public int WeightsOffset(int time, int level) =>
        RareOffset + ObservedCount + (time * layout.LevelCount + level) * WeightStatistics.TotalCount;

    /// <summary>Returns the observations of a group, as if its plain samples had covered all strata.</summary>
    public double[] Combine(double[] sums)
    {
        var samplesPerBatch = sums[SampleCount] / sums[BatchCount];
        var combined = sums[PlainOffset..RareOffset];
        for (var i = 0; i < combined.Length; i++)
        {
            combined[i] += samplesPerBatch * sums[RareOffset + i];
        }

        return combined;
    }

    public WeightStatistics ReadWeights(double[][] sums, int time, int level) => new(
        [.. Enumerable.Range(WeightsOffset(time, level), WeightStatistics.TotalCount)
            .Select(index => sums.Sum(group => group[index]))],
        sums.Sum(group => group[BatchCount]));
}
