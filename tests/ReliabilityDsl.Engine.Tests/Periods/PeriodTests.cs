using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Periods;

/// <summary>Tests averages, totals and quantiles over periods.</summary>
public sealed class PeriodTests
{
    [Theory]
    [InlineData(1e-9, 1e-6)]
    [InlineData(0.01, 30)]
    [InlineData(1e-4, 1e7)]
    public void Unavailability_OneRepairableComponent_IsTheClosedForm(double rate, double end)
    {
        var x = (rate + 1) * end;
        var factor = x < 1e-3 ? x / 2 - x * x / 6 : 1 - (1 - Math.Exp(-x)) / x;
        var system = SingleComponent(Cycle(Rate(rate), Rate(1)));
        var row = Exactly.Rows(system, Over([new(0, end)], Measure.Unavailability))[0];
        AssertCovered(rate / (rate + 1) * factor, row);
    }

    // The density is infinite at time 0, or a narrow peak. Either way the one failure has the probability F(t).
    [Theory]
    [InlineData(0.2, 3)]
    [InlineData(400, 5000)]
    public void Failures_SingleLife_IsItsDistributionFunction(double shape, double end)
    {
        var system = SingleComponent(Wearing(Distribution.Weibull(shape, 7)));
        var row = Exactly.Rows(system, Over([new(0, end)], Measure.Failures))[0];
        AssertCovered(1 - Math.Exp(-Math.Pow(end / 7, shape)), row);
    }

    [Fact]
    public void Failures_AtExactInstants_CountAtTheEndOfAPeriodOnly()
    {
        var type = Cycle(Distribution.Fixed(9), Distribution.Fixed(1));
        var query = Over([new(0, 9), new(9, 18), new(18, 49)], Measure.Failures, Measure.DownTime);
        double[] expected = [1, 0, 4, 0, 1, 3];
        foreach (var system in new[] { SingleComponent(type), ParallelPair(type, type) })
        {
            Assert.Equal(expected, Exactly.Rows(system, query).Select(row => Math.Round(row.Value, 9)));
            Assert.Equal(expected, Run(system, query, Short(4)).Results.Select(row => Math.Round(row.Value, 9)));
        }
    }

    [Fact]
    public void Failures_HandoverAtOneInstant_IsNoFailure()
    {
        var system = ParallelPair(
            Cycle(Distribution.Fixed(1), Distribution.Fixed(1)), Cycle(Distribution.Fixed(2), Distribution.Fixed(1)));
        var query = Over([new(0, 4)], Measure.Failures);
        Assert.Throws<LimitException>(() => Exactly.Rows(system, query));
        Assert.Equal(0, Run(system, query, Short(4)).Results[0].Value);
    }

    [Fact]
    public void Totals_RandomSystems_AddUpAndEqualTheIntegralOfTheCurve()
    {
        const int Steps = 400;
        var random = new Random(15);
        for (var trial = 0; trial < 4; trial++)
        {
            ComponentType Draw() => Cycle(
                Distribution.Gamma(random.Next(1, 4), random.Next(1, 5)), Rate(random.Next(1, 9) / 10.0), Rate(0.5));
            var system = Exactly.System(Parts(Draw(), Draw(), Draw()), x => Phi.Min(x[0] + x[1], 2 * x[2]));
            Rational from = random.Next(0, 3), middle = from + random.Next(1, 4), to = middle + random.Next(1, 4);
            var times = Enumerable.Range(0, Steps + 1).Select(step => from + (to - from) * step / Steps).ToArray();
            foreach (var (total, curve) in new[]
            {
                (Measure.DownTime, Measure.Unavailability), (Measure.Failures, Measure.FailureFrequency),
                (Measure.TotalShortfall, Measure.Shortfall),
            })
            {
                var query = Over([new(from, middle), new(middle, to)], total) with { Levels = [2] };
                var parts = Exactly.Rows(system, query).Sum(row => row.Value);
                var whole = Exactly.Rows(system, Over([new(from, to)], total) with { Levels = [2] });
                AssertNear(whole[0].Value, parts, 1e-10);

                // Simpson's rule.
                var weighted = Exactly.Rows(system, QueryAt(times, curve) with { Levels = [2] })
                    .Select((row, step) => row.Value * (step % Steps == 0 ? 1 : 2 + 2 * (step % 2)));
                AssertNear(weighted.Sum() * (to - from).ToDouble() / Steps / 3, parts, 1e-7);
            }
        }
    }

    [Fact]
    public void Simulation_EveryMeasureOverOverlappingPeriods_AgreesWithTheIntegrals() => AssertAgreesWithExact(
        Plant,
        Over([new(0, 5), new(3, 8)], TimePointMeasures),
        Short(3000),
        confirmed: 0.6);

    [Fact]
    public void Reliability_OverAPeriod_IsTheAverageOfItsCurve()
    {
        var system = SingleComponent(Cycle(Rate(0.1), Rate(1)));
        var query = Over([new(5, 20)], Measure.Reliability);
        var expected = (Math.Exp(-0.5) - Math.Exp(-2)) / 1.5;
        AssertCovered(expected, Exactly.Rows(system, query)[0]);
        AssertCovers(expected, Run(system, query, Short(5000)).Results[0], maxRelativeError: 0.03);
    }

    [Fact]
    public void Quantiles_DownTimeOfAUniformLife_AreThoseOfTheLife()
    {
        var system = SingleComponent(Wearing(Distribution.Uniform(0, 10)));
        var query = Over([new(0, 10)], Measure.DownTime) with { Quantiles = [0.2, 0.9, 0.99999] };
        var rows = Run(system, query, Short(10_000)).Results;
        AssertCovers(2, rows[1], maxRelativeError: 0.03);
        AssertCovers(9, rows[2], maxRelativeError: 0.005);
        Assert.Equal(double.PositiveInfinity, rows[3].StandardError);
    }

    private static AnalysisQuery Over(Period[] periods, params Measure[] measures) =>
        new(measures) { When = TimeSpecification.OverPeriods(periods) };

    private static void AssertCovered(double expected, Result row)
    {
        Assert.InRange(row.Error!.Value, Math.Abs(row.Value - expected), 1e-7 * expected);
        AssertNear(expected, row.Value, 1e-9);
    }
}
