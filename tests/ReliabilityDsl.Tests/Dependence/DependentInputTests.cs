namespace ReliabilityDsl.Tests.Dependence;

/// <summary>Tests models at the edge of what is valid, with both methods.</summary>
public class DependentInputTests
{
    private static readonly SimulationOptions Short = new() { Runs = 64 };

    [Theory]
    [InlineData("component a : binary(q = 0)\ncomponent b : binary(q = 0)")]
    [InlineData("component a : binary(q = 0)\ncomponent b { state up = 1; state down = 0; up -> down when not a }")]
    public void Mttf_NothingCanFail_IsInfinite(string components)
    {
        var model = Model.Parse($"{components}\nsystem = a and b");
        Assert.Equal(double.PositiveInfinity, model.Analyze(new Query(Measure.Mttf)).Single().Value);
        Assert.Equal(double.PositiveInfinity, model.Simulate(new Query(Measure.Mttf), Short).Single().Value);
    }

    [Fact]
    public void Mttf_OnlyProbabilities_IsRefused() => Assert.Throws<InvalidModelException>(
        () => Model.Parse("component a : binary(q = 0.1)\nsystem = a").Analyze(new Query(Measure.Mttf)));

    [Fact]
    public void NegativeSpeed_BothMethods_GiveItsCodeAndLine()
    {
        var model = Model.Parse("""
            component a : binary(mttf = 10, mttr = 1)
            component b : binary(mttf = 10, mttr = 1, speed = 2 * a - 1)
            system = b
            """);
        var query = new Query(Measure.Mean);
        Action[] methods = [() => model.Analyze(query), () => model.Simulate(query, Short)];
        Assert.All(methods, method => Assert.Matches(
            ":2:.*REL048", Assert.Throws<InvalidModelException>(method).Diagnostics[0].ToString()));
    }
}
