using ReliabilityDsl.Engine.Stochastic;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Stochastic;

// The expected values are those of mpmath, with 30 digits.
public class LawFunctionsTests
{
    [Theory]
    [InlineData(0.2, 1e-40, 1.0891244210583352e-8, 0.99999998910875579)]
    [InlineData(0.5, 50, 1, 1.5239706048321052e-23)]
    [InlineData(3, 60, 1, 1.6295866529378224e-23)]
    [InlineData(50, 20, 1.2458926079719379e-8, 0.99999998754107392)]
    [InlineData(1e4, 10900, 1, 1.0988648788660544e-18)]
    [InlineData(1e8, 100030000, 0.99864891989839804, 0.0013510801016019576)]
    public void Both_tails_of_a_gamma_keep_their_digits(double shape, double time, double ended, double survival)
    {
        var tails = new GammaDistribution(shape, 1).Tails(time);
        Near(ended, tails.Cdf, 1e-11);
        Near(survival, tails.Survival, 1e-11);
    }

    [Theory]
    [InlineData(0.7, 0.24196365222307303)]
    [InlineData(3, 0.0013498980316300945)]
    [InlineData(9, 1.1285884059538406e-19)]
    [InlineData(20, 2.7536241186062337e-89)]
    [InlineData(37, 5.7255712225245768e-300)]
    public void Both_tails_of_a_lognormal_keep_their_digits(double z, double tail)
    {
        Near(tail, new LognormalDistribution(0, 1).Tails(Math.Exp(z)).Survival, 1e-12);
        Near(tail, new LognormalDistribution(0, 1).Tails(Math.Exp(-z)).Cdf, 1e-12);
    }
}
