using System.Linq.Expressions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Tests.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Lifetimes;

public class LifetimeTests
{
    private static readonly ComponentType StaticComponent = Component.Binary("static", 0.25).Type;

    [Fact]
    public void Lifetime_NonRepairableBridge_MatchesReference()
    {
        Distribution[] lives =
        [
            Distribution.Weibull(2, 100), Distribution.Exponential(120), Distribution.Weibull(0.8, 60),
            LogNormal(4.5, 0.6), Distribution.Gamma(3, 50),
        ];
        var bridge = System(
            x => Phi.Max(x[0] * x[3], x[1] * x[4], x[0] * x[2] * x[4], x[1] * x[2] * x[3]),
            [.. lives.Select(life => Wearing(life))]);
        AssertRows(
            [
                101.663012434256,
                0.289074942407398, 0.25560565600505, 0.0339869317012259, 0.179778103369525, 0.241554366516801,
                0.177096448314552, 0.405607229835811, 0.0551118889386293, 0.118826238940658, 0.243358193970349,
            ],
            Exactly.Rows(bridge, Measure.Mttf, Measure.BarlowProschan, Measure.Natvig));
    }

    [Fact]
    public void BarlowProschan_FixedLife_CausesAllRemainingFailures()
    {
        var system = System(x => x[0] * x[1], Wearing(Distribution.Fixed(2)), Wearing(Rate(1)));
        AssertRows(
            [1 - Math.Exp(-2), Math.Exp(-2), 1 - Math.Exp(-2), 0, 1],
            Exactly.Rows(system, Measure.Mttf, Measure.BarlowProschan, Measure.Natvig));
    }

    [Fact]
    public void Lifetime_ShortSojournAfterLongFixedTime_IsNotMissed()
    {
        var system = System(
            x => Phi.Min(x[0], x[1]), Wearing(Distribution.Fixed(1000), Rate(100)), Wearing(Rate(0.001)));
        var outlived = Math.Exp(-1) * 100 / 100.001;
        var rows = Exactly.Rows(system, Measure.Mttf, Measure.BarlowProschan);
        AssertRows([1000 * (1 - outlived), outlived, 1 - outlived], rows);
    }

    [Fact]
    public void Lifetime_NonMonotoneSystemThatRecovers_EndsAtFirstFailure()
    {
        var equality = System(x => x[0] == x[1] ? 1 : 0, Wearing(Rate(1)), Wearing(Rate(3)));
        AssertRows([0.25, 0.25, 0.75], Exactly.Rows(equality, Measure.Mttf, Measure.BarlowProschan));
        AssertRows([Math.Exp(-4)], Exactly.Rows(equality, QueryAt([1], Measure.Reliability)));
    }

    [Fact]
    public void Lifetime_StiffParallelPair_KeepsPrecisionAtLongTimes()
    {
        var unit = Cycle(Rate(1e-9), Rate(1));
        var system = System(x => Phi.Max(x[0], x[1]), unit, unit);
        var query = QueryAt([5.000000015e17, 2.000000006e19], Measure.Mttf, Measure.Reliability);
        AssertRows([5.000000015e17, Math.Exp(-1), Math.Exp(-40)], Exactly.Rows(system, query));
    }

    [Fact]
    public void JointCtmc_TooLargeForElimination_MatchesLumpedChain()
    {
        var unit = Cycle(Rate(0.001), Rate(1));
        var slow = Cycle(Rate(1e-16), Rate(1e-16));
        var units = Simulated.Parts([.. Enumerable.Repeat(unit, 12), slow]);
        var bank = units[..12];
        var transitions = Enumerable.Range(0, 12).SelectMany(down => new[]
        {
            After(down, down + 1, Rate((Rational)0.001 * (12 - down))),
            After(down + 1, down, Rate(down + 1)),
        });
        var lumped = Process([.. Enumerable.Range(0, 13).Reverse()], [.. transitions]);
        var large = Exactly.System(units, x => Phi.Sum(x.Of(bank)) + x[12] >= 7 ? 1 : 0);
        var small = System(x => x[0] + x[1] >= 7 ? 1 : 0, lumped, slow);
        AssertRows([Exactly.Rows(small, Measure.Mttf)[0].Value], Exactly.Rows(large, Measure.Mttf));

        var query = QueryAt([3, 1e16], Measure.Reliability);
        AssertRows(
            [.. Exactly.Rows(System(x => x[0] >= 6 ? 1 : 0, lumped), query).Select(row => row.Value)],
            Exactly.Rows(Exactly.System(bank, x => Phi.Sum(x.Of(bank)) >= 6 ? 1 : 0), query));
    }

    [Fact]
    public void Mttf_MayNeverFailOrStartsFailed_IsInfiniteOrZero()
    {
        foreach (var type in new ComponentType[] { Wearing(Rate(1)), Cycle(Rate(1), Rate(5)) })
        {
            var query = QueryAt([1], Measure.Mttf, Measure.Reliability) with { Levels = [0, 1, 3, 4] };
            double[] mttf = [double.PositiveInfinity, double.PositiveInfinity, 0.125, 0];
            double[] reliability = [1, 1 - 0.75 * (1 - Math.Exp(-2)), 0.25 * Math.Exp(-2), 0];
            AssertRows(
                [.. mttf, .. reliability],
                Exactly.Rows(System(x => 2 * x[0] * x[1] + x[2], type, type, StaticComponent), query));
        }
    }

    [Fact]
    public void Lifetime_SingleProcessOrProcessesInSeries_AgreesWithSimulation()
    {
        var query = QueryAt([9, 30], Measure.Mttf, Measure.Reliability);
        var feeder = Cycle(Distribution.Weibull(0.8, 10), Rate(0.5), Distribution.Fixed(2));
        var single = System(x => x[0] * (1 + x[1]), Simulated.Inspected, StaticComponent);
        foreach (var system in new[] { single, System(x => Phi.Min(x[0], x[1]), Simulated.Inspected, feeder) })
        {
            var simulated = Simulated.Run(system, query, Simulated.Short(40_000)).Results;
            Simulated.AssertAgrees(Exactly.Rows(system, query), simulated, 0.5);
        }
    }

    [Fact]
    public void Lifetime_NoExactMethod_IsSimulatedOrRefused()
    {
        var unit = Cycle(Distribution.Weibull(2, 3), Distribution.Fixed(1));
        var system = System(x => Phi.Max(x[0], x[1]), unit, unit);
        var query = new AnalysisQuery([Measure.Mttf, Measure.Availability]);
        var (graph, resolved) = Simulated.Prepare(system, query);
        var rows = ExactAnalysis.Run(
            Exactly.Diagram(system),
            resolved,
            new ResourceBudget(),
            rest => Simulator.Run(graph, rest, Simulated.Short(1000)).Results);
        Assert.Equal([Method.Simulated, Method.Exact], rows.Select(row => row.Method));
        var error = Assert.Throws<LimitException>(() => Exactly.Rows(system, query));
        Assert.Contains("limit", error.Message, StringComparison.Ordinal);
    }

    private static MultistateSystem System(
        Expression<Func<StateVector, Rational>> structure, params ComponentType[] types) =>
        Exactly.System(Simulated.Parts(types), structure);
}
