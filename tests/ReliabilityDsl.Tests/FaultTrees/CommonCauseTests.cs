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
    public void Each_set_of_members_fails_with_its_share(string model, double[] factors, double[] shares)
    {
        var listed = string.Concat(factors.Select(factor => Op("factor", factor)));
        HasTopEvent(AllThreeFail(shares, 0.1), Trio(model, listed, 0.1));
        HasTopEvent(AllThreeFail(shares, 1 - Math.Exp(-0.5)), Trio(model, listed, Op("exponential", 0.1, Now)), time: 5, tolerance: 1e-10);
    }

    [Fact]
    public void Members_keep_their_names_and_shared_events_are_named_by_them() => Assert.Equal(
        ["a", "b", "c", "G[a,b]", "G[a,c]", "G[b,c]", "G[all]"],
        Load(Trio("MGL", Op("factor level='3'", 0.4) + Op("factor level='2'", 0.2), 0.1)).Components.Select(component => component.Name));

    [Theory]
    [InlineData("beta-factor", "<factor><float value='1.2'/></factor>", "REL112", "factor must lie between 0 and 1")]
    [InlineData("beta-factor", "<factor><int value='0'/></factor><factor><int value='0'/></factor>", "REL115", "too many factors")]
    [InlineData("MGL", "<factor level='3'><float value='0.2'/></factor>", "REL115", "each level from 2")]
    [InlineData("beta", "<factor><float value='0.2'/></factor>", "REL104", "beta-factor")]
    public void A_wrong_group_is_an_error(string model, string factors, string code, string phrase) =>
        Refuses(Trio(model, factors, 0.1), code, phrase);

    [Fact]
    public void A_member_has_no_probability_of_its_own()
    {
        Refuses(Trio("beta-factor", Op("factor", 0.2), 0.1, Basic("a", 0.5)), "REL108", "also defined");
        HasTopEvent(AllThreeFail([0.8, 0, 0.2], 0.1), Trio("beta-factor", Op("factor", 0.2), 0.1, "<define-basic-event name='a'/>"));
    }

    [Fact]
    public void Phi_factors_should_sum_to_one() =>
        Assert.Contains(
            "sum to 0.5", Assert.Single(Load(Trio("phi-factor", Op("factor", 0.5), 0.1)).Warnings).Message, StringComparison.Ordinal);

    [Fact]
    public void A_group_with_too_many_sets_is_refused_at_once()
    {
        var members = Op("members", [.. Enumerable.Range(0, 60).Select(i => $"<basic-event name='e{i}'/>")]);
        var factors = Op("factors", [.. Enumerable.Repeat(Op("factor", 0.5), 59)]);
        var xml = Tree(Gate("top", Event("e0")), Op("define-CCF-group name='G' model='MGL'", members, Op("distribution", 0.1), factors));
        Rel.Run("check -", xml).Fails(ExitCode.LimitReached, "<stdin>:3:1:", "limit");
    }

    private static string Trio(string model, string factors, object total, string more = "") => Tree(
        Gate("top", Op("and", Event("a"), Event("b"), "<basic-event name='c'/>")),
        Op(
            $"define-CCF-group name='G' model='{model}'",
            Op("members", "<basic-event name='a'/><basic-event name='b'/><basic-event name='c'/>"),
            Op("factors", factors),
            Op("distribution", total)),
        more);

    // By inclusion and exclusion over the members that survive.
    private static double AllThreeFail(double[] shares, double total)
    {
        var (one, two, three) = (1 - shares[0] * total, 1 - shares[1] * total, 1 - shares[2] * total);
        return 1 - three * (3 * one * two * two - 3 * one * one * Math.Pow(two, 3) + Math.Pow(one * two, 3));
    }
}
