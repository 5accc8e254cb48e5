using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Library;

/// <summary>Tests the value of the structure function for given component states.</summary>
public class EvaluationTests
{
    private static readonly Model Works = Model.Load(Repository.PathOf("samples/water-works.rel"));

    [Fact]
    public void Evaluate_UnnamedComponents_AreInBestState()
    {
        Assert.Equal(100, Works.Evaluate());
        Assert.Equal(70, Works.Evaluate(("old", "down")));
        Assert.Equal(80, Works.Evaluate(("new", "worn"), ("old", "worn")));
    }

    [Fact]
    public void Evaluate_TopEventOccurred_ReturnsZero()
    {
        var tree = Model.Load(Repository.PathOf("samples/cooling.xml"));
        Assert.Equal(1, tree.Evaluate(("pump_a", "down")));
        Assert.Equal(0, tree.Evaluate(("pump_a", "down"), ("pump_b", "down")));
    }

    [Fact]
    public void Evaluate_RandomModel_EqualsLambda() =>
        Seeded.ForAll(Seeded.OneOf(RandomModel.Any, RandomModel.Flows), 100, random =>
    {
        var model = random.Model;
        var oracle = new EnumerationOracle(random.Model.System);
        Assert.All(Enumerable.Range(0, oracle.VectorCount), vector => Assert.Equal(
            oracle.PhiOf(vector),
            model.Evaluate(
                [.. model.Components.Select((part, i) => (part.Name, part.States[oracle.StateOf(vector, i)].Name))])));
    });

    [Theory]
    [InlineData("odl", "down", "there is no component 'odl'; did you mean 'old'?")]
    [InlineData("old", "0", "'old' has no state '0'; choose from full, worn, down")]
    [InlineData("new", "down", "the state of 'new' is given twice")]
    public void Evaluate_InvalidArguments_Throws(string component, string state, string message) =>
        Assert.Equal(message,
            Assert.ThrowsAny<ArgumentException>(() => Works.Evaluate(("new", "worn"), (component, state))).Message);

    [Fact]
    public void Evaluate_DivisionByZero_ThrowsOnlyIfReached()
    {
        var system =
            Exactly.System([Component.Binary("a", 0.5), Component.Binary("b", 0.5)], x => x[0] > 0 ? 3 / x[1] : 7);
        var function = new StructureFunctionEvaluator(StructureGraph.FromSystem(system));

        Assert.Equal([3, 7], [function.Evaluate([1, 1]), function.Evaluate([0, 0])]);
        Assert.Equal(
            "division by zero in these states", Assert.Throws<ModelException>(() => function.Evaluate([1, 0])).Message);
    }
}
