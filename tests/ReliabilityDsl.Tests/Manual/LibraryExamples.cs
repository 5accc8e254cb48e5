using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>Contains the C# examples of the manual word for word, and checks their results.</summary>
public class LibraryExamples
{
    public LibraryExamples() => Environment.CurrentDirectory = Repository.Root;

    [Fact]
    public void Model_LoadedFromFile_IsAnalyzed()
    {
        var model = Model.Load("samples/water-works.rel");
        var analysis = model.Analyze(Measure.Availability, Measure.NBirnbaumEffect);

        double fullSupply = analysis.Get(Measure.Availability, level: 100).Value;
        string? weakest = analysis.Ranking(Measure.NBirnbaumEffect)[0].Component;

        var quicker = model.With("repair", 12).Analyze(new Query(Measure.Availability) { Levels = [100] });

        Rational supply = model.Evaluate(("old", "down"), ("new", "worn"));

        Assert.Equal(40, supply);
        Assert.Equal("filter", weakest);
        Assert.InRange(quicker[0].Value, fullSupply + 1e-6, 1);
    }

    [Fact]
    public void Model_BuiltInCode_IsDerivedSimulatedAndVerified()
    {
        var pump = Component.LifeCycle(
            "pump",
            ("full", 100, Distribution.Weibull(shape: 2, scale: 2000)),
            ("worn", 60, Distribution.Exponential(mean: 500)),
            ("down", 0, Distribution.Fixed(24)));
        var valve = Component.Binary("valve", Distribution.Exponential(9000), Distribution.Exponential(8));
        var line = Model.Create([pump, valve], x => Phi.Min(x[pump], 80 * x[valve]));

        string formula = line.Derive(Measure.Mean)[0].Formula;
        Result estimate = line.Simulate(new Query(Measure.Mean), new SimulationOptions { Runs = 200 })[0];
        bool agrees = line.Verify(new Query(Measure.Mean), new SimulationOptions { Runs = 200 }).Agrees;

        var full = 1000 * Math.Sqrt(Math.PI);
        Assert.Equal(
            (80 * full + 60 * 500) / (full + 524) * 9000 / 9008, estimate.Value, 5 * estimate.StandardError!.Value);
        Assert.NotEmpty(formula);
        Assert.True(agrees);
    }

    [Fact]
    public void Report_WrittenToFile_HasSummary()
    {
        using var scratch = new Scratch();
        var path = scratch.PathOf("station.html");

        var station = Model.Parse("component a, b : binary(p = 0.9); system = a + b");
        HtmlReport report = station.Report(new ReportOptions { Levels = [2] });
        File.WriteAllText(path, report.Html);

        Reports.ReportPage.AssertContains(File.ReadAllText(path), "summary", "Availability 0.81 ");
    }

    [Fact]
    public void Process_BuiltInCode_MatchesClosedForm()
    {
        var boiler = Component.Process(
            "boiler",
            [("on", 1), ("serviced", 0), ("broken", 0)],
            new Jump("on", "serviced", Distribution.Fixed(700)),
            new Jump("on", "broken", Distribution.Weibull(shape: 3, scale: 1000)),
            new Jump("serviced", "on", Distribution.Fixed(4)),
            new Jump("broken", "on", Distribution.Lognormal(mean: 48, sd: 20)));

        var shares = Model.Create([boiler], x => x[boiler]).Analyze(Measure.StateProbability);
        var survival = Math.Exp(-0.343);
        Assert.Equal(4 * survival / (48 * (1 - survival)), shares[1].Value / shares[2].Value, 8);
    }

    [Fact]
    public void Parameters_BuiltInCode_CanBeSetAndDrawn()
    {
        var rate = ModelParameter.Lognormal("rate", median: 1e-3, factor: 3);
        var repair = new ModelParameter("repair", 8);
        var life = Distribution.ExponentialWithRate(rate);
        var left = Component.Binary("left", life, Distribution.Fixed(repair));
        var right = Component.Binary("right", life, Distribution.Fixed(2 * repair));
        var pair = Model.Create([left, right], x => Phi.Max(x[left], x[right]));

        double slower = pair.With("repair", 24).Analyze(Measure.Unavailability)[0].Value;
        var spread = pair.Uncertainty(Measure.Unavailability).GetSummary(Measure.Unavailability);

        Assert.Equal(24 / (life.Mean + 24) * 48 / (life.Mean + 48), slower, 1e-15);
        Assert.InRange(spread.Mean.Value, pair.Analyze(Measure.Unavailability)[0].Value, slower);
    }

    [Fact]
    public void CalendarsAndStorage_BuiltInCode_AreFound()
    {
        var demand = ModelCalendar.Repeating("demand", (60, 7), (110, 17));
        var shift = ModelCalendar.Repeating("shift", (0, 8), (1, 8), (0, 8));
        var well = Component.Binary("well", Distribution.Exponential(200), Distribution.Exponential(6))
            .WithSpeed("down", StateFormula.ValueOf(shift))
            .WithTransitionOn("up", ModelEvent.Every("shutdown", period: 8760, first: 4380), ("down", 1));
        var tank = new Storage("tank", supply: x => 120 * x[well], demand: x => x[demand], capacity: 2400);
        var field = Model.Create([well], x => x[tank]);

        Assert.Equal(["well", "shift", "demand", "tank"], field.System.VariableNames);
        Assert.Equal(4380, field.System.Shared.Events[0].Schedule!.First.Value);
        Assert.Equal(60, field.Evaluate(("well", "down")));
    }

    [Fact]
    public void DependentComponents_BuiltInCode_FormOneGroup()
    {
        var fitter = new Crew("fitter", size: 1);
        var storm = ModelEvent.After("storm", Distribution.Exponential(5000));
        var duty = Component.Binary("duty", Distribution.Exponential(900), Distribution.Exponential(8))
            .Using("down", fitter, priority: 1)
            .WithTransitionOn("up", storm, ("down", 0.3));
        var standby = Component.Binary("standby", Distribution.Exponential(900), Distribution.Exponential(8))
            .WithSpeed("up", StateFormula.If(StateFormula.IsInState("duty", "up"), 0.1, 1))
            .Using("down", fitter);
        var station = Model.Create([duty, standby], x => Phi.Max(x[duty], x[standby]));

        var group = Assert.Single(station.System.DependencyGroups);
        Assert.Equal([2, 1, 1], new[] { group.Components.Length, group.Crews.Length, group.Events.Length });
    }
}
