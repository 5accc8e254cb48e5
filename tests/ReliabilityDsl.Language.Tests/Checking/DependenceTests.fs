module ReliabilityDsl.Language.Tests.DependenceTests

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Tests.Models
open Xunit

let private interactionsOf (system: MultistateSystem) (name: string) =
    system.Components[system.IndexOf name].Type.Interactions

let private bind (compilation: Language.Compilation) (name: string) (value: int) =
    ParameterBinding.TryCreate(
        compilation.Systems,
        compilation.Parameters,
        Dictionary(dict [ name, rational value ]),
        [||]
    )

[<Theory>]
[<InlineData("a - b + 2 * a * b / 3")>]
[<InlineData("if a > b then -a else ceil(b / 2) + floor(a / 2)")>]
[<InlineData("(a <= b) + 2 * (a >= 1) + 4 * (a == b) + 8 * (a != 0) + 16 * (a < b)")>]
[<InlineData("(a and 1) + 2 * (a or b) + 4 * (not b) + 8 * (a and b and a - 1)")>]
[<InlineData("min(a, b, 2) + max(a, b) + atleast(2, a, b, 1) + abs(a - b) + mod(a, b + 1) + a^b")>]
[<InlineData("connected(n) + 2 * connected(n, {S, T})")>]
[<InlineData("maxflow(n, S, T) + product(a, b, a) + sum(a, b, 1)")>]
let ``Speed_EveryOperator_EqualsStructureFunction`` (expression: string) : unit =
    let model =
        system
            $"""
            component a, b {{ state 0 for fixed(1); state 1 for fixed(1); state 2 for fixed(1); state 3 for fixed(1) }}
            component c : binary(mttf = 1, speed = {expression})
            network n {{ S -> M : a; M -> T : b; S -> T : 1 }}
            system = {expression}"""

    let speed = (interactionsOf model "c").Clocks[0].Speed

    for a, b in List.allPairs [ 0..3 ] [ 0..3 ] do
        let value =
            speed.Evaluate(model.Components, fun index -> if index = 0 then a else b)

        Assert.Equal(valueAt [ a; b; 1 ] model, value.Value.ToString())

[<Fact>]
let ``Lifecycle_ArgumentsWithElementsAndComponents_ReachTheInteractions`` () : unit =
    let model =
        system
            """
            event first, second after fixed(5)
            stock rotors = 0 lead fixed(2)
            lifecycle Unit(other, shock, team = {}, rank = 0) {
              for k in 1..2 { state stage[k] = k for fixed(k) speed k * (other is down) }
              state down = 0 for fixed(1) using team priority rank
              for k in 1..2 { stage[1] -> stage[k] probability k / 4 on shock }
            }
            for i in 1..2 {
              crew fitter[i] = i
              component u[i] : Unit(other = u[3 - i], shock = second, team = {fitter[i], rotors}, rank = 5 * i)
            }
            component free : Unit(other = u[1], shock = first)
            system = sum(u) + free"""

    let second = interactionsOf model "u[2]"
    let shock = Assert.Single second.ImmediateTransitions
    Assert.Equal<int>([ 1; 2 ], model.Shared.Crews |> Array.map _.Size)
    Assert.Equal(ClockControl(null, 1, 0, rational 10), second.Clocks[2])
    Assert.Equal(ClockControl.Free, (interactionsOf model "free").Clocks[2])
    Assert.Equal(1, shock.Event.Value)
    Assert.Equal<float>([ 0.25; 0.5 ], [ for struct (_, probability) in shock.Targets -> probability.Value.ToDouble() ])
    Assert.Equal(rational 2, second.Clocks[1].Speed.Evaluate(model.Components, fun index -> 2 - 2 * index).Value)

[<Fact>]
let ``Components_SameReferences_ShareOneType`` () : unit =
    let model =
        system
            """
            crew near, far = 1
            for i in 1..3 { component x[i] : binary(mttf = 9, mttr = 1, speed = 1 / (1 + sum(x)), using = near) }
            component y : binary(mttf = 9, mttr = 1, using = far)
            component plain : binary(mttf = 9, mttr = 1)
            component steady : binary(mttf = 9, mttr = 1, speed = 1)
            system = sum(x) + y + plain + steady"""

    Assert.Equal<int>([ 3; 1; 2 ], model.Components |> Array.countBy _.Type |> Array.map snd)

