using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Cli;

public sealed class WarmUpTests
{
    // In the tool, an error in the warm-up is ignored, and would only make the start slower.
    [Theory]
    [InlineData("analyze", "plant.rel", "table")]
    [InlineData("analyze", "tree.xml", "csv")]
    [InlineData("simulate", "plant.rel", "json")]
    public void WarmUp_AnyCommandAndFormat_RunsWithoutError(string command, string file, string format)
    {
        var warmUp = new WarmUp([command, file, "--format", format]);
        Assert.Null(Record.Exception(warmUp.AnalyzeGates));
        Assert.Null(Record.Exception(warmUp.AnalyzeNetwork));
    }
}
