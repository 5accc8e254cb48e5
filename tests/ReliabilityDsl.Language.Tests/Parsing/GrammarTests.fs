module ReliabilityDsl.Language.Tests.GrammarTests

open System.IO
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open ReliabilityDsl.Testing
open Xunit

let private assertAgree (text: string) =
    let log = Log(SourceText("model.rel", text))
    let parses = (Parser.parseModel log).Statements.IsComplete
    Assert.True((parses = Ebnf.accepts text), $"The parser says {parses} to\n{text}\n{renderAll log.Diagnostics}")

[<Fact>]
let ``Grammar_EverySample_Accepts`` () : unit =
    Assert.All(modelFiles "samples", fun file -> Assert.True(Ebnf.accepts (File.ReadAllText file), file))

[<Fact>]
let ``Grammar_BadModels_AgreesWithParser`` () : unit =
    let texts = modelFiles badModelFolder |> Array.map File.ReadAllText
    Assert.Contains(texts, Ebnf.accepts >> not)
    Assert.All(texts, assertAgree)

[<Fact>]
let ``Grammar_RandomModels_AgreesWithParser`` () : unit =
    Seeded.ForAll(RandomSyntax.model, 60, SyntaxPrinter.model >> assertAgree)

[<Fact>]
let ``Grammar_DamagedSamples_AgreesWithParser`` () : unit =
    Seeded.ForAll(RandomSyntax.damagedSample, 400, assertAgree)
