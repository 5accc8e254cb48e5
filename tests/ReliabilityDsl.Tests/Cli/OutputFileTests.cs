using ReliabilityDsl.Cli;
using ReliabilityDsl.Cli.Shell;

namespace ReliabilityDsl.Tests.Cli;

public sealed class OutputFileTests : IDisposable
{
    private const string Text = "component a : binary(p = 0.9); system = a";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Output_File_GetsSameTextAsTerminal()
    {
        var path = scratch.Write("rows.csv", new string('x', 10_000));
        Assert.Empty(Analyze("-", path).Succeeds().Output);
        Assert.Equal(Rel.Run("analyze -", Text).Output, File.ReadAllText(path));
        Assert.Single(Directory.GetFiles(scratch.Folder));
    }

    [Theory]
    [InlineData("analyze", "rows.csv", "", "add --format csv")]
    [InlineData("derive", "forms.tex", "", "add --format latex")]
    [InlineData("analyze", "rows.csv", "--format table", null)]
    [InlineData("analyze", "rows.txt", "", null)]
    [InlineData("derive", "rows.csv", "", null)]
    public void Output_ExtensionOfAnotherFormat_PrintsNote(string command, string name, string flags, string? note)
    {
        string[] words = [.. Rel.Words($"{command} - {flags}"), "-o", scratch.PathOf(name)];
        var error = Rel.Run(words, System.Text.Encoding.UTF8.GetBytes(Text)).Succeeds().Error;
        Assert.True(note is null ? error.Length == 0 : error.Contains(note, StringComparison.Ordinal), error);
    }

    [Fact]
    public void Write_Failure_KeepsOldFile()
    {
        var path = scratch.Write("rows.csv", "old");
        Assert.Throws<IOException>(() => new OutputFile(path, []).Write(writer =>
        {
            writer.Write(new string('x', 100_000));
            throw new IOException("the disk is full");
        }));
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Single(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void Output_PathOfModel_IsRejected()
    {
        var model = scratch.Write("plant.rel", Text);
        Analyze(model, Path.Combine(scratch.Folder, ".", "plant.rel"))
            .Fails(ExitCode.InvalidCommandLine, "it is the input");
        if (!OperatingSystem.IsWindows())
        {
            var link = Directory.CreateSymbolicLink(scratch.PathOf("here"), scratch.Folder);
            Analyze(model, Path.Combine(link.FullName, "plant.rel"))
                .Fails(ExitCode.InvalidCommandLine, "it is the input");
        }

        Assert.Equal(Text, File.ReadAllText(model));
    }

    [Fact]
    public void Output_SymbolicLink_WritesTarget()
    {
        var target = scratch.Write("target", "old");
        var path =
            OperatingSystem.IsWindows() ? target : File.CreateSymbolicLink(scratch.PathOf("link"), "target").FullName;
        Analyze("-", path).Succeeds();
        Assert.Contains("availability", File.ReadAllText(target), StringComparison.Ordinal);
    }

    [Fact]
    public void Output_MissingFolder_FailsBeforeLoadingModel() =>
        Analyze("no-such-model.rel", scratch.PathOf("nowhere/rows.csv"))
            .Fails(ExitCode.InvalidCommandLine, "folder does not exist");

    private static Rel Analyze(string model, string output) =>
        Rel.Run(["analyze", model, "-o", output], System.Text.Encoding.UTF8.GetBytes(Text));
}
