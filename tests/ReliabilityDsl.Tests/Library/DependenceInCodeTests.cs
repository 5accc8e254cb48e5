using ReliabilityDsl.Engine;
using static ReliabilityDsl.StateFormula;

namespace ReliabilityDsl.Tests.Library;

/// <summary>Dependent models that are built in code.</summary>
public sealed class DependenceInCodeTests
{
    private const string Plant = """
        crew fitter = 1
        stock rotors = 1 lead exponential(mean = 20)
        event trip when main is down and spare >= 1
        component main : binary(mttf = 100, mttr = 5, speed = 2 - spare / 2, using = {fitter, rotors}, priority = 1)
        component spare {
          state up = 1 for exponential(mean = 40) speed if main then 0.1 else 1
          state down = 0 for exponential(mean = 8) using fitter
          up -> down probability 0.25 on trip
          down -> up probability 0.5, down probability 0.5 when main > 1 or not 1
        }
        system = main + spare
        """;

    private static readonly Stock Rotors = new("rotors", 1, Distribution.Exponential(20));

    [Fact]
    public void Create_LinkedComponents_EqualsTheModelFromText()
    {
        var fitter = new Crew("fitter", 1);
        var trip = ModelEvent.When("trip", IsInState("main", "down") & ValueOf("spare") >= 1);
        var main = Unit("main", 100, 5).WithSpeed("up", 2 - ValueOf("spare") / 2).Using("down", fitter, Rotors, 1);
        var spare = Unit("spare", 40, 8)
            .WithSpeed("up", If(ValueOf("main"), 0.1, 1))
            .Using("down", fitter)
            .WithTransitionOn("up", trip, ("down", 0.25))
            .WithTransitionWhen("down", ValueOf("main") > 1 | !Constant(1), ("up", 0.5), ("down", 0.5))
            .StartingIn(("up", 1));

        var built = Model.Create([main, spare], x => x[main] + x[spare]);

        Assert.Equal(Describe(Model.Parse(Plant).System), Describe(built.System));
    }

    [Fact]
    public void Create_ComponentsOfAnotherModelInAnotherOrder_ResolvesTheNamesAgain()
    {
        var first = Model.Create([Unit("a", 1, 1).WithSpeed("up", ValueOf("b")), Unit("b", 1, 1)], x => x[0] + x[1]);

        var second = Model.Create(first.Components.Reverse(), x => x[0] + x[1]);

        Assert.Equal([0], second.Components[1].Type.Interactions!.Clocks[0].Speed!.Components);
    }

    [Fact]
    public void Create_DependentComponentOfLoadedModel_IsRejected()
    {
        var main = Model.Parse(Plant).Components[0];

        AssertError("cannot be used without them", () => Model.Create([main], x => x[0]));
        AssertError("cannot be used without them", () => Model.Create([main.StartingIn(("down", 1))], x => x[0]));
        AssertError("cannot be used without them", () => main.WithSpeed("up", 2));
    }

    [Fact]
    public void Links_InvalidUse_IsRejectedWithItsCause()
    {
        var unit = Unit("a", 1, 1);
        var storm = ModelEvent.After("storm", Distribution.Fixed(1));
        static Model Alone(Component component) => Model.Create([component], x => x[0]);

        AssertError("at least one member", () => new Crew("nobody", 0));
        AssertError("not in the model", () => Alone(unit.WithSpeed("up", ValueOf("b"))));
        AssertError("no state named dwon", () => Alone(unit.WithSpeed("up", IsInState("a", "dwon"))));
        AssertError("same object", () => Alone(unit.Using("up", new("c", 1)).Using("down", new("c", 1))));
        AssertError("another way out", () => unit.Using("up", null, Rotors).WithTransitionOn("up", storm, ("down", 1)));
        AssertError("at most 1", () => unit.WithTransitionOn("up", storm, ("down", 0.6), ("up", 0.6)));
        AssertError("must sum to 1", () => unit.WithTransitionWhen("up", 1, ("down", 0.6)));
    }

    private static Component Unit(string name, int mttf, int mttr) =>
        Component.Binary(name, Distribution.Exponential(mttf), Distribution.Exponential(mttr));

    private static void AssertError(string expected, Func<object> build) =>
        Assert.Contains(expected, Assert.ThrowsAny<ModelException>(build).Message, StringComparison.Ordinal);

    // Lists the interactions, with the values of each expression in the four joint states.
    private static List<string> Describe(MultistateSystem system)
    {
        string Values(StateExpression? expression) => string.Join(
            ' ',
            Enumerable.Range(0, 4).Select(bits => expression?.Evaluate(system.Components, i => bits >> i & 1).Value));

        var all = Array.ConvertAll(system.Components, component => component.Type.Interactions!);
        return
        [
            .. system.Shared.Crews.Select(crew => crew.ToString()),
            .. system.Shared.Stocks.Select(stock => stock.ToString()),
            .. system.Shared.Events.Select(shared => shared.Name + Values(shared.Condition)),
            .. all.SelectMany(own => own.Clocks).Select(clock => Values(clock.Speed) + (clock with { Speed = null })),
            .. from transition in all.SelectMany(own => own.ImmediateTransitions)
               from target in transition.Targets
               select $"{transition.From} {target.To} {target.Probability.Value} {transition.Event} "
                   + Values(transition.Condition),
        ];
    }
}
