using System.Diagnostics;
using FsCheck;
using FsCheck.Fluent;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>The examples of the page on properties, and the counterexamples that it shows.</summary>
[Collection(nameof(ManualPage))]
public class PropertyExamples
{
    private const string Page = "docs/properties.md";

    [Fact]
    public void The_sample_prints_what_the_page_shows()
    {
        var sample = Path.Combine(AppContext.BaseDirectory, "PlantProperties.dll");
        var host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(new ProcessStartInfo(host, [sample]) { RedirectStandardOutput = true })!;
        var lines = process.StandardOutput.ReadToEnd().TrimEnd().Split('\n').Select(line => line.TrimEnd());
        process.WaitForExit();

        Assert.Equal(0, process.ExitCode);
        Assert.Contains($"```text\n{string.Join('\n', lines)}\n```", ManualPage.Read(Page), StringComparison.Ordinal);
    }

    [Fact]
    public void A_random_model_shrinks_to_what_the_page_shows()
    {
        var importanceIsNeverNegative = Prop.ForAll(
            RandomModel.BinaryWithNegations,
            random => random.Model.Analyze(new Query(Measure.Birnbaum) { Levels = [1] }).All(row => row.Value >= 0));

        var failure = Assert.ThrowsAny<Exception>(() => importanceIsNeverNegative.Check(Config.QuickThrowOnFailure.WithReplay(1, 1)));
        var shown = ManualPage.Read(Page).Split("```rel\n")[^1].Split("```")[0];
        Assert.Contains($"Shrunk:\n{shown}", failure.Message.ReplaceLineEndings("\n"), StringComparison.Ordinal);
    }
}
