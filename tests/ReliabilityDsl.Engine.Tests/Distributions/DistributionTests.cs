using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Distributions;

/// <summary>Checks all members of every family against the distribution function of that family.</summary>
public class DistributionTests
{
    private const int SampleCount = 20_000;

    // A correct sampler exceeds this Kolmogorov-Smirnov distance with a probability of about 0.001.
    private static readonly double MaxDistance = 1.95 / Math.Sqrt(SampleCount);

    private delegate double Sampler(ref RandomStream random);

    public static TheoryData<string> Examples => [.. DistributionExamples.Names];

    public static TheoryData<string> ExamplesWithDensity => ExamplesWhere(example => !example.IsFixed);

    public static TheoryData<string> ExamplesWithSingularHazard =>
        ExamplesWhere(example => example.Numeric.InitialHazardExponent < 1);

    public static TheoryData<string> ErlangExamples => ExamplesWhere(example => example.Numeric.ErlangStages > 0);

    [Fact]
    public void Examples_EveryFormOfEveryFamily_HasOne() => Assert.All(DistributionFamily.All, family =>
        Assert.All(family.ArgumentForms, form => Assert.Contains(DistributionExamples.All, example =>
            example.Family == family && example.Arguments.Select(argument => argument.Name).SequenceEqual(form))));

