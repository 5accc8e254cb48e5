module ReliabilityDsl.Language.Tests.GrammarTests

open System.IO
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open ReliabilityDsl.Testing
open Xunit

let private assertAgree (text: string) =
    let log = Log(SourceText("model.rel", text))
    let parses = (Parser.parseModel log).Statements.IsWhole
    Assert.True((parses = Ebnf.accepts text), $"The parser says {parses} to\n{text}\n{rendered log.Diagnostics}")

[<Fact>]
let ``the grammar accepts every sample`` () : unit =
    Assert.All(modelFiles "samples", fun file -> Assert.True(Ebnf.accepts (File.ReadAllText file), file))

[<Fact>]
let ``the grammar refuses just the bad models that the parser refuses`` () : unit =
    let texts = modelFiles badFolder |> Array.map File.ReadAllText
    Assert.Contains(texts, Ebnf.accepts >> not)
    Assert.All(texts, assertAgree)

[<Fact>]
let ``the grammar accepts printed random models`` () : unit =
    Seeded.ForAll(RandomSyntax.model, 60, Printer.model >> assertAgree)

[<Fact>]
let ``the grammar and the parser agree on damaged samples`` () : unit =
    Seeded.ForAll(RandomSyntax.damagedSample, 400, assertAgree)
