using System.Linq.Expressions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Tests.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Lifetimes;

public class LifetimeTests
{
    private static readonly ComponentType Coin = Component.Binary("coin", 0.25).Type;

    [Fact]
    public void A_bridge_that_is_never_repaired_agrees_with_its_forty_digit_values()
    {
        Distribution[] lives =
        [
            Distribution.Weibull(2, 100), Distribution.Exponential(120), Distribution.Weibull(0.8, 60),
            LogNormal(4.5, 0.6), Distribution.Gamma(3, 50),
        ];
        var bridge = System(
            x => Phi.Max(x[0] * x[3], x[1] * x[4], x[0] * x[2] * x[4], x[1] * x[2] * x[3]), [.. lives.Select(life => Wearing(life))]);
        AssertRows(
            [
                101.663012434256, 0.289074942407398, 0.25560565600505, 0.0339869317012259, 0.179778103369525, 0.241554366516801,
                0.177096448314552, 0.405607229835811, 0.0551118889386293, 0.118826238940658, 0.243358193970349,
            ],
            Exactly.Rows(bridge, Measure.Mttf, Measure.BarlowProschan, Measure.Natvig));
    }

    [Fact]
    public void A_fixed_life_causes_the_failures_that_nothing_has_caused_before()
    {
        var system = System(x => x[0] * x[1], Wearing(Distribution.Fixed(2)), Wearing(Rate(1)));
        AssertRows(
            [1 - Math.Exp(-2), Math.Exp(-2), 1 - Math.Exp(-2), 0, 1],
            Exactly.Rows(system, Measure.Mttf, Measure.BarlowProschan, Measure.Natvig));
    }

    [Fact]
    public void A_short_stay_after_a_long_fixed_one_is_not_missed()
    {
        var system = System(x => Phi.Min(x[0], x[1]), Wearing(Distribution.Fixed(1000), Rate(100)), Wearing(Rate(0.001)));
        var outlived = Math.Exp(-1) * 100 / 100.001;
        AssertRows([1000 * (1 - outlived), outlived, 1 - outlived], Exactly.Rows(system, Measure.Mttf, Measure.BarlowProschan));
    }

    [Fact]
    public void A_structure_that_is_not_monotone_fails_at_its_first_fall_though_it_comes_back()
    {
        var alike = System(x => x[0] == x[1] ? 1 : 0, Wearing(Rate(1)), Wearing(Rate(3)));
        AssertRows([0.25, 0.25, 0.75], Exactly.Rows(alike, Measure.Mttf, Measure.BarlowProschan));
        AssertRows([Math.Exp(-4)], Exactly.Rows(alike, new AnalysisQuery([Measure.Reliability]) { When = TimeSpecification.AtTimes(1) }));
    }

    [Fact]
    public void A_stiff_pair_keeps_its_digits_at_long_times()
    {
        var unit = Cycle(Rate(1e-9), Rate(1));
        var question = new AnalysisQuery([Measure.Mttf, Measure.Reliability]) { When = TimeSpecification.AtTimes(5.000000015e17, 2.000000006e19) };
        AssertRows([5.000000015e17, Math.Exp(-1), Math.Exp(-40)], Exactly.Rows(System(x => Phi.Max(x[0], x[1]), unit, unit), question));
    }

    [Fact]
    public void A_joint_chain_too_large_to_reduce_agrees_with_the_count_of_its_failed_units()
    {
        var (unit, slow) = (Cycle(Rate(0.001), Rate(1)), Cycle(Rate(1e-16), Rate(1e-16)));
        var units = Simulated.Parts([.. Enumerable.Repeat(unit, 12), slow]);
        var bank = units[..12];
        var counted = Process([.. Enumerable.Range(0, 13).Reverse()], [.. Enumerable.Range(0, 12).SelectMany(down =>
            new[] { After(down, down + 1, Rate((Rational)0.001 * (12 - down))), After(down + 1, down, Rate(down + 1)) })]);
        var large = Exactly.System(units, x => Phi.Sum(x.Of(bank)) + x[12] >= 7 ? 1 : 0);
        var small = System(x => x[0] + x[1] >= 7 ? 1 : 0, counted, slow);
        AssertRows([Exactly.Rows(small, Measure.Mttf)[0].Value], Exactly.Rows(large, Measure.Mttf));

        var question = new AnalysisQuery([Measure.Reliability]) { When = TimeSpecification.AtTimes(3, 1e16) };
        AssertRows(
            [.. Exactly.Rows(System(x => x[0] >= 6 ? 1 : 0, counted), question).Select(row => row.Value)],
            Exactly.Rows(Exactly.System(bank, x => Phi.Sum(x.Of(bank)) >= 6 ? 1 : 0), question));
    }

    [Fact]
    public void Life_is_infinite_where_failure_may_never_come_and_nil_where_it_has_come_at_the_start()
    {
        foreach (var moving in new ComponentType[] { Wearing(Rate(1)), Cycle(Rate(1), Rate(5)) })
        {
            var question = new AnalysisQuery([Measure.Mttf, Measure.Reliability]) { When = TimeSpecification.AtTimes(1), Levels = [0, 1, 3, 4] };
            AssertRows(
                [double.PositiveInfinity, double.PositiveInfinity, 0.125, 0, 1, 1 - 0.75 * (1 - Math.Exp(-2)), 0.25 * Math.Exp(-2), 0],
                Exactly.Rows(System(x => 2 * x[0] * x[1] + x[2], moving, moving, Coin), question));
        }
    }

    [Fact]
    public void One_process_and_processes_in_series_agree_with_the_simulator()
    {
        var question = new AnalysisQuery([Measure.Mttf, Measure.Reliability]) { When = TimeSpecification.AtTimes(9, 30) };
        var feeder = Cycle(Distribution.Weibull(0.8, 40), Rate(0.1), Distribution.Fixed(2));
        var alone = System(x => x[0] * (1 + x[1]), Simulated.Inspected, Coin);
        foreach (var system in new[] { alone, System(x => Phi.Min(x[0], x[1]), Simulated.Inspected, feeder) })
        {
            Simulated.AssertAgrees(Exactly.Rows(system, question), Simulated.Run(system, question, Simulated.Short(40_000)).Results, 0.5);
        }
    }

    [Fact]
    public void What_cannot_be_computed_is_simulated_or_refused()
    {
        var unit = Cycle(Distribution.Weibull(2, 3), Distribution.Fixed(1));
        var (system, question) = (System(x => Phi.Max(x[0], x[1]), unit, unit), new AnalysisQuery([Measure.Mttf, Measure.Availability]));
        var (circuit, scope) = Simulated.Prepare(system, question);
        var rows = ExactAnalysis.Run(
            Exactly.Diagram(system), scope, new ResourceBudget(), rest => Simulator.Run(circuit, rest, Simulated.Short(1000)).Results);
        Assert.Equal([Method.Simulated, Method.Exact], rows.Select(row => row.Method));
        Assert.Contains("limit", Assert.Throws<LimitException>(() => Exactly.Rows(system, question)).Message, StringComparison.Ordinal);
    }

    private static MultistateSystem System(Expression<Func<StateVector, Rational>> structure, params ComponentType[] kinds) =>
        Exactly.System(Simulated.Parts(kinds), structure);
}
