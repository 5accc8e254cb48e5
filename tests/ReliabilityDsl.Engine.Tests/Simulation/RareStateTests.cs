using System.Globalization;
using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.RareStates;
using ReliabilityDsl.Engine.Simulation.StateSampling;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Testing;
using Xunit.Abstractions;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>Tests the importance sampling of rare failures in state sampling.</summary>
public class RareStateTests(ITestOutputHelper output)
{
    // Each group of replications then runs one batch, which is the least work and the hardest case for the errors.
    private const int FewestRuns = 64;

    private static readonly AnalysisQuery Unavailability = new([Measure.Unavailability]);

    public static TheoryData<string> Models => [.. RareStateModels.Texts.Keys];

    /// <summary>With REL_COVERAGE_SEEDS=200, this prints the figures of docs/validation.md.</summary>
    [Theory]
    [MemberData(nameof(Models))]
    public void ConfidenceInterval_RareFailure_CoversExactValue(string name)
    {
        var seeds = int.Parse(
            Environment.GetEnvironmentVariable("REL_COVERAGE_SEEDS") ?? "1", CultureInfo.InvariantCulture);
        var system = RareStateModels.Load(name);
        var query = Unavailability with { Levels = [1] };
        var exact = Exactly.Rows(system, query)[0].Value;
        var experiment = TryCreate(system, query)!;
        Result[] rows = [.. Enumerable.Range(1, seeds).Select(seed =>
            ExperimentOutcome.Run(experiment, Short(FewestRuns, seed: seed).ToReplicationSettings()).Results[0])];
        double Within(double errors) =>
            rows.Average(row => Math.Abs(row.Value - exact) <= errors * row.StandardError ? 1 : 0);
        var meanError = rows.Average(row => row.StandardError!.Value) / exact;
        var spread = Math.Sqrt(rows.Average(row => Math.Pow(row.Value / exact - 1, 2)));
        output.WriteLine($"| {name} | {exact:0.0e0} | {rows.Average(row => row.Value) / exact:F4} | {spread:P2} "
            + $"| {meanError:P2} | {Within(2):P1} | {Within(3):P1} |");
        Assert.InRange(Within(3), 0.97, 1);
        Assert.InRange(meanError, 0, 0.1);
    }

    [Fact]
    public void Measures_SeveralRareLevels_AgreeWithExactValues()
    {
        var system = RareStateModels.Load("pumps");
        Measure[] measures = [.. TimePointMeasures.Except([Measure.Joint])];
        AnalysisQuery[] queries =
        [
            new(measures),
            Stochastic.Processes.QueryAt([0, 300], Measure.Unavailability, Measure.FailureFrequency, Measure.Birnbaum),
        ];
        foreach (var query in queries)
        {
            var (structure, resolved) = Prepare(system, query);
            var outcome = Simulator.Sample(structure, resolved, Short(20_000));
            Assert.Contains("importance sampling", Assert.Single(outcome.Notes), StringComparison.Ordinal);
            AssertAgrees(Exactly.Rows(system, query), outcome.Results, confirmed: 0.6);
        }
    }

    [Fact]
    public void Importance_OnlyWayToFail_IsExactlyOne()
    {
        var system = RareStateModels.Parse("component a, b : binary(q = 1e-80); system = a or b");
        var query = new AnalysisQuery([Measure.Unavailability, Measure.Criticality, Measure.Rrw]);
        var rows = ExperimentOutcome.Run(TryCreate(system, query)!, Short(FewestRuns).ToReplicationSettings()).Results;
        AssertCovers(1e-160, rows[0], maxRelativeError: 0.01);
        Assert.Equal(1, rows[1].Value, 1e-12);
        Assert.Equal(double.PositiveInfinity, rows[^1].Value);
    }

    [Fact]
    public void FailureFrequency_CommonTransitionsBesideRareState_IsPrecise()
    {
        var system = RareStateModels.Parse("""
            time unit hours
            component u[1..3] { state up = 1; state down = 0; state bad = -5
             up -> down probability 1 - 1e-9 after exponential(mean = 1e4)
             up -> bad probability 1e-9 after exponential(mean = 1e4)
             down -> up after exponential(mean = 2)
             bad -> up after exponential(mean = 50) }
            system = sum(u) >= 1
            """);
        var query = new AnalysisQuery([Measure.FailureFrequency]) { Levels = [1] };
        var rows = ExperimentOutcome.Run(TryCreate(system, query)!, Short(FewestRuns).ToReplicationSettings()).Results;
        AssertCovers(Exactly.Rows(system, query)[0].Value, rows[0], maxRelativeError: 0.05);
    }

    [Theory]
    [InlineData("component a, b : binary(q = 0.1); system = a or b")]
    [InlineData("component a : binary(q = 0); component b : binary(q = 0.1); system = a or b")]
    [InlineData("component a, b : binary(q = 1); system = a or b")]
    public void Method_FailureIsCommonOrImpossible_IsPlainSampling(string text) =>
        Assert.Null(TryCreate(RareStateModels.Parse(text), Unavailability));

    // The annealing alone must be unbiased, since the known cuts would hide its errors in a small system.
    [Fact]
    public void Annealer_RandomStructure_IsUnbiased() =>
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows, RandomModel.BinaryWithNegations), 40, random =>
        {
            var system = random.Model.System;
            if (Exactly.Diagram(system).Values is [_, .., var highest])
            {
                var query = Unavailability with { Levels = [highest] };
                var plain = CreatePlain(system, query);
                var directions = ComponentMonotonicity.Find(StructureGraph.FromSystem(system));
                var estimates = Anneal(new StateDistribution(plain.Layout, plain.Probabilities[0], directions));
                var exact = Exactly.Rows(system, query)[0].Value;
                var error = Math.Sqrt(estimates.Sum(each => Math.Pow(each - exact, 2))) / estimates.Length;
                Assert.Equal(exact, estimates.Average(), 4.5 * error + 1e-12);
            }
        });

    private static double[] Anneal(StateDistribution distribution)
    {
        var start = new AnnealingStart(distribution.Variable, new(FavoursHighest: false, OddsOfOthers: 1), 4);
        var schedule = new AnnealingSchedule(distribution, start, [0, 0.3, 1]);
        var annealer = new Annealer(new FailureTester(distribution), schedule, particleCount: 4);
        var random = new RandomStream(1, 0);
        var estimates = new double[200];
        for (var run = 0; run < estimates.Length; run++)
        {
            for (annealer.Start(ref random); !annealer.IsFinished;)
            {
                annealer.Advance(ref random, default);
            }

            estimates[run] = Enumerable.Range(0, annealer.Particles.Count).Sum(annealer.WeightOf);
        }

        return estimates;
    }

    private static StateSamplingExperiment CreatePlain(MultistateSystem system, AnalysisQuery query)
    {
        var (structure, resolved) = Prepare(system, query);
        var layout = new TimePointTotalsLayout(resolved, new CompiledGateGraph(structure));
        return new(layout, query.Measures, StateProbabilitySolver.Compute(resolved, new ResourceBudget()));
    }

    private static RareStateExperiment? TryCreate(MultistateSystem system, AnalysisQuery query) =>
        RareStateExperiment.TryCreate(CreatePlain(system, query), query.Measures, new SimulationOptions());
}
