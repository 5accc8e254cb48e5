using System.Numerics;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Renewal;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Stochastic;

/// <summary>
/// The long constants in these tests come from the script reference_values.py in this folder. It computes them with
/// mpmath at 30 digits, and checks that this file has them.
/// </summary>
public class TransientSolverTests
{
    [Theory]
    [InlineData(0.2, 10, 0.3, 10, 0.001, 0.1629862087326458, 35.75775405566336)]
    [InlineData(0.2, 10, 0.3, 10, 100, 0.5999997995524069, 0.200000057701727)]
    [InlineData(0.5, 2e4, 2.5, 0.4, 0.7, 0.005238539211604703, 0.004786940318355678)]
    [InlineData(0.5, 2e4, 2.5, 0.4, 3e4, 0.0001009660818377666, 0.0001009660218811481)]
    [InlineData(3.5, 1e4, 0.6, 1, 5e4, 1.721221541335737e-5, 2.868701065351985e-5)]
    public void Renewal_ShapesBelowOneAndShortRepairs_MatchesReference(
        double shape, double scale, double repairShape, double repairScale, double time, double down, double rate)
    {
        var cycle = Cycle(Distribution.Gamma(shape, scale), Distribution.Gamma(repairShape, repairScale));
        var solution = SolveAt(cycle, time);
        AssertProbability(down, solution, state: 1);
        AssertValueAndError(rate, solution, found => found.TransitionFrequencies[0].Weight);
    }

    [Theory]
    [InlineData(0.01, 0.06826857657660549)]
    [InlineData(3, 0.1017249216218469)]
    [InlineData(4000, 2.405917113589338e-22)]
    public void Renewal_FarTail_KeepsRelativePrecision(double time, double worn) =>
        AssertProbability(worn, SolveAt(Wearing(Distribution.Weibull(0.5, 2), LogNormal(0, 0.5)), time), state: 1);

    [Theory]
    [InlineData(2, 0.977974019172853)]
    [InlineData(2.000001, 0.9605956213631885)]
    [InlineData(7.5, 0.8887850472214628)]
    public void Renewal_FixedRepairAfterSingularDensity_MatchesReference(double time, double down) =>
        AssertProbability(down, SolveAt(Cycle(Distribution.Gamma(0.3, 1), Distribution.Fixed(2)), time), state: 1);

    [Theory]
    [InlineData(3, 0.5182291666666667)]
    [InlineData(4.5, 0.2496144729947287)]
    [InlineData(11, 0.3273151129506135)]
    [InlineData(1e30, 1.0 / 3)]
    public void Renewal_UniformTimesWithManyKinks_MatchesReference(double time, double down) =>
        AssertProbability(down, SolveAt(Cycle(Distribution.Uniform(1, 3), Distribution.Uniform(0, 2)), time), state: 1);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Renewal_TimeJustAfterDensityStartsFromZero_FinishesInFewSteps(int min)
    {
        var cycle = Cycle(Distribution.Triangular(min, 2, 3), Distribution.Gamma(0.7, 1));
        var curve = Solve(cycle, [min + (Rational)1e-13, 4], new ResourceBudget { MaxSteps = 5_000_000 });
        AssertNear(1e-26 / (2 - min) / (3 - min), curve[0].Probability[1], 1e-8);
        AssertProbability(SolveAt(cycle, 4).Probability[1], curve[1], state: 1);
    }

    [Fact]
    public void Renewal_EndOfBoundedTime_FinishesInFewSteps()
    {
        var type = Wearing(Distribution.Weibull(2.2, 0.057), Distribution.Triangular(5, 5, 22));
        AssertProbability(1, Solve(type, [200], new ResourceBudget { MaxSteps = 3_000_000 })[0], state: 2);
    }

    [Fact]
    public void Renewal_NarrowPeaksFarApart_MissesNone() =>
        AssertProbability(0.1251100357211333, SolveAt(Cycle(Distribution.Fixed(1000), Rate(10)), 10001), state: 1);

    [Fact]
    public void Solve_AtExactlyAFixedTime_TransitionHasHappened()
    {
        var third = new Rational(1, 3);
        var epsilon = new Rational(1, BigInteger.Pow(10, 30));
        ComponentType[] types =
        [
            Wearing(Distribution.Fixed(third)),
            Cycle(Distribution.Fixed(third), Rate(1)),
            Cycle(Distribution.Fixed(third), Distribution.Fixed(1)),
            Process([1, 0], After(0, 1, Distribution.Fixed(third)), After(0, 0, Distribution.Weibull(2, 1e10))),
        ];
        static double PointMass(StateProbabilities solution) => solution.PointMasses.Sum(pair => pair.Weight);
        Assert.All(types, type =>
        {
            var curve = Solve(type, [0, third - epsilon, third, third + epsilon]);
            Assert.Equal([0, 0, 1, 1], curve.Select(solution => Math.Round(solution.Probability[1], 12)));
            Assert.Equal([0, 0, 1, 0], curve.Select(solution => Math.Round(PointMass(solution), 12)));
        });
    }

    [Fact]
    public void Solve_OnlyFixedTimes_StaysPeriodicForever()
    {
        var curve = Solve(Cycle(Distribution.Fixed(0.7), Distribution.Fixed(0.3)), [(Rational)1e30 - 0.3, 1e30]);
        Assert.Equal([[0, 1], [1, 0]], curve.Select(solution => solution.Probability));
    }

