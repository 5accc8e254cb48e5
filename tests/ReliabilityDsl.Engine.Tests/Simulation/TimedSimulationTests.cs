using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;

namespace ReliabilityDsl.Engine.Tests.Simulation;

public class TimedSimulationTests
{
    [Fact]
    public void A_binary_component_follows_its_closed_form()
    {
        var rows = At(Alone(Cycle(Rate(1), Rate(3))), [Measure.Availability, Measure.FailureFrequency, Measure.Reliability], 0.4);
        var up = 0.75 + 0.25 * Math.Exp(-1.6);
        Assert.All(rows.Zip([up, up, Math.Exp(-0.4)]), pair => AssertHolds(pair.Second, pair.First, 0.01));
    }

    // A sixth of the frequency needs a to be down, which fewer than one of these runs sees.
    [Fact]
    public void A_frequency_allows_for_a_cause_that_the_runs_have_missed()
    {
        var system = Exactly.System(
            [Component.Binary("a", Distribution.Weibull(3, 14), null), Component.Binary("b", Distribution.Exponential(5), null)],
            x => Phi.Max(x[0], x[1]));
        var question = new AnalysisQuery([Measure.FailureFrequency]) { When = TimeSpecification.AtTimes(0.7) };
        var truth = Exactly.Rows(system, question)[0].Value;
        for (var seed = 1; seed <= 8; seed++)
        {
            var row = Run(system, question, Short(2000) with { Seed = seed }).Results[0];
            Assert.Equal(truth, row.Value, 3 * row.StandardError!.Value);
        }
    }

    // Two gamma stays of one scale add up to a gamma time, so the n-th failure has the shape 0.2 n + 0.1 (n − 1).
    [Fact]
    public void A_frequency_with_a_steep_hazard_has_an_honest_standard_error()
    {
        var (circuit, scope) = Prepare(
            Alone(Cycle(Distribution.Gamma(0.2, 1), Distribution.Gamma(0.1, 1))), new AnalysisQuery([Measure.FailureFrequency]) { When = TimeSpecification.AtTimes(1) });
        var truth = Enumerable.Range(1, 100).Sum(n => MathNet.Numerics.Distributions.Gamma.PDF(0.3 * n - 0.1, 1, 1));
        List<Result> rows =
            [.. Enumerable.Range(0, 200).Select(seed => Simulator.Run(circuit, scope, Short(512) with { Seed = seed }).Results[0])];
        Assert.InRange(rows.Count(row => Math.Abs(row.Value - truth) <= 2 * row.StandardError), 182, 198);
        Assert.Equal(truth, rows.Average(row => row.Value), 0.015 * truth);
    }

    [Fact]
    public void Steep_hazards_in_races_and_branches_and_around_fixed_times_have_no_bias()
    {
        var kind = Process(
            [1, 1, 1, 0, 0],
            After(0, 1, Distribution.Weibull(0.4, 15)), After(0, 2, Distribution.Fixed(40)), After(0, 3, Distribution.Gamma(0.3, 3000)),
            Branch(1, 3, 0.3, Distribution.Weibull(0.3, 0.2)), Branch(1, 2, 0.7, Rate(0.2)),
            Branch(2, 4, 0.1, Distribution.Fixed(3)), Branch(2, 0, 0.9, Distribution.Gamma(0.4, 8)),
            After(3, 0, Rate(0.25)), After(4, 1, Rate(1)));
        var question = new AnalysisQuery([Measure.FailureFrequency]) { When = TimeSpecification.AtTimes(0.01, 8, 43.5) };
        Assert.All(
            Exactly.Rows(Alone(kind), question).Zip(Run(Alone(kind), question, Short(30_000)).Results),
            pair => AssertHolds(pair.First.Value, pair.Second, 0.01));
    }

    // One run in 13,000 is within its narrow window of failure at that time.
    [Fact]
    public void A_frequency_allows_for_the_high_hazard_of_a_narrow_law()
    {
        var system = Alone(Cycle(Distribution.Uniform(99.99, 100.01), Distribution.Exponential(100)));
        var row = Run(system, new AnalysisQuery([Measure.FailureFrequency]) { When = TimeSpecification.AtTimes(230) }, Short(1000)).Results[0];
        Assert.True(row.IsBound);
        Assert.Equal(Math.Exp(-0.3) / 100, row.Value, 3 * row.StandardError!.Value);
    }

    [Fact]
    public void An_infinite_frequency_that_no_path_shows_is_not_ruled_out()
    {
        var steep = Distribution.Weibull(0.3, 1);
        var rows = At(Alone(Process([1, 1, 0], After(0, 1, steep), After(1, 2, steep))), [Measure.FailureFrequency], 0);
        Assert.Equal(double.PositiveInfinity, rows[0].StandardError);
    }

