namespace ReliabilityDsl.Engine;

/// <summary>The triangular distribution. Its density rises linearly up to the mode, and then falls linearly.</summary>
internal sealed record TriangularDistribution(double Min, double Mode, double Max) : BoundedDistribution(Min, Max)
{
    public override double Mean => (Min + Mode + Max) / 3;

    // The density has a jump if the mode is at one end. Otherwise it has only kinks.
    public override double BreakpointExponent => Min < Mode && Mode < Max ? 1 : 0;

    public override bool NeedsGradedMesh => true;

    public override double Density(double t) => Density(Min, Mode, Max, t);

    public override double DensityNear(double anchor, double offset) =>
        anchor == Min ? Density(0, Mode - Min, Max - Min, offset) : Density(anchor + offset);

    // This is the inverse of the distribution function.
    public override double Sample(ref RandomStream random)
    {
        var x = random.Uniform() * (Max - Min);
        return x < Mode - Min ? Min + Math.Sqrt(x * (Mode - Min)) : Max - Math.Sqrt((Max - Min - x) * (Max - Mode));
    }

    // The tail that contains the mode is a trapezium plus a triangle, so neither tail is 1 minus the other.
    protected override (double Cdf, double Survival) TailsInsideSupport(double t)
    {
        var width = Max - Min;
        var height = Density(t);
        var trapezium = Math.Abs(t - Mode) * (height / 2 + 1 / width);
        return t < Mode
            ? ((t - Min) * height / 2, trapezium + (Max - Mode) / width)
            : (trapezium + (Mode - Min) / width, (Max - t) * height / 2);
    }

    protected override double UnlimitedCumulativeHazard(double t)
    {
        if (t <= Min || t >= Max)
        {
            return t <= Min ? 0 : double.PositiveInfinity;
        }

        var corner = Density(t) / 2 * (t < Mode ? t - Min : Max - t);
        return t < Mode ? CumulativeHazardFromTails(corner, 1 - corner) : CumulativeHazardFromTails(1 - corner, corner);
    }

    private static double Density(double min, double mode, double max, double t)
    {
        if (t < min || t >= max)
        {
            return 0;
        }

        return 2 / (max - min) * (t < mode ? (t - min) / (mode - min) : (max - t) / (max - mode));
    }

    /// <summary>The triangular family, which is written with its bounds and its mode.</summary>
    internal sealed class Definition() : DistributionFamily(
        "triangular",
        [DistributionArgument.Min, DistributionArgument.NonNegativeTime("mode"), DistributionArgument.Max])
    {
        public override (Quantity? ExactMean, NumericDistribution Numeric) Create(ArgumentValues arguments)
        {
            ValidateBounds(arguments);
            var min = arguments["min"].Value;
            var mode = arguments["mode"].Value;
            var max = arguments["max"].Value;
            if (mode < min || mode > max)
            {
                throw new ModelException($"mode must lie between {min} and {max}, but it is {mode}", "mode");
            }

            var mean = (arguments["min"] + arguments["mode"] + arguments["max"]) / (Rational)3;
            return (mean, new TriangularDistribution(min.ToDouble(), mode.ToDouble(), max.ToDouble()));
        }

        public override IEnumerable<Rational> GetBreakpoints(ArgumentValues arguments) => arguments.Values;

        public override Rational GetArgumentScale(ArgumentValues arguments, string argumentName) =>
            arguments["max"].Value - arguments["min"].Value;
    }
}
