using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Follows a path from time 0, and integrates it over each of the periods of a query.</summary>
internal sealed class PeriodAverageRunner : IntegratingRunner
{
    private readonly double[] boundaries, intervalTotals;

    // By interval of the partition: the periods that include it.
    private readonly List<int>[] periods;

    public PeriodAverageRunner(
        DependentTotalsLayout layout, PeriodPartition partition, int totalCount, double comparedFraction)
        : base(layout, totalCount, layout.Variants, comparedFraction)
    {
        boundaries = Array.ConvertAll(partition.Boundaries, time => time.ToDouble());
        intervalTotals = new double[layout.TotalCount];
        periods = Array.ConvertAll(partition.IsInPeriod, _ => new List<int>());
        foreach (var (period, intervals) in partition.IntervalsOfPeriod.Index())
        {
            Array.ForEach(periods[intervals], including => including.Add(period));
        }
    }

    protected override void Simulate(double[] totals, RandomStream random, CancellationToken cancellation)
    {
        Start(KernelRandom.DrawSeed(ref random), maxDelay: null);
        for (var interval = 0; interval < periods.Length; interval++)
        {
            var start = boundaries[interval];
            var end = boundaries[interval + 1];
            if (periods[interval].Count == 0)
            {
                SkipTo(end, cancellation);
                continue;
            }

            Array.Clear(intervalTotals);
            Integrate(intervalTotals, start, end, end - start, ref random, cancellation);
            foreach (var period in periods[interval])
            {
                for (var i = 0; i < intervalTotals.Length; i++)
                {
                    totals[period * intervalTotals.Length + i] += intervalTotals[i];
                }
            }
        }
    }
}
