using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;

namespace ReliabilityDsl.Engine.Tests.Verification;

/// <summary>Tests that the verdict finds wrong values and accepts right ones.</summary>
public class VerificationVerdictTests
{
    private static readonly AnalysisQuery PlantQuery = new([Measure.Availability, Measure.B2, Measure.NBirnbaum]);
    private static readonly List<Result> Computed = [.. Exactly.Rows(Plant, PlantQuery)];
    private static readonly List<Result> Estimated = [.. Run(Plant, PlantQuery, Short(64, 20_000)).Results];

    [Fact]
    public void FromResults_CorrectValues_AllAgree() => Assert.All(
        VerificationVerdict.FromResults(Computed, Estimated, row => row.Value).Rows,
        row => Assert.Equal(ComparisonOutcome.Agrees, row.Outcome));

    [Fact]
    public void FromResults_SameMistakeInClosedFormAndComputation_Disagrees()
    {
        // The wrong values use the previous state in place of the next state.
        var wrong = Computed.Where(row => row.Measure == Measure.NBirnbaum)
            .Zip(Exactly.Rows(Plant, Measure.PBirnbaum), (next, previous) => next with { Value = previous.Value });
        Assert.Equal(
            [ComparisonOutcome.Disagrees, ComparisonOutcome.Disagrees, ComparisonOutcome.Agrees],
            VerificationVerdict.FromResults(wrong, Estimated, row => row.Value).Rows.Select(row => row.Outcome));
    }

    [Fact]
    public void FromResults_ClosedFormWrongInSixthDigit_Disagrees()
    {
        var verdict = VerificationVerdict.FromResults(
            Computed, Estimated, row => row == Computed[0] ? row.Value * (1 + 1e-6) : null);
        Assert.Equal((false, 1), (verdict.Agrees, verdict.Count(ComparisonOutcome.Disagrees)));
    }

    [Theory]
    [InlineData(1e-9, false)]
    [InlineData(0.1, true)]
    public void FromResults_UnobservedEvent_DisagreesOnlyIfItShouldHaveOccurred(double probability, bool disagrees)
    {
        // A level that is seldom reached gets no importance sampling.
        var system = Exactly.System([Component.Binary("a", (Rational)1e-9)], x => x[0]);
        var simulated = Estimate(system, Measure.Availability, Short(10_000));
        var computed = simulated with { Value = probability, StandardError = null, SkewnessScale = 0 };
        Assert.Equal(
            disagrees ? ComparisonOutcome.Disagrees : ComparisonOutcome.TooRare,
            VerificationVerdict.FromResults([computed], [simulated]).Rows[0].Outcome);
    }

    [Fact]
    public void FromResults_SmallCounts_GiveNoFalseAlarm()
    {
        Component[] components =
            [.. Enumerable.Range(1, 12).Select(i => Component.Binary($"c{i}", 1 - (Rational)(i * i) / 2000))];
        var system = Exactly.System(components, x => Phi.AtLeast(11, x.Of(components)));
        var query = new AnalysisQuery([Measure.StateProbability, Measure.Raw]);
        var exact = Exactly.Rows(system, query);
        var (structure, resolved) = Prepare(system, query);
        Assert.All(Enumerable.Range(0, 100), seed =>
        {
            var simulated = Simulator.Run(structure, resolved, Short(500, seed: seed)).Results;
            Assert.True(VerificationVerdict.FromResults(exact, simulated).Agrees);
        });
    }
}
