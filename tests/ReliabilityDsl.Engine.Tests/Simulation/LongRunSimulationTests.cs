using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;

namespace ReliabilityDsl.Engine.Tests.Simulation;

public class LongRunSimulationTests
{
    private static readonly AnalysisQuery Everything = new(AtMoments);
    private static readonly AnalysisQuery AllButJoint = new([.. AtMoments.Except([Measure.Joint])]);

    [Fact]
    public void Every_measure_of_a_random_system_agrees_with_the_diagram() => Seeded.ForAll(RandomModel.Any, 15, random =>
        AssertAgrees(Exactly.Rows(random.Model.System, Everything), Run(random.Model.System, Everything, Short(640, 100)).Results, 0));

    [Fact]
    public void So_does_that_of_a_process_among_life_cycles() =>
        AssertAgrees(Exactly.Rows(Plant, Everything), Run(Plant, Everything, Short(200, 5000)).Results, 0.9);

    [Fact]
    public void A_long_sum_is_inspected_without_bias()
    {
        var parts = Parts([.. Enumerable.Range(0, 60).Select(i => Cycle(Rate(1), EveryFamily[i % EveryFamily.Length], Rate(2)))]);
        var system = Exactly.System(parts, x => Phi.Sum(x.Of(parts)) >= 68 ? 1 : 0);
        AssertAgrees(Exactly.Rows(system, AllButJoint), Run(system, AllButJoint, Short(64, 150)).Results, 0.95);
    }

    [Fact]
    public void A_run_is_in_the_long_run_from_its_first_instant()
    {
        Transition[] race = [After(0, 1, Distribution.Weibull(0.5, 3)), After(0, 2, Distribution.Uniform(1, 6)), After(1, 0, Rate(1)),
            After(2, 0, Rate(2))];
        var parts = Parts([Inspected, Process([2, 1, 0], race), .. EveryFamily.Select(stay => Cycle(stay, Distribution.Fixed(1)))]);
        var (system, question) =
            (Exactly.System(parts, x => x[0] + x[1]), new AnalysisQuery([Measure.StateProbability, Measure.NBirnbaum, Measure.PBirnbaum]));
        AssertAgrees(Exactly.Rows(system, question), Run(system, question, Short(20_000, 1.5) with { Warmup = 0 }).Results, 1);
    }

    [Fact]
    public void Fixed_times_do_not_keep_components_in_step()
    {
        var (cycle, process) = (Cycle(Distribution.Fixed(3), Distribution.Fixed(1)),
            Process([1, 0], After(0, 1, Distribution.Fixed(3)), After(1, 0, Distribution.Fixed(1))));
        AssertHolds(
            27.0 / 64, One(Exactly.System(Parts(cycle, cycle, process), x => x[0] * x[1] * x[2]), Measure.Mean, Short(4000, 10)), 0.01);
    }

    [Fact]
    public void Closed_classes_count_by_the_chance_of_ending_in_each_however_long_that_takes()
    {
        var kind = new ComponentType.SemiMarkov(
            States(3, 2, 1, 2, 0),
            [After(0, 1, Rate(1)), After(1, 0, Rate(1)), After(0, 4, Rate(1e-12)), After(1, 2, Rate(3e-12)), After(2, 3, Rate(1)),
                After(3, 2, Distribution.Fixed(3))],
            [(Rational)0.5, (Rational)0.3, (Rational)0, (Rational)0.2, (Rational)0]);
        var system = Exactly.System(Parts(kind, Cycle(Rate(1), Rate(1), Rate(1))), x => Phi.Min(x[0], x[1]));
        AssertAgrees(Exactly.Rows(system, Everything), Run(system, Everything, Short(5000, 40)).Results, 0.7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    public void A_stay_a_million_million_times_shorter_than_another_is_not_lost(int count)
    {
        var parts = Parts([.. Enumerable.Repeat(Cycle(Rate(1e-12), Distribution.Fixed(1)), count)]);
        AssertHolds(
            count * 1e-12, One(Exactly.System(parts, x => Phi.Min(x.Of(parts))), Measure.Unavailability, Short(16, 2e16 / count)), 0.01);
    }

    [Fact]
    public void Samples_of_the_states_agree_with_the_diagram()
    {
        var (circuit, scope) = Prepare(Plant, Everything);
        AssertAgrees(Exactly.Rows(Plant, Everything), Simulator.Sample(circuit, scope, Short(20_000)).Results, 0.9);
    }
}