    [Fact]
    public void Paths_and_samples_agree_with_the_computed_curves()
    {
        var question = new AnalysisQuery(AtMoments) { When = TimeSpecification.AtTimes(0, 3.3, 12.7) };
        var (computed, (circuit, scope)) = (Exactly.Rows(Plant, question), Prepare(Plant, question));
        AssertAgrees(computed, Simulator.Run(circuit, scope, Short(10_000)).Results, 0.9);
        AssertAgrees(computed, Simulator.Sample(circuit, scope, Short(10_000)).Results, 0.9);
    }

    [Fact]
    public void Lifetimes_with_no_repair_agree_with_the_computed_ones()
    {
        var system = Exactly.System(Parts([.. EveryFamily.Select(life => Wearing(life))]), x =>
            Phi.Max(x[0], x[1], x[8]) * (x[2] * x[3] + x[4] * x[7] + x[5] * x[6]));
        AnalysisQuery[] questions =
            [new([Measure.Mttf, Measure.BarlowProschan, Measure.Natvig]), new([Measure.Reliability]) { When = TimeSpecification.AtTimes(1, 2, 3) }];
        foreach (var question in questions)
        {
            AssertAgrees(Exactly.Rows(system, question), Run(system, question, Short(4000)).Results, 0.8);
        }
    }

    [Fact]
    public void A_fixed_time_fails_as_often_as_it_was_begun()
    {
        var kind = Process([1, 1, 1, 0], After(0, 1, Rate(1)), After(1, 2, Distribution.Fixed(1)), After(2, 3, Distribution.Fixed(0.5)));
        AssertHolds(Math.Exp(-0.5), At(Alone(kind), [Measure.FailureFrequency], 2)[0], 0.01);
    }

    [Fact]
    public void Fixed_times_end_when_their_exact_sum_says()
    {
        var tenth = Distribution.Fixed(0.1);
        var system = Exactly.System(Parts(Wearing(tenth, tenth, tenth)), x => x[0] > 0 ? 1 : 0);
        Assert.Equal([1, 0, 1, 0], At(system, [Measure.Mean, Measure.Reliability], 0.2999999, 0.3).Select(row => row.Value));
    }

    [Fact]
    public void A_handover_at_one_instant_is_no_failure()
    {
        var early = Process([1, 0], After(0, 1, Distribution.Fixed(0.3)));
        var late = Process(
            [0, 0, 1, 0], After(0, 1, Distribution.Fixed(0.1)), After(1, 2, Distribution.Fixed(0.2)), After(2, 3, Distribution.Fixed(1)));
        Assert.Equal(1.3, One(Exactly.System(Parts(early, late), x => Phi.Max(x[0], x[1])), Measure.Mttf, Short(64)).Value, 1e-12);
    }

    [Fact]
    public void Repairs_count_in_the_mean_time_to_failure()
    {
        var unit = Cycle(Rate(1), Rate(10));
        AssertHolds(6.5, One(Exactly.System(Parts(unit, unit), x => Phi.Max(x[0], x[1])), Measure.Mttf, Short(20_000)), 0.01);
    }

    [Fact]
    public void The_shares_of_a_parallel_pair_are_those_of_their_integrals()
    {
        var system = Exactly.System(Parts(Wearing(Rate(1)), Wearing(Rate(2))), x => Phi.Max(x[0], x[1]));
        var rows = Run(system, new AnalysisQuery([Measure.BarlowProschan, Measure.Natvig, Measure.Mttf]), Short(40_000)).Results;
        var (first, second) = (1 - 1.0 / 9, 0.5 - 2.0 / 9);
        Assert.All(
            rows.Zip([2.0 / 3, 1.0 / 3, first / (first + second), second / (first + second), 7.0 / 6]),
            pair => AssertHolds(pair.Second, pair.First, 0.02));
    }

    [Fact]
    public void A_system_that_may_never_fail_has_an_infinite_mean_life()
    {
        var system = Exactly.System([Component.Binary("a", 0.5), new("b", Cycle(Rate(1), Rate(1)))], x => Phi.Max(x[0], x[1]));
        Assert.Equal(double.PositiveInfinity, One(system, Measure.Mttf, Short(64)).Value);
    }

    [Fact]
    public void A_failure_too_rare_to_reach_gives_no_number()
    {
        var unit = Cycle(Rate(1e-12), Rate(1));
        var outcome = Run(Exactly.System(Parts(unit, unit), x => Phi.Max(x[0], x[1])), new AnalysisQuery([Measure.Mttf]), Short(1));
        Assert.Equal(double.NaN, outcome.Results[0].Value);
        Assert.Contains("too rare", Assert.Single(outcome.Notes), StringComparison.Ordinal);
    }

    private static MultistateSystem Alone(ComponentType kind) => Exactly.System(Parts(kind), x => x[0]);

    private static ResultTable At(MultistateSystem system, Measure[] measures, params Rational[] times) =>
        Run(system, new AnalysisQuery(measures) { When = TimeSpecification.AtTimes(times) }, Short(20_000)).Results;
}
