using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// One entry of the semi-Markov kernel: the distribution of the age at which a sojourn ends by one transition. It is
/// either one fixed age or a piecewise polynomial density. Its total mass is the probability of the transition.
/// </summary>
internal sealed class TransitionKernel
{
    private const int Order = Legendre.Order;

    // A kernel has about 100 pieces. The work for one piece is in the unit of RenewalMeasures.Spend.
    private const int MaxPieces = 200_000;
    private const long WorkPerPiece = 100;

    // Row i turns the Legendre coefficients of a function into its integral from Gauss node i to 1.
    private static readonly double[][] IntegralsFromNodes = Array.ConvertAll(Legendre.Nodes, IntegrateBasisFrom);

    private readonly Sojourn sojourn;
    private readonly int index;
    private readonly NumericDistribution distribution;

    private TransitionKernel(Sojourn sojourn, int index)
    {
        this.sojourn = sojourn;
        this.index = index;
        (From, To, var time, _) = sojourn.Transitions[index];
        distribution = time.Numeric;
        Probability = sojourn.Probability[index];
        if (Probability > 0 && time.IsFixed)
        {
            FixedDelay = time.ExactMean!.Value;
            AnchoredDelay = new AnchoredTime(time.Mean, 0);
            Survival = new(new PolynomialPiece(default, AnchoredDelay, [Probability]));
        }
        else if (Probability > 0)
        {
            var competing = sojourn.HasCompetingTransitions
                ? Array.ConvertAll(sojourn.Transitions, transition => transition.Time)
                : [time];
            Breakpoints = FindBreakpoints(competing);
            (Density, Survival) = Integrate(FitDensity(Array.ConvertAll(competing, other => other.Numeric)));
        }
    }

    public int From { get; }

    public int To { get; }

    /// <summary>The probability that this transition ends the sojourn.</summary>
    public double Probability { get; }

    /// <summary>The age at which a fixed time ends the sojourn. It is null for a transition with a density.</summary>
    public Rational? FixedDelay { get; }

    /// <summary>The <see cref="FixedDelay"/> in floating point.</summary>
    public AnchoredTime AnchoredDelay { get; }

    public PiecewisePolynomial Density { get; } = new();

    /// <summary>P(the sojourn lasts longer than an age, and ends by this transition).</summary>
    public PiecewisePolynomial Survival { get; } = new();

    /// <summary>The ages b where the density is not smooth, with the smallest exponent of (age − b) there.</summary>
    public (Rational Age, double Exponent)[] Breakpoints { get; } = [];

    // With competing transitions, the survival of the other times takes the place of this factor.
    private double ChoiceProbability => sojourn.HasCompetingTransitions ? 1 : Probability;

    /// <summary>Creates one kernel for each of the <see cref="EmbeddedDtmc.Transitions"/>.</summary>
    public static TransitionKernel[] CreateAll(ComponentType type, ResourceBudget budget)
    {
        var kernels = new List<TransitionKernel>();
        var pieceCount = 0;
        foreach (var sojourn in EmbeddedDtmc.ForComponentType(type).Sojourns)
        {
            for (var i = 0; i < sojourn.Transitions.Length; i++)
            {
                var kernel = new TransitionKernel(sojourn, i);
                kernels.Add(kernel);
                budget.SpendSteps(WorkPerPiece * kernel.Survival.Count);
                pieceCount += kernel.Survival.Count;
                if (pieceCount > MaxPieces)
                {
                    throw new LimitException(
                        "a process that is not Markov exceeds the limit of about 2,000 transitions for a curve");
                }
            }
        }

        return [.. kernels];
    }

    /// <summary>Returns the density from its formula, which is more precise in the far tails.</summary>
    public double DensityFromFormula(AnchoredTime age)
    {
        var weight = ChoiceProbability;
        for (var other = 0; sojourn.HasCompetingTransitions && other < sojourn.Transitions.Length; other++)
        {
            weight *= other == index ? 1 : sojourn.Transitions[other].Time.Numeric.Tails(age.Time).Survival;
        }

        return Probability == 0 || weight == 0 ? 0 : weight * distribution.DensityNear(age.Anchor, age.Offset);
    }

    // The integral of P(k) from x to 1 is (P(k − 1) − P(k + 1)) / (2k + 1). At a Gauss node, P(Order) is 0.
    private static double[] IntegrateBasisFrom(double x)
    {
        double[] p = [1, .. Legendre.Basis(x), 0];
        return [.. Enumerable.Range(0, Order).Select(k => (p[k] - p[k + 2]) / (2 * k + 1))];
    }

    private static bool IsAccurate(double[] coefficients, double maxValue, AnchoredTime start, AnchoredTime end)
    {
        // The first is a little above the rounding error of a density. The second is the effect of a rounded age,
        // which grows as the piece becomes narrow.
        const double DensityTolerance = 3e-13, AgeRoundingError = 2e-14;

        // A piece that spans a larger ratio of ages could hide a feature near its start. Chosen by experience.
        const double MaxAgeRatio = 16;
        var width = end.Minus(start);
        var tolerance = DensityTolerance + AgeRoundingError * end.Time / width;
        var isTooWide = start.Time > 0 && end.Time > MaxAgeRatio * start.Time;
        var allowedError = tolerance * maxValue + PolynomialPiece.DroppedProbability / width;
        return Legendre.TruncationError(coefficients) <= allowedError && !isTooWide;
    }

