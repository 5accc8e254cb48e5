using ReliabilityDsl.Cli;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>Tests the text of <c>--help</c>, and runs its examples.</summary>
public sealed class HelpTests : IDisposable
{
    private const string Plant = """
        time unit hours
        param life = 2000
        param repair = 24
        param pumps = 2
        component pump[1..pumps] : binary(mttf = life, mttr = repair, value = 100)
        system supply = max(pump)

        """;

    private readonly Prompt prompt = new();

    public static TheoryData<string> Commands => [.. CommandLine.AllCommands.Select(definition => definition.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_EachCommand_HasExamplesAndAllMeasures(string command)
    {
        var definition = FindCommand(command);
        var help = Rel.Run($"{command} --help").Succeeds().Output;
        Assert.NotEmpty(definition.Examples);
        Assert.All(definition.Examples, example =>
            Assert.StartsWith($"rel {command}", example, StringComparison.Ordinal));
        Assert.All(definition.Examples.Concat(definition.Measures.Select(measure => measure.Name)), text =>
            Assert.Contains(text, help, StringComparison.Ordinal));
        Assert.Contains(definition.Examples[0], Rel.Run("help").Succeeds().Output, StringComparison.Ordinal);
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void Help_Examples_RunWithoutWarning(string command)
    {
        Directory.CreateDirectory(prompt.Scratch.PathOf("models"));
        prompt.Scratch.Write("plant.rel", Plant.ReplaceLineEndings("\n"));
        prompt.Scratch.Write("models/plant.rel", Plant.ReplaceLineEndings("\n"));
        prompt.Scratch.Write(
            "handbook.rel", Plant.Replace("= 24", "~ uniform(min = 8, max = 40)", StringComparison.Ordinal));
        prompt.Scratch.Write("cooling.xml", File.ReadAllText(Repository.PathOf("samples/cooling.xml")));
        prompt.Scratch.Write("pumps.dft", File.ReadAllText(Repository.PathOf("samples/pumps.dft")));
        prompt.Scratch.Write("gates.xml", """
            <opsa-mef><define-fault-tree name="t">
              <define-gate name="top"><basic-event name="a"/></define-gate>
            </define-fault-tree></opsa-mef>
            """);
        prompt.Scratch.Write("data.xml", """
            <opsa-mef><model-data>
              <define-basic-event name="a"><float value="0.1"/></define-basic-event>
            </model-data></opsa-mef>
            """);
        prompt.Run("rel simulate plant.rel --runs 10 --horizon 1e4 --shard 1/2 -o shard-1.json").Succeeds();
        prompt.Run("rel simulate plant.rel --runs 10 --horizon 1e4 --shard 2/2 -o shard-2.json").Succeeds();
        foreach (var example in FindCommand(command).Examples)
        {
            // By default, a report takes a second or two for each of its many simulations.
            var run = prompt.Run(command == "report" ? $"{example} --runs 200" : example, "PMI_RANK=0 PMI_SIZE=8");

            // No editor is connected, and the protocol requires exit code 1 if there was no shutdown request.
            Assert.True(
                run.Code == (command == "lsp" ? ExitCode.InvalidInput : ExitCode.Success), $"{example}: {run.Error}");
            Assert.DoesNotContain("warning", run.Error, StringComparison.Ordinal);
        }
    }

    public void Dispose() => prompt.Dispose();

    private static CliCommand FindCommand(string command) =>
        CommandLine.AllCommands.Single(definition => definition.Name == command);
}
