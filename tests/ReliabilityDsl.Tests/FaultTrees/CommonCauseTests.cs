using ReliabilityDsl.Cli;
using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

public class CommonCauseTests
{
    public static TheoryData<string, double[], double[]> Models => new()
    {
        { "beta-factor", [0.2], [0.8, 0, 0.2] },
        { "MGL", [0.2, 0.4], [0.8, 0.2 * 0.6 / 2, 0.2 * 0.4] },
        { "MGL", [0.2], [0.8, 0.1, 0] },
        { "alpha-factor", [0.7, 0.2, 0.1], [0.7 / 1.4, 0.2 / 1.4, 0.3 / 1.4] },
        { "phi-factor", [0.7, 0.2, 0.1], [0.7, 0.2, 0.1] },
    };

    [Theory]
    [MemberData(nameof(Models))]
    public void TopEvent_EachModel_MatchesInclusionExclusion(string model, double[] factors, double[] shares)
    {
        var listed = string.Concat(factors.Select(factor => Op("factor", factor)));
        AssertTopEvent(AllThreeFail(shares, 0.1), GroupOfThree(model, listed, 0.1));
        AssertTopEvent(
            AllThreeFail(shares, 1 - Math.Exp(-0.5)),
            GroupOfThree(model, listed, Op("exponential", 0.1, Now)),
            time: 5,
            tolerance: 1e-10);
    }

    [Fact]
    public void Components_Group_AreMembersThenCommonCauseEvents() => Assert.Equal(
        ["a", "b", "c", "G[a,b]", "G[a,c]", "G[b,c]", "G[all]"],
        Load(GroupOfThree("MGL", Op("factor level='3'", 0.4) + Op("factor level='2'", 0.2), 0.1)).Components
            .Select(component => component.Name));

    [Theory]
    [InlineData("beta-factor", "<factor><float value='1.2'/></factor>", "REL112", "factor must lie between 0 and 1")]
    [InlineData(
        "beta-factor",
        "<factor><int value='0'/></factor><factor><int value='0'/></factor>",
        "REL115",
        "too many factors")]
    [InlineData("MGL", "<factor level='3'><float value='0.2'/></factor>", "REL115", "each level from 2")]
    [InlineData("beta", "<factor><float value='0.2'/></factor>", "REL104", "beta-factor")]
    public void Load_InvalidGroup_ReportsError(string model, string factors, string code, string phrase) =>
        AssertError(GroupOfThree(model, factors, 0.1), code, phrase);

    [Fact]
    public void Load_MemberAlsoDefined_IsAcceptedOnlyWithoutProbability()
    {
        AssertError(GroupOfThree("beta-factor", Op("factor", 0.2), 0.1, Basic("a", 0.5)), "REL108", "also defined");
        AssertTopEvent(
            AllThreeFail([0.8, 0, 0.2], 0.1),
            GroupOfThree("beta-factor", Op("factor", 0.2), 0.1, "<define-basic-event name='a'/>"));
    }

    [Fact]
    public void Load_PhiFactorsDoNotSumToOne_Warns() =>
        Assert.Contains(
            "sum to 0.5",
            Assert.Single(Load(GroupOfThree("phi-factor", Op("factor", 0.5), 0.1)).Warnings).Message,
            StringComparison.Ordinal);

    [Fact]
    public void Check_GroupWithTooManySubsets_ReportsLimit()
    {
        var members = Op("members", [.. Enumerable.Range(0, 60).Select(i => $"<basic-event name='e{i}'/>")]);
        var factors = Op("factors", [.. Enumerable.Repeat(Op("factor", 0.5), 59)]);
        var xml = Tree(
            Gate("top", Event("e0")),
            Op("define-CCF-group name='G' model='MGL'", members, Op("distribution", 0.1), factors));
        Rel.Run("check -", xml).Fails(ExitCode.LimitReached, "<stdin>:3:1:", "limit");
    }

    private static string GroupOfThree(string model, string factors, object total, string more = "") => Tree(
        Gate("top", Op("and", Event("a"), Event("b"), "<basic-event name='c'/>")),
        Op(
            $"define-CCF-group name='G' model='{model}'",
            Op("members", "<basic-event name='a'/><basic-event name='b'/><basic-event name='c'/>"),
            Op("factors", factors),
            Op("distribution", total)),
        more);

    // Inclusion-exclusion over the working members. Each local is the probability that an event of that size
    // does not occur.
    private static double AllThreeFail(double[] shares, double total)
    {
        var one = 1 - shares[0] * total;
        var two = 1 - shares[1] * total;
        var three = 1 - shares[2] * total;
        return 1 - three * (3 * one * two * two - 3 * one * one * Math.Pow(two, 3) + Math.Pow(one * two, 3));
    }
}
