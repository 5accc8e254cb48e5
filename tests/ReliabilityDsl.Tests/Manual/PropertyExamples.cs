using System.Diagnostics;
using FsCheck;
using FsCheck.Fluent;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>Runs the examples in the guide to property-based tests, and checks the output that it shows.</summary>
[Collection(nameof(ManualPage))]
public class PropertyExamples
{
    private const string Page = "docs/guides/property-tests.md";

    [Fact]
    public void PlantSample_Run_PrintsWhatThePageShows()
    {
        var sample = Path.Combine(AppContext.BaseDirectory, "PlantProperties.dll");
        var start = new ProcessStartInfo(Installed.Dotnet, [sample]) { RedirectStandardOutput = true };
        using var process = Process.Start(start)!;
        var lines = process.StandardOutput.ReadToEnd().TrimEnd().Split('\n').Select(line => line.TrimEnd());
        process.WaitForExit();

        Assert.Equal(0, process.ExitCode);
        Assert.Contains($"```text\n{string.Join('\n', lines)}\n```", ManualPage.Read(Page), StringComparison.Ordinal);
    }

    [Fact]
    public void RandomModelExample_Shrunk_IsWhatThePageShows()
    {
        var importanceIsNeverNegative = Prop.ForAll(
            RandomModel.BinaryWithNegations,
            random => random.Model.Analyze(new Query(Measure.Birnbaum) { Levels = [1] }).All(row => row.Value >= 0));

        var config = Config.QuickThrowOnFailure.WithReplay(1, 1);
        var failure = Assert.ThrowsAny<Exception>(() => importanceIsNeverNegative.Check(config));
        var shown = ManualPage.Read(Page).Split("```rel\n")[^1].Split("```")[0];
        Assert.Contains($"Shrunk:\n{shown}", failure.Message.ReplaceLineEndings("\n"), StringComparison.Ordinal);
    }
}
