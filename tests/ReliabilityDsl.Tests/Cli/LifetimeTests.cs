using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Cli;

public class LifetimeTests
{
    private const string FewRuns = "--runs 2000 --format json";

    private const string Repairable =
        "component a, b : binary(up = weibull(shape = 2, mean = 9), down = fixed(3)); system = max(a, b)";

    private const string Renewed = """
        component a { state up = 1; state down = 0; up -> up after fixed(1); up -> down after exponential(rate = 0.3) }
        component b : binary(mttf = 10)
        system = min(a, b)
        """;

    [Fact]
    public void Verify_LifetimeWithoutExactMethod_IsLeftOut()
    {
        var run = Rel.Run($"verify - --measures mttf,availability --horizon 200 {FewRuns}", Repairable).Succeeds();

        Assert.Equal(15.0 / 16, Assert.Single(run.Rows).GetProperty("value").GetDouble(), 1e-12);
        Assert.Contains("mttf has no exact method", run.Error, StringComparison.Ordinal);
        Rel.Run("verify - --measures mttf", Repairable).Fails(ExitCode.LimitReached, "limit", "nothing to verify");
    }

    // With exponential lifetimes in series, the gains are proportional to the failure rates, whatever the initial
    // probabilities are.
    [Fact]
    public void Natvig_InitiallyFailedComponent_GetsNoMinimalRepair()
    {
        const string Model = """
            component a {
              state up = 1 for exponential(rate = 3); state down = 0
              start up probability 0.6, down probability 0.4
            }
            component b : binary(mttf = 1)
            component c : binary(p = 0.7)
            system = min(a, b, c)
            """;
        var rows = Rel.Run($"verify - --measures natvig {FewRuns}", Model).Succeeds().Rows;

        Assert.Equal([0.75, 0.25, 0], rows.Select(row => Math.Round(row.GetProperty("value").GetDouble(), 8)));
        Assert.Equal(0, rows[2].GetProperty("simulated").GetDouble());
    }

    [Fact]
    public void BarlowProschan_RenewalsAtFixedTimes_IsComputed() =>
        Assert.Equal(
            [0.75, 0.25],
            Rel.Run("analyze - --measures barlow-proschan --method exact --format json", Renewed).Succeeds().Rows
                .Select(row => Math.Round(row.GetProperty("value").GetDouble(), 7)));

    [Fact]
    public void Reliability_RoundingAboveErrorEstimate_IsRejected()
    {
        const string Model = """
            param rate = 1e-15
            component a {
              state run = 1; state test = 1; state down = 0
              run -> test after weibull(shape = 2, scale = 1)
              test -> run after fixed(1); test -> down after exponential(rate = rate)
            }
            system = a
            """;
        const string Command = "analyze - --measures reliability --method exact --format json";
        var row = Assert.Single(Rel.Run($"{Command} --set rate=1e-12 --at 1e12", Model).Succeeds().Rows);

        var expected = Math.Exp(-1 / (1 + Math.Sqrt(Math.PI) / 2));
        Assert.Equal(expected, row.GetProperty("value").GetDouble(), row.GetProperty("error").GetDouble());
        Rel.Run($"{Command} --at 1e15", Model).Fails(ExitCode.LimitReached, "limit of 2e14");
    }

    [Fact]
    public void Natvig_RenewedComponent_IsNotApplicable() =>
        Rel.Run("simulate - --measures natvig", Renewed).Fails(ExitCode.InvalidInput, "never renewed");
}
