using ReliabilityDsl.Cli;
using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>Trees that lack probabilities.</summary>
public class QualitativeTests
{
    private static readonly string Top =
        Gate("top", Op("or", "<basic-event name='a'/>", Op("and", "<basic-event name='b'/>", "<event name='c' type='basic-event'/>")));

    private static readonly string Partial = Tree(Top, Basic("a", 0.1), Basic("b", ""), Basic("c", ""));

    public static TheoryData<string> Trees => [Tree(Top), Tree(Top, Basic("a", ""), Basic("b", ""), Basic("c", "")), Partial];

    [Theory]
    [MemberData(nameof(Trees))]
    public void Minimal_cut_sets_need_no_probabilities(string xml)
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
    public void What_needs_them_names_each_event_that_has_none(string line) =>
        Rel.Run(line, Tree(Top, Basic("a", 0.1), Basic("b", ""), Basic("c", ""), House("h", false)))
            .Fails(ExitCode.InvalidInput, "<stdin>:4:1: error REL111: the basic event 'b' has no probability", "<stdin>:5:1: error REL111");

    [Fact]
    public void A_tree_with_none_at_all_is_told_so_once()
    {
        var refusal = Assert.Throws<InvalidModelException>(() => TopEvent(Load(Tree(Top))));
        Assert.Contains("neither has any other", Assert.Single(refusal.Diagnostics).Message, StringComparison.Ordinal);
        Rel.Run("check -", Tree(Top)).Succeeds();
    }

    [Fact]
    public void What_may_be_a_misspelling_is_never_taken_for_a_basic_event()
    {
        Refuses(Tree(Top, Basic("a", ""), Basic("b", "")), "REL106", "'c' is not defined");
        Refuses(Tree(Top, Gate("other", Event("tip"))), "REL106", "'tip' is not defined");
    }
}
