/// Tests formulas without definitions, and formulas in which like components share their symbols.
module ReliabilityDsl.Symbolic.Tests.FormOptionTests

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Symbolic
open Xunit

let private mixed =
    """
    param life = 30
    lifecycle Valve {
      state open = 2; state stuck = 1; state shut = 0
      open -> stuck after exponential(mean = life); open -> shut after exponential(mean = 50)
      stuck -> open after fixed(2); shut -> open after fixed(5)
    }
    component north, south : Valve
    component pump[1..2] : binary(mttf = life, mttr = 3)
    component x1, x2 : binary(p = 0.8)
    component x3 : binary(p = 0.7)
    system = min(north * x1 + south * x2, sum(pump) + x3)
    """

[<Theory; InlineData(true, false); InlineData(false, true); InlineData(true, true)>]
let ``Derive_ExpandOrAlike_KeepsEveryValue`` (expand: bool) (alike: bool) : unit =
    let system = parseSystem mixed
    let query = queryOf "mean,b2,birnbaum,n-birnbaum,mean-sensitivity"
    let plain = derive query system

    let derivation =
        deriveWith (DerivationOptions(Expand = expand, Alike = alike)) query system

    Assert.Equal(expand, Array.isEmpty derivation.Definitions)
    Assert.Equal(alike, derivation.Symbols.Length < plain.Symbols.Length)

    for expected, printed in Array.zip plain.Results (FormulaInterpreter.evaluateInDoubles derivation) do
        assertCloseOrRoundedZero expected.Value printed expected

[<Fact>]
let ``Alike_TwoInSeries_DifferentiatesBeforeSharing`` () : unit =
    let derivation =
        parseSystem "component x[1..2] : binary(mttf = 9, mttr = 1)\nsystem = min(x)"
        |> deriveWith (DerivationOptions(Alike = true)) (queryOf "b2")

    Assert.Equal("mu_x_up*mu_x_down/(mu_x_up + mu_x_down)^3", derivation.Rows[0].Formula)
    Assert.Equal("x[1]", derivation.Symbols[0].Component)
    Assert.Equal<string>([| "x[1]"; "x[2]" |], derivation.Symbols[0].SharedBy)

[<Fact>]
let ``Alike_SevenPipes_IsShortAndHoldsForOtherMeans`` () : unit =
    let derivation =
        deriveWith (DerivationOptions(Alike = true)) (queryOf "b2") (loadSample "network-1-3")

    Assert.Equal<string>([| "mu_e_2"; "mu_e_1"; "mu_e_0" |], derivation.Symbols |> Array.map _.Name)
    Assert.InRange(totalLength derivation, 1, 7 * 600)

    // A mean that is ten times as long divides each derivative by ten.
    let scaled =
        FormulaInterpreter.evaluateExactly (fun symbol -> rational (10 * int symbol.Value)) derivation

    for expected, actual in Array.zip (derive (queryOf "b2") (loadSample "network-1-3")).Results scaled do
        assertClose 1e-12 (expected.Value / 10.0) actual expected

[<Fact>]
let ``Expand_TooLong_IsRefusedWithAdvice`` () : unit =
    let system =
        parseSystem "component x[1..24] : binary(p = 0.9)\nsystem = sum(x) >= 12"

    let run () =
        deriveWith (DerivationOptions(Expand = true)) (queryOf "availability") system
        |> ignore

    Assert.Contains("--alike", (Assert.Throws<LimitException> run).Message)

[<Fact>]
let ``ToLatex_AllMeasures_HaveDistinctLeftSides`` () : unit =
    let latex =
        (derive (AnalysisQuery derivableMeasures) (loadSample "three-pipes")).ToLatex()

    let leftSides =
        latex.Split "\\begin{align*}\n"
        |> Array.tail
        |> Array.map (fun equation -> equation.Split("&=")[0])

    Assert.Equal<string>(Array.distinct leftSides, leftSides)
    Assert.Contains("I_{B1}(\\mathrm{p3}, \\mathrm{part}; m = 1800) ", leftSides)
    Assert.Contains("p_{\\mathrm{p3},\\geq 1800} ", leftSides)
