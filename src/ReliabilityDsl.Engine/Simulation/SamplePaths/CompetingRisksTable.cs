using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.SamplePaths;

/// <summary>
/// An approximate distribution of the sojourn time T in a state with competing transitions, by interval of time and by
/// the clock that expires first. It is used only to start in the steady state. Later sojourns sample every clock.
/// </summary>
internal sealed class CompetingRisksTable
{
    // In one interval, the cumulative hazard H rises by at most this × (1 + H). At first, survival thus falls by 2%.
    private const double Resolution = 0.02;

    // An interval is not halved below this fraction of its start time, so that a steep hazard cannot stop the progress.
    private const double MinRelativeStep = 1e-12;

    // For that rule, a start time counts as at least this fraction of the shortest mean.
    private const double MinRelativeTime = 1e-6;

    private const double MaxHazard = NumericDistribution.MaxCumulativeHazard;

    private readonly List<(double From, double To)> intervals = [];

    // By clock and interval: E[T; T is in the interval and this clock expires first], and its cumulative sums.
    private readonly List<double>[] partialMeans;
    private readonly double[][] cumulativeMeans;

    public CompetingRisksTable(Clock[] clocks, double shortestMean)
    {
        Probabilities = new double[clocks.Length];
        partialMeans = Array.ConvertAll(clocks, _ => new List<double>());
        Tabulate(clocks, shortestMean);
        cumulativeMeans = Array.ConvertAll(partialMeans, CumulativeSums.Compute);
        var secondMoment = partialMeans.Sum(means => means.Zip(intervals, (mean, span) => mean * span.To).Sum());
        LengthBiasedMean = secondMoment / cumulativeMeans.Sum(sums => sums[^1]);
    }

    /// <summary>For each clock, the probability that it expires first.</summary>
    public double[] Probabilities { get; }

    /// <summary>E[T²] / E[T], the mean length of the sojourn that covers a random instant.</summary>
    public double LengthBiasedMean { get; }

    /// <summary>Returns E[T; this clock expires first].</summary>
    public double PartialMeanOf(int clock) => cumulativeMeans[clock][^1];

    /// <summary>Samples the time that remains at a random instant of a sojourn that this clock ends.</summary>
    public double SampleResidual(int clock, ref RandomStream random)
    {
        var (from, to) = intervals[random.Choose(cumulativeMeans[clock])];
        return random.Uniform() * (from + (to - from) * random.Uniform());
    }

    // The step doubles after each interval, and is halved while the hazard rises too much in it.
    private void Tabulate(Clock[] clocks, double shortestMean)
    {
        var deadline = clocks.Min(clock => clock.IsFixed ? clock.Mean : double.PositiveInfinity);
        var hazardsAtStart = new double[clocks.Length];
        double start = 0, totalHazard = 0, step = shortestMean;
        while (start < deadline && totalHazard < MaxHazard && start < Clock.MaxTime)
        {
            var maxRise = Resolution * (1 + totalHazard);
            step = Math.Min(step, maxRise * Math.Max(start, Resolution * shortestMean));
            var end = Math.Min(start + step, deadline);
            var hazardsAtEnd = Array.ConvertAll(clocks, clock => clock.IsFixed ? 0 : clock.CumulativeHazard(end));
            double[] rises = [.. hazardsAtEnd.Zip(hazardsAtStart, (after, before) => Math.Max(after - before, 0))];
            var rise = rises.Sum();
            if (rise > maxRise && step > MinRelativeStep * Math.Max(start, MinRelativeTime * shortestMean))
            {
                step /= 2;
                continue;
            }

            var probability = Math.Exp(-totalHazard) * ElementaryFunctions.OneMinusExpOfMinus(rise);
            AddInterval(start, end, clock => rise > 0 ? rises[clock] / rise * probability : 0);
            start = end;
            step *= 2;
            hazardsAtStart = hazardsAtEnd;
            totalHazard += rise;
        }

        if (totalHazard < MaxHazard && start == deadline)
        {
            var survival = Math.Exp(-totalHazard);
            AddInterval(start, start, clock => clocks[clock].IsFixed && clocks[clock].Mean == deadline ? survival : 0);
        }
    }

    private void AddInterval(double from, double to, Func<int, double> probabilityOfClock)
    {
        intervals.Add((from, to));
        for (var clock = 0; clock < Probabilities.Length; clock++)
        {
            var probability = probabilityOfClock(clock);
            Probabilities[clock] += probability;
            partialMeans[clock].Add(probability * (from + to) / 2);
        }
    }
}
