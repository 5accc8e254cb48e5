using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Distributions;

/// <summary>The expected values were computed with mpmath at 30 digits.</summary>
public class TailProbabilityTests
{
    [Theory]
    [InlineData(0.2, 1e-40, 1.0891244210583352e-8, 0.99999998910875579)]
    [InlineData(0.5, 50, 1, 1.5239706048321052e-23)]
    [InlineData(3, 60, 1, 1.6295866529378224e-23)]
    [InlineData(50, 20, 1.2458926079719379e-8, 0.99999998754107392)]
    [InlineData(1e4, 10900, 1, 1.0988648788660544e-18)]
    [InlineData(1e8, 100030000, 0.99864891989839804, 0.0013510801016019576)]
    public void Tails_Gamma_KeepRelativePrecision(double shape, double time, double cdf, double survival)
    {
        var tails = new GammaDistribution(shape, 1).Tails(time);
        AssertNear(cdf, tails.Cdf, 1e-11);
        AssertNear(survival, tails.Survival, 1e-11);
    }

    [Theory]
    [InlineData(0.7, 0.24196365222307303)]
    [InlineData(3, 0.0013498980316300945)]
    [InlineData(9, 1.1285884059538406e-19)]
    [InlineData(20, 2.7536241186062337e-89)]
    [InlineData(37, 5.7255712225245768e-300)]
    public void Tails_Lognormal_KeepRelativePrecision(double z, double tail)
    {
        AssertNear(tail, new LognormalDistribution(0, 1).Tails(Math.Exp(z)).Survival, 1e-12);
        AssertNear(tail, new LognormalDistribution(0, 1).Tails(Math.Exp(-z)).Cdf, 1e-12);
    }
}
