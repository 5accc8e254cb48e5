using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>Tests the standard errors, the bounds for rare events, and the control of the replications.</summary>
public class StandardErrorTests
{
    private static readonly AnalysisQuery SeveralMeasures =
        new([Measure.Mean, Measure.NBirnbaum, Measure.B2, Measure.VeselyFussell, Measure.MeanUpTime]);

    [Fact]
    public void ConfidenceInterval_ManySeeds_HasNominalCoverage()
    {
        var exact = Exactly.Rows(Plant, SeveralMeasures);
        var (structure, query) = Prepare(Plant, SeveralMeasures);
        var coverage = Enumerable.Range(0, 100)
            .SelectMany(seed => Simulator.Run(structure, query, Short(64, 300, seed)).Results.Zip(exact))
            .Average(pair => Math.Abs(pair.First.Value - pair.Second.Value) <= 2 * pair.First.StandardError ? 1 : 0);
        Assert.InRange(coverage, 0.93, 0.97);
    }

    [Fact]
    public void Results_AnyNumberOfThreads_DependOnlyOnSeed()
    {
        var transient = QueryAt([3, 20], Measure.NBirnbaum, Measure.FailureFrequency, Measure.Mttf);
        foreach (var query in new[] { SeveralMeasures, transient })
        {
            List<Result> Simulate(int threads, int seed) =>
                [.. Run(Plant, query, Short(300, 100, seed) with { Threads = threads }).Results];
            Assert.Equal(Simulate(threads: 1, seed: 7), Simulate(threads: 3, seed: 7));
            Assert.NotEqual(Simulate(threads: 1, seed: 7), Simulate(threads: 1, seed: 8));
        }
    }

    [Fact]
    public void Results_UnobservedFailure_AreBoundsExceptForUnusedComponent()
    {
        Component[] components = [Component.Binary("a", 1 - (Rational)1e-9), Component.Binary("unused", 0.5)];

        // Measures without a level get plain samples, however rare the failure is.
        var query = new AnalysisQuery([Measure.Mean, Measure.NBirnbaum]);
        var results = Run(Exactly.System(components, x => x[0]), query, Short(1000)).Results;
        Assert.Equal(
            [(1, 0.001, true), (1, 0.001, true), (0, 0, false)],
            results.Select(result => (result.Value, Math.Round(result.StandardError!.Value, 9), result.IsBound)));
    }

    [Fact]
    public void StandardError_RareCombinationOfLongSojourns_CoversExactValue()
    {
        Component[] components =
            [Component.Binary("a", 0.97), Component.Binary("b", 0.97), new("c", Cycle(Rate(1), Rate(1000)))];
        var system = Exactly.System(components, x => Phi.Max(x[0], x[1]) * x[2]);
        Assert.All(Enumerable.Range(0, 5), seed =>
            AssertCovers(0.9991 / 1.001, Estimate(system, Measure.Mean, Short(100, 1000, seed)), 0.02));
    }

    // A quarter of the unavailability comes from an outage that two in five of these simulations never observe.
    [Fact]
    public void StandardError_RareLongOutageAmongShortOnes_CoversExactValue()
    {
        var frequent = Cycle(Rate(0.01), Distribution.Fixed(0.1));
        var rare = Cycle(Rate(1e-6), Distribution.Exponential(300));
        var system = Exactly.System(Parts(frequent, rare), x => x[0] * x[1]);
        const double Exact = 1 - 1 / (1.001 * 1.0003);
        Assert.All(Enumerable.Range(0, 10), seed =>
            AssertCovers(Exact, Estimate(system, Measure.Unavailability, Short(100, 8760, seed)), 10));
    }

    // The rare Weibull failures must be counted. The frequency of the exponential ones follows from the time at risk.
    [Fact]
    public void StandardError_RareTransition_CoversExactValue()
    {
        var system = SingleComponent(Process(
            [1, 1, 0],
            After(0, 1, Distribution.Fixed(10)), After(0, 2, Rate(1e-6)), After(0, 2, Distribution.Weibull(2, 3000)),
            After(1, 0, Rate(0.2)), After(2, 0, Distribution.Fixed(1))));
        const double Exact = (1e-5 + 1.0 / 90_000) / 15;
        Assert.All(Enumerable.Range(0, 10), seed =>
            AssertCovers(Exact, Estimate(system, Measure.FailureFrequency, Short(100, 8760, seed)), 5));
    }

    [Fact]
    public void Ratio_OneInEveryReplication_IsBound()
    {
        Component[] components =
            [Component.Binary("a", 0.5), Component.Binary("b", 0.999_999), Component.Binary("unused", 0.5)];
        var system = Exactly.System(components, x => x[0] * x[1]);
        var results = Run(system, new AnalysisQuery([Measure.Criticality, Measure.Rrw]), Short(1000)).Results;
        Assert.Equal(
            [(1, true), (1, true), (1, false)],
            new[] { results[0], results[4], results[5] }.Select(result => (result.Value, result.IsBound)));
        Assert.InRange(results[0].StandardError!.Value, 0.001, 0.003);
    }

    [Fact]
    public void StandardError_OneReplication_IsInfinite() =>
        Assert.Equal(double.PositiveInfinity, Estimate(Plant, Measure.Mean, Short(1, 100)).StandardError);

    [Fact]
    public void Run_WithPrecision_AddsReplicationsUntilItIsReached()
    {
        var query = new AnalysisQuery([Measure.Mean, Measure.NBirnbaum]);
        var outcome = Run(Plant, query, Short(64, 100) with { Precision = 0.002 });
        Assert.InRange(outcome.Results.Max(result => result.StandardError!.Value), 0.001, 0.002);
        Assert.True(outcome.Replications > 64);
    }

    [Fact]
    public void Run_TooMuchWork_Throws()
    {
        Assert.Throws<LimitException>(() => Estimate(Plant, Measure.Mean, Short(64, 100) with { Precision = 1e-12 }));
        Assert.Throws<LimitException>(() => Estimate(Plant, Measure.Mean, Short(64, 1e30)));
        Assert.Throws<LimitException>(() => Run(Plant, QueryAt([1e30], Measure.Mean), new SimulationOptions()));
    }

    [Fact]
    public void Run_WarmupNotBeforeHorizon_Throws() =>
        Assert.Throws<ArgumentException>(() => Estimate(Plant, Measure.Mean, Short(64, 10) with { Warmup = 10 }));

    [Fact]
    public void Run_Cancelled_GivesResultsOfReplicationsSoFar()
    {
        using var cancellation = new CancellationTokenSource();
        var batches = 0;
        var options = Short(1_000_000_000, 1000) with
        {
            Cancellation = cancellation.Token,
            Progress = (_, _) => (++batches == 4 ? cancellation : null)?.Cancel(),
        };
        var outcome = Run(SingleComponent(Cycle(Rate(1), Rate(3))), new AnalysisQuery([Measure.Mean]), options);
        Assert.True(outcome.WasInterrupted);
        Assert.InRange(outcome.Replications, 4, 100_000);
        Assert.Equal(0.75, outcome.Results[0].Value, 0.002);
    }
}
