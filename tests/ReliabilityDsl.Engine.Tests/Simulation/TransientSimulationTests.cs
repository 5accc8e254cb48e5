using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>Tests the estimates at given times, and above all the failure frequencies.</summary>
public class TransientSimulationTests
{
    [Fact]
    public void Run_BinaryComponent_MatchesClosedForm()
    {
        var query = QueryAt([0.4], Measure.Availability, Measure.FailureFrequency, Measure.Reliability);
        var results = Run(SingleComponent(Cycle(Rate(1), Rate(3))), query, Short(20_000)).Results;
        var up = 0.75 + 0.25 * Math.Exp(-1.6);
        Assert.All(results.Zip([up, up, Math.Exp(-0.4)]), pair => AssertCovers(pair.Second, pair.First, 0.01));
    }

    // A sixth of the frequency arises while the first component is down. That is expected in less than one replication.
    [Fact]
    public void FailureFrequency_UnobservedCause_IsCoveredByStandardError()
    {
        Component[] components =
        [
            Component.Binary("a", Distribution.Weibull(3, 14), null),
            Component.Binary("b", Distribution.Exponential(5), null),
        ];
        var system = Exactly.System(components, x => Phi.Max(x[0], x[1]));
        var query = QueryAt([0.7], Measure.FailureFrequency);
        var exact = Exactly.Rows(system, query)[0].Value;
        for (var seed = 1; seed <= 8; seed++)
        {
            var result = Run(system, query, Short(2000, seed: seed)).Results[0];
            Assert.Equal(exact, result.Value, 3 * result.StandardError!.Value);
        }
    }

    // A sum of gamma times of one scale is a gamma time, so the n-th failure has the shape 0.2 n + 0.1 (n − 1).
    [Fact]
    public void FailureFrequency_SingularHazard_HasNominalCoverage()
    {
        var system = SingleComponent(Cycle(Distribution.Gamma(0.2, 1), Distribution.Gamma(0.1, 1)));
        var (structure, query) = Prepare(system, QueryAt([1], Measure.FailureFrequency));
        var exact = Enumerable.Range(1, 100).Sum(n => MathNet.Numerics.Distributions.Gamma.PDF(0.3 * n - 0.1, 1, 1));
        var results = Enumerable.Range(0, 200)
            .Select(seed => Simulator.Run(structure, query, Short(512, seed: seed)).Results[0])
            .ToList();
        Assert.InRange(results.Count(result => Math.Abs(result.Value - exact) <= 2 * result.StandardError), 182, 198);
        Assert.Equal(exact, results.Average(result => result.Value), 0.015 * exact);
    }

    [Fact]
    public void FailureFrequency_SingularHazardsWithCompetitionBranchesAndFixedTimes_HasNoBias()
    {
        var system = SingleComponent(Process(
            [1, 1, 1, 0, 0],
            After(0, 1, Distribution.Weibull(0.4, 15)),
            After(0, 2, Distribution.Fixed(40)),
            After(0, 3, Distribution.Gamma(0.3, 3000)),
            Branch(1, 3, 0.3, Distribution.Weibull(0.3, 0.2)), Branch(1, 2, 0.7, Rate(0.2)),
            Branch(2, 4, 0.1, Distribution.Fixed(3)), Branch(2, 0, 0.9, Distribution.Gamma(0.4, 8)),
            After(3, 0, Rate(0.25)), After(4, 1, Rate(1))));
        var query = QueryAt([0.01, 8, 43.5], Measure.FailureFrequency);
        Assert.All(
            Exactly.Rows(system, query).Zip(Run(system, query, Short(30_000)).Results),
            pair => AssertCovers(pair.First.Value, pair.Second, 0.01));
    }

    // At this time, only one replication in 13,000 is at an age at which it can fail.
    [Fact]
    public void FailureFrequency_NarrowDistribution_IsBoundThatCoversExactValue()
    {
        var system = SingleComponent(Cycle(Distribution.Uniform(99.99, 100.01), Distribution.Exponential(100)));
        var result = Run(system, QueryAt([230], Measure.FailureFrequency), Short(1000)).Results[0];
        Assert.True(result.IsBound);
        Assert.Equal(Math.Exp(-0.3) / 100, result.Value, 3 * result.StandardError!.Value);
    }

    [Fact]
    public void FailureFrequency_InfiniteButNotObservable_HasInfiniteStandardError()
    {
        var singular = Distribution.Weibull(0.3, 1);
        var system = SingleComponent(Process([1, 1, 0], After(0, 1, singular), After(1, 2, singular)));
        var result = Run(system, QueryAt([0], Measure.FailureFrequency), Short(20_000)).Results[0];
        Assert.Equal(double.PositiveInfinity, result.StandardError);
    }

    [Fact]
    public void FailureFrequency_AfterFixedTimes_EqualsDelayedEntryFrequency()
    {
        var system = SingleComponent(Process(
            [1, 1, 1, 0],
            After(0, 1, Rate(1)), After(1, 2, Distribution.Fixed(1)), After(2, 3, Distribution.Fixed(0.5))));
        var result = Run(system, QueryAt([2], Measure.FailureFrequency), Short(20_000)).Results[0];
        AssertCovers(Math.Exp(-0.5), result, 0.01);
    }

    [Fact]
    public void RunAndSample_AllMeasures_AgreeWithExactAnalysis()
    {
        var query = QueryAt([0, 3.3, 12.7], TimePointMeasures);
        var computed = Exactly.Rows(Plant, query);
        var (structure, resolved) = Prepare(Plant, query);
        AssertAgrees(computed, Simulator.Run(structure, resolved, Short(10_000)).Results, 0.9);
        AssertAgrees(computed, Simulator.Sample(structure, resolved, Short(10_000)).Results, 0.9);
    }

    [Fact]
    public void Run_SumOfFixedTimes_EndsAtTheExactSum()
    {
        var tenth = Distribution.Fixed(0.1);
        var system = Exactly.System(Parts(Wearing(tenth, tenth, tenth)), x => x[0] > 0 ? 1 : 0);
        var results = Run(system, QueryAt([0.2999999, 0.3], Measure.Mean, Measure.Reliability), Short(20_000)).Results;
        Assert.Equal([1, 0, 1, 0], results.Select(result => result.Value));
    }
}
