using ReliabilityDsl.Cli;
using ReliabilityDsl.Tests.Reports;
using ReliabilityDsl.Tests.Shards;

namespace ReliabilityDsl.Tests.Uncertainty;

/// <summary>Tests <c>rel uncertainty</c>, <c>rel sweep --points</c> and the intervals of a report.</summary>
public sealed class UncertaintyCommandTests : IDisposable
{
    private const string Pumps = """
        time unit hours
        param life ~ lognormal(median = 1000, factor = 3)
        param repair ~ uniform(min = 10, max = 30)
        param q ~ beta(alpha = 2, beta = 2000)
        component pump[1..2] : binary(mttf = life, mttr = repair)
        component valve : binary(q = q)
        system = valve and max(pump)
        """;

    private readonly ShardFolder folder = new();

    private string PumpsFile => folder.Scratch.Write("pumps.rel", Pumps);

    [Theory]
    [InlineData("--draws 1001 --seed 7", 5)]
    [InlineData("--draws 20 --measures mttf,availability-sensitivity --quantiles 0.5", 9)]
    [InlineData("--draws 20 --measures unavailability --over 0:100:50", 2)]
    [InlineData("--draws 20 --measures unavailability --method sample --runs 100", 2)]
    public void Rows_WithAnyThreadsOrShards_AreTheSame(string flags, int shardCount)
    {
        var command = $"uncertainty {PumpsFile} {flags}";
        var single = Rel.Run($"{command} --threads 1 --format json").Succeeds();
        Assert.All(single.Rows, row => Assert.Equal("simulated", row.GetProperty("method").GetString()));
        Assert.Equal(single, Rel.Run($"{command} --threads 3 --format json"));
        Assert.Equal(single, ShardFolder.Merge([.. folder.WriteShards(command, shardCount), "--format", "json"]));
    }

    // With one crew, the weights of 0, 1 and 2 failed pumps are 1, 2ρ and 2ρ². Q rises with ρ, so the medians match.
    [Fact]
    public void Median_OfDependentComponents_IsTheValueAtTheMedianParameter()
    {
        var model = Model.Parse("""
            param rho ~ lognormal(median = 0.1, factor = 3)
            crew fitters = 1
            component pump[1..2] : binary(mttf = 1 / rho, mttr = 1, using = fitters)
            system = max(pump)
            """);
        var median = model.Uncertainty(new Query(Measure.Unavailability), new() { Draws = 200 })
            .Summaries[0].Quantiles[1];
        Assert.Equal(0.02 / 1.22, median.Value, 4 * median.StandardError!.Value);
    }

    [Fact]
    public void Mean_WithUncertainCapacity_FollowsTheStructureOfEachDraw()
    {
        var model = Model.Parse(
            "param size ~ uniform(min = 1, max = 3); component a : binary(p = 0.5); system = size * a");
        var analysis = model.Uncertainty(new Query(Measure.Mean, Measure.Availability), new() { Draws = 64 });
        Assert.Equal(1, analysis.Get(Measure.Mean).Value, 4 * analysis.Get(Measure.Mean).StandardError!.Value);
        Assert.Equal(0.25, analysis.Get(Measure.Availability, level: 2).Value, 1e-12);
    }

    [Fact]
    public void Draw_ThatMakesTheModelWrong_NamesOnlyItsParam()
    {
        var text = Pumps.Replace("uniform(min = 10, max = 30)", "normal(mean = 10, sd = 8)", StringComparison.Ordinal);
        var run = Rel.Run("uncertainty -", text);
        run.Fails(ExitCode.InvalidInput, "must be above zero");
        Assert.Matches(@"a draw with repair = -[0-9.]+ makes the model wrong", run.Error);
    }

    [Theory]
    [InlineData("--set life=1000 --set repair=20 --set q=0.001", "no uncertain param that is not fixed")]
    [InlineData("--draws 1", "between 4 and 1e9")]
    [InlineData("--quantiles 95", "write 0.9 for 90%")]
    public void Request_Invalid_SaysWhy(string flags, string phrase) =>
        Rel.Run($"uncertainty - {flags}", Pumps).Fails(ExitCode.InvalidCommandLine, phrase);

    [Fact]
    public void Analyze_UncertainModel_SaysThatItUsedTheMeans() => Assert.Contains(
        "the means of 2 uncertain params", Rel.Run("analyze - --set q=0", Pumps).Error, StringComparison.Ordinal);

    [Fact]
    public void SweepPoints_Table_GivesOnePointForEachRow()
    {
        var table = folder.Scratch.Write("points.csv", "life,repair,q,chain\n90,10,0,1\n80,20,0.5,1\n90,10,0,2\n");
        var command = $"sweep {PumpsFile} --points {table} --measures availability";
        var run = Rel.Run($"{command} --format json").Succeeds();
        Assert.Equal([0.99, 0.48, 0.99], run.Rows.Select(row => Math.Round(row.GetProperty("value").GetDouble(), 12)));
        Assert.Contains("are ignored: chain", run.Error, StringComparison.Ordinal);
        Assert.Equal(run.Output, ShardFolder.Merge([.. folder.WriteShards(command, 2), "--format", "json"]).Output);
    }

    [Theory]
    [InlineData("x,y\n1,2\n", "no column")]
    [InlineData("life\n100\nsoon\n", "row 3, column life")]
    [InlineData("life\n3 days\n", "has a unit that the model does not use")]
    [InlineData("life\n100\n-5\n7\n", "the sweep stopped at life = -5")]
    public void SweepPoints_BadTable_SaysWhy(string text, string phrase)
    {
        var run = Rel.Run($"sweep - --points {folder.Scratch.Write("points.csv", text)}", Pumps);
        Assert.NotEqual(ExitCode.Success, run.Code);
        Assert.Contains(phrase, run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Report_UncertainModel_ShowsIntervalsSharesAndTheCertaintyOfTheFirstRank()
    {
        var page = ReportPage.Generate(Pumps, "--measures criticality");
        ReportPage.AssertContains(
            page, "summary", "90% interval: ", "The first rank is not certain: valve ranks first");
        var shares = ReportPage.Charts(page, "uncertainty")["unavailability"];
        Assert.Equal("life", shares.Texts("labels")[0]);
        var ranking = ReportPage.Charts(page, "importance")["criticality"];
        Assert.All(ranking.Numbers("low").Zip(ranking.Numbers("high")), pair => Assert.True(pair.First < pair.Second));
    }

    public void Dispose() => folder.Dispose();
}
