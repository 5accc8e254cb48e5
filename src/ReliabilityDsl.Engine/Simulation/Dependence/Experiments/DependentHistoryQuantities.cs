using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Simulation.Estimators;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>The quantities of the whole system over one period, from the totals of one path of the kernel.</summary>
internal sealed class DependentHistoryQuantities(DependentTotalsLayout layout, double[] totals, int period)
    : IndirectSystemQuantities(layout.Query)
{
    public override double Mean => layout.OutputScale * Average(TimePointTotalsLayout.MeanIndex);

    public override double Probability(int level) =>
        Average(TimePointTotalsLayout.HistogramOffset + TimePointTotalsLayout.BinOfProbabilityLevel(level));

    public override double Availability(int level) => AverageOfBins(layout.Bins.BinOfLevel(level)..);

    public override double Unavailability(int level) => AverageOfBins(..layout.Bins.BinOfLevel(level));

    public override double Shortfall(int level) =>
        layout.OutputScale * Average(layout.Find(TotalsPart.Shortfall) + level);

    public override double FailureFrequency(int level) =>
        Average(layout.Find(TotalsPart.Failures) + Query.CauseCount * layout.LevelCount + level);

    protected override double Read(QuantityKey key, Func<SystemQuantities, double> readFrom) =>
        throw new NotSupportedException($"A single history does not give {key.Member}.");

    private double Average(int index) => totals[period * layout.TotalCount + index] / PeriodLength;

    private double AverageOfBins(Range bins)
    {
        var first = period * layout.TotalCount + TimePointTotalsLayout.HistogramOffset;
        return DenseAlgebra.Sum(totals.AsSpan(first, layout.Bins.BinCount)[bins]) / PeriodLength;
    }
}
