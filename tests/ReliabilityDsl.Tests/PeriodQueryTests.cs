using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Tests;

/// <summary>Tests how periods and quantiles are requested and written.</summary>
public sealed class PeriodQueryTests
{
    private static readonly Model Pair =
        Model.Parse("time unit hours\ncomponent a, b : binary(mttf = 100, mttr = 5)\nsystem = a + b");

    private static readonly Query OneMonth = new(Measure.Mean) { Periods = [new(0, 730)] };

    [Fact]
    public void ParsePeriods_StepThatDoesNotDivide_EndsWithAShorterPeriod() =>
        Assert.Equal([new(0, 730), new(730, 1000)], new ConstantParser("hours").ParsePeriods("0:1000:1 month"));

    [Theory]
    [InlineData("5", "is not a period")]
    [InlineData("5:1", "must end after it starts")]
    [InlineData("0:5:0", "must be above zero")]
    public void ParsePeriods_BadText_SaysWhy(string text, string message) => Assert.Contains(
        message,
        Assert.Throws<RequestException>(() => new ConstantParser(null).ParsePeriods(text)).Message,
        StringComparison.Ordinal);

    [Fact]
    public void Query_ContradictoryOptions_AreRejected()
    {
        Assert.Throws<RequestException>(() => Pair.Analyze(OneMonth with { Times = [1] }));
        Assert.Throws<RequestException>(() => Pair.Analyze(OneMonth with { Quantiles = [0.5] }));
        Assert.Throws<RequestException>(() => Pair.Simulate(OneMonth with { Quantiles = [90] }));
        Assert.Throws<RequestException>(() => Pair.Simulate(OneMonth with { Periods = [], Quantiles = [0.5] }));
    }

    // The system is down with a constant probability, so the measure is the share of the time that b is down.
    [Fact]
    public void VeselyFussell_IrrelevantComponentWithShortStops_SeesThem()
    {
        var model = Model.Parse("""
            component a : binary(q = 0.1)
            component b : binary(up = fixed(1000), down = fixed(1))
            system = a
            """);
        var analysis = model.Analyze(new Query(Measure.VeselyFussell) { Periods = [new(0, 5000)] });
        Assert.Equal(4.0 / 5000, analysis.Get(Measure.VeselyFussell, "b").Value, 1e-12);
    }

    [Fact]
    public void Report_WithPeriods_LeadsWithThemAndTheLosses()
    {
        var limits = new AnalysisOptions { Sampling = new() { Runs = 100 } };
        var html = Pair.Report(new() { Periods = [.. new Period(0, 200).Split(100)], Analysis = limits }).Html;
        string[] sections = ["periods", "spread", "losses", "importance"];
        var positions = Array.ConvertAll(sections, id => html.IndexOf($"id=\"{id}\"", StringComparison.Ordinal));
        Assert.Equal(positions.Where(position => position > 0).Order(), positions);
        Assert.Contains("100 to 200", html, StringComparison.Ordinal);
        Assert.DoesNotContain("could not be computed", html, StringComparison.Ordinal);
    }
}
