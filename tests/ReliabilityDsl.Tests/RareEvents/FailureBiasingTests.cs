using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Testing;
using ReliabilityDsl.Tests.Shards;

namespace ReliabilityDsl.Tests.RareEvents;

/// <summary>Tests that commands choose failure biasing for rare levels, and what they then give.</summary>
public class FailureBiasingTests
{
    private const string Crew = "samples/reference/rare-crew.rel";

    [Theory]
    [InlineData(RareModels.Valves, "--measures unavailability,failure-frequency,birnbaum,raw,b1,vesely-fussell")]
    [InlineData(RareModels.Peak, "--measures unavailability,mean-down-time,shortfall")]
    [InlineData(RareModels.Peak, "--measures down-time,failures --over 0:60:30")]
    [InlineData(RareModels.Coverage, "--measures unavailability,failure-frequency,mttf")]
    [InlineData(RareModels.Branch, "--measures unavailability,failure-frequency")]
    [InlineData(RareModels.Standby, "--measures unavailability,unreliability --at 50,80,300")]
    public void Verify_RareRows_ConfirmsEveryRow(string model, string flags)
    {
        var run = Rel.Run($"verify - {flags} --runs 1000 --format json", model).Succeeds();
        Assert.All(run.Rows, row => Assert.InRange(
            row.GetProperty("stderr").GetDouble(), 0, 0.25 * Math.Abs(row.GetProperty("value").GetDouble())));
    }

    [Theory]
    [InlineData(1e4)]
    [InlineData(1e18)]
    public void Simulate_AnyRarity_HasTheSamePrecision(double life)
    {
        var model = Model.Parse(FormattableString.Invariant(
            $"component a, b : binary(mttf = {life:0}, down = fixed(1))\nsystem = max(a, b)"));
        var row = model.Simulate(new Query(Measure.Unavailability), new SimulationOptions { Runs = 300 })[0];
        Assert.InRange(row.StandardError!.Value, 0, 0.03 * row.Value);
        Assert.Equal(1 / (life + 1) / (life + 1), row.Value, 4 * row.StandardError.Value);
    }

    // Without more retrials at low ages, a few runs decide the result, and most estimates are too low.
    [Fact]
    public void Simulate_InfantMortality_HasEvenWeights()
    {
        var model = Model.Parse(RareModels.Infant);
        var query = new Query(Measure.FailureFrequency);
        var exact = model.Analyze(query)[0].Value;
        var row = model.Simulate(query, new SimulationOptions { Runs = 8000 })[0];
        Assert.InRange(row.StandardError!.Value, 0, 0.04 * exact);
        Assert.Equal(exact, row.Value, 4 * row.StandardError.Value);
    }

    [Fact]
    public void Verdict_WrongValueAtOneInABillion_Disagrees()
    {
        var model = Model.Parse(File.ReadAllText(Repository.PathOf(Crew)));
        var query = new Query(Measure.Unavailability);
        var exact = model.Analyze(query)[0];
        var simulated = model.Simulate(query, new SimulationOptions { Runs = 10_000 });

        // The link gives 1e-9, and the units give the remaining sixth.
        Assert.Equal(1, VerificationVerdict.FromResults([exact], simulated).Count(ComparisonOutcome.Agrees));
        Assert.False(VerificationVerdict.FromResults([exact with { Value = 1e-9 }], simulated).Agrees);
    }

    [Fact]
    public void Simulate_FailuresCannotBeForced_SamplesStates()
    {
        var run = Rel.Run("verify - --measures unavailability --runs 64 --format json", RareModels.Busy).Succeeds();
        Assert.InRange(run.Rows[0].GetProperty("simulated").GetDouble(), 1e-9, 1e-8);
    }

    [Fact]
    public void Merge_RareAndPlainRows_EqualsSingleRun()
    {
        const string Command = $"simulate {Crew} --measures mean,unavailability,mttf --runs 70 --at 1000";
        using var folder = new ShardFolder();
        var whole = Rel.Run($"{Command} --threads 2").Succeeds();
        Assert.Equal(whole.Output, ShardFolder.Merge(folder.WriteShards($"{Command} --threads 1", 2)).Output);
    }
}
