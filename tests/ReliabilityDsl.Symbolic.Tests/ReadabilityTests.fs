/// Tests that formulas are short, use the documented notation, and keep their digits in floating point.
module ReliabilityDsl.Symbolic.Tests.ReadabilityTests

open System
open System.Text.RegularExpressions
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let private formulas (measures: string) (system: MultistateSystem) =
    (derive (queryOf measures) system).Rows |> Array.map _.Formula

[<Fact>]
let ``Derive_TwoBinaryComponentsInSeries_GivesOneFactoredFraction`` () : unit =
    let derivation =
        derive (queryOf "b1") (parseSystem "component a, b : binary(mttf = 100, mttr = 2)\nsystem = min(a, b)")

    Assert.Empty derivation.Definitions
    Assert.Equal("mu_a_down*mu_b_up/((mu_a_up + mu_a_down)^2*(mu_b_up + mu_b_down))", derivation.Rows[0].Formula)
    Assert.Equal("-mu_a_up*mu_b_up/((mu_a_up + mu_a_down)^2*(mu_b_up + mu_b_down))", derivation.Rows[1].Formula)

[<Fact>]
let ``Derive_TwoThreeStateComponentsInSeries_GivesOneFactoredFraction`` () : unit =
    let rows = formulas "b1,b2" (loadSample "series-scaling")
    Assert.Equal("mu_f1_0*(mu_f2_2 + mu_f2_1)/((mu_f1_2 + mu_f1_1 + mu_f1_0)^2*(mu_f2_2 + mu_f2_1 + mu_f2_0))", rows[0])
    Assert.All(rows, fun row -> Assert.True(row.Split('/').Length = 2 && row.Length < 135, row))

[<Fact>]
let ``Birnbaum_TwoOutOfThree_IsTheTextbookFormula`` () : unit =
    Assert.Equal("p_x2 + p_x3 - 2*p_x2*p_x3", (formulas "birnbaum" (loadSample "two-out-of-three"))[0])

[<Theory>]
[<InlineData("binary(q = 1e-17)"); InlineData("binary(mttf = 1e17, mttr = 1)")>]
let ``Derive_VeryReliableComponents_KeepsDigitsInFloatingPoint`` (declaration: string) : unit =
    for structure in
        [
            "atleast(2, a, b, c)"
            "min(a, b)"
            "max(a, b)"
            "paths({a, d}, {b, e}, {a, c, e}, {b, c, d})"
        ] do
        let system =
            parseSystem $"component a, b, c, d, e : {declaration}\nsystem = {structure}"

        let derivation = derive (queryOf "unavailability,birnbaum,b1,b2-scaled,raw") system
        let oracle = EnumerationOracle system

        for result, pasted in Array.zip derivation.Results (FormulaInterpreter.evaluateInDoubles derivation) do
            assertClose 1e-15 (oracle.ValueOf result) result.Value result
            assertClose 1e-12 result.Value pasted result

[<Fact>]
let ``Derive_RandomModel_UsesEveryNameAndOnlyTheDocumentedNotation`` () : unit =
    let check (random: RandomModel) =
        let levels = (Exactly.Diagram random.Model.System).Values |> Array.truncate 4

        let derivation =
            derive
                (AnalysisQuery((queryOf "mean,availability,b1,birnbaum,n-birnbaum,raw").Measures, Levels = levels))
                random.Model.System

        let all =
            Array.append (derivation.Rows |> Array.map _.Formula) (derivation.Definitions |> Array.map _.Formula)

        let used =
            all
            |> Seq.collect (fun formula -> Regex.Matches(formula, "[A-Za-z]\\w*"))
            |> Seq.map _.Value
            |> set

        Assert.Equal<Set<string>>(
            set (derivation.Symbols |> Seq.map _.Name)
            + set (derivation.Definitions |> Seq.map _.Name),
            used
        )

        Assert.All(all, fun formula -> Assert.Matches("^[A-Za-z0-9_+*/^() -]+$", formula))

    Seeded.ForAll(RandomModel.Any, 30, Action<_> check)

[<Fact>]
let ``Derive_LongSeriesSystem_HasLinearLength`` () : unit =
    let count = 1000

    let derivation =
        derive
            (queryOf "b1,b2")
            (parseSystem $"component x[1..{count}] : binary(mttf = 1e5, mttr = 1)\nsystem = min(x)")

    assertClose 1e-12 ((1e5 / 100001.0) ** float count / 1e5 / 100001.0) derivation.Results[0].Value count
    Assert.InRange(totalLength derivation, count, count * 600)

[<Fact>]
let ``Derive_OverMemoryBudget_Throws`` () : unit =
    let system = loadSample "grid-4x4"
    let mdd = Exactly.Diagram system

    let attempt () =
        Derivation.Derive(
            mdd,
            ResolvedQuery(system, queryOf "b1", mdd.Values),
            ResourceBudget(MaxBytes = 1_000_000L),
            DerivationOptions()
        )

    Assert.Contains("limit", Assert.Throws<ReliabilityDsl.LimitException>(attempt >> ignore).Message)
