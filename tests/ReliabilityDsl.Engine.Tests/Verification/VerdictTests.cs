using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Simulation.Simulated;

namespace ReliabilityDsl.Engine.Tests.Verification;

public class VerdictTests
{
    private static readonly AnalysisQuery Asked = new([Measure.Availability, Measure.B2, Measure.NBirnbaum]);
    private static readonly List<Result> Computed = Exactly.Rows(Plant, Asked), Witness = [.. Run(Plant, Asked, Short(64, 20_000)).Results];

    [Fact]
    public void Right_values_agree() =>
        Assert.All(VerificationVerdict.FromResults(Computed, Witness, row => row.Value).Rows, row => Assert.Equal(ComparisonOutcome.Agrees, row.Outcome));

    [Fact]
    public void The_simulation_catches_a_wrong_formula_that_the_computation_shares()
    {
        // The next state is mistaken for the previous one.
        var wrong = Exactly.Rows(Plant, Measure.PBirnbaum)
            .Zip(Computed.Where(row => row.Measure == Measure.NBirnbaum), (p, n) => n with { Value = p.Value });
        Assert.Equal(
            [ComparisonOutcome.Disagrees, ComparisonOutcome.Disagrees, ComparisonOutcome.Agrees],
            VerificationVerdict.FromResults(wrong, Witness, row => row.Value).Rows.Select(row => row.Outcome));
    }

    [Fact]
    public void A_closed_form_must_match_far_more_closely_than_a_simulation_could_tell()
    {
        var verdict = VerificationVerdict.FromResults(Computed, Witness, row => row == Computed[0] ? row.Value * (1 + 1e-6) : null);
        Assert.Equal((false, 1), (verdict.Agrees, verdict.Count(ComparisonOutcome.Disagrees)));
    }

    [Theory]
    [InlineData(1e-9, false)]
    [InlineData(0.1, true)]
    public void What_was_never_seen_is_too_rare_to_judge_unless_it_should_have_been_seen(double claimed, bool disagrees)
    {
        var row = One(Exactly.System([Component.Binary("a", 1 - (Rational)1e-9)], x => x[0]), Measure.Unavailability, Short(10_000));
        var verdict = VerificationVerdict.FromResults([row with { Value = claimed, StandardError = null, SkewnessScale = 0 }], [row]);
        Assert.Equal(disagrees ? ComparisonOutcome.Disagrees : ComparisonOutcome.TooRare, verdict.Rows[0].Outcome);
    }

    [Fact]
    public void Small_counts_raise_no_false_alarm()
    {
        Component[] parts = [.. Enumerable.Range(1, 12).Select(i => Component.Binary($"c{i}", 1 - (Rational)(i * i) / 2000))];
        var (system, question) =
            (Exactly.System(parts, x => Phi.AtLeast(11, x.Of(parts))), new AnalysisQuery([Measure.StateProbability, Measure.Raw]));
        var (exact, (circuit, scope)) = (Exactly.Rows(system, question), Prepare(system, question));
        Assert.All(Enumerable.Range(0, 100), seed =>
            Assert.True(VerificationVerdict.FromResults(exact, Simulator.Run(circuit, scope, Short(500) with { Seed = seed }).Results).Agrees));
    }
}
