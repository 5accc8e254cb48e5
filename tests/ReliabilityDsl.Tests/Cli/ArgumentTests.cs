using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Cli;

public class ArgumentTests
{
    private const string Pumps = "samples/reference/pumps.rel";

    [Theory]
    [InlineData("", "a command is missing")]
    [InlineData($"analyse {Pumps}", "did you mean 'analyze'?")]
    [InlineData(Pumps, $"rel analyze {Pumps}")]
    [InlineData("analyze", "needs a MODEL")]
    [InlineData($"analyze {Pumps} {Pumps}", "may have several files")]
    [InlineData($"analyze {Pumps} --mesures mean", "did you mean --measures?")]
    [InlineData($"analyze --levles=1 {Pumps}", "did you mean --levels?")]
    [InlineData($"analyze {Pumps} --measures", "--measures needs a value")]
    [InlineData($"analyze {Pumps} --measures birnbam", "did you mean 'birnbaum'?")]
    [InlineData($"analyze {Pumps} --measures MTBF", "mean-up-time plus mean-down-time")]
    [InlineData($"analyze {Pumps} --measures mttr", "is mean-down-time")]
    [InlineData($"analyze {Pumps} --measures fussell-vesely", "criticality")]
    [InlineData($"structure {Pumps} --measures cut-sets", "cut-vector")]
    [InlineData($"analyze {Pumps} --measures everything", "rel analyze --help lists the measures")]
    [InlineData($"analyze {Pumps} --set repair=2 days", "--set \"repair=2 days\"")]
    [InlineData($"analyze --at 1 year {Pumps}", "--at \"1 year\"")]
    [InlineData($"analyze {Pumps} --at 24h", "write the unit in full")]
    [InlineData($"analyze {Pumps} --component spar", "did you mean 'spare'?")]
    [InlineData($"analyze {Pumps} --system suply", "did you mean 'supply'?")]
    [InlineData($"analyze {Pumps} --set repiar=3", "did you mean 'repair'?")]
    [InlineData($"analyze {Pumps} --set repair", "NAME=VALUE")]
    [InlineData($"analyze {Pumps} --set repair=abc", "write a number")]
    [InlineData($"analyze {Pumps} --format jsno", "did you mean 'json'?")]
    [InlineData($"analyze {Pumps} --format csv --format json", "more than once")]
    [InlineData($"analyze {Pumps} --at -1", "negative")]
    [InlineData($"analyze {Pumps} --at 1,,2", "missing")]
    [InlineData($"analyze {Pumps} --at 0:10", "from:to:step")]
    [InlineData($"analyze {Pumps} --at 0:10:0", "never reaches its end")]
    [InlineData($"analyze {Pumps} --levels \"2 hours\"", "--levels")]
    [InlineData($"analyze {Pumps} --joint main,main", "each named once")]
    [InlineData($"analyze {Pumps} --joint main,spar --measures mean", "did you mean 'spare'?")]
    [InlineData($"analyze {Pumps} --max-memory 500", "500MB")]
    [InlineData($"analyze {Pumps} --max-seconds 0", "above zero")]
    [InlineData($"analyze {Pumps} --horizon 10", "it is a flag of simulate")]
    [InlineData($"derive {Pumps} --at 10", "derive does not take --at")]
    [InlineData($"derive {Pumps} --format csv", "text, json")]
    [InlineData($"simulate {Pumps} --runs 0", "runs")]
    [InlineData($"simulate {Pumps} --runs 2.5", "whole number")]
    [InlineData($"simulate {Pumps} --warmup 20 --horizon 10", "before the horizon")]
    public void CommandLine_Invalid_SaysWhatToWrite(string line, string phrase) =>
        Rel.Run(line).Fails(ExitCode.InvalidCommandLine, phrase);

    [Theory]
    [InlineData("analyze --measures mean", "--top 3")]
    [InlineData("analyze --measures mean", "--joint main,spare")]
    [InlineData("analyze --measures mean", "--common-cause")]
    [InlineData("analyze --measures mean --method exact", "--runs 10")]
    [InlineData("analyze --measures mean --method sample --runs 100", "--max-memory 1GB")]
    [InlineData("simulate --measures mean --runs 100 --at 5", "--warmup 0")]
    [InlineData("simulate --measures mttf --runs 10", "--horizon 10")]
    [InlineData("verify --measures mean --runs 100 --at 5", "--horizon 10")]
    public void Flag_WithoutEffect_WarnsAndChangesNoRow(string line, string flag)
    {
        var run = Rel.Run($"{line} {Pumps} --format csv {flag}").Succeeds();
        Assert.Contains($"warning: {flag.Split(' ')[0]} has no effect", run.Error, StringComparison.Ordinal);
        Assert.Equal(Rel.Run($"{line} {Pumps} --format csv").Output, run.Output);
    }

    [Fact]
    public void Check_JsonOrCsv_WritesDocumentWithoutRows()
    {
        Assert.Empty(Rel.Run($"check {Pumps} --format json").Succeeds().Rows);
        var header = Assert.Single(Rel.Run($"check {Pumps} --format csv").Succeeds().Lines);
        Assert.StartsWith("measure,", header, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0:0.3:0.1", new[] { 0, 0.1, 0.2, 0.3 })]
    [InlineData("\"2 days, 90 minutes,48\"", new[] { 1.5, 48 })]
    [InlineData("\"0:1 day:12 hours\" --at max(1,2)", new[] { 0.0, 2, 12, 24 })]
    public void At_ConstantsAndRanges_AreExact(string times, double[] expected)
    {
        const string Model = "time unit hours; component a : binary(mttf = 10, mttr = 1); system = a";
        var rows = Rel.Run($"analyze - --measures mean --format json --at {times}", Model).Succeeds().Rows;
        Assert.Equal(expected, rows.Select(row => row.GetProperty("time").GetDouble()));
    }

    [Theory]
    [InlineData("--measures birnbaum --component \"x[2, 1]\"", "x[2,1]")]
    [InlineData("--measures birnbaum --component x", "x[1,1] x[2,1]")]
    [InlineData("--measures birnbaum --component y --component x[1,1]", "x[1,1] y")]
    [InlineData("--joint x[2,1],y", "x[2,1]&y")]
    public void Component_NamedAsInModel_IsSelected(string flags, string expected)
    {
        const string Model = "component x[1..2, 1..1], y : binary(p = 0.9); system = min(x, y)";
        var rows = Rel.Run($"analyze - --format json {flags}", Model).Succeeds().Rows;
        Assert.Equal(expected.Split(' '), rows.Select(row => row.GetProperty("component").GetString()));
    }

    [Fact]
    public void Version_PrintsThreeNumbers() =>
        Assert.Matches(@"^\d+\.\d+\.\d+", Rel.Run("--version").Succeeds().Output);
}
