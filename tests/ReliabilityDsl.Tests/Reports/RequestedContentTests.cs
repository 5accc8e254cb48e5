namespace ReliabilityDsl.Tests.Reports;

/// <summary>Tests that a report follows the requested times and measures, and chooses a round level.</summary>
public class RequestedContentTests
{
    private const string Plant = """
        param repair = 10
        component g[1] : binary(mttf = 990, mttr = repair, value = 115)
        component g[2] : binary(mttf = 990, mttr = repair, value = 129)
        component g[3] : binary(mttf = 990, mttr = repair, value = 157)
        component g[4] : binary(mttf = 990, mttr = repair, value = 213)
        system = sum(g)
        """;

    [Fact]
    public void Report_TimeAndMeasuresGiven_ShowsThemAtRoundLevel()
    {
        var options = new ReportOptions
        {
            Times = [5],
            Measures = [Measure.Birnbaum, Measure.Raw],
            Variations = [new Variation("repair", 5, 10)],
            Analysis = new() { MaxSeconds = 900, Sampling = new() { Runs = 50 } },
        };
        var html = Model.Parse(Plant).Report(options).Html;

        // All four must work for 614. Each does with the probability 0.99 + 0.01 exp(−5 (1/990 + 1/10)).
        ReportPage.AssertContains(html, "summary", "0.9842", "delivers 610 or more at");
        Assert.All(["time", "sweep"], section => ReportPage.AssertContains(html, section, Measure.Raw.Meaning));
    }
}
