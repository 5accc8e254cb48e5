using System.Text;
using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Cli;

public class FaultTests
{
    private const string Pair = "component a, b : binary(p = 0.9)\n";

    [Theory]
    [InlineData("check")]
    [InlineData("analyze")]
    [InlineData("derive")]
    [InlineData("simulate")]
    [InlineData("verify")]
    public void Every_command_reports_the_faults_of_all_systems_at_their_places(string command) =>
        Rel.Run($"{command} -", Pair + "network n { S -> T : a - b }\nsystem one = a / b\nsystem two = maxflow(n, S, T)")
            .Fails(ExitCode.InvalidInput, "<stdin>:2:22: error", "capacity", "<stdin>:3:", "zero", "^");

    [Fact]
    public void A_fault_that_two_systems_share_is_told_once() =>
        Assert.Single(Rel.Run("check -", Pair + "let r = a / b\nsystem one = r\nsystem two = r + 1").Error.Split('\n'), line =>
            line.Contains("error"));

    [Theory]
    [InlineData("check")]
    [InlineData("analyze")]
    public void A_constant_system_is_a_warning(string command) =>
        Assert.Matches("<stdin>:2:8: warning.*always 1", Rel.Run($"{command} -", Pair + "system s = a + b >= 0").Succeeds().Error);

    [Fact]
    public void Each_measure_without_a_meaning_says_why() =>
        Rel.Run("analyze - --measures mean,b1,reliability", Pair + "system = min(a, b)")
            .Fails(ExitCode.InvalidInput, "b1 has no meaning", "waiting times", "reliability has no meaning");

    [Fact]
    public void A_missing_file_gets_its_neighbour() =>
        Rel.Run("check samples/reference/pump.rel").Fails(ExitCode.InvalidInput, "no such file", "'pumps.rel'");

    [Theory]
    [InlineData("availability --levels 100,101,200", "note: the system never reaches the level 101, in any state of its components\n")]
    [InlineData("mean,availability --levels 101", "note: the system never reaches the level 101, in any state of its components\n")]
    [InlineData("availability --levels 100", "")]
    public void A_level_out_of_reach_gets_a_note(string flags, string note) =>
        Assert.Equal(note, Rel.Run($"analyze samples/water-works.rel --measures {flags}").Succeeds().Error);

    [Fact]
    public void A_level_beyond_a_double_is_not_shown_as_infinite() => Assert.Contains(
        $"level 1.{new string('0', 399)}1e400,",
        Rel.Run("analyze samples/water-works.rel --measures availability --levels 10^400+1").Error,
        StringComparison.Ordinal);

    [Fact]
    public void A_folder_is_no_model() => Rel.Run("check samples").Fails(ExitCode.InvalidInput, "folder");

    [Theory]
    [InlineData("analyze samples/reference/pumps.rel --at 0:1e9:1")]
    [InlineData("analyze samples/reference/pumps.rel --levels 10^10^10")]
    [InlineData("analyze samples/reference/grid-5x5.rel --method exact --max-memory 100KB")]
    public void A_limit_has_its_own_code(string line) => Rel.Run(line).Fails(ExitCode.LimitReached, "limit");

    [Fact]
    public void A_model_too_large_for_a_diagram_still_checks() =>
        Assert.Contains("no errors", Rel.Run("check samples/reference/grid-30x30.rel").Succeeds().Output, StringComparison.Ordinal);

    [Fact]
    public void Standard_input_may_be_in_any_encoding()
    {
        const string Model = "component \"Gebläse\" : binary(p = 0.9)\r\nsystem = \"Gebläse\"\r\n";
        string[] words = ["analyze", "-", "--measures", "birnbaum", "--format", "csv"];
        Assert.All(
            [[.. Encoding.Unicode.GetPreamble(), .. Encoding.Unicode.GetBytes(Model)], Encoding.Latin1.GetBytes(Model)],
            (byte[] bytes) => Assert.StartsWith("birnbaum,Gebläse,", Rel.Run(words, bytes).Succeeds().Lines[1], StringComparison.Ordinal));
    }

    [Fact]
    public void Exact_work_stops_when_interrupted() =>
        Rel.Run("analyze samples/reference/grid-6x6.rel", cancellation: new CancellationToken(true))
            .Fails(ExitCode.Interrupted, "interrupted");
}
