using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>When a stay ends by one exit, as functions of its age: either at one fixed age, or with a density.</summary>
internal sealed class TransitionKernel
{
    private const int Order = Legendre.Order, MostPieces = 200_000;

    // Row i gives, from the Legendre coefficients of a function, its integral from Gauss node i to 1.
    private static readonly double[][] ToEnd = Array.ConvertAll(Legendre.Nodes, IntegralsToEnd);

    private readonly Sojourn stay;
    private readonly int exit;
    private readonly NumericDistribution law;

    private TransitionKernel(Sojourn stay, int exit)
    {
        (this.stay, this.exit) = (stay, exit);
        (From, To, var time, _) = stay.Transitions[exit];
        (law, Chance) = (time.Numeric, stay.Probability[exit]);
        if (Chance > 0 && time.Family == DistributionFamily.Fixed)
        {
            Delay = time.ExactMean!.Value;
            Remaining = new(new PolynomialPiece(default, new AnchoredTime(time.Mean, 0), [Chance]));
        }
        else if (Chance > 0)
        {
            var clocks = stay.HasCompetingTransitions ? Array.ConvertAll(stay.Transitions, rival => rival.Time) : [time];
            var (first, last) = (law.Support.Min, clocks.Min(clock => clock.Numeric.Support.Max));
            var ages = clocks.SelectMany(clock => clock.Breakpoints).Append(0).Where(age => age.ToDouble() >= first && age.ToDouble() <= last);
            Kinks = [.. ages.Distinct().Order().Select(age => (age, Power(age)))];
            (Density, Remaining) = Integrate(Tabulate(Array.ConvertAll(clocks, clock => clock.Numeric)));
        }
    }

    public int From { get; }

    public int To { get; }

    public double Chance { get; }

    /// <summary>The age at which a fixed clock ends the stay; null for an exit with a density.</summary>
    public Rational? Delay { get; }

    public PiecewisePolynomial Density { get; } = new();

    /// <summary>P(the stay ends by this exit, and beyond this age).</summary>
    public PiecewisePolynomial Remaining { get; } = new();

    /// <summary>The ages b where the density is not smooth, each with the least power r of a term (age − b)^r from there.</summary>
    public (Rational Age, double Power)[] Kinks { get; } = [];

    /// <summary>One for each of <see cref="EmbeddedDtmc.Transitions"/>.</summary>
    public static TransitionKernel[] Of(ComponentType kind, ResourceBudget budget)
    {
        var (kernels, pieces) = (new List<TransitionKernel>(), 0);
        foreach (var stay in EmbeddedDtmc.ForComponentType(kind).Sojourns)
        {
            for (var exit = 0; exit < stay.Transitions.Length; exit++)
            {
                kernels.Add(new TransitionKernel(stay, exit));
                budget.SpendSteps(100L * kernels[^1].Remaining.Count);
                if ((pieces += kernels[^1].Remaining.Count) > MostPieces)
                {
                    throw new LimitException("a process passes the limit of about 2,000 transitions for a curve that is not Markov");
                }
            }
        }

        return [.. kernels];
    }

    /// <summary>The density from its formula, which reaches further into the tails than the pieces do.</summary>
    public double DensityAt(AnchoredTime age)
    {
        var weight = stay.HasCompetingTransitions ? 1 : Chance;
        for (var rival = 0; stay.HasCompetingTransitions && rival < stay.Transitions.Length; rival++)
        {
            weight *= rival == exit ? 1 : stay.Transitions[rival].Time.Numeric.Tails(age.Time).Survival;
        }

        return Chance == 0 || weight == 0 ? 0 : weight * law.DensityNear(age.Anchor, age.Offset);
    }

    private static double[] IntegralsToEnd(double x)
    {
        // ∫ P(k) from x to 1 is (P(k − 1) − P(k + 1)) / (2k + 1), and at a Gauss node P(Order) is 0.
        double[] p = [1, .. Legendre.Basis(x), 0];
        return [.. Enumerable.Range(0, Order).Select(k => (p[k] - p[k + 2]) / (2 * k + 1))];
    }

