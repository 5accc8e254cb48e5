module ReliabilityDsl.Language.Tests.ComponentTests

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Tests.Models
open Xunit

/// Describes the type of the component a: its form, states, initial probabilities and transitions.
let private describe (declaration: string) =
    let kind =
        (system ("time unit hours; system = a\n" + declaration)).Components[0].Type

    let state (state: State) =
        state.Name
        + "="
        + state.Value.ToString()
        + String.concat "" [ for unit in state.WorkingSubcomponents -> "+" + unit ]

    let formatProbability (quantity: Quantity) =
        if isNull quantity then "" else $"@{quantity.Value}"

    [
        kind.GetType().Name
        yield! Array.map state kind.States
        if not (isNull kind.InitialDistribution) then
            yield! Array.map formatProbability kind.InitialDistribution
        for transition in kind.Transitions do
            $"{transition.From}>{transition.To}{formatProbability transition.Probability}:{transition.Time}"
    ]
    |> String.concat " "

[<Theory>]
[<InlineData("binary(p = 0.9)", "Static up=1 down=0 @0.9 @0.1")>]
[<InlineData("binary(value = 5, q = 1e-17)", "Static up=5 down=0 @0.99999999999999999 @1e-17")>]
[<InlineData("binary(mttf = 1 year)", "LifeCycle up=1 down=0 0>1:exponential(mean = 8760)")>]
[<InlineData("binary(mttr = 90 minutes, mttf = 2)",
             "LifeCycle up=1 down=0 0>1:exponential(mean = 2) 1>0:exponential(mean = 1.5)")>]
[<InlineData("binary(up = gamma(shape = 2, rate = 48 / 1 day), down = fixed(1 week))",
             "LifeCycle up=1 down=0 0>1:gamma(shape = 2, rate = 2) 1>0:fixed(168)")>]
[<InlineData("L(t = 4); lifecycle L(t, u = t / 2) { state 1 for fixed(t); state 0 for fixed(u) }",
             "LifeCycle 1=1 0=0 0>1:fixed(4) 1>0:fixed(2)")>]
[<InlineData("L; param t = 3; lifecycle L(t = t + 1) { state on = t for fixed(t) }", "LifeCycle on=4 0>0:fixed(4)")>]
let ``ComponentType_LifecycleOrBinary_MatchesDeclaration`` (kind: string) (expected: string) : unit =
    Assert.Equal(expected, describe ("component a : " + kind))

[<Theory>]
[<InlineData("state 7", "LifeCycle 7=7")>]
[<InlineData("state 2.50 for fixed(1); state -1; start -1", "LifeCycle 2.5=2.5 -1=-1 @0 @1 0>1:fixed(1)")>]
[<InlineData("state 1 probability 0.4999999999; state x = 1 probability 0.4999999999", "Static 1=1 x=1 @0.5 @0.5")>]
[<InlineData("start 0 probability 0.3, 1 probability 0.7; state 1 for fixed(1); state 0",
             "LifeCycle 1=1 0=0 @0.7 @0.3 0>1:fixed(1)")>]
[<InlineData("state start = 1 working A, B; state 0; 0 -> start after fixed(2); start -> 0 after fixed(1)",
             "SemiMarkov start=1+A+B 0=0 1>0:fixed(2) 0>1:fixed(1)")>]
[<InlineData("state 1; state 0; 1 -> 0 probability 1/4 after fixed(2); 1 -> 1 probability 3/4 after fixed(2)",
             "SemiMarkov 1=1 0=0 0>1@0.25:fixed(2) 0>0@0.75:fixed(2)")>]
[<InlineData("state 1; state 0; 1 -> 0 after fixed(2); 1 -> 1 after fixed(2); 1 -> 0 after fixed(1)",
             "SemiMarkov 1=1 0=0 0>1:fixed(2) 0>0:fixed(2) 0>1:fixed(1)")>]
let ``ComponentType_InlineBody_MatchesDeclaration`` (body: string) (expected: string) : unit =
    Assert.Equal(expected, describe $"component a {{ {body} }}")

[<Fact>]
let ``Components_ArraysAndLoops_KeepDeclarationOrder`` () : unit =
    let text =
        """system = sum(x, y)
           component z, x[1..2, -1..0] : binary(p = 1)
           for i in 1..2 { for j in i..2 { component y[10 * i + j] : binary(p = 1) } }
           component y["spare"], none[1..n] : binary(p = 1)
           param n = 0"""

    Assert.Equal("z x[1,-1] x[1,0] x[2,-1] x[2,0] y[11] y[12] y[22] y[spare]", names (system text))

[<Theory>]
[<InlineData(": L(t = 1 + mod(i, 3))", 3)>]
[<InlineData(": L(t = 2 * scale * (1 + mod(i, 3)))", 3)>]
[<InlineData(": L(t = if i < 9 then scale else 5)", 2)>]
[<InlineData(": binary(mttf = scale, mttr = 1 + mod(i, 2))", 2)>]
[<InlineData(": binary(p = 0.5, value = mod(i, 4))", 4)>]
[<InlineData("{ state 1 for fixed(scale); state 0 }", 1)>]
let ``ComponentType_EqualComponents_IsShared`` (kind: string) (count: int) : unit =
    let lifecycle =
        "param scale = 5; lifecycle L(t) { state 1 for fixed(t); state 0 }; system = sum(x)\n"

    let components =
        (system $"{lifecycle}for i in 1..30 {{ component x[i] {kind} }}").Components

    Assert.Equal(count, components |> Array.distinctBy _.Type |> Array.length)

[<Theory>]
[<InlineData("mttf = 1 / 2 hours")>]
[<InlineData("mttf = 2 hours * 2 hours")>]
[<InlineData("mttf = (2 hours)^2")>]
[<InlineData("p = 0.5 hours")>]
[<InlineData("p = 1, value = 2 days")>]
[<InlineData("up = exponential(rate = 2 hours)")>]
[<InlineData("up = exponential(rate = if 1 then max(1, 2 hours) else 1)")>]
[<InlineData("up = weibull(shape = 2 hours, scale = 1)")>]
[<InlineData("up = lognormal(mu = 2 hours, sigma = 1)")>]
[<InlineData("up = fixed(2 ^ 1 hour)")>]
let ``Argument_WrongDimension_ReportsError`` (arguments: string) : unit =
    Assert.Equal<_ list>(
        [ 1, "REL024" ],
        errors (check $"time unit days; system = a; component a : binary({arguments})")
    )
