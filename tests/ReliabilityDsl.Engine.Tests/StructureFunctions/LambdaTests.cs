using System.Linq.Expressions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.StructureFunctions;

public class LambdaTests
{
    private static readonly Component A = Component.Binary("a", 0.9);
    private static readonly Component B = Component.WithProbabilities("b", ("high", 4, 0.5), ("low", 1, 0.25), ("off", 0, 0.25));

    [Fact]
    public void Captured_variables_and_conversions_are_constants()
    {
        var (demand, share) = (2, 0.1);
        AgreesWithRunningIt(x => x[A] * (demand + 1) + x["b"] * share >= 3.1 && demand > 1 ? demand : 0);
    }

    [Fact]
    public void A_function_of_the_caller_is_called_on_the_values() =>
        AgreesWithRunningIt(x => Math.Round(Math.Sqrt((double)(x[A] + x[B]))) + Twice(x[B], x[A] > 0));

    [Fact]
    public void Passing_the_whole_vector_on_is_refused_with_a_remedy() =>
        Assert.Contains("x.Of(components)", Refusal(x => Phi.Sum(new[] { A, B }.Select(part => x[part]).ToArray())));

    [Fact]
    public void A_reachable_division_by_zero_is_refused_with_its_states() =>
        Assert.Equal("division by zero when a is in state up, b is in state low", Refusal(x => 1 / (x[B] - 2 * x[A] + 1)));

    [Fact]
    public void Other_values_that_do_not_exist_are_refused()
    {
        Assert.Contains("division by zero", Refusal(x => 0 * Phi.Mod(3, x[A])));
        Assert.Contains("division by zero", Refusal(x => Phi.Power(x[A], -1)));
        Assert.Contains("not whole", Refusal(x => Phi.Power(2, x[B] / 2)));
        var pipe = new FlowNetwork([Link.OneWay("s", "t")], ["s"], ["t"]);
        Assert.Contains("negative capacity", Refusal(x => Phi.MaxFlow(pipe, x[B] - x[A])));
    }

    [Fact]
    public void Guards_keep_a_division_from_being_reached()
    {
        AgreesWithRunningIt(x => x[B] > 0 ? x[A] / x[B] : 7);
        AgreesWithRunningIt(x => x[B] == 0 || x[A] / x[B] > 0.5 ? 1 : 0);
        AgreesWithRunningIt(x => x[B] != 0 && 1 / x[B] < 1 ? 1 : 0);
        AgreesWithRunningIt(x => 1 / (x[B] - 2 * x[A] + 0.5));
    }

    [Fact]
    public void Guards_keep_a_function_of_the_caller_from_what_it_cannot_take()
    {
        double[] output = [0.5, 1, 1, 2];
        AgreesWithRunningIt(x => x[B] > 0 ? Math.Log((double)x[B]) : -1);
        AgreesWithRunningIt(x => x[B] == 0 || output[(int)x[B].Numerator - 1] > 1 ? 1 : 0);
        Assert.EndsWith("has no value when a is in state up, b is in state off", Refusal(x => x[A] > 0 ? Math.Log((double)x[B]) : -1));
        Assert.Contains("has no value for (4)", Refusal(x => output[(int)x[B].Numerator]));
    }

    [Fact]
    public void A_threshold_on_minima_and_maxima_keeps_its_meaning()
    {
        AgreesWithRunningIt(x => Phi.Min(3 * x[A], Phi.Max(x[B], 2 * x[A])) >= 3 ? 5 : 0);
        AgreesWithRunningIt(x => Phi.Max(x[A], Phi.Min(x[B], 2)) > 1 ? 5 : 0);
        AgreesWithRunningIt(x => Phi.AtLeast(2, 2 * x[A], x[B], 1) < 2 ? 5 : 0);
        AgreesWithRunningIt(x => Phi.Min(2 * x[A], x[B]) <= 1 ? 5 : 0);
    }

    [Theory]
    [InlineData(6.66667, true)]
    [InlineData(6.666666666666667, true)]
    [InlineData(6.67, false)]
    [InlineData(6.66668, false)]
    public void A_level_that_prints_like_a_value_is_that_value(double level, bool reached)
    {
        var rows = Exactly.Rows(Exactly.System([A], x => x[A] * 20 / 3), new AnalysisQuery([Measure.Availability]) { Levels = [level] });
        Assert.Equal(reached ? 0.9 : 0, Assert.Single(rows).Value, 15);
    }

    private static double Twice(Rational value, bool really) => (really ? 2 : 1) * (double)value;

    private static string Refusal(Expression<Func<StateVector, Rational>> structure) =>
        Assert.Throws<ModelException>(() => Exactly.Diagram(Exactly.System([A, B], structure))).Message;

    private static void AgreesWithRunningIt(Expression<Func<StateVector, Rational>> structure)
    {
        var system = Exactly.System([A, B], structure);
        var oracle = new EnumerationOracle(system);
        Assert.Equal(oracle.Values, Exactly.Diagram(system).Values);
        Assert.All(Exactly.Rows(system, Measure.Probability, Measure.ConditionalMean), row =>
            Assert.Equal(oracle.ValueOf(row), row.Value, 13));
    }
}
