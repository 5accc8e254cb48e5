using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;

namespace ReliabilityDsl.Engine.Tests.Simulation;

public class StandardErrorTests
{
    private static readonly AnalysisQuery Several =
        new([Measure.Mean, Measure.NBirnbaum, Measure.B2, Measure.VeselyFussell, Measure.MeanUpTime]);

    [Fact]
    public void Intervals_of_95_percent_hold_the_exact_value_about_that_often()
    {
        var (exact, (circuit, scope)) = (Exactly.Rows(Plant, Several), Prepare(Plant, Several));
        var held = Enumerable.Range(0, 100)
            .SelectMany(seed => Simulator.Run(circuit, scope, Short(64, 300) with { Seed = seed }).Results.Zip(exact))
            .Average(pair => Math.Abs(pair.First.Value - pair.Second.Value) <= 2 * pair.First.StandardError ? 1 : 0);
        Assert.InRange(held, 0.93, 0.97);
    }

    [Fact]
    public void The_rows_follow_from_the_seed_whatever_the_threads()
    {
        var timed = new AnalysisQuery([Measure.NBirnbaum, Measure.FailureFrequency, Measure.Mttf]) { When = TimeSpecification.AtTimes(3, 20) };
        foreach (var question in new[] { Several, timed })
        {
            IReadOnlyList<Result> Rows(int threads, int seed) =>
                Run(Plant, question, Short(300, 100) with { Threads = threads, Seed = seed }).Results;
            Assert.Equal(Rows(1, 7), Rows(3, 7));
            Assert.NotEqual(Rows(1, 7), Rows(1, 8));
        }
    }

    [Fact]
    public void What_was_never_seen_is_a_bound_but_an_unused_component_is_zero()
    {
        var system = Exactly.System([Component.Binary("a", 1 - (Rational)1e-9), Component.Binary("unused", 0.5)], x => x[0]);
        var rows = Run(system, new AnalysisQuery([Measure.Unavailability, Measure.Mean, Measure.NBirnbaum]), Short(1000)).Results;
        Assert.Equal([(0, 0.001, true), (1, 0.001, true), (1, 0.001, true), (0, 0, false)],
            rows.Select(row => (row.Value, Math.Round(row.StandardError!.Value, 9), row.IsBound)));
    }

    [Fact]
    public void Few_long_runs_own_up_to_the_lasting_states_that_they_may_have_missed()
    {
        Component[] parts = [Component.Binary("a", 0.97), Component.Binary("b", 0.97), new("c", Cycle(Rate(1), Rate(1000)))];
        var system = Exactly.System(parts, x => Phi.Max(x[0], x[1]) * x[2]);
        Assert.All(Enumerable.Range(0, 5), seed =>
            AssertHolds(0.9991 / 1.001, One(system, Measure.Mean, Short(100, 1000) with { Seed = seed }), 0.02));
    }

    // A quarter of Q comes from an outage that two in five of these simulations never see.
    [Fact]
    public void A_rare_long_outage_is_allowed_for_beside_frequent_short_ones()
    {
        var parts = Parts(Cycle(Rate(0.01), Distribution.Fixed(0.1)), Cycle(Rate(1e-6), Distribution.Exponential(300)));
        var system = Exactly.System(parts, x => x[0] * x[1]);
        Assert.All(Enumerable.Range(0, 10), seed => AssertHolds(
            1 - 1 / (1.001 * 1.0003), One(system, Measure.Unavailability, Short(100, 8760) with { Seed = seed }), 10));
    }

    // Likewise wear, which must be counted, beside random failures, whose rate is known from the time at risk.
    [Fact]
    public void So_is_a_rare_jump()
    {
        var kind = Process(
            [1, 1, 0],
            After(0, 1, Distribution.Fixed(10)), After(0, 2, Rate(1e-6)), After(0, 2, Distribution.Weibull(2, 3000)),
            After(1, 0, Rate(0.2)), After(2, 0, Distribution.Fixed(1)));
        var system = Exactly.System(Parts(kind), x => x[0]);
        Assert.All(Enumerable.Range(0, 10), seed =>
            AssertHolds((1e-5 + 1.0 / 90_000) / 15, One(system, Measure.FailureFrequency, Short(100, 8760) with { Seed = seed }), 5));
    }

    [Fact]
    public void A_ratio_that_was_one_in_every_run_is_a_bound_too()
    {
        Component[] parts = [Component.Binary("a", 0.5), Component.Binary("b", 0.999_999), Component.Binary("unused", 0.5)];
        var rows = Run(Exactly.System(parts, x => x[0] * x[1]), new AnalysisQuery([Measure.Criticality, Measure.Rrw]), Short(1000)).Results;
        Assert.Equal([(1, true), (1, true), (1, false)], new[] { rows[0], rows[4], rows[5] }.Select(row => (row.Value, row.IsBound)));
        Assert.InRange(rows[0].StandardError!.Value, 0.001, 0.003);
    }

    [Fact]
    public void One_run_claims_no_precision() =>
        Assert.Equal(double.PositiveInfinity, One(Plant, Measure.Mean, Short(1, 100)).StandardError);

    [Fact]
    public void Runs_are_added_until_the_precision_is_reached()
    {
        var outcome = Run(Plant, new AnalysisQuery([Measure.Mean, Measure.NBirnbaum]), Short(64, 100) with { Precision = 0.002 });
        Assert.InRange(outcome.Results.Max(row => row.StandardError!.Value), 0.001, 0.002);
        Assert.True(outcome.Replications > 64);
    }

    [Fact]
    public void Work_that_would_never_end_is_refused()
    {
        Assert.Throws<LimitException>(() => One(Plant, Measure.Mean, Short(64, 100) with { Precision = 1e-12 }));
        Assert.Throws<LimitException>(() => One(Plant, Measure.Mean, Short(64, 1e30)));
        Assert.Throws<LimitException>(() => Run(Plant, new AnalysisQuery([Measure.Mean]) { When = TimeSpecification.AtTimes(1e30) }, new SimulationOptions()));
        Assert.Throws<ArgumentException>(() => One(Plant, Measure.Mean, Short(64, 10) with { Warmup = 10 }));
    }

    [Fact]
    public void An_interruption_gives_the_runs_so_far()
    {
        using var interruption = new CancellationTokenSource();
        var (system, batches) = (Exactly.System(Parts(Cycle(Rate(1), Rate(3))), x => x[0]), 0);
        var outcome = Run(system, new AnalysisQuery([Measure.Mean]), Short(1_000_000_000, 1000) with
        {
            Cancellation = interruption.Token,
            Progress = (_, _) => (++batches == 4 ? interruption : null)?.Cancel(),
        });
        Assert.True(outcome.WasInterrupted);
        Assert.InRange(outcome.Replications, 4, 100_000);
        Assert.Equal(0.75, outcome.Results[0].Value, 0.002);
    }
}
