/// Helpers that derive the formulas of a model, and compare their values with those of the engine.
[<AutoOpen>]
module internal ReliabilityDsl.Symbolic.Tests.TestHelpers

open System.IO
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Language
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let parseSystem (text: string) : MultistateSystem =
    let compiled = Compiler.Parse("test.rel", text).Check([], Unchecked.defaultof<_>)
    Assert.False(Array.isEmpty compiled.Systems, compiled.Diagnostics |> Seq.map Compiler.Render |> String.concat "\n")
    compiled.Systems[0]

let loadSample (name: string) : MultistateSystem =
    parseSystem (File.ReadAllText(Repository.PathOf("samples/reference/" + name + ".rel")))

let queryOf (measures: string) : AnalysisQuery =
    AnalysisQuery(measures.Split ',' |> Array.map Measure.Find)

let derivableMeasures: Measure[] =
    Measure.All |> Seq.filter Derivation.HasClosedForm |> Seq.toArray

let deriveWith (options: DerivationOptions) (query: AnalysisQuery) (system: MultistateSystem) : Derivation =
    let mdd = Exactly.Diagram system
    Derivation.Derive(mdd, ResolvedQuery(system, query, mdd.Values), ResourceBudget(), options)

let derive (query: AnalysisQuery) (system: MultistateSystem) : Derivation =
    deriveWith (DerivationOptions()) query system

let assertClose (tolerance: float) (expected: float) (actual: float) (row: obj) : unit =
    if not (expected.Equals actual || abs (expected - actual) <= tolerance * abs expected) then
        Assert.Fail $"{row} gives {actual}, but should give {expected}"

/// Compares values that were computed in floating point, where a true zero can appear as a rounding error.
let assertCloseOrRoundedZero (expected: float) (actual: float) (row: obj) : unit =
    let isRoundedZero =
        abs (expected - actual) <= 1e-14
        && (expected = 0.0 || actual = 0.0 || abs expected < 1e-15)

    if not isRoundedZero then
        assertClose 1e-8 expected actual row

/// Asserts that the value of each formula agrees with the engine, and that the printed text has that value too.
let assertQueryAgreesWithEngine (query: AnalysisQuery) (system: MultistateSystem) : unit =
    let derivation = derive query system
    let printed = FormulaInterpreter.evaluateInDoubles derivation

    let keys (row: Result) =
        row.Measure,
        row.Component,
        row.State,
        row.Versus,
        row.Parameter,
        Option.ofNullable row.Level |> Option.map string

    let computed =
        Exactly.Rows(system, query) |> Seq.map (fun row -> keys row, row) |> dict

    for result, printedValue in Array.zip derivation.Results printed do
        let exact = computed[keys result]

        if not (exact.Error.HasValue && abs (exact.Value - result.Value) <= exact.Error.Value) then
            assertCloseOrRoundedZero exact.Value result.Value result

        if System.Double.IsFinite result.Value then
            assertCloseOrRoundedZero result.Value printedValue result

let assertAgreesWithEngine (system: MultistateSystem) : unit =
    assertQueryAgreesWithEngine (AnalysisQuery derivableMeasures) system

/// Counts the characters of all formulas and definitions.
let totalLength (derivation: Derivation) : int =
    (derivation.Rows |> Array.sumBy _.Formula.Length)
    + (derivation.Definitions |> Array.sumBy _.Formula.Length)
