using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Dependence;

/// <summary>Tests the methods that small random models do not reach, against closed forms.</summary>
public class LargeGroupTests
{
    private const string Trucks = """
        crew mechanics = 3
        component truck[1..100] : binary(mttf = 400, mttr = 10, using = mechanics)
        system = sum(truck)
        """;

    [Fact]
    public void Chain_HundredLikeTrucks_Has101States()
    {
        var system = Parse(Trucks);
        var query = new ResolvedQuery(system, new([Measure.B2]), [0, 1]);
        var root = StructureGraph.FromSystem(system).Root;
        using var memory = new MemoryLease(new ResourceBudget());
        var grouped = new GroupedSystem(query, new GroupedStructure(system, system.DependencyGroups, root), memory);
        Assert.Equal(101, grouped.Solutions[0]!.Chain.StateCount);
    }

    [Fact]
    public void Probability_AllTrucksDown_KeepsItsDigits()
    {
        List<double> weights = [1];
        for (var down = 1; down <= 100; down++)
        {
            weights.Add(weights[^1] * (101 - down) / 400 / (Math.Min(down, 3) / 10.0));
        }

        var row = Rows(Trucks, new([Measure.Unavailability]) { Levels = [1] }).Single();
        Assert.Equal(1, row.Value / (weights[^1] / weights.Sum()), 1e-12);
    }

    // The speeds make one group of 8,192 states, with two time scales. They change nothing, so the parts are
    // independent.
    [Fact]
    public void Iteration_StiffChain_StatesErrorThatHolds()
    {
        static string Text(string speed) => $$"""
            component w { state on = 1 for exponential(mean = 1e5); state off = 0 for exponential(mean = 1e4) }
            for i in 1..12 { component c[i] : binary(mttf = 10 + i, mttr = i / 100{{speed}}) }
            system = w + sum(c) >= 10
            """;
        var query = new AnalysisQuery([Measure.Unavailability, Measure.B1, Measure.StateProbability]);
        foreach (var (row, exact) in Rows(Text(", speed = 1 + 0 * w"), query).Zip(Rows(Text(""), query)))
        {
            Assert.Equal(Method.Numerical, row.Method);
            Assert.InRange(row.Error!.Value, Math.Abs(row.Value - exact.Value), 1e-3 * Math.Abs(exact.Value));
        }
    }

    // Each pair has the Erlang lifetime R = e^−t (1 + t), and the system is their series with a Weibull component.
    [Fact]
    public void Lifetime_ColdPairsWithWeibull_IsIntegralOfProduct()
    {
        const string Text = """
            for i in 1..3 {
              component a[i] : binary(mttf = 1)
              component b[i] : binary(mttf = 1, speed = not a[i])
            }
            component w { state up = 1 for weibull(shape = 2, scale = 1); state down = 0 }
            system = w * min(max(a[i], b[i]) for i in 1..3)
            """;
        static double Reliability(double t) => Math.Exp(-3 * t - t * t) * Math.Pow(1 + t, 3);
        static double Integrate(Func<double, double> f) => MathNet.Numerics.Integrate.GaussLegendre(f, 0, 8, 64);

        var rows = Rows(Text, new([Measure.Mttf, Measure.BarlowProschan]));
        Assert.Equal(Integrate(Reliability), rows[0].Value, 1e-9);
        Assert.Equal(Integrate(t => 2 * t * Reliability(t)), rows.Single(row => row.Component == "w").Value, 1e-9);
        var atOne = Rows(Text, new([Measure.Unreliability]) { When = TimeSpecification.AtTimes(1) }).Single();
        Assert.Equal(1 - Reliability(1), atOne.Value, 1e-12);
    }

    [Fact]
    public void Reliability_RepairedStationsInSeries_IsProduct()
    {
        static string Text(int count) => $$"""
            for s in 1..{{count}} {
              crew fitter[s] = 1
              for k in 1..2 { component pump[s, k] : binary(mttf = 100 * k, mttr = 8, using = fitter[s]) }
            }
            system = min(max(pump[s, 1], pump[s, 2]) for s in 1..{{count}})
            """;
        var query = new AnalysisQuery([Measure.Reliability]) { When = TimeSpecification.AtTimes(50) };
        Assert.Equal(Math.Pow(Rows(Text(1), query)[0].Value, 40), Rows(Text(40), query)[0].Value, 1e-12);
    }

    [Fact]
    public void Sensitivity_AtTimeOfRateZero_IsDerivativeOfClosedForm()
    {
        const string Text = """
            param load = 0
            component a : binary(mttf = 1)
            component b : binary(mttf = 1, speed = load * a)
            system = b
            """;
        var row = Rows(Text, new([Measure.MeanSensitivity]) { When = TimeSpecification.AtTimes(2) }).Single();
        Assert.Equal(Math.Exp(-2) - 1, row.Value, 1e-9);
    }

    [Fact]
    public void Instant_LoopThatIsLeftAtRandom_IsSummed()
    {
        const string Text = """
            component a {
              state trying = 0; state running = 1; state failed = 0
              trying -> trying probability 1/2, running probability 1/8, failed probability 3/8 when a is trying
            }
            system = a
            """;
        Assert.Equal(0.25, Rows(Text, new([Measure.Mean])).Single().Value, 1e-15);
    }

    [Fact]
    public void Generate_PastLimit_NamesGroup()
    {
        var system = Parse(Trucks);
        var model = new GroupModel(system, system.DependencyGroups[0], new QuantityTable());
        using var memory = new MemoryLease(new ResourceBudget());
        var error = Assert.Throws<UnsolvableGroupException>(
            () => ChainGenerator.Generate(model, new ChainOptions { MaxStates = 500 }, memory));
        Assert.Matches("'truck.1.'.* 97 more .* 500 states", error.Message);
    }

    [Theory]
    [InlineData("component b : binary(mttf = 1, speed = 2 * a - 1)", "'b' is -1 when a is down")]
    [InlineData("component b : binary(mttf = 1, speed = 1 / a)", "division by zero")]
    [InlineData("component b { state x = 1; state y = 0; x -> y when not a; y -> x when not a }", "'b' never end")]
    public void Analysis_ReachableError_SaysWhy(string component, string message)
    {
        var text = $"component a : binary(mttf = 10, mttr = 1)\n{component}\nsystem = a + b";
        var error = Assert.ThrowsAny<ModelException>(() => Rows(text, new([Measure.Mean])));
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
    }

    private static MultistateSystem Parse(string text) => ReliabilityDsl.Model.Parse(text).System;

    private static List<Result> Rows(string text, AnalysisQuery query) => Exactly.Rows(Parse(text), query);
}
