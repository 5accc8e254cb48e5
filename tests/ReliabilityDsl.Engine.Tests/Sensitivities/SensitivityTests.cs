using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Tests.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;
using static ReliabilityDsl.Engine.TimeSpecification;

namespace ReliabilityDsl.Engine.Tests.Sensitivities;

public class SensitivityTests
{
    private static readonly Quantity One = Rational.One;

    [Fact]
    public void Sensitivity_ParameterDefinesAnother_IncludesBothEffects()
    {
        Quantity.Parameter repair = new("repair", (Rational)2), life = new("life", repair * repair * (Rational)2);
        var rows = Sensitivities(Cycle(Mean(life), Mean(repair)), SteadyState, repair, life);
        AssertRows([(8 * 2 - 8) / 100.0, 2 / 100.0], rows);
        Assert.All(rows, row => Assert.Equal(Method.Exact, row.Method));
    }

    [Fact]
    public void Sensitivity_MeanIsNotRational_HasClosedForm()
    {
        Quantity.Parameter shape = new("shape", One), sigma = new("sigma", (Rational)2);
        var type = Cycle(
            Distribution.Create(DistributionFamily.Weibull, [("shape", shape), ("scale", (Rational)3)]),
            Distribution.Create(DistributionFamily.Lognormal, [("mu", (Rational)(-2)), ("sigma", sigma)]));
        AssertRows([-3 * (1 - 0.5772156649015329) / 16, -2 * 3 / 16.0], Sensitivities(type, SteadyState, shape, sigma));
    }

    [Fact]
    public void Sensitivity_CompetingWithFixedTime_MatchesFormula()
    {
        // h = m / (m + r), where m = 1 − e^−c is the mean sojourn time in the up state.
        Quantity.Parameter deadline = new("c", (Rational)2), repair = new("r", (Rational)1e-9);
        var process = Process([1, 0], After(0, 1, Rate(1)), After(0, 1, Fixed(deadline)), After(1, 0, Mean(repair)));
        var rows = Sensitivities(process, SteadyState, deadline, repair);
        var meanUpTime = 1 - Math.Exp(-2);
        var square = Math.Pow(meanUpTime + 1e-9, 2);
        AssertRows([1e-9 * Math.Exp(-2) / square, -meanUpTime / square], rows);
    }

    [Fact]
    public void Sensitivity_StiffMarkovProcess_IsExact()
    {
        // With weights 1, 2λ and 2λ²/μ for 2, 1 and 0 units up, ξ = (2 + 2λ) / Σ.
        Quantity.Parameter repair = new("μ", (Rational)2);
        var second = Distribution.Create(DistributionFamily.Exponential, [("rate", repair)]);
        var pair = Process(
            [2, 1, 0], After(0, 1, Rate(2e-12)), After(1, 0, Rate(1)), After(1, 2, Rate(1e-12)), After(2, 1, second));
        var system = new MultistateSystem("system", Simulated.Parts(pair), x => x[0], [repair]);
        var rows = Exactly.Rows(system, Measure.MeanSensitivity);
        AssertRows([(2 + 2e-12) * 0.5e-24 / Math.Pow(1 + 2e-12, 2)], rows);
        Assert.Equal(Method.Exact, rows[0].Method);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(1)]
    public void Sensitivity_ProbabilityAtEndOfRange_IsDefined(double probability)
    {
        // h = 1 / (1 + 2p) for the branch, and p e^−t for the start.
        Quantity.Parameter p = new("p", (Rational)probability);
        var branching = Process([1, 0], new(0, 1, Rate(1), p), new(0, 0, Rate(1), One - p), After(1, 0, Rate(0.5)));
        AssertRows([-2 / Math.Pow(1 + 2 * probability, 2)], Sensitivities(branching, SteadyState, p));
        var life = new ComponentType.LifeCycle(States(1, 0), [Rate(1)], [p, One - p]);
        AssertRows([1, Math.Exp(-1)], Sensitivities(life, AtTimes(0, 1), p));
        AssertRows([1], Sensitivities(new ComponentType.Static(States(1, 0), [p, One - p]), SteadyState, p));

        // h = p / 2 if the other initial state is absorbing.
        Transition[] cycle = [After(0, 1, Rate(1)), After(1, 0, Rate(1))];
        var twoClasses = new ComponentType.SemiMarkov(States(1, 0, 0), cycle, [p, Rational.Zero, One - p]);
        AssertRows([0.5], Sensitivities(twoClasses, SteadyState, p));
    }

    [Fact]
    public void Sensitivity_KinkInCurve_IsUndefinedOnlyAtTheKink()
    {
        // h = e^−t + u e^−u up to t = 2c, where u is the time past the repair time c, or 0.
        Quantity.Parameter repair = new("c", One);
        var rows = Sensitivities(Cycle(Rate(1), Fixed(repair)), AtTimes(0.9999, 1, 1.5), repair);
        Assert.Equal(0, rows[0].Value, rows[0].Error!.Value);
        Assert.True(double.IsNaN(rows[1].Value));
        AssertRows([-Math.Exp(-0.5) * 0.5], rows[2..]);
    }

    [Fact]
    public void Sensitivity_KinkInDefinitionOrStructuralParameter_IsUndefinedOrAbsent()
    {
        var tied = new Quantity.Parameter("tied", One);
        var size = new Quantity.Parameter("size", One) { IsStructural = true };
        var unused = new Quantity.Parameter("unused", One);
        var cycle = Cycle(Mean(Quantity.Piece.KinkAt(tied, tied - One)), Mean(size));
        var row = Assert.Single(Sensitivities(cycle, SteadyState, tied, size, unused));
        Assert.Equal(("tied", double.NaN), (row.Parameter, row.Value));
    }

    [Fact]
    public void Sensitivity_ComponentsWithoutRows_AgreesWithSimulation()
    {
        Quantity.Parameter life = new("life", (Rational)3);
        var unit = Cycle(Mean(life), Distribution.Uniform(1, 2));
        var system = new MultistateSystem(
            "system", Simulated.Parts(unit, unit, unit), x => Phi.Min(x[0] + x[1], 2 * x[2]), [life]);
        var query = QueryAt([2], Measure.AvailabilitySensitivity, Measure.MeanSensitivity) with { Components = [0] };
        var simulated = Simulated.Run(system, query, Simulated.Short(20_000)).Results;
        Simulated.AssertAgrees(Exactly.Rows(system, query), simulated, 1);
    }

    private static Distribution Mean(Quantity mean) =>
        Distribution.Create(DistributionFamily.Exponential, [("mean", mean)]);

    private static Distribution Fixed(Quantity time) => Distribution.Create(DistributionFamily.Fixed, [("time", time)]);

    private static List<Result> Sensitivities(
        ComponentType type, TimeSpecification when, params Quantity.Parameter[] parameters) => Exactly.Rows(
        new MultistateSystem("system", Simulated.Parts(type), x => x[0], parameters),
        new AnalysisQuery([Measure.AvailabilitySensitivity]) { When = when });
}
