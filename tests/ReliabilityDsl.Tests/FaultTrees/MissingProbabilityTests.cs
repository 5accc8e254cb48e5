using ReliabilityDsl.Cli;
using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>Tests fault trees in which some or all basic events have no probability.</summary>
public class MissingProbabilityTests
{
    private static readonly string Top =
        Gate(
            "top",
            Op(
                "or",
                "<basic-event name='a'/>",
                Op("and", "<basic-event name='b'/>", "<event name='c' type='basic-event'/>")));

    private static readonly string Partial = Tree(Top, Basic("a", 0.1), Basic("b", ""), Basic("c", ""));

    public static TheoryData<string> Trees =>
        [Tree(Top), Tree(Top, Basic("a", ""), Basic("b", ""), Basic("c", "")), Partial];

    [Theory]
    [MemberData(nameof(Trees))]
    public void Structure_MissingProbabilities_GivesMinimalCutSets(string xml)
    {
        var tree = Load(xml);
        Assert.Equal(
            ["a", "b c"], tree.Structure(Measure.CutVector).Where(row => row.Vector is not null)
                .Select(row => string.Join(' ', row.Vector!.Select(entry => entry.Component))));
        Assert.Equal("REL176", Assert.Single(tree.Check()).Code);
    }

    [Theory]
    [InlineData("analyze -")]
    [InlineData("analyze - --at 5 --method sample")]
    [InlineData("analyze - --measures cut-vector")]
    [InlineData("simulate -")]
    [InlineData("verify -")]
    [InlineData("derive -")]
    [InlineData("sweep - --vary h=0,1")]
    [InlineData("report - -o -")]
    [InlineData("import -")]
    [InlineData("check -")]
    public void Command_SomeProbabilitiesMissing_NamesEachEvent(string line) =>
        Rel.Run(line, Tree(Top, Basic("a", 0.1), Basic("b", ""), Basic("c", ""), House("h", false)))
            .Fails(
                ExitCode.InvalidInput,
                "<stdin>:4:1: error REL111: the basic event 'b' has no probability",
                "<stdin>:5:1: error REL111");

    [Fact]
    public void Analyze_AllProbabilitiesMissing_ReportsOneError()
    {
        var error = Assert.Throws<InvalidModelException>(() => TopEvent(Load(Tree(Top))));
        Assert.Contains("neither has any other", Assert.Single(error.Diagnostics).Message, StringComparison.Ordinal);
        Rel.Run("check -", Tree(Top)).Succeeds();
    }

    [Fact]
    public void Load_PossiblyMisspeltName_IsNotDeclaredImplicitly()
    {
        AssertError(Tree(Top, Basic("a", ""), Basic("b", "")), "REL106", "'c' is not defined");
        AssertError(Tree(Top, Gate("other", Event("tip"))), "REL106", "'tip' is not defined");
    }
}
