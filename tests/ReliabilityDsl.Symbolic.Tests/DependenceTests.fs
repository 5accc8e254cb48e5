/// Tests the formulas of dependency groups against known closed forms, independent components and difference quotients.
module ReliabilityDsl.Symbolic.Tests.DependenceTests

open ReliabilityDsl
open ReliabilityDsl.Symbolic
open Xunit

let private pair =
    """
    crew fitter = 1
    component a : binary(mttf = 100, mttr = 5, using = fitter)
    component b : binary(mttf = 40, mttr = 8, using = fitter)
    system = a + b
    """

let private valuesOf (measures: string) (text: string) =
    (derive (queryOf measures) (parseSystem text)).Results |> Array.map _.Value

let private assertAllClose (expected: float list) (actual: float[]) =
    Assert.Equal(expected.Length, actual.Length)

    expected
    |> List.iteri (fun index value -> assertClose 1e-12 value actual[index] index)

[<Fact>]
let ``Derive_TwoUnitsAndOneFitter_IsShortAndHoldsForOtherMeans`` () : unit =
    let derivation = derive (queryOf "mean,availability,b2,b1") (parseSystem pair)
    Assert.All(derivation.Rows, fun row -> Assert.InRange(row.Formula.Length, 1, 250))
    Assert.All(derivation.Definitions, fun definition -> Assert.InRange(definition.Formula.Length, 1, 150))
    let means = dict [ "mu_a_up", 7; "mu_a_down", 3; "mu_b_up", 11; "mu_b_down", 2 ]

    let values =
        FormulaInterpreter.evaluateExactly (fun symbol -> rational means[symbol.Name]) derivation

    assertAllClose [ 1.47105971610377; 0.905714635340186; 0.565345080763583; 0.036470600936929 ] values[..3]

[<Fact>]
let ``Derive_LikeUnitsAndOneFitter_GivesMachineRepairFormulas`` () : unit =
    // With ρ = 1/10, the weights of 0, 1 and 2 failed units are 1, 2ρ and 2ρ².
    let text =
        "crew fitter = 1\ncomponent x[1..2] : binary(mttf = 10, mttr = 1, using = fitter)\nsystem = max(x)"

    valuesOf "unavailability,utilisation,queue-length,mean-down-time" text
    |> assertAllClose [ 0.02 / 1.22; 0.22 / 1.22; 0.02 / 1.22; 1.0 ]

    let alike =
        deriveWith (DerivationOptions(Alike = true, Expand = true)) (queryOf "unavailability") (parseSystem text)

    Assert.Equal<string>([| "mu_x_up"; "mu_x_down" |], alike.Symbols |> Array.map _.Name)
    Assert.StartsWith("2*mu_x_down^2/(", alike.Rows[0].Formula)
    assertAllClose [ 0.02 / 1.22 ] (FormulaInterpreter.evaluateInDoubles alike)

[<Fact>]
let ``Derive_CrewWithMemberForEveryone_EqualsIndependentComponents`` () : unit =
    let model (first: string) (second: string) =
        $"""
        param life = 30
        crew one = 2
        crew other = 1
        component a : binary(mttf = life, mttr = 5{first})
        component valve : binary(mttf = 3 * life, mttr = 2)
        component b : binary(up = gamma(shape = 2, mean = 40), down = exponential(mean = 8){first})
        component c : binary(mttf = 20, mttr = 1{second})
        system = a * valve + min(b + c, 2 - a)
        """

    let measures =
        "probability,mean,failure-frequency,state-probability,b1,b2,birnbaum,criticality,raw,rrw,cm-rate,"
        + "vesely-fussell,barlow-proschan,conditional-mean,conditional-availability,mean-sensitivity"

    let grouped = valuesOf measures (model ", using = one" ", using = other")
    assertAllClose (List.ofArray (valuesOf measures (model "" ""))) grouped

[<Theory>]
[<InlineData("life"); InlineData("lead"); InlineData("strain"); InlineData("exposure"); InlineData("calm")>]
let ``Sensitivity_ParameterOfGroup_EqualsDifferenceQuotient`` (name: string) : unit =
    let model (factor: string) =
        let scaled parameter =
            if parameter = name then factor else "1"

        $"""
        param life = 30 * {scaled "life"}
        param lead = 9 * {scaled "lead"}
        param strain = 2 * {scaled "strain"}
        param exposure = 0.5 * {scaled "exposure"}
        param calm = 50 * {scaled "calm"}
        stock parts = 1 lead exponential(mean = lead)
        event storm after exponential(mean = calm)
        component a {{
          state up = 1 for exponential(mean = life) speed if b then 1 else strain
          state down = 0 for exponential(mean = 4) using parts
          up -> down probability exposure on storm
        }}
        component b : binary(mttf = 2 * life, mttr = 3)
        system = a + b
        """

    let derivation = derive (queryOf "mean-sensitivity") (parseSystem (model "1"))
    let row = derivation.Results |> Array.find (fun result -> result.Parameter = name)
    let mean factor = (valuesOf "mean" (model factor))[0]

    let value =
        (parseSystem (model "1")).Parameters
        |> Array.find (fun parameter -> parameter.Name = name)

    assertClose 1e-6 ((mean "1.0001" - mean "0.9999") / (2e-4 * value.Value.ToDouble())) row.Value row

[<Fact>]
let ``Derive_SeveralClosedClasses_WeightsThemByAbsorption`` () : unit =
    // The first to fail stops the other for ever, so a survives with the probability μ(a) / (μ(a) + μ(b)).
    "component a : binary(mttf = 3, speed = b)\ncomponent b : binary(mttf = 1, speed = a)\nsystem = a"
    |> valuesOf "availability,b1"
    |> assertAllClose [ 0.75; 1.0 / 16.0; -3.0 / 16.0 ]

[<Fact>]
let ``Derive_RowsWithoutFormula_GetNotes`` () : unit =
    let text =
        "param dormant = 0\n"
        + pair.Replace("mttf = 40,", "mttf = 40, speed = if a then dormant else 1,")

    let derivation =
        derive (queryOf "mean,n-birnbaum,mean-sensitivity") (parseSystem text)

    Assert.Equal(Measure.Mean, (Assert.Single derivation.Results).Measure)
    Assert.Contains(derivation.Notes, fun note -> note.StartsWith "n-birnbaum has no closed form")
    Assert.Contains(derivation.Notes, fun note -> note.Contains "that is 0 at this value")

[<Theory>]
[<InlineData("x[1..9] : binary(mttf = 9, mttr = 1, using = fitter)", "limit of 100 states")>]
[<InlineData("x[1..2] : binary(up = fixed(9), down = fixed(1), using = fitter)", "neither exponential nor Erlang")>]
let ``Derive_UnsuitableGroup_IsRefusedOnlyIfNeeded`` (components: string) (reason: string) : unit =
    let text =
        "crew fitter = 1\ncomponent y : binary(p = 0.25)\ncomponent " + components

    let refusal =
        Assert.Throws<LimitException>(fun () -> valuesOf "mean" (text + "\nsystem = sum(x)") |> ignore)

    Assert.Contains(reason, refusal.Message)
    assertAllClose [ 0.25 ] (valuesOf "mean" (text + "\nsystem = y"))