[<Fact>]
let ``Params_InInteractions_AreStructuralOnlyInConditionsSizesAndPriorities`` () : unit =
    let compilation =
        check
            """
            param dormancy = 2; param hit = 0.5; param limit = 1; param size = 1; param rank = 1; param knee = 1
            crew team = size
            event low when a < limit
            let load = if a > knee then dormancy else 1
            component a {
              state 1 for fixed(1) speed load
              state 0 for fixed(1) using team priority rank
              1 -> 0 probability hit on low
            }
            system = a"""

    let timing = compilation.Parameters |> Array.filter (_.IsStructural >> not)
    Assert.Equal<string>([ "dormancy"; "hit" ], timing |> Array.map _.Name)

[<Fact>]
let ``Explain_AfterLateBinding_PointsToTheSpeedOrTheTransition`` () : unit =
    let compilation =
        check "param p = 2\ncomponent a { state 1 for fixed(1) speed p / a\nstate 0\n1 -> 0 when not a }\nsystem = a"

    let bound = (bind compilation "p" 3).Systems[0]
    let interactions = interactionsOf bound "a"

    let lineOf (origin: obj) =
        compilation.Explain("system", bound.InTermsOfPrototype(ModelException("wrong", origin))).Location.Line

    Assert.Equal(rational 3, interactions.Clocks[0].Speed.Evaluate(bound.Components, fun _ -> 0).Value)
    Assert.Equal(2, lineOf interactions.Clocks[0].Speed)
    Assert.Equal(4, lineOf interactions.ImmediateTransitions[0])

[<Fact>]
let ``ZeroRate_InLifeCycle_LeavesOutTheTransitionUntilTheRateChanges`` () : unit =
    let compilation =
        check "param r = 0; param m = 1; component a : binary(up = exponential(rate = r * m), mttr = m); system = a"

    let transition =
        Assert.Single (defaultSystem compilation).Components[0].Type.Transitions

    Assert.Equal(1, transition.From)
    Assert.Null(bind compilation "r" 1)
    Assert.NotNull(bind compilation "m" 2)

[<Fact>]
let ``ZeroRate_WithProbabilities_IsAcceptedOnlyForAllTransitionsOfTheState`` () : unit =
    let withSecondRate (rate: string) =
        check
            $"""
            param r = 0
            component a {{
              state 2; state 1; state 0
              2 -> 1 probability 0.3 after exponential(rate = r)
              2 -> 0 probability 0.7 after exponential(rate = {rate})
            }}
            system = a"""

    Assert.Empty (defaultSystem (withSecondRate "r")).Components[0].Type.Transitions
    Assert.Null(bind (withSecondRate "r") "r" 1)
    Assert.Equal("REL031", snd (Assert.Single(errors (withSecondRate "1"))))

[<Theory>]
[<InlineData("sum(r.MW for r in t if r.Fuel == \"Coal\")", "5")>]
[<InlineData("sum(r.MW for r in t if \"Coal\" != r.Fuel and r.MW > 2)", "8")>]
[<InlineData("sum(r.MW for r in t if default(r.Fuel, \"Gas\") == \"Gas\")", "10")>]
[<InlineData("sum(r.MW * default(r.Derate, 10) for r in t)", "61")>]
[<InlineData("sum(1 for r in t for s in t if r.Derate != \"x\" and r.Bus == s.Bus)", "8")>]
[<InlineData("sum(i for i in 1..6 if mod(i, 2) for j in 1..3 if j < i)", "21")>]
[<InlineData("floor(1000^(1 / 3)) + sqrt(1 / 9) * 3 + exp(0) + ln(1)", "12")>]
let ``Constant_FiltersDefaultsAndFunctions_HasExactValue`` (expression: string) (expected: string) : unit =
    let data = "Fuel,MW,Derate,Bus\nCoal,1,,A\nGas,2,,A\nCoal,4,1.75,1.5\n,8,3,1.50"
    let text = $"table t = \"data.csv\"; system Coal = {expression}"
    Assert.Equal(expected, valueAt [] (defaultSystem (checkWith [] data text)))

[<Theory>]
[<InlineData("exp(p)", 7.38905609893065)>]
[<InlineData("ln(p)", 0.5)>]
[<InlineData("sqrt(8 * p)", 1.0)>]
[<InlineData("p^1.5", 2.1213203435596424)>]
[<InlineData("p^p", 6.772588722239782)>]
let ``Constant_RealFunctionOfParam_HasItsDerivative`` (expression: string) (expected: float) : unit =
    let model =
        system $"param p = 2; component a : binary(mttf = {expression}); system = a"

    let mean = model.Components[0].Type.Transitions[0].Time.ExactMean
    Assert.Equal(expected, ParameterDependencies(model).Derivative(mean, model.Parameters[0]).Value.ToDouble(), 12)
