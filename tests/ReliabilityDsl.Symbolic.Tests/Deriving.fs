/// The short way from a model to its formulas.
[<AutoOpen>]
module internal ReliabilityDsl.Symbolic.Tests.Deriving

open System.IO
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Language
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Testing
open Xunit

let model (text: string) : MultistateSystem =
    let compiled = Compiler.Parse("test.rel", text).Check([], Unchecked.defaultof<_>)
    Assert.False(Array.isEmpty compiled.Systems, compiled.Diagnostics |> Seq.map Compiler.Render |> String.concat "\n")
    compiled.Systems[0]

let sample (name: string) : MultistateSystem =
    model (File.ReadAllText(Repository.PathOf("samples/reference/" + name + ".rel")))

let asking (measures: string) : AnalysisQuery =
    AnalysisQuery(measures.Split ',' |> Array.map Measure.Find)

let everything: Measure[] =
    Measure.All |> Seq.filter Derivation.Supports |> Seq.toArray

let deriveWith (options: DerivationOptions) (question: AnalysisQuery) (system: MultistateSystem) : Derivation =
    let diagram = Exactly.Diagram system
    Derivation.Of(diagram, ResolvedQuery(system, question, diagram.Values), ResourceBudget(), options)

let derive (question: AnalysisQuery) (system: MultistateSystem) : Derivation =
    deriveWith (DerivationOptions()) question system

let assertClose (tolerance: float) (expected: float) (actual: float) (row: obj) : unit =
    if not (expected.Equals actual || abs (expected - actual) <= tolerance * abs expected) then
        Assert.Fail $"{row} gives {actual}, but should give {expected}"

/// For values that were found in floating point, where a true zero may be a rounding error.
let assertNear (expected: float) (actual: float) (row: obj) : unit =
    if
        not (
            abs (expected - actual) <= 1e-14
            && (expected = 0.0 || actual = 0.0 || abs expected < 1e-15)
        )
    then
        assertClose 1e-8 expected actual row

/// Each formula has the value that the diagram gives, and so has its text.
let assertAgreesOn (question: AnalysisQuery) (system: MultistateSystem) : unit =
    let derivation = derive question system
    let printed = Reading.inFloatingPoint derivation

    let keys (row: Result) =
        row.Measure,
        row.Component,
        row.State,
        row.Versus,
        row.Parameter,
        Option.ofNullable row.Level |> Option.map string

    let computed =
        Exactly.Rows(system, question) |> Seq.map (fun row -> keys row, row) |> dict

    for result, read in Array.zip derivation.Results printed do
        let exact = computed[keys result]

        if not (exact.Error.HasValue && abs (exact.Value - result.Value) <= exact.Error.Value) then
            assertNear exact.Value result.Value result

        if System.Double.IsFinite result.Value then
            assertNear result.Value read result

let assertAgreesWithDiagram (system: MultistateSystem) : unit =
    assertAgreesOn (AnalysisQuery everything) system

/// The characters of all formulas together.
let lengthOf (derivation: Derivation) : int =
    (derivation.Rows |> Array.sumBy _.Formula.Length)
    + (derivation.Definitions |> Array.sumBy _.Formula.Length)
