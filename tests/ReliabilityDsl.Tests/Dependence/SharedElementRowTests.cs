namespace ReliabilityDsl.Tests.Dependence;

/// <summary>Tests how the rows of crews, events and calendars are selected and ranked.</summary>
public sealed class SharedElementRowTests
{
    private static readonly Model Plant = Model.Parse("""
        crew fitters[1..2] = 1
        event storm after exponential(mean = 50)
        calendar demand { 1 for 3; 2 for 1 }
        for i in 1..2 {
          component c[i] {
            state up = 1 for exponential(mean = 10 * i)
            state down = 0 for exponential(mean = 1) using fitters[i]
            up -> down on storm
          }
        }
        system = sum(c) >= demand
        """);

    [Theory]
    [InlineData("barlow-proschan", "storm", "storm")]
    [InlineData("barlow-proschan", "demand c[2]", "c[2] demand")]
    [InlineData("barlow-proschan", "c[1] fitters", "c[1]")]
    [InlineData("utilisation", "fitters[2]", "fitters[2]")]
    [InlineData("queue-length", "fitters", "fitters[1] fitters[2]")]
    [InlineData("utilisation", "c[1]", "fitters[1] fitters[2]")]
    public void Components_NamingSharedElements_SelectTheirRows(string name, string selected, string expected)
    {
        var measure = Measure.Find(name)!;
        var query = new Query(measure) { Components = selected.Split(' ') };
        var all = Plant.Analyze(measure);
        var rows = Plant.Analyze(query);
        Assert.Equal(expected.Split(' '), rows.Select(row => row.Component));
        Assert.All(rows, row => Assert.Equal(all.Get(measure, row.Component).Value, row.Value, 1e-10));
        Assert.All(
            Plant.Simulate(query, new SimulationOptions { Runs = 64, Horizon = 2000 }),
            row => Assert.Equal(all.Get(measure, row.Component).Value, row.Value, 5 * row.StandardError!.Value));
    }

    [Fact]
    public void Components_OnlyACrewForAMeasureOfComponents_SaysSo() => Assert.Contains(
        "none of the given names is one",
        Assert.Throws<InvalidModelException>(
            () => Plant.Analyze(new Query(Measure.Birnbaum) { Components = ["fitters"] })).Message,
        StringComparison.Ordinal);

    [Fact]
    public void Ranking_CauseWithoutTheRankedMeasure_HasNoRank()
    {
        var table = Plant.Analyze(Measure.Birnbaum, Measure.BarlowProschan).ToString();
        Assert.Matches(@"(?m)^1 +c\[", table);
        Assert.Matches("(?m)^ +storm ", table);
    }
}
