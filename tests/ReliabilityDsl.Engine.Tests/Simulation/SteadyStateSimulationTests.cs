using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>Tests the time averages and the state sampling of the steady state against exact values.</summary>
public class SteadyStateSimulationTests
{
    private static readonly AnalysisQuery AllMeasures = new(TimePointMeasures);

    [Fact]
    public void Run_RandomSystem_AgreesWithExactAnalysis() => Seeded.ForAll(RandomModel.Any, 15, random =>
        AssertAgreesWithExact(random.Model.System, AllMeasures, Short(640, 100), confirmed: 0));

    [Fact]
    public void Run_ProcessAmongLifeCycles_AgreesWithExactAnalysis() =>
        AssertAgreesWithExact(Plant, AllMeasures, Short(200, 5000), confirmed: 0.9);

    [Fact]
    public void SystematicSampling_LongSum_HasNoBias()
    {
        var types = Enumerable.Range(0, 60).Select(i => Cycle(Rate(1), EveryFamily[i % EveryFamily.Length], Rate(2)));
        var components = Parts([.. types]);
        var system = Exactly.System(components, x => Phi.Sum(x.Of(components)) >= 68 ? 1 : 0);
        var query = new AnalysisQuery([.. TimePointMeasures.Except([Measure.Joint])]);
        AssertAgreesWithExact(system, query, Short(64, 150), confirmed: 0.95);
    }

    [Fact]
    public void Run_ShortHorizonWithoutWarmup_StartsInSteadyState()
    {
        var competing = Process(
            [2, 1, 0],
            After(0, 1, Distribution.Weibull(0.5, 3)), After(0, 2, Distribution.Uniform(1, 6)),
            After(1, 0, Rate(1)), After(2, 0, Rate(2)));
        var cycles = EveryFamily.Select(time => Cycle(time, Distribution.Fixed(1)));
        var system = Exactly.System(Parts([Inspected, competing, .. cycles]), x => x[0] + x[1]);
        var query = new AnalysisQuery([Measure.StateProbability, Measure.NBirnbaum, Measure.PBirnbaum]);
        AssertAgreesWithExact(system, query, Short(20_000, 1.5) with { Warmup = 0 }, confirmed: 1);
    }

    [Fact]
    public void Run_EqualFixedTimes_DoesNotSynchroniseComponents()
    {
        var cycle = Cycle(Distribution.Fixed(3), Distribution.Fixed(1));
        var process = Process([1, 0], After(0, 1, Distribution.Fixed(3)), After(1, 0, Distribution.Fixed(1)));
        var system = Exactly.System(Parts(cycle, cycle, process), x => x[0] * x[1] * x[2]);
        AssertCovers(27.0 / 64, Estimate(system, Measure.Mean, Short(4000, 10)), 0.01);
    }

    [Fact]
    public void Run_ClosedClassesReachedVerySlowly_WeightsThemByAbsorptionProbability()
    {
        var type = new ComponentType.SemiMarkov(
            States(3, 2, 1, 2, 0),
            [
                After(0, 1, Rate(1)), After(1, 0, Rate(1)), After(0, 4, Rate(1e-12)), After(1, 2, Rate(3e-12)),
                After(2, 3, Rate(1)), After(3, 2, Distribution.Fixed(3)),
            ],
            [(Rational)0.5, (Rational)0.3, (Rational)0, (Rational)0.2, (Rational)0]);
        var system = Exactly.System(Parts(type, Cycle(Rate(1), Rate(1), Rate(1))), x => Phi.Min(x[0], x[1]));
        AssertAgreesWithExact(system, AllMeasures, Short(5000, 40), confirmed: 0.7);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(20)]
    public void Run_SojournsTwelveOrdersOfMagnitudeApart_KeepsTheShortOnes(int count)
    {
        var components = Parts([.. Enumerable.Repeat(Cycle(Rate(1e-12), Distribution.Fixed(1)), count)]);
        var system = Exactly.System(components, x => Phi.Min(x.Of(components)));
        AssertCovers(count * 1e-12, Estimate(system, Measure.Unavailability, Short(16, 2e16 / count)), 0.01);
    }

    [Fact]
    public void Sample_ProcessAmongLifeCycles_AgreesWithExactAnalysis()
    {
        var (structure, query) = Prepare(Plant, AllMeasures);
        AssertAgrees(Exactly.Rows(Plant, AllMeasures), Simulator.Sample(structure, query, Short(20_000)).Results, 0.9);
    }
}
