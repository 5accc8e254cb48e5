using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Cli;

public sealed class WarmUpTests
{
    // In the tool, an error in the warm-up is ignored, and would only make the start slower.
    [Theory]
    [InlineData("analyze", "table")]
    [InlineData("analyze", "csv")]
    [InlineData("simulate", "json")]
    public void WarmUp_AnyCommandAndFormat_RunsWithoutError(string command, string format)
    {
        var warmUp = new WarmUp([command, "plant.rel", "--format", format]);
        Assert.Null(Record.Exception(warmUp.AnalyzeGates));
        Assert.Null(Record.Exception(warmUp.AnalyzeNetwork));
    }
}