    [Fact]
    public void Registry_EveryFamilyClass_IsListed() => Assert.Equal(
        DistributionFamily.All.Select(family => family.GetType()).ToHashSet(),
        [.. typeof(Distribution).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(DistributionFamily)))]);

    [Theory]
    [MemberData(nameof(Examples))]
    public void Sample_EveryFamily_MatchesDistributionFunctionAndMean(string example)
    {
        var distribution = DistributionExamples.Get(example);
        var samples = DrawSorted(distribution.Numeric.Sample);
        AssertFollows(samples, t => distribution.Numeric.Tails(t).Cdf);

        var mean = samples.Average();
        var standardError = Math.Sqrt(samples.Average(t => (t - mean) * (t - mean)) / SampleCount);
        Assert.Equal(distribution.Mean, mean, 4 * standardError + 1e-12);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void SampleResidual_EveryFamily_MatchesEquilibriumDistribution(string example)
    {
        var distribution = DistributionExamples.Get(example);
        AssertFollows(
            DrawSorted(distribution.Numeric.SampleResidual),
            t => Integrate(distribution, age => distribution.Numeric.Tails(age).Survival, t) / distribution.Mean);
    }

    [Theory]
    [MemberData(nameof(ExamplesWithSingularHazard))]
    public void SampleBelow_SingularHazard_MatchesTruncatedDistribution(string example)
    {
        var numeric = DistributionExamples.Get(example).Numeric;
        Assert.All([0.5 * numeric.Mean, 3 * numeric.Mean], limit => AssertFollows(
            DrawSorted((ref random) => numeric.SampleBelow(limit, ref random)),
            t => numeric.Tails(t).Cdf / numeric.Tails(limit).Cdf));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Mean_EveryFamily_IsIntegralOfSurvivalFunction(string example)
    {
        var distribution = DistributionExamples.Get(example);
        var numeric = distribution.Numeric;
        var end = numeric.UpperQuantile(1e-30);
        AssertNear(Integrate(distribution, t => numeric.Tails(t).Survival, end), distribution.Mean, 1e-10);
        AssertNear(distribution.Mean, numeric.Mean, 1e-14);

        var lengthBiasedMean = Integrate(distribution, t => 2 * t * numeric.Tails(t).Survival, end) / numeric.Mean;
        Assert.InRange(numeric.LengthBiasedMean / lengthBiasedMean, 1 - 1e-10, numeric.IsBounded ? 3 : 1 + 1e-10);
    }

    [Theory]
    [MemberData(nameof(ExamplesWithDensity))]
    public void DensityAndHazard_EveryFamily_AgreeWithDistributionFunction(string example)
    {
        var distribution = DistributionExamples.Get(example);
        var numeric = distribution.Numeric;
        Assert.All([0.3 * numeric.Mean, numeric.TypicalTime, 1.5 * numeric.Mean], t =>
        {
            var (cdf, survival) = numeric.Tails(t);
            Assert.Equal(1, cdf + survival, 1e-14);
            Assert.Equal(cdf, Integrate(distribution, numeric.Density, t), 1e-10);
            Assert.Equal(-Math.Log(survival), numeric.CumulativeHazard(t), 1e-12);
            AssertNear(numeric.Density(t) / survival, numeric.HazardRate(t), 1e-11);
        });
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void Quantiles_EveryFamily_CutOffAboutTheGivenProbability(string example)
    {
        const double P = 1e-6;
        var numeric = DistributionExamples.Get(example).Numeric;
        var min = numeric.IsBounded ? 0 : 0.8 * P;
        Assert.InRange(numeric.Tails(Math.BitDecrement(numeric.LowerQuantile(P))).Cdf, min, 1.25 * P);
        Assert.InRange(numeric.Tails(numeric.UpperQuantile(P)).Survival, min, 1.25 * P);
    }

    [Theory]
    [MemberData(nameof(ErlangExamples))]
    public void ErlangStages_PhaseTypeFamily_GiveTheSameDistribution(string example)
    {
        var numeric = DistributionExamples.Get(example).Numeric;
        var erlang = new GammaDistribution(numeric.ErlangStages, numeric.Mean / numeric.ErlangStages);
        Assert.All([0.1, 1, 10], t => AssertNear(erlang.Tails(t).Survival, numeric.Tails(t).Survival, 1e-12));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void DifferentiateMean_EveryFamily_MatchesDifferenceQuotient(string example)
    {
        var distribution = DistributionExamples.Get(example);
        Distribution Scale(Quantity factor) => Distribution.Create(
            distribution.Family, Array.ConvertAll(distribution.Arguments, entry => (entry.Name, factor * entry.Value)));

        // All arguments are scaled together, so the derivative of each is its value.
        var factor = new Quantity.Parameter("factor", Rational.One);
        var component = Component.Binary("a", Scale(factor), null);
        var dependencies = new ParameterDependencies(new MultistateSystem("system", [component], x => x[0], [factor]));
        var derivative = Scale(factor).DifferentiateMean(quantity => dependencies.Derivative(quantity, factor)!.Value);
        var quotient = (Scale((Rational)1.00001).Mean - Scale((Rational)0.99999).Mean) / 0.00002;
        Assert.Equal(quotient, derivative, 1e-7);
    }

    [Fact]
    public void ExponentialFactories_RateAndMean_AreReciprocal()
    {
        Assert.Equal(0.25, Distribution.ExponentialWithRate(4).Mean);
        Assert.Equal(4, Distribution.ExponentialWithMean(4).Mean);
        Assert.Equal("exponential(rate = 4)", Distribution.ExponentialWithRate(4).ToString());
        Assert.Equal("exponential(mean = 4)", Distribution.Exponential(4).ToString());
    }

    [Fact]
    public void ExponentialWithRate_ZeroRate_Throws() => Assert.StartsWith(
        "rate must be above zero",
        Assert.Throws<ModelException>(() => Distribution.ExponentialWithRate(0)).Message,
        StringComparison.Ordinal);

    private static TheoryData<string> ExamplesWhere(Func<Distribution, bool> predicate) =>
        [.. DistributionExamples.All.Where(predicate).Select(example => example.ToString())];

    private static double[] DrawSorted(Sampler sampler)
    {
        var random = new RandomStream(seed: 1, 0);
        var samples = new double[SampleCount];
        for (var i = 0; i < samples.Length; i++)
        {
            samples[i] = sampler(ref random);
        }

        Array.Sort(samples);
        return samples;
    }

    // The Kolmogorov-Smirnov test at 50 of the samples. Both sides of each sample are checked, to allow for atoms.
    private static void AssertFollows(double[] sorted, Func<double, double> cdf)
    {
        for (var i = SampleCount / 100; i < SampleCount; i += SampleCount / 50)
        {
            var fraction = (double)i / SampleCount;
            Assert.InRange(fraction, cdf(Math.BitDecrement(sorted[i])) - MaxDistance, cdf(sorted[i]) + MaxDistance);
        }
    }

    private static double Integrate(Distribution distribution, Func<double, double> function, double end)
    {
        var kinks = distribution.Breakpoints.Select(time => time.ToDouble());
        var mesh = QuadratureBreakpoints.Between(1e-40, end, [distribution.Numeric], kinks);
        double[][] Evaluate(double[] times) => [.. times.Select(t => new[] { function(t) })];
        return AdaptiveQuadrature.Integrate(mesh, 1, 1e-12, Evaluate)[0].Value;
    }
}