    private double Power(Rational age) => !stay.HasCompetingTransitions || (age.IsZero && !law.IsBounded) ? law.BreakpointExponent : 0;

    private List<(AnchoredTime Start, AnchoredTime End, double[] Fit)> Tabulate(NumericDistribution[] laws)
    {
        var kinks = Array.ConvertAll(Kinks, kink => kink.Age.ToDouble());
        var (outset, last) = (QuadratureBreakpoints.Outset(laws), laws.Min(clock => clock.UpperQuantile(PolynomialPiece.Negligible / 1000)));
        var marks = kinks[0] < last ? QuadratureBreakpoints.Between(kinks[0], last, laws, kinks) : [];
        AnchoredTime At(double age) => Array.FindLast(kinks, kink => kink <= age) is var anchor ? new AnchoredTime(anchor, age - anchor) : default;

        // One piece would fit the foot of a triangle, but would leave its lowest values no digits.
        var foot = law.NeedsGradedMesh && marks.Length > 1 ? Enumerable.Range(-13, 13) : [];
        AnchoredTime[] ends =
        [
            .. marks.Take(1).Select(At),
            .. foot.Select(power => new AnchoredTime(marks[0], (marks[1] - marks[0]) * Math.Pow(15, power))),
            .. marks.Skip(1).Select(At),
        ];
        var open = new Stack<(AnchoredTime Start, AnchoredTime End)>(ends.Zip(ends.Skip(1)).Reverse());
        var (fits, values) = (new List<(AnchoredTime, AnchoredTime, double[])>(), new double[Order]);
        while (open.TryPop(out var part))
        {
            var (start, end, width) = (part.Start, part.End, part.End.Past(part.Start));
            for (var node = 0; node < Order; node++)
            {
                values[node] = DensityAt(start with { Offset = start.Offset + width * (1 + Legendre.Nodes[node]) / 2 });
            }

            // An age is known to 16 digits, and a density that changes within a narrow piece to fewer.
            var (fit, size) = (Legendre.Fit(values), values.Max());
            var tolerance = 3e-13 + 2e-14 * end.Time / width;
            var isWide = start.Time > 0 && end.Time > 16 * start.Time;
            if (start.Time == 0 && end.Time <= outset)
            {
                fits.Add((start, end, [(stay.HasCompetingTransitions ? 1 : Chance) * law.Tails(width).Cdf / width]));
            }
            else if (Legendre.Remainder(fit) <= tolerance * size + PolynomialPiece.Negligible / 1000 / width && !isWide)
            {
                fits.Add((start, end, fit));
            }
            else
            {
                var split = start.Time == 0 ? end.Time / 2.5 : Math.Sqrt(start.Time) * Math.Sqrt(end.Time);
                var middle = start with { Offset = split - start.Anchor };
                open.Push((middle, end));
                open.Push((start, middle));
            }
        }

        return fits;
    }

    // The density is scaled to its exact mass: over many cycles the least leak would add up.
    private (PiecewisePolynomial Density, PiecewisePolynomial Remaining) Integrate(List<(AnchoredTime Start, AnchoredTime End, double[] Fit)> fits)
    {
        var (total, beyond, values) = (fits.Sum(part => part.Fit[0] * part.End.Past(part.Start)), 0.0, new double[Order]);
        var (density, remaining) = (new Stack<PolynomialPiece>(), new Stack<PolynomialPiece>());
        foreach (var (start, end, fit) in Enumerable.Reverse(fits))
        {
            DenseAlgebra.Divide(fit, Math.Abs(total / Chance - 1) < 1e-6 ? total / Chance : 1);
            density.Push(new PolynomialPiece(start, end, fit));
            for (var node = 0; node < Order; node++)
            {
                values[node] = beyond + end.Past(start) / 2 * DenseAlgebra.Dot(fit, ToEnd[node]);
            }

            remaining.Push(new PolynomialPiece(start, end, Legendre.Fit(values)));
            beyond += fit[0] * end.Past(start);
        }

        if (fits is [{ Start: { Time: > 0 } first }, ..])
        {
            remaining.Push(new PolynomialPiece(default, first, [beyond]));
        }

        return (new(density), new(remaining));
    }
}
