namespace ReliabilityDsl.Engine.Tests.Model;

public class ArgumentTests
{
    private static readonly Distribution Day = Distribution.Fixed(24);
    private static readonly FlowNetwork Pipe = new([Link.OneWay("s", "t")], ["s"], ["t"]);

    [Fact]
    public void A_null_or_an_empty_name_is_refused_by_its_parameter()
    {
        Refuses("name", () => Component.Binary("", 0.5));
        Refuses("up", () => Component.Binary("a", null!, Day));
        Refuses("states", () => Component.LifeCycle("a", null!));
        Refuses("states", () => Component.WithProbabilities("a", ("", 1, 1)));
        Refuses("jumps", () => Component.Process("a", [("on", 1)], [null!]));
        Refuses("workingIn", () => Component.Binary("a", Day, Day).WithUnit("A", [null!]));
        Refuses("start", () => Component.Binary("a", Day, Day).StartingIn((null!, 1)));
        Refuses("to", () => new Jump("on", null!, Day));
        Refuses("other", () => Link.TwoWay("s", ""));
        Refuses("sinks", () => new FlowNetwork([Link.Node("s")], ["s"], [null!]));
    }

    [Fact]
    public void A_function_refuses_what_has_no_value()
    {
        Refuses("values", () => Phi.Min());
        Refuses("k", () => Phi.AtLeast(0, 1, 1));
        Refuses("k", () => Phi.AtLeast(3, 1, 1));
        Refuses("capacities", () => Phi.MaxFlow(Pipe, 1, 2));
        Refuses("capacities", () => Phi.MaxFlow(Pipe, -1));
    }

    [Fact]
    public void A_unit_that_never_works_is_refused() =>
        Assert.Throws<ModelException>(() => Component.Binary("a", Day, Day).WithUnit("A"));

    private static void Refuses(string parameter, Func<object> call) =>
        Assert.Equal(parameter, Assert.ThrowsAny<ArgumentException>(call).ParamName);
}
