namespace ReliabilityDsl.Tests.Library;

public class ParametersInCodeTests
{
    private static readonly ModelParameter Life = new("life", 90);
    private static readonly ModelParameter Q = ModelParameter.Uncertain("q", Distribution.Uniform(0, 0.2));
    private static readonly Component Pump =
        Component.Binary("pump", Distribution.ExponentialWithMean(Life), Distribution.Fixed(10));

    private static readonly Model Plant = Model.Create(
        [Pump, Component.Binary("a", 1 - Q), Component.Binary("b", 1 - Q)],
        x => Phi.Min(x[Pump], Phi.Max(x["a"], x["b"])));

    [Fact]
    public void WithAndSweep_ParameterInCode_FollowTheClosedForm()
    {
        Assert.Equal(["life", "q"], Plant.Parameters.Keys);
        Assert.Equal(0.75 * 0.75, Plant.With("life", 30).With("q", 0.5).Analyze(Measure.Mean)[0].Value, 1e-15);
        var sweep = Plant.Sweep(new Variation("life", 10, 40), Measure.Mean);
        Assert.Equal([0.495, 0.792], sweep.Select(row => Math.Round(row.Result.Value, 12)));
    }

    [Fact]
    public void Sensitivity_ParameterInCode_EqualsThatOfTheText()
    {
        var text = Model.Parse("""
            param life = 90; param q = 0.1
            component pump : binary(mttf = life, down = fixed(10))
            component a, b : binary(p = 1 - q)
            system = min(pump, max(a, b))
            """);
        Assert.Equal(
            text.Analyze(Measure.MeanSensitivity).Select(row => (row.Parameter, Math.Round(row.Value, 12))),
            Plant.Analyze(Measure.MeanSensitivity).Select(row => (row.Parameter, Math.Round(row.Value, 12))));
    }

    // E q² is 0.04 / 3. Two separate draws would give 0.01.
    [Fact]
    public void Uncertainty_SharedParameter_IsDrawnOnce() =>
        Assert.Equal(0.9 * (1 - 0.04 / 3), Plant.Uncertainty(Measure.Mean).GetSummary(Measure.Mean).Mean.Value, 1e-4);

    [Fact]
    public void With_WrongNameOrValue_SaysWhich()
    {
        Assert.Contains("life", Assert.ThrowsAny<ArgumentException>(() => Plant.With("lif", 1)).Message);
        Assert.Contains("q = 2", Assert.Throws<InvalidModelException>(() => Plant.With("q", 2)).Message);
    }

    [Fact]
    public void Create_TwoParametersOfOneName_IsRejected() => Assert.Throws<InvalidModelException>(
        () => Model.Create([Pump, Component.Binary("a", new ModelParameter("life", 1))], x => x[0] * x[1]));

    [Fact]
    public void Create_CalendarsAndChainedStorages_GetTheirVariables()
    {
        var load = ModelCalendar.Repeating("load", (100, 8), (50, Life));
        var cap = ModelCalendar.Once("cap", [(70, 5)], last: 20);
        var first = new Storage("first", y => 30 * y[Pump], y => y[load], capacity: 10, rate: 15);
        var second = new Storage("second", y => y[first], _ => 90, capacity: Life, start: 0);
        var model = Model.Create([Pump], x => x[second] + x[cap]);
        Assert.Equal(["pump", "load", "cap", "first", "second"], model.System.VariableNames);
        Assert.Equal(45 + 70, model.Evaluate());
        Assert.Equal(15 + 70, model.Evaluate(("pump", "down")));
        Assert.Equal(10, model.With("life", 2).System.Shared.Calendars[0].Period);
        Assert.Contains("'load'", Assert.ThrowsAny<ArgumentException>(() => model.Structure()).Message);
    }

    [Fact]
    public void Structure_CalendarOnlyInSpeed_LooksAtTheComponents()
    {
        var shift = ModelCalendar.Repeating("shift", (1, 8), (0, 16));
        var model = Model.Create([Pump.WithSpeed("down", StateFormula.ValueOf(shift))], x => x[0]);
        Assert.Equal([0], Assert.Single(model.System.DependencyGroups).Calendars);
        Assert.NotEmpty(model.Structure());
        Assert.Empty(model.Check());
    }
}
