using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Stochastic;

public class SteadyStateTests
{
    [Fact]
    public void Solve_RatesTwelveOrdersApart_KeepsEveryDigit()
    {
        var standby = Process(
            [1, 1, 0], After(0, 1, Rate(2e-12)), After(1, 0, Rate(1)), After(1, 2, Rate(1e-12)), After(2, 1, Rate(2)));
        var solution = SteadyStateSolver.Solve(standby);
        AssertNear(1e-24 / (1 + 2e-12), solution.Probability[2], 1e-14);
        Assert.Null(solution.Coarse);
    }

    [Fact]
    public void Sojourn_CompetingShapesBelowOneOnDistantScales_MatchesMpmath()
    {
        var sojourn = Compete(Distribution.Weibull(0.5, 1e12), Distribution.Gamma(0.3, 1), LogNormal(0, 2));
        AssertNear(3.2335178017480331e-7, sojourn.Probability[0], 1e-12);
        AssertNear(0.82789303981518491, sojourn.Probability[1], 1e-12);
        AssertNear(0.17210663683303491, sojourn.Probability[2], 1e-12);
        AssertNear(0.20259764077673931, sojourn.Mean, 1e-12);
        Assert.InRange(sojourn.RelativeError, 1e-15, 1e-9);
    }

    [Theory]
    [InlineData(0.1, 1e12)]
    [InlineData(1.5, 1e-12)]
    [InlineData(5, 1e12)]
    [InlineData(300, 1.01)]
    public void Sojourn_CompetingWeibullTimesOfOneShape_SplitsInProportionToHazards(double shape, double scale)
    {
        var sojourn = Compete(Distribution.Weibull(shape, 1), Distribution.Weibull(shape, scale));
        var hazard = Math.Pow(scale, -shape);
        AssertNear(1 / (1 + hazard), sojourn.Probability[0], 1e-11);
        AssertNear(hazard / (1 + hazard), sojourn.Probability[1], 1e-11);
        AssertNear(new WeibullDistribution(shape, Math.Pow(1 + hazard, -1 / shape)).Mean, sojourn.Mean, 1e-11);
    }

    [Fact]
    public void Sojourn_BoundedTimesCompeteWithFixedTime_LaterTimeNeverExpires()
    {
        var sojourn = Compete(
            Distribution.Uniform(0, 4),
            Distribution.Triangular(1, 1, 3),
            Distribution.Fixed(2),
            Distribution.Uniform(2, 3));
        AssertNear(19.0 / 48, sojourn.Probability[0], 1e-12);
        AssertNear(23.0 / 48, sojourn.Probability[1], 1e-12);
        AssertNear(1.0 / 8, sojourn.Probability[2], 1e-12);
        Assert.Equal(0, sojourn.Probability[3]);
    }

    [Fact]
    public void Solve_NextAndPreviousState_AreWeightedByTimeAndByEntries()
    {
        var solution = SteadyStateSolver.Solve(Process(
            [1, 0], Branch(0, 0, 0.75, Distribution.Fixed(2)), Branch(0, 1, 0.25, Distribution.Fixed(10)),
            After(1, 0, Distribution.Fixed(4))));
        Assert.Equal([0.8, 0.2], solution.Probability.Select(q => Math.Round(q, 14)));
        Assert.Equal([(0, 0, 0.3), (0, 1, 0.5), (1, 0, 0.2)], Rounded(solution.NextState));
        Assert.Equal([(0, 0, 0.6), (0, 1, 0.2), (1, 0, 0.2)], Rounded(solution.PreviousState));
        Assert.Equal([(0, 0, 0.15), (0, 1, 0.05), (1, 0, 0.05)], Rounded(solution.TransitionFrequencies));
    }

    [Fact]
    public void Solve_SeveralClosedClasses_WeightsByAbsorptionProbability()
    {
        Transition[] transitions =
        [
            After(0, 0, Rate(50)), After(0, 1, Rate(1)), After(0, 2, Rate(3)),
            After(2, 3, Rate(1)), After(3, 2, Rate(2)), After(4, 1, Rate(1)),
        ];
        var type = new ComponentType.SemiMarkov(
            States(2, 0, 2, 1, 1), transitions, [(Rational)0.8, (Rational)0.2, (Rational)0, (Rational)0, (Rational)0]);
        var solution = SteadyStateSolver.Solve(type);
        Assert.Equal([0, 0.4, 0.4, 0.2, 0], solution.Probability.Select(q => Math.Round(q, 14)));
        Assert.Contains((1, 1, 0.4), Rounded(solution.NextState));
        Assert.Contains((1, 0, 0.4), Rounded(solution.PreviousState));
        AssertNear(0.8 * 54 / 4, EmbeddedDtmc.ForComponentType(type).Visits[0], 1e-14);
    }

    [Fact]
    public void Solve_ProbabilitiesBeyondRangeOfDouble_KeepsTheLargeOnes()
    {
        var transitions = Enumerable.Range(0, 1999)
            .SelectMany(state => new[] { After(state, state + 1, Rate(10)), After(state + 1, state, Rate(1)) });
        var probability = SteadyStateSolver.Solve(Process(new int[2000], [.. transitions])).Probability;
        AssertNear(0.9, probability[1999], 1e-13);
        AssertNear(0.9e-100, probability[1899], 1e-12);
    }

    [Theory]
    [InlineData(70, 70)]
    [InlineData(600, 3)]
    public void GthElimination_RandomStiffChain_BalancesEveryState(int count, int outDegree)
    {
        var random = new Random(7);
        List<WeightedTransition> pairs = [.. from state in Enumerable.Range(0, count)
                               from i in Enumerable.Range(0, outDegree)
                               let to = i == 0 ? (state + 1) % count : random.Next(count)
                               select new WeightedTransition(state, to, Math.Pow(10, -12 * random.NextDouble()))];
        var vector = GthElimination.StationaryVector(count, pairs);
        double Flow(Func<WeightedTransition, bool> predicate) =>
            pairs.Where(pair => pair.From != pair.To).Where(predicate).Sum(pair => vector[pair.From] * pair.Weight);
        AssertNear(1, vector.Sum(), 1e-14);
        Assert.All(Enumerable.Range(0, count), state =>
            AssertNear(Flow(pair => pair.From == state), Flow(pair => pair.To == state), 1e-13));
    }

    private static Sojourn Compete(params Distribution[] times) =>
        new([.. times.Select((time, i) => After(0, i + 1, time))]);

    private static IEnumerable<(int, int, double)> Rounded(WeightedTransition[] pairs) =>
        pairs.Select(pair => (pair.From, pair.To, Math.Round(pair.Weight, 14)));
}
