using ReliabilityDsl.FaultTrees;
using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>Each sequence of an event tree is a system, whose unavailability is its probability.</summary>
public sealed class EventTreeTests
{
    private const string Initiator = "<define-initiating-event name='leak' event-tree='T'/>";
    private const string ToGood = "<sequence name='good'/>";
    private const string ToBad = "<sequence name='bad'/>";

    private static readonly string Plant = Op(
        "define-fault-tree name='FT'",
        Gate("G", Op("or", Event("a"), Event("b"))),
        Gate("H", Op("or", Event("a"), Op("and", Event("c"), Event("on")))),
        Basic("a", 0.01),
        Basic("b", 0.1),
        Basic("c", Named("p")),
        Parameter("p", 0.2),
        House("on", true));

    public static TheoryData<string, string, double> Sequences => new()
    {
        { Study(Fork("F", "G", ToGood, Fork("E", "H", ToGood, ToBad))), "bad", 0.01 + 0.99 * 0.1 * 0.2 },
        { Study(Fork("F", "G", ToGood, Fork("E", "H", ToGood, ToBad))), "good", 0.9702 },
        { Study(Fork("F", "G", ToGood, ToBad)), "G", 0.109 },
        { Study(Op("set-house-event name='on'", Constant(false)) + Fork("F", "H", ToGood, ToBad)), "bad", 0.01 },
        { Study(Collect("H") + Op("set-house-event name='on'", Constant(false)) + ToBad), "bad", 0.208 },
        { Study(Op("if", Op("gt", Named("p"), 0.5), Collect("a"), Collect("b")) + ToBad), "bad", 0.1 },
        { Study(Op("if", Op("lt", Named("p"), 0.5), Factor(0.3), Factor(0.4)) + ToBad), "bad", 0.3 },
        { Study(Factor(0.5) + Collect("G") + ToBad), "bad", 0.0545 },
        {
            Study(Op("fork functional-event='F'", Path("x", Factor(0.3), ToBad), Path("y", Factor(0.2), ToBad))),
            "bad",
            0.5
        },
        {
            Study(
                Fork("F", "a", "<branch name='B'/>", "<branch name='B'/>"),
                Op("define-branch name='B'", "<rule name='R'/>", ToBad),
                Op(
                    "define-rule name='R'",
                    Op("if", "<test-functional-event name='F' state='fails'/>", Collect("b"), Collect("c")))),
            "bad",
            0.01 * 0.1 + 0.99 * 0.2
        },
        {
            Study(
                Fork("F", "a", ToGood, "<sequence name='next'/>"),
                Op("define-sequence name='next'", "<event-tree name='U'/>"),
                Op("define-event-tree name='U'", Op("initial-state", Collect("b"), ToBad))),
            "bad",
            0.001
        },
        {
            Study(
                Op("if", "<test-initiating-event name='fire'/>", Collect("a"), Collect("b")) + ToBad,
                others: "<define-initiating-event name='fire' event-tree='T'/>"),
            "fire.bad",
            0.01
        },
    };

    public static TheoryData<string, string, string> Mistakes => new()
    {
        { Study("<sequence name='bat'/>"), "REL106", "did you mean 'bad'" },
        { Study(Collect("missing") + ToBad), "REL106", "'missing' is not defined" },
        { Study(Collect("a") + Event("b")), "REL102", "at the end of the branch" },
        { Study(Fork("F", "a", ToGood, Fork("F", "b", ToGood, ToBad))), "REL108", "forks twice" },
        { Study("<branch name='B'/>", Op("define-branch name='B'", "<branch name='B'/>")), "REL109", "cycle" },
        { Study("<event-tree name='T'/>" + ToBad), "REL109", "cycle" },
        { Study(Fork("F", "a", Factor(0.5) + ToBad, ToBad)), "REL103", "mix" },
    };

    [Theory]
    [MemberData(nameof(Sequences))]
    public void Sequence_AndImport_HaveItsProbability(string xml, string system, double expected)
    {
        var options = new LoadOptions { System = system };
        var tree = Model.Parse(xml, options);
        Assert.Equal(expected, TopEvent(tree), 1e-14);
        Assert.Equal(expected, TopEvent(Model.Parse(OpenPsaImporter.ToRelText(tree), options)), 1e-14);
    }

    [Theory]
    [MemberData(nameof(Mistakes))]
    public void EventTree_WithMistake_IsRejected(string xml, string code, string phrase) =>
        AssertError(xml, code, phrase);

    [Fact]
    public void Condition_OnParameter_FollowsItsValue()
    {
        var tree = Load(Study(Op("if", Op("gt", Named("p"), 0.5), Collect("a"), Collect("b")) + ToBad));
        Assert.Equal(0.01, TopEvent(tree.With("p", new Rational(3, 4))), 1e-15);
    }

    [Fact]
    public void OrdinaryEventTree_Checked_HasNoWarning() =>
        Assert.Empty(Load(Study(Fork("F", "G", ToGood, Fork("E", "H", ToGood, ToBad)))).Check());

    [Fact]
    public void Paths_WithoutSequence_AreLeftOutWithOneWarning()
    {
        var tree = Load(Study(Fork("F", "G", Fork("E", "H", "", ""), Fork("E", "H", "", ToBad))));
        Assert.Equal(0.0298, TopEvent(tree), 1e-15);
        Assert.Contains("ends without a sequence", Assert.Single(tree.Warnings).Message);
    }

    [Fact]
    public void EventTree_WithoutInitialState_LeavesTheFaultTreesUsable()
    {
        var eventTree = Op("define-event-tree name='T'", "<define-sequence name='bad'/>");
        var tree = Load(Op("opsa-mef", Initiator, eventTree, Plant));
        Assert.Equal(0.109, TopEvent(tree), 1e-15);
        Assert.Contains("has no <initial-state>", Assert.Single(tree.Warnings).Message);
    }

    private static string Study(string start, string parts = "", string others = "")
    {
        const string Names = "<define-functional-event name='F'/><define-functional-event name='E'/>"
            + "<define-sequence name='good'/><define-sequence name='bad'/>";
        var tree = Op("define-event-tree name='T'", Names, parts, Op("initial-state", start));
        return Op("opsa-mef", Initiator, tree, others, Plant);
    }

    private static string Collect(string name) => Op("collect-formula", Event(name));

    private static string Factor(double value) => Op("collect-expression", value);

    private static string Path(string state, params object[] content) => Op($"path state='{state}'", content);

    private static string Fork(string name, string failure, string ifWorks, string ifFails) => Op(
        $"fork functional-event='{name}'",
        Path("works", Op("collect-formula", Op("not", Event(failure))), ifWorks),
        Path("fails", Collect(failure), ifFails));
}
