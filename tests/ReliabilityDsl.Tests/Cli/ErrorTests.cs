using System.Text;
using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Cli;

public class ErrorTests
{
    private const string Pair = "component a, b : binary(p = 0.9)\n";

    private const string UnreachableNote =
        "note: the system never reaches the level 101, in any state of its components\n";

    [Theory]
    [InlineData("check")]
    [InlineData("analyze")]
    [InlineData("derive")]
    [InlineData("simulate")]
    [InlineData("verify")]
    public void Command_ErrorsInSeveralSystems_ReportsAllWithLocations(string command)
    {
        const string Model = Pair + "network n { S -> T : a - b }\nsystem one = a / b\nsystem two = maxflow(n, S, T)";
        Rel.Run($"{command} -", Model)
            .Fails(ExitCode.InvalidInput, "<stdin>:2:22: error", "capacity", "<stdin>:3:", "zero", "^");
    }

    [Fact]
    public void Check_ErrorSharedByTwoSystems_IsReportedOnce() => Assert.Single(
        Rel.Run("check -", Pair + "let r = a / b\nsystem one = r\nsystem two = r + 1").Error.Split('\n'),
        line => line.Contains("error"));

    [Theory]
    [InlineData("check")]
    [InlineData("analyze")]
    public void Command_ConstantSystem_Warns(string command) =>
        Assert.Matches(
            "<stdin>:2:8: warning.*always 1", Rel.Run($"{command} -", Pair + "system s = a + b >= 0").Succeeds().Error);

    [Fact]
    public void Analyze_MeasuresNotApplicable_GivesEachReason() =>
        Rel.Run("analyze - --measures mean,b1,reliability", Pair + "system = min(a, b)")
            .Fails(ExitCode.InvalidInput, "b1 has no meaning", "sojourn time", "reliability has no meaning");

    [Fact]
    public void Check_MissingFile_SuggestsSimilarName() =>
        Rel.Run("check samples/reference/pump.rel").Fails(ExitCode.InvalidInput, "no such file", "'pumps.rel'");

    [Theory]
    [InlineData("availability --levels 100,101,200", UnreachableNote)]
    [InlineData("mean,availability --levels 101", UnreachableNote)]
    [InlineData("availability --levels 100", "")]
    public void Analyze_UnreachableLevel_PrintsNote(string flags, string note) =>
        Assert.Equal(note, Rel.Run($"analyze samples/water-works.rel --measures {flags}").Succeeds().Error);

    [Fact]
    public void Analyze_LevelBeyondDoubleRange_IsNotPrintedAsInfinity() => Assert.Contains(
        $"level 1.{new string('0', 399)}1e400,",
        Rel.Run("analyze samples/water-works.rel --measures availability --levels 10^400+1").Error,
        StringComparison.Ordinal);

    [Fact]
    public void Check_Folder_Fails() => Rel.Run("check samples").Fails(ExitCode.InvalidInput, "folder");

    [Theory]
    [InlineData("analyze samples/reference/pumps.rel --at 0:1e9:1")]
    [InlineData("analyze samples/reference/pumps.rel --levels 10^10^10")]
    [InlineData("analyze samples/reference/grid-5x5.rel --method exact --max-memory 100KB")]
    public void Command_LimitReached_HasOwnExitCode(string line) => Rel.Run(line).Fails(ExitCode.LimitReached, "limit");

    [Fact]
    public void Check_ModelTooLargeForMdd_Succeeds() =>
        Assert.Contains(
            "no errors", Rel.Run("check samples/reference/grid-30x30.rel").Succeeds().Output, StringComparison.Ordinal);

    [Fact]
    public void StandardInput_Utf16OrLatin1_IsDecoded()
    {
        const string Model = "component \"Gebläse\" : binary(p = 0.9)\r\nsystem = \"Gebläse\"\r\n";
        string[] words = ["analyze", "-", "--measures", "birnbaum", "--format", "csv"];
        Assert.All(
            [[.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(Model)], Encoding.Latin1.GetBytes(Model)],
            (byte[] bytes) => Assert.StartsWith(
                "birnbaum,Gebläse,", Rel.Run(words, bytes).Succeeds().Lines[1], StringComparison.Ordinal));
    }

    [Fact]
    public void Analyze_Interrupted_Stops() =>
        Rel.Run("analyze samples/reference/grid-6x6.rel", cancellation: new CancellationToken(true))
            .Fails(ExitCode.Interrupted, "interrupted");
}