    private (Rational Age, double Exponent)[] FindBreakpoints(Distribution[] competing)
    {
        // A competing time may cut the density off, so at every bound a jump is assumed.
        double ExponentAt(Rational age) => !sojourn.HasCompetingTransitions || (age.IsZero && !distribution.IsBounded)
            ? distribution.BreakpointExponent
            : 0;

        var maxAge = competing.Min(time => time.Numeric.Support.Max);
        var ages = competing
            .SelectMany(time => time.Breakpoints)
            .Append(0)
            .Where(age => age.ToDouble() >= distribution.Support.Min && age.ToDouble() <= maxAge);
        return [.. ages.Distinct().Order().Select(age => (age, ExponentAt(age)))];
    }

    private AnchoredTime[] CreateInitialMesh(NumericDistribution[] competing)
    {
        var kinks = Array.ConvertAll(Breakpoints, breakpoint => breakpoint.Age.ToDouble());
        var maxAge = competing.Min(time => time.UpperQuantile(PolynomialPiece.DroppedProbability));
        var ages = kinks[0] < maxAge ? QuadratureBreakpoints.Between(kinks[0], maxAge, competing, kinks) : [];
        AnchoredTime AttachToKink(double age)
        {
            var anchor = Array.FindLast(kinks, kink => kink <= age);
            return new AnchoredTime(anchor, age - anchor);
        }

        // One piece would fit a density that rises linearly from 0, but its smallest values would have no correct
        // digits. So the first interval is divided geometrically, down to the rounding error: 15^−13 is about 5e-16.
        const int GradingRatio = 15, GradingLevels = 13;
        var isGraded = distribution.NeedsGradedMesh && ages.Length > 1;
        var graded = Enumerable.Range(-GradingLevels, isGraded ? GradingLevels : 0)
            .Select(power => new AnchoredTime(ages[0], (ages[1] - ages[0]) * Math.Pow(GradingRatio, power)));
        return [.. ages.Take(1).Select(AttachToKink), .. graded, .. ages.Skip(1).Select(AttachToKink)];
    }

    // Splits the intervals of the initial mesh until a polynomial fits the density on each one.
    private List<FittedInterval> FitDensity(NumericDistribution[] competing)
    {
        // An interval that starts at 0 has no geometric middle, so it shrinks by this factor. Chosen by experience.
        const double ShrinkFactorAtZero = 2.5;
        var negligibleAge = QuadratureBreakpoints.LowerLimit(competing);
        var mesh = CreateInitialMesh(competing);
        var pending = new Stack<(AnchoredTime Start, AnchoredTime End)>(mesh.Zip(mesh.Skip(1)).Reverse());
        var fitted = new List<FittedInterval>();
        var values = new double[Order];
        while (pending.TryPop(out var interval))
        {
            var (start, end) = interval;
            var width = end.Minus(start);
            if (start.Time == 0 && end.Time <= negligibleAge)
            {
                // The density may be infinite here, so it is replaced by its average.
                fitted.Add(new(start, end, [ChoiceProbability * distribution.Tails(width).Cdf / width]));
                continue;
            }

            for (var node = 0; node < Order; node++)
            {
                values[node] = DensityFromFormula(start.Plus(width * (1 + Legendre.Nodes[node]) / 2));
            }

            var coefficients = Legendre.Interpolate(values);
            if (IsAccurate(coefficients, values.Max(), start, end))
            {
                fitted.Add(new(start, end, coefficients));
                continue;
            }

            var split = start.Time == 0 ? end.Time / ShrinkFactorAtZero : Math.Sqrt(start.Time) * Math.Sqrt(end.Time);
            var middle = start with { Offset = split - start.Anchor };
            pending.Push((middle, end));
            pending.Push((start, middle));
        }

        return fitted;
    }

    // Integrates from the right, so that the survival function is precise in the upper tail.
    private (PiecewisePolynomial Density, PiecewisePolynomial Survival) Integrate(List<FittedInterval> intervals)
    {
        // The density is scaled to its exact mass, because an error would accumulate over many cycles. A larger
        // difference than this is not a rounding error, but the dropped tail of a very rare transition.
        const double MaxCorrection = 1e-6;
        var mass = intervals.Sum(interval => interval.Coefficients[0] * interval.End.Minus(interval.Start));
        var correction = Math.Abs(mass / Probability - 1) < MaxCorrection ? mass / Probability : 1;

        var density = new Stack<PolynomialPiece>();
        var survival = new Stack<PolynomialPiece>();
        var values = new double[Order];
        var laterMass = 0.0;
        foreach (var (start, end, coefficients) in Enumerable.Reverse(intervals))
        {
            DenseAlgebra.Divide(coefficients, correction);
            density.Push(new PolynomialPiece(start, end, coefficients));
            for (var node = 0; node < Order; node++)
            {
                var integralToEnd = DenseAlgebra.Dot(coefficients, IntegralsFromNodes[node]);
                values[node] = laterMass + end.Minus(start) / 2 * integralToEnd;
            }

            survival.Push(new PolynomialPiece(start, end, Legendre.Interpolate(values)));
            laterMass += coefficients[0] * end.Minus(start);
        }

        if (intervals is [{ Start: { Time: > 0 } minAge }, ..])
        {
            survival.Push(new PolynomialPiece(default, minAge, [laterMass]));
        }

        return (new(density), new(survival));
    }

    private sealed record FittedInterval(AnchoredTime Start, AnchoredTime End, double[] Coefficients);
}
