using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>Tests the estimates of the time to the first failure and of its causes.</summary>
public class LifetimeSimulationTests
{
    [Fact]
    public void Run_NonRepairableComponents_AgreesWithExactAnalysis()
    {
        var system = Exactly.System(
            Parts([.. EveryFamily.Select(life => Wearing(life))]),
            x => Phi.Max(x[0], x[1], x[8]) * (x[2] * x[3] + x[4] * x[7] + x[5] * x[6]));
        AssertAgreesWithExact(system, new([Measure.Mttf, Measure.BarlowProschan, Measure.Natvig]), Short(4000), 0.8);
        AssertAgreesWithExact(system, QueryAt([1, 2, 3], Measure.Reliability), Short(4000), 0.8);
    }

    [Fact]
    public void Run_ParallelPair_MatchesClosedFormsOfImportance()
    {
        var system = ParallelPair(Wearing(Rate(1)), Wearing(Rate(2)));
        var query = new AnalysisQuery([Measure.BarlowProschan, Measure.Natvig, Measure.Mttf]);
        const double FirstGain = 1 - 1.0 / 9, SecondGain = 0.5 - 2.0 / 9, TotalGain = FirstGain + SecondGain;
        double[] expected = [2.0 / 3, 1.0 / 3, FirstGain / TotalGain, SecondGain / TotalGain, 7.0 / 6];
        Assert.All(
            Run(system, query, Short(40_000)).Results.Zip(expected),
            pair => AssertCovers(pair.Second, pair.First, 0.02));
    }

    [Fact]
    public void Mttf_HandoverAtOneInstant_DoesNotCountAsFailure()
    {
        var early = Process([1, 0], After(0, 1, Distribution.Fixed(0.3)));
        var late = Process(
            [0, 0, 1, 0],
            After(0, 1, Distribution.Fixed(0.1)),
            After(1, 2, Distribution.Fixed(0.2)),
            After(2, 3, Distribution.Fixed(1)));
        Assert.Equal(1.3, Estimate(ParallelPair(early, late), Measure.Mttf, Short(64)).Value, 1e-12);
    }

    [Fact]
    public void Mttf_RepairablePair_IncludesRepairs()
    {
        var type = Cycle(Rate(1), Rate(10));
        AssertCovers(6.5, Estimate(ParallelPair(type, type), Measure.Mttf, Short(20_000)), 0.01);
    }

    [Fact]
    public void Mttf_SystemMayNeverFail_IsInfinite()
    {
        var system = ParallelPair(Component.Binary("a", 0.5).Type, Cycle(Rate(1), Rate(1)));
        Assert.Equal(double.PositiveInfinity, Estimate(system, Measure.Mttf, Short(64)).Value);
    }

    [Fact]
    public void Mttf_FailureTooRareToObserve_HasNoValueAndAWarning()
    {
        // The failure needs a sojourn of 50 mean times, which failure biasing cannot force.
        var system = SingleComponent(Process(
            [1, 1, 0], After(0, 1, Rate(1)), After(1, 0, Rate(1)), After(0, 2, Distribution.Fixed(50))));
        var outcome = Run(system, new AnalysisQuery([Measure.Mttf]), Short(1));
        Assert.Equal(double.NaN, outcome.Results[0].Value);
        Assert.Contains("too rare", outcome.Results[0].Note, StringComparison.Ordinal);
    }
}
