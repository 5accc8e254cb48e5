namespace ReliabilityDsl.Tests.Tables;

public sealed class NetworkTableTests : IDisposable
{
    private const string Forward = "r.source -> r.target : c[r.row]";
    private const string Backward = "r.target -> r.source : c[r.row]";
    private const string TwoWay = "r.source -- r.target : c[r.row]";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("Bergen", "Bregen", true)]
    [InlineData("North Bay 2", "Nort Bay 2", true)]
    [InlineData("Kristiansand", "Kristainsund", true)]
    [InlineData("Bus-7", "Bus_07", true)]
    [InlineData("Bus 12", "Bus 13", false)]
    [InlineData("Pump A", "Pump B", false)]
    [InlineData("LOADA", "LOADB", false)]
    [InlineData("North", "South", false)]
    [InlineData("112", "121", false)]
    public void DeadEnd_InSheet_WarnsOnlyIfNameIsSimilar(string first, string second, bool warns) => Assert.Equal(
        warns,
        Load($"source,target\n1,2\n1,{first}\n{second},2", TwoWay).Warnings.Any(warning => warning.Code == "REL075"));

    [Theory]
    [InlineData("S\u00FCd", "Su\u0308d")]
    [InlineData("Vi\u1EC7t", "Vie\u0323\u0302t")]
    [InlineData("Vi\u1EC7t", "Vi\u00EA\u0323t")]
    [InlineData("\u30AC", "\u30AB\u3099")]
    [InlineData("\uD55C", "\u1112\u1161\u11AB")]
    [InlineData("\u00C5s", "\u212Bs")]
    public void Node_TwoUnicodeSpellings_IsOneNode(string composed, string other)
    {
        var model = Load($"source,target\n1,{composed}\n{other},2", $"{Forward}\n\"{other}\" -> 2 : 0");
        Assert.Empty(model.Warnings);
        Assert.Equal(0.25, model.Analyze(Measure.Mean)[0].Value);
    }

    [Theory]
    [InlineData(1, Forward, null)]
    [InlineData(1, TwoWay, "uses it in both directions")]
    [InlineData(1, Backward, "reverses it")]
    [InlineData(1, TwoWay + " * r.directed", null)]
    [InlineData(0, TwoWay, null)]
    [InlineData(0, Forward, "in one direction only")]
    [InlineData(0, Forward + "\n" + Backward, null)]
    public void Direction_AgainstTheFile_Warns(int directed, string edges, string? warning)
    {
        var model = Load($"graph [ directed {directed} edge [ source 1 target 2 ] edge [ source 2 target 1 ] ]", edges);
        Assert.Equal(warning is null ? 0 : 1, model.Warnings.Count);
        Assert.All(model.Warnings, found => Assert.Contains(warning!, found.Message, StringComparison.Ordinal));
    }

    private Model Load(string data, string edges)
    {
        scratch.Write("data.txt", data);
        return Model.Load(scratch.Write("model.rel", $$"""
            table t = "data.txt"
            for r in t { component c[r.row] : binary(p = 0.5) }
            network n { for r in t {
            {{edges}}
            } }
            system = maxflow(n, 1, 2)
            """));
    }
}
