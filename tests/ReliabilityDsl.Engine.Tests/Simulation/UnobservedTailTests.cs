using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>Tests that the standard errors cover what the replications do not observe.</summary>
public class UnobservedTailTests
{
    private const int Seeds = 10;
    private const int Runs = 1000;

    private static readonly AnalysisQuery Mttf = new([Measure.Mttf]);
    private static readonly AnalysisQuery Mean = new([Measure.Mean]);
    private static readonly ComponentType Coin = Component.Binary("coin", 0.5).Type;
    private static readonly ComponentType Rare = Component.Binary("rare", 1e-8).Type;
    private static readonly ComponentType Reliable = Cycle(Rate(0.001), Rate(1));

    private static readonly MultistateSystem CostlyTripleFailure = Exactly.System(
        Parts(Reliable, Reliable, Reliable, Cycle(Rate(1), Rate(1))),
        x => x[3] + 10_000_000_000 * (1 - Phi.Max(x[0], x[1], x[2])));

    private static readonly Dictionary<string, (MultistateSystem System, AnalysisQuery Query)> Cases = new()
    {
        ["lognormal"] = (SingleComponent(Wearing(LogNormal(0, 3))), Mttf),
        ["weibull"] = (ParallelPair(Wearing(Distribution.Weibull(0.2, 1)), Wearing(Rate(1))), Mttf),
        ["natvig"] = (ParallelPair(Wearing(LogNormal(0, 3)), Wearing(Rate(0.01))), new([Measure.Natvig])),
        ["rare long life"] = (
            SingleComponent(
                Process([1, 1, 0], After(0, 1, Rate(1e-6)), After(0, 2, Rate(1)), After(1, 2, Rate(1e-8)))),
            Mttf),
        ["rare value"] = (
            Exactly.System(Parts(Rare, Coin), x => 1_000_000_000 * x[0] + x[1]), QueryAt([1], Measure.Mean)),
        ["long double outage"] = (
            Exactly.System(
                Parts(Cycle(Rate(1), Rate(1e6)), Cycle(Rate(4e-4), Rate(0.25)), Cycle(Rate(4e-4), Rate(0.25))),
                x => x[0] * Phi.Max(x[1], x[2])),
            new([Measure.Unavailability])),
        ["rare combination"] = (CostlyTripleFailure, Mean),
        ["rare combination at a time"] = (CostlyTripleFailure, QueryAt([10], Measure.Mean)),
    };

    public static TheoryData<string> CaseNames => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(CaseNames))]
    public void StandardError_MeanDependsOnRareOutcome_CoversExactValue(string name)
    {
        var (system, query) = Cases[name];
        var exact = Exactly.Rows(system, query)[0].Value;
        var (structure, resolved) = Prepare(system, query);
        var results = Enumerable.Range(0, Seeds)
            .Select(seed => Simulator.Run(structure, resolved, Short(Runs, 100, seed)).Results[0])
            .ToList();
        Assert.All(results, result => Assert.Equal(exact, result.Value, 3 * result.StandardError!.Value));
        Assert.InRange(results.Min(result => result.StandardError!.Value), 0, 3 * exact);
        Assert.Contains(results, result => result.Note is not null);
    }

    [Fact]
    public void Sample_RareCauseOfFrequentFailures_CoversExactFrequency()
    {
        var system = Exactly.System(
            Parts(Cycle(Rate(1), Rate(1)), Cycle(Rate(1e8), Rate(1e8)), Cycle(Rate(1e-7), Rate(1))),
            x => x[0] * Phi.Max(x[1], x[2]));
        var query = new AnalysisQuery([Measure.FailureFrequency]);
        var (structure, resolved) = Prepare(system, query);
        var result = Simulator.Sample(structure, resolved, Short(Runs)).Results[0];
        Assert.Equal(Exactly.Rows(system, query)[0].Value, result.Value, result.StandardError!.Value);
    }

    [Fact]
    public void Mttf_SkewedLifeInSeries_KeepsSmallErrorWithoutWarning()
    {
        var system = Exactly.System(Parts(Wearing(LogNormal(0, 3)), Wearing(Rate(0.1))), x => x[0] * x[1]);
        var result = Estimate(system, Measure.Mttf, Short(Runs));
        AssertCovers(Exactly.Rows(system, Mttf)[0].Value, result, 0.08);
        Assert.Null(result.Note);
    }

    [Fact]
    public void Mttf_EndlessLifeTooRareToObserve_IsInfinite() => Assert.Equal(
        double.PositiveInfinity, Estimate(ParallelPair(Rare, Wearing(Rate(1))), Measure.Mttf, Short(64)).Value);

    [Fact]
    public void EventLimit_AgeingComponent_DoesNotFallWithMoreRuns()
    {
        var (structure, query) = Prepare(DailyCycleWithBattery(scale: 9000), Mttf);
        long LimitFor(int runs) =>
            Simulator.RunShard(structure, query, Short(runs), new Shard(1, 10_000)).Tuning.EventLimit!.Value;
        Assert.InRange(LimitFor(20_000), 10 * 2 * 9000, long.MaxValue);
    }

    [Fact]
    public void Mttf_CensoredWhileComponentAges_HasNoValueAndAWarning()
    {
        var options = Short(200) with { Tuning = new(Averaging: null, EventLimit: 2000) };
        var result = Estimate(DailyCycleWithBattery(scale: 1500), Measure.Mttf, options);
        Assert.Equal(double.NaN, result.Value);
        Assert.Contains("may still change", result.Note, StringComparison.Ordinal);
    }

    private static MultistateSystem DailyCycleWithBattery(int scale) => ParallelPair(
        Cycle(Distribution.Fixed(0.5), Distribution.Fixed(0.5)), Wearing(Distribution.Weibull(3, scale)));
}