    [Fact]
    public void Frequency_WhereShapeBelowOneStarts_IsInfinite()
    {
        const double Infinity = double.PositiveInfinity;
        var curve = Solve(Cycle(Distribution.Weibull(0.3, 10), Distribution.Fixed(1)), [0, 1]);
        Assert.Equal([Infinity, 0], curve[0].TransitionFrequencies.Select(pair => pair.Weight));
        Assert.Equal([Infinity, Infinity], curve[1].TransitionFrequencies.Select(pair => pair.Weight));
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(3)]
    [InlineData(1e25)]
    public void Ctmc_StiffComponent_IsExact(double time)
    {
        var solution = SolveAt(Cycle(Rate(1e-12), Rate(1)), time);
        var expected = 1e-12 / (1 + 1e-12) * ElementaryFunctions.OneMinusExpOfMinus((1 + 1e-12) * time);
        AssertNear(expected, solution.Probability[1], 1e-13);
        Assert.Null(solution.Coarse);
    }

    [Fact]
    public void Ctmc_LongChain_KeepsRelativePrecisionAtBothEnds()
    {
        var chain = Process(new int[200], [.. Enumerable.Range(0, 199).Select(i => After(i, i + 1, Rate(1)))]);
        AssertNear(new GammaDistribution(199, 1).Tails(20).Cdf, SolveAt(chain, 20).Probability[199], 1e-11);
        AssertNear(Math.Exp(-500), SolveAt(chain, 500).Probability[0], 1e-11);
    }

    [Fact]
    public void Renewal_PhaseTypeProcess_MatchesCtmcInAllQuantities()
    {
        Transition[] transitions =
        [
            After(0, 0, Rate(2)), After(0, 1, Rate(0.5)), After(0, 2, Rate(0.1)),
            Branch(1, 0, 0.9, Distribution.Gamma(3, 0.01)), Branch(1, 2, 0.1, Rate(1)),
            After(2, 0, Rate(0.3)), After(2, 3, Rate(0.01)),
        ];
        Quantity[] initial = [(Rational)0.6, (Rational)0.3, (Rational)0, (Rational)0.1];
        var type = new ComponentType.SemiMarkov(States(2, 1, 1, 0), transitions, initial);
        static double[] Flatten(StateProbabilities found) =>
        [
            .. found.Probability,
            .. found.NextState.Concat(found.PreviousState).Concat(found.TransitionFrequencies).Select(x => x.Weight),
        ];

        Rational[] times = [0, 0.02, 5, 30_000];
        var byCtmc = TransientSolver.Solve(type, times, RequiredQuantities.PreviousChange, new ResourceBudget());
        var renewal = new RenewalSolution(type, times, tracksPreviousState: true, new ResourceBudget());
        foreach (var (exact, numerical) in byCtmc.Zip(renewal.Evaluate(times)))
        {
            Assert.All(Flatten(exact), (value, i) => AssertValueAndError(value, numerical, found => Flatten(found)[i]));
        }
    }

    [Fact]
    public void Renewal_ManyStates_MatchesCtmc()
    {
        var transitions = Enumerable.Range(0, 40).SelectMany(state =>
            new[] { After(state, (state + 1) % 40, Rate(1)), After(state, state * 7 % 40, Rate(0.5)) });
        var type = Process(new int[40], [.. transitions]);
        var renewal = new RenewalSolution(type, [2], tracksPreviousState: false, new ResourceBudget());
        var solution = renewal.Evaluate([2])[0];
        Assert.All(SolveAt(type, 2).Probability, (expected, state) => AssertProbability(expected, solution, state));
    }

    [Fact]
    public void Ctmc_TwoClassesWithTinyDecayRates_KeepsEachRate()
    {
        // There are two rings of 20 states. Each is absorbed into the last state at its own rate.
        var transitions = Enumerable.Range(0, 40).SelectMany(state => new[]
        {
            After(state, state / 20 * 20 + (state + 1) % 20, Rate(1)),
            After(state, 40, Rate(state < 20 ? 1e-18 : 3e-18)),
        });
        Quantity[] initial = [.. Enumerable.Repeat(Quantity.Constant(new Rational(1, 40)), 40), Rational.Zero];
        var type = new ComponentType.SemiMarkov(States(new int[41]), [.. transitions], initial);
        AssertNear(1 - (Math.Exp(-1) + Math.Exp(-3)) / 2, SolveAt(type, 1e18).Probability[40], 1e-12);
    }

    private static StateProbabilities[] Solve(ComponentType type, Rational[] times, ResourceBudget? budget = null) =>
        TransientSolver.Solve(type, times, RequiredQuantities.None, budget ?? new ResourceBudget());

    private static StateProbabilities SolveAt(ComponentType type, Rational time) => Solve(type, [time])[0];

    private static void AssertProbability(double expected, StateProbabilities solution, int state) =>
        AssertValueAndError(expected, solution, found => found.Probability[state]);

    // The value has nine correct digits. The error estimate is at least the true error, but not much larger.
    private static void AssertValueAndError(
        double expected, StateProbabilities solution, Func<StateProbabilities, double> read)
    {
        AssertNear(expected, read(solution), 1e-9);
        var estimate = Math.Abs(read(solution.Coarse!) - read(solution));
        Assert.InRange(estimate, Math.Abs(read(solution) - expected) - 1e-14 * expected, 1e-7 * expected + 1e-39);
    }
}
