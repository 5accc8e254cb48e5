using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Cli;

/// <summary>Tests <c>--relative-precision</c>.</summary>
public class RelativePrecisionTests
{
    private const string Pair = "component a, b : binary(q = 0.2); system = a or b";

    [Theory]
    [InlineData("simulate - --relative-precision 0.01", 0.0004)]
    [InlineData("analyze - --method sample --relative-precision 0.01", 0.0004)]
    [InlineData("simulate - --relative-precision 0.5 --precision 0.0004", 0.0004)]
    [InlineData("simulate - --relative-precision 0.01 --precision 0.5", 0.0004)]
    public void Command_WithLimits_StopsSoonAfterAllHold(string command, double limit)
    {
        var row = RunForUnavailability(command, Pair);
        Assert.InRange(row.Error, limit / 2, 1.05 * limit);
        Assert.InRange(row.Value, 0.04 - 4 * row.Error, 0.04 + 4 * row.Error);
    }

    [Fact]
    public void Simulate_LooseLimit_WaitsForTenObservations()
    {
        var row = RunForUnavailability("simulate - --runs 64 --relative-precision 0.9", Pair);
        Assert.True(row.Value > 3 * row.Error);
    }

    [Fact]
    public void Simulate_ValueThatIsZero_EndsWithWarning()
    {
        const string Command = "simulate - --measures unavailability --levels 0,1 --relative-precision 0.1";
        Assert.Contains(
            "1 value of unavailability does not have the relative precision", Rel.Run(Command, Pair).Succeeds().Error);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("1")]
    [InlineData("3")]
    public void Simulate_LimitOutOfRange_IsRefused(string limit) =>
        Rel.Run($"simulate - --relative-precision {limit}", Pair)
            .Fails(ExitCode.InvalidCommandLine, "must be above 0 and below 1");

    private static (double Value, double Error) RunForUnavailability(string command, string model)
    {
        var json = Rel.Run($"{command} --measures unavailability --format json", model).Succeeds().Json;
        var row = json.GetProperty("results")[0];
        return (row.GetProperty("value").GetDouble(), row.GetProperty("stderr").GetDouble());
    }
}
