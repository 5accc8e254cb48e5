namespace ReliabilityDsl.Tests.Reports;

public class DependenceReportTests
{
    [Fact]
    public void Report_WithCrewAndStock_ShowsGroupAndWaiting()
    {
        // The unit works for 8, waits for its part for 1, and is repaired for 1.
        var model = Model.Parse("""
            crew fitters = 1
            stock rotors = 0 lead exponential(mean = 1)
            component pump : binary(mttf = 8, mttr = 1, using = {fitters, rotors})
            system = pump
            """);
        var html = model.Report(new ReportOptions { Analysis = new() { Sampling = new() { Runs = 20 } } }).Html;
        Assert.Contains("<td>pump</td><td>1</td><td>the crew fitters and the stock rotors</td>", html);
        Assert.Contains("<td>fitters</td><td>1</td><td>0.1</td><td>0</td>", html);
        Assert.Contains("<td>rotors</td><td>0</td><td>1</td><td>0.1</td>", html);
        Assert.Contains("except within each dependency group", html);
    }

    [Theory]
    [InlineData(3, true)]
    [InlineData(24, false)]
    public void Report_SimulatedGroup_HasInterventionsOnlyIfSmall(int count, bool hasInterventions)
    {
        var model = Model.Parse($"""
            component x[1..{count}] : binary(up = weibull(shape = 2, mean = 9), speed = if min(x) then 1 else 2)
            system = atleast(2, x)
            """);
        var options = new ReportOptions { Times = [9], Analysis = new() { Sampling = new() { Runs = 64 } } };
        var html = model.Report(options).Html;
        Assert.Contains("Vesely", html);
        Assert.Equal(hasInterventions, html.Contains("Risk achievement worth", StringComparison.OrdinalIgnoreCase));
    }
}
