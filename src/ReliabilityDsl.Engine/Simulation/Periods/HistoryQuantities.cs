using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.Estimators;

namespace ReliabilityDsl.Engine.Simulation.Periods;

/// <summary>The quantities of the whole system over one period, from the totals of a single history.</summary>
internal sealed class HistoryQuantities(TimePointTotalsLayout layout, double[] totals, int period)
    : IndirectSystemQuantities(layout.Query)
{
    public override double Mean => Totals[TimePointTotalsLayout.MeanIndex] / PeriodLength;

    private ReadOnlySpan<double> Totals => totals.AsSpan(period * layout.TotalCount, layout.TotalCount);

    private ReadOnlySpan<double> Histogram => Totals.Slice(TimePointTotalsLayout.HistogramOffset, layout.BinCount);

    public override double Probability(int level) =>
        Histogram[TimePointTotalsLayout.BinOfProbabilityLevel(level)] / PeriodLength;

    public override double Availability(int level) =>
        DenseAlgebra.Sum(Histogram[layout.BinOfLevel(level)..]) / PeriodLength;

    public override double Unavailability(int level) =>
        DenseAlgebra.Sum(Histogram[..layout.BinOfLevel(level)]) / PeriodLength;

    public override double Shortfall(int level) => Totals[layout.ShortfallOffset + level] / PeriodLength;

    public override double FailureFrequency(int level)
    {
        var count = 0.0;
        foreach (var offsets in layout.Components)
        {
            for (var pair = 0; offsets.Failures >= 0 && pair < offsets.Type.StatePairs.Length; pair++)
            {
                count += Totals[offsets.Failures + pair * layout.LevelCount + level];
            }
        }

        return count / PeriodLength;
    }

    protected override double Read(QuantityKey key, Func<SystemQuantities, double> readFrom) =>
        throw new NotSupportedException($"A single history does not give {key.Member}.");
}
