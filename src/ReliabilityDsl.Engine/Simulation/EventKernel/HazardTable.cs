namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// Samples the expiry of a clock by thinning (Lewis and Shedler) a <see cref="PoissonPlane"/>: the clock expires at the
/// first point whose height is below its speed times its hazard rate. Variants share the plane, so their clocks usually
/// expire at the same instant, even if they started at different times.
/// </summary>
/// <remarks>
/// Thinning needs a bound on the hazard rate, so it covers only the central ages. A time in one of the two tails is
/// drawn directly. The distribution of the result is exact.
/// </remarks>
internal sealed class HazardTable
{
    // The bounds of a piece are the extremes of a smooth function at these many points, with this margin.
    private const int SamplesPerPiece = 16;
    private const double Margin = 1.1;

    // A piece that would propose more points than this is left to the lower tail.
    private const double MaxProposals = 8;

    // With this rate of the lowest strip per mean time, a slightly perturbed exponential clock needs only that strip.
    private const double StripRate = 1.5;

    // The cumulative hazards at the ends of the pieces. The tails have probabilities of 1% and 3%.
    private static readonly double[] Knots = [0.01, 0.08, 0.3, 0.7, 1.3, 2, 2.75, 3.5];

    private readonly NumericDistribution distribution;
    private readonly Piece[] pieces;
    private readonly double unitRate;

    private HazardTable(NumericDistribution distribution, Piece[] pieces, double unperturbedMean)
    {
        this.distribution = distribution;
        this.pieces = pieces;
        unitRate = StripRate / unperturbedMean;
    }

    /// <summary>A time below this age is drawn directly.</summary>
    public double FirstAge => pieces[0].From;

    /// <summary>Returns the table, or null if the distribution has no hazard rate that suits thinning.</summary>
    public static HazardTable? TryCreate(NumericDistribution distribution, double unperturbedMean)
    {
        if (distribution is ExponentialDistribution { Mean: var mean })
        {
            return new(distribution, [new Piece(0, double.PositiveInfinity, 1 / mean, 1 / mean)], unperturbedMean);
        }

        var ages = Array.ConvertAll(Knots, knot => FindAge(distribution, knot));
        Piece[] pieces =
        [
            .. ages.Zip(ages.Skip(1), (from, to) => CreatePiece(distribution, from, to))
                .Reverse()
                .TakeWhile(piece => piece.MaxRate * (piece.To - piece.From) is > 0 and < MaxProposals)
                .Reverse(),
        ];
        return pieces.Length > 0 ? new HazardTable(distribution, pieces, unperturbedMean) : null;
    }

    /// <summary>Returns the time at which the clock expires if its speed stays the same.</summary>
    /// <param name="clock">A running clock that is not in its lower tail.</param>
    /// <param name="key">The key of its Poisson process.</param>
    public double FindExpiry(in RunningClock clock, long key)
    {
        var plane = new PoissonPlane(key, unitRate, clock.Speed);
        foreach (var piece in pieces)
        {
            var time = clock.Since + Math.Max(piece.From - clock.Age, 0) / clock.Speed;
            var end = clock.Since + (piece.To - clock.Age) / clock.Speed;
            while (plane.FindFirst(ref time, end, clock.Speed * piece.MaxRate) is { } height)
            {
                var rate = height / clock.Speed;
                if (rate <= piece.MinRate || rate < distribution.HazardRate(clock.AgeAt(time)))
                {
                    return time;
                }
            }
        }

        var random = new RandomStream(key, clock.TailSeed);
        double duration;
        do
        {
            duration = distribution.Sample(ref random);
        }
        while (duration < pieces[^1].To);
        return clock.Since + Math.Max(duration - clock.Age, 0) / clock.Speed;
    }

    // Bisection on the logarithm of the age.
    private static double FindAge(NumericDistribution distribution, double cumulativeHazard)
    {
        const int Bisections = 50;
        const double Range = 1e30;
        var low = distribution.Mean / Range;
        var high = distribution.Mean * Range;
        for (var i = 0; i < Bisections; i++)
        {
            var middle = Math.Sqrt(low * high);
            (low, high) = distribution.CumulativeHazard(middle) < cumulativeHazard ? (middle, high) : (low, middle);
        }

        return high;
    }

    private static Piece CreatePiece(NumericDistribution distribution, double from, double to)
    {
        var rates = Enumerable.Range(0, SamplesPerPiece + 1)
            .Select(i => distribution.HazardRate(from * Math.Pow(to / from, (double)i / SamplesPerPiece)))
            .ToList();
        return new Piece(from, to, rates.Min() / Margin, rates.Max() * Margin);
    }

    /// <summary>A range of ages, with bounds on the hazard rate.</summary>
    private readonly record struct Piece(double From, double To, double MinRate, double MaxRate);
}
