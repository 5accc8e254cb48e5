namespace ReliabilityDsl.Engine.Tests.Model;

/// <summary>Tests the argument checks of the public types that build a model.</summary>
public class ArgumentTests
{
    private static readonly Distribution Day = Distribution.Fixed(24);
    private static readonly FlowNetwork Pipe = new([Link.OneWay("s", "t")], ["s"], ["t"]);

    [Fact]
    public void Construction_NullOrEmptyName_ThrowsWithParameterName()
    {
        AssertRejects("name", () => Component.Binary("", 0.5));
        AssertRejects("up", () => Component.Binary("a", null!, Day));
        AssertRejects("states", () => Component.LifeCycle("a", null!));
        AssertRejects("states", () => Component.WithProbabilities("a", ("", 1, 1)));
        AssertRejects("jumps", () => Component.Process("a", [("on", 1)], [null!]));
        AssertRejects("workingIn", () => Component.Binary("a", Day, Day).WithUnit("A", [null!]));
        AssertRejects("start", () => Component.Binary("a", Day, Day).StartingIn((null!, 1)));
        AssertRejects("to", () => new Jump("on", null!, Day));
        AssertRejects("other", () => Link.TwoWay("s", ""));
        AssertRejects("sinks", () => new FlowNetwork([Link.Node("s")], ["s"], [null!]));
    }

    [Fact]
    public void PhiFunctions_ArgumentsOutsideDomain_Throw()
    {
        AssertRejects("values", () => Phi.Min());
        AssertRejects("k", () => Phi.AtLeast(0, 1, 1));
        AssertRejects("k", () => Phi.AtLeast(3, 1, 1));
        AssertRejects("capacities", () => Phi.MaxFlow(Pipe, 1, 2));
        AssertRejects("capacities", () => Phi.MaxFlow(Pipe, -1));
    }

    [Fact]
    public void WithUnit_NoWorkingState_Throws() =>
        Assert.Throws<ModelException>(() => Component.Binary("a", Day, Day).WithUnit("A"));

    private static void AssertRejects(string parameter, Func<object> call) =>
        Assert.Equal(parameter, Assert.ThrowsAny<ArgumentException>(call).ParamName);
}
