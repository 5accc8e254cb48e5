using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Tests.Simulation;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Sensitivities;

public class SensitivityTests
{
    private static readonly Quantity One = Rational.One;

    [Fact]
    public void A_parameter_moves_those_that_it_defines()
    {
        Quantity.Parameter repair = new("repair", (Rational)2), life = new("life", repair * repair * (Rational)2);
        var rows = Rows(Cycle(Mean(life), Mean(repair)), null, repair, life);
        AssertRows([(8 * 2 - 8) / 100.0, 2 / 100.0], rows);
        Assert.All(rows, row => Assert.Equal(Method.Exact, row.Method));
    }

    [Fact]
    public void Means_without_a_rational_form_have_closed_slopes()
    {
        Quantity.Parameter shape = new("shape", One), sigma = new("sigma", (Rational)2);
        var kind = Cycle(
            Distribution.Create(DistributionFamily.Weibull, [("shape", shape), ("scale", (Rational)3)]),
            Distribution.Create(DistributionFamily.Lognormal, [("mu", (Rational)(-2)), ("sigma", sigma)]));
        AssertRows([-3 * (1 - 0.5772156649015329) / 16, -2 * 3 / 16.0], Rows(kind, null, shape, sigma));
    }

    [Fact]
    public void A_race_against_a_fixed_time_has_a_numerical_slope()
    {
        // h = m / (m + r), where m = 1 − e^−c is the mean stay in the race.
        Quantity.Parameter deadline = new("c", (Rational)2), repair = new("r", (Rational)1e-9);
        var race = Process([1, 0], After(0, 1, Rate(1)), After(0, 1, Fixed(deadline)), After(1, 0, Mean(repair)));
        var rows = Rows(race, null, deadline, repair);
        var (stay, square) = (1 - Math.Exp(-2), Math.Pow(1 - Math.Exp(-2) + 1e-9, 2));
        AssertRows([1e-9 * Math.Exp(-2) / square, -stay / square], rows);
    }

    [Fact]
    public void A_stiff_markov_process_has_exact_slopes()
    {
        // With weights 1, 2λ and 2λ²/μ for 2, 1 and 0 units up, ξ = (2 + 2λ) / Σ.
        Quantity.Parameter repair = new("μ", (Rational)2);
        var second = Distribution.Create(DistributionFamily.Exponential, [("rate", repair)]);
        var pair = Process([2, 1, 0], After(0, 1, Rate(2e-12)), After(1, 0, Rate(1)), After(1, 2, Rate(1e-12)), After(2, 1, second));
        var rows = Exactly.Rows(new MultistateSystem("system", Simulated.Parts(pair), x => x[0], [repair]), Measure.MeanSensitivity);
        AssertRows([(2 + 2e-12) * 0.5e-24 / Math.Pow(1 + 2e-12, 2)], rows);
        Assert.Equal(Method.Exact, rows[0].Method);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(1)]
    public void A_probability_has_a_slope_at_the_ends_of_its_range_too(double chance)
    {
        // h = 1 / (1 + 2p) for the branch, and p e^−t for the start.
        Quantity.Parameter p = new("p", (Rational)chance);
        var branching = Process([1, 0], new(0, 1, Rate(1), p), new(0, 0, Rate(1), One - p), After(1, 0, Rate(0.5)));
        AssertRows([-2 / Math.Pow(1 + 2 * chance, 2)], Rows(branching, null, p));
        AssertRows([1, Math.Exp(-1)], Rows(new ComponentType.LifeCycle(States(1, 0), [Rate(1)], [p, One - p]), [0, 1], p));
        AssertRows([1], Rows(new ComponentType.Static(States(1, 0), [p, One - p]), null, p));

        // h = p / 2 where the other start is never left.
        Transition[] cycle = [After(0, 1, Rate(1)), After(1, 0, Rate(1))];
        AssertRows([0.5], Rows(new ComponentType.SemiMarkov(States(1, 0, 0), cycle, [p, Rational.Zero, One - p]), null, p));
    }

    [Fact]
    public void A_curve_has_a_slope_beside_a_kink_but_none_on_it()
    {
        // h = e^−t + u e^−u up to t = 2c, where u is the time past the repair time c, or 0.
        Quantity.Parameter repair = new("c", One);
        var rows = Rows(Cycle(Rate(1), Fixed(repair)), [0.9999, 1, 1.5], repair);
        Assert.Equal(0, rows[0].Value, rows[0].Error!.Value);
        Assert.True(double.IsNaN(rows[1].Value));
        AssertRows([-Math.Exp(-0.5) * 0.5], rows[2..]);
    }

    [Fact]
    public void A_kink_in_a_definition_leaves_no_slope_and_a_parameter_of_the_structure_no_row()
    {
        Quantity.Parameter tied = new("tied", One), size = new("size", One) { IsStructural = true }, idle = new("idle", One);
        var row = Assert.Single(Rows(Cycle(Mean(Quantity.Piece.KinkAt(tied, tied - One)), Mean(size)), null, tied, size, idle));
        Assert.Equal(("tied", double.NaN), (row.Parameter, row.Value));
    }

    [Fact]
    public void The_simulator_agrees_even_where_the_components_get_no_rows()
    {
        Quantity.Parameter life = new("life", (Rational)3);
        var unit = Cycle(Mean(life), Distribution.Uniform(1, 2));
        var system = new MultistateSystem("system", Simulated.Parts(unit, unit, unit), x => Phi.Min(x[0] + x[1], 2 * x[2]), [life]);
        var question = new AnalysisQuery([Measure.AvailabilitySensitivity, Measure.MeanSensitivity]) { Times = [2], Components = [0] };
        Simulated.AssertAgrees(Exactly.Rows(system, question), Simulated.Run(system, question, Simulated.Short(20_000)).Results, 1);
    }

    private static Distribution Mean(Quantity mean) => Distribution.Create(DistributionFamily.Exponential, [("mean", mean)]);

    private static Distribution Fixed(Quantity time) => Distribution.Create(DistributionFamily.Fixed, [("time", time)]);

    private static List<Result> Rows(ComponentType kind, Rational[]? times, params Quantity.Parameter[] parameters) => Exactly.Rows(
        new MultistateSystem("system", Simulated.Parts(kind), x => x[0], parameters),
        new AnalysisQuery([Measure.AvailabilitySensitivity]) { Times = times });
}
