namespace ReliabilityDsl.Tests.Library;

/// <summary>A dependency group beside an independent component with a fixed repair time.</summary>
public class GroupDefaultTests
{
    private static readonly Model Plant = Model.Parse("""
        crew fitter = 1
        component a : binary(mttf = 100, mttr = 20, value = 60, using = fitter)
        component b : binary(mttf = 200, mttr = 50, value = 60, using = fitter)
        component valve : binary(up = exponential(mean = 900), down = fixed(10), value = 100)
        system supply = min(a + b, valve)
        """);

    [Fact]
    public void Analyze_DefaultMeasures_SplitTheWholeLoss()
    {
        var analysis = Plant.Analyze();
        var loss = analysis.Where(row => row.Measure == Measure.Loss).Sum(row => row.Value);
        Assert.Equal(100 - analysis.Get(Measure.Mean).Value, loss, 1e-10);
    }

    [Fact]
    public void Analyze_FixedTimeAfterRandomOne_ComputesTheFailuresOfAPeriod()
    {
        var query = new Query(Measure.FailureFrequency) { Levels = [100] };
        var late = Plant.Analyze(query with { Periods = [new(2000, 3000)] })[0];

        Assert.Equal(Method.Numerical, late.Method);
        Assert.Equal(Plant.Analyze(query)[0].Value, late.Value, 1e-9);
    }
}
