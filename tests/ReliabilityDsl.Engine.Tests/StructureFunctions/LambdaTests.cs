using System.Linq.Expressions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.StructureFunctions;

/// <summary>Tests the translation of a C# lambda into gates, by comparing it with running the lambda.</summary>
public class LambdaTests
{
    private static readonly Component A = Component.Binary("a", 0.9);
    private static readonly Component B =
        Component.WithProbabilities("b", ("high", 4, 0.5), ("low", 1, 0.25), ("off", 0, 0.25));

    [Fact]
    public void Read_CapturedVariablesAndConversions_BecomeConstants()
    {
        var demand = 2;
        var share = 0.1;
        AssertMatchesLambda(x => x[A] * (demand + 1) + x["b"] * share >= 3.1 && demand > 1 ? demand : 0);
    }

    [Fact]
    public void Read_UserFunction_IsCalledOnTheValues() =>
        AssertMatchesLambda(x => Math.Round(Math.Sqrt((double)(x[A] + x[B]))) + DoubleIf(x[B], x[A] > 0));

    [Fact]
    public void Read_StateVectorUsedInUserCode_ThrowsWithAHint() =>
        Assert.Contains("x.Of(components)", ErrorMessage(x => Phi.Sum(new[] { A, B }.Select(c => x[c]).ToArray())));

    [Fact]
    public void DomainError_ReachableDivisionByZero_ThrowsWithTheStates() => Assert.Equal(
        "division by zero when a is in state up, b is in state low", ErrorMessage(x => 1 / (x[B] - 2 * x[A] + 1)));

    [Fact]
    public void DomainError_OtherUndefinedOperations_Throw()
    {
        Assert.Contains("division by zero", ErrorMessage(x => 0 * Phi.Mod(3, x[A])));
        Assert.Contains("division by zero", ErrorMessage(x => Phi.Power(x[A], -1)));
        Assert.Contains("not an integer", ErrorMessage(x => Phi.Power(2, x[B] / 2)));
        var pipe = new FlowNetwork([Link.OneWay("s", "t")], ["s"], ["t"]);
        Assert.Contains("negative capacity", ErrorMessage(x => Phi.MaxFlow(pipe, x[B] - x[A])));
    }

    [Fact]
    public void DomainError_UnreachableDivisionByZero_IsAccepted()
    {
        AssertMatchesLambda(x => x[B] > 0 ? x[A] / x[B] : 7);
        AssertMatchesLambda(x => x[B] == 0 || x[A] / x[B] > 0.5 ? 1 : 0);
        AssertMatchesLambda(x => x[B] != 0 && 1 / x[B] < 1 ? 1 : 0);
        AssertMatchesLambda(x => 1 / (x[B] - 2 * x[A] + 0.5));
    }

    [Fact]
    public void DomainError_PartialUserFunction_ThrowsUnlessGuarded()
    {
        double[] output = [0.5, 1, 1, 2];
        AssertMatchesLambda(x => x[B] > 0 ? Math.Log((double)x[B]) : -1);
        AssertMatchesLambda(x => x[B] == 0 || output[(int)x[B].Numerator - 1] > 1 ? 1 : 0);
        Assert.EndsWith(
            "has no value when a is in state up, b is in state off",
            ErrorMessage(x => x[A] > 0 ? Math.Log((double)x[B]) : -1));
        Assert.Contains("has no value for (4)", ErrorMessage(x => output[(int)x[B].Numerator]));
    }

    [Fact]
    public void ThresholdPushdown_MinimaAndMaxima_KeepsTheFunction()
    {
        AssertMatchesLambda(x => Phi.Min(3 * x[A], Phi.Max(x[B], 2 * x[A])) >= 3 ? 5 : 0);
        AssertMatchesLambda(x => Phi.Max(x[A], Phi.Min(x[B], 2)) > 1 ? 5 : 0);
        AssertMatchesLambda(x => Phi.AtLeast(2, 2 * x[A], x[B], 1) < 2 ? 5 : 0);
        AssertMatchesLambda(x => Phi.Min(2 * x[A], x[B]) <= 1 ? 5 : 0);
    }

    [Theory]
    [InlineData(6.66667, true)]
    [InlineData(6.666666666666667, true)]
    [InlineData(6.67, false)]
    [InlineData(6.66668, false)]
    public void Level_PrintedFormOfAValue_MeansThatValue(double level, bool isReached)
    {
        var query = new AnalysisQuery([Measure.Availability]) { Levels = [level] };
        var rows = Exactly.Rows(Exactly.System([A], x => x[A] * 20 / 3), query);
        Assert.Equal(isReached ? 0.9 : 0, Assert.Single(rows).Value, 15);
    }

    private static double DoubleIf(Rational value, bool condition) => (condition ? 2 : 1) * (double)value;

    private static string ErrorMessage(Expression<Func<StateVector, Rational>> structure) =>
        Assert.Throws<ModelException>(() => Exactly.Diagram(Exactly.System([A, B], structure))).Message;

    private static void AssertMatchesLambda(Expression<Func<StateVector, Rational>> structure)
    {
        var system = Exactly.System([A, B], structure);
        var oracle = new EnumerationOracle(system);
        Assert.Equal(oracle.Values, Exactly.Diagram(system).Values);
        Assert.All(
            Exactly.Rows(system, Measure.Probability, Measure.ConditionalMean),
            row => Assert.Equal(oracle.ValueOf(row), row.Value, 13));
    }
}
