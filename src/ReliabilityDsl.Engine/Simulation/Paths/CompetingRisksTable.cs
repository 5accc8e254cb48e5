using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.Paths;

/// <summary>
/// A race of clocks, tabulated in cells over which the joint survival falls by about 2%. The table only sets the phase at which a run
/// starts: the run itself draws every clock.
/// </summary>
internal sealed class CompetingRisksTable
{
    private const double Fineness = 0.02;

    private readonly List<(double From, double To)> cells = [];
    private readonly double[][] timeSums;

    public CompetingRisksTable(Clock[] clocks, double shortestMean)
    {
        var deadline = clocks.Min(clock => clock.IsFixed ? clock.Mean : double.PositiveInfinity);
        double[] HazardsAt(double t) => Array.ConvertAll(clocks, clock => clock.IsFixed ? 0 : clock.CumulativeHazard(t));

        Chance = new double[clocks.Length];
        var times = Array.ConvertAll(clocks, _ => new List<double>());
        void AddCell(double from, double to, Func<int, double> chance)
        {
            cells.Add((from, to));
            for (var clock = 0; clock < clocks.Length; clock++)
            {
                Chance[clock] += chance(clock);
                times[clock].Add(chance(clock) * (from + to) / 2);
            }
        }

        var (now, step, before, total) = (0.0, shortestMean, new double[clocks.Length], 0.0);
        while (now < deadline && total < Clock.Certain && now < 1e300)
        {
            var room = Fineness * (1 + total);
            step = Math.Min(step, room * Math.Max(now, Fineness * shortestMean));
            var end = Math.Min(now + step, deadline);
            var after = HazardsAt(end);
            var rise = after.Zip(before, (a, b) => Math.Max(a - b, 0)).Sum();
            if (rise > room && step > 1e-12 * Math.Max(now, 1e-6 * shortestMean))
            {
                step /= 2;
                continue;
            }

            var fall = Math.Exp(-total) * ElementaryFunctions.OneMinusExpOfMinus(rise);
            AddCell(now, end, clock => rise > 0 ? Math.Max(after[clock] - before[clock], 0) / rise * fall : 0);
            (now, step, before, total) = (end, 2 * step, after, total + rise);
        }

        if (total < Clock.Certain && now == deadline)
        {
            AddCell(now, now, clock => clocks[clock] == new Clock(new FixedDistribution(deadline)) ? Math.Exp(-total) : 0);
        }

        timeSums = Array.ConvertAll(times, CumulativeSums.Compute);
        CoveringMean = times.Sum(shares => shares.Zip(cells, (time, cell) => time * cell.To).Sum()) / timeSums.Sum(sums => sums[^1]);
    }

    /// <summary>The chance that each clock wins.</summary>
    public double[] Chance { get; }

    /// <summary>E T² / E T of the time that the race takes.</summary>
    public double CoveringMean { get; }

    /// <summary>E[T; this clock wins].</summary>
    public double Time(int clock) => timeSums[clock][^1];

    /// <summary>The time left at a random instant of a race that this clock wins.</summary>
    public double DrawResidual(int clock, ref RandomStream random)
    {
        var (from, to) = cells[random.Choose(timeSums[clock])];
        return random.Uniform() * (from + (to - from) * random.Uniform());
    }
}
