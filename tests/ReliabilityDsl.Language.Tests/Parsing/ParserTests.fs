module ReliabilityDsl.Language.Tests.ParserTests

open System.IO
open FsCheck.FSharp
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Tests.Models
open ReliabilityDsl.Language.Tests.Trees
open ReliabilityDsl.Testing
open Xunit

[<Fact>]
let ``Parse_PrintedRandomModel_ReturnsSameTree`` () : unit =
    Seeded.ForAll(RandomSyntax.model, 200, fun model -> assertSame model (SyntaxPrinter.model model))

[<Fact>]
let ``Parse_PrintedSample_ReturnsSameTree`` () : unit =
    for file in modelFiles "samples" do
        let model = syntaxOf (File.ReadAllText file)
        assertSame model (SyntaxPrinter.model model)

[<Theory>]
[<InlineData("let a = b +\n c", "let a = b + c")>]
[<InlineData("let a = # why\n\n  # more\n b", "let a = b")>]
[<InlineData("let a = min(b\n, c\n)", "let a = min(b, c)")>]
[<InlineData("let a = x[\n1\n]; ; let b = 2;", "let a = x[1]\nlet b = 2")>]
[<InlineData("let a = if b then\n c else\n d", "let a = if b then c else d")>]
[<InlineData("let a = if b\n then c\n else d", "let a = if b then c else d")>]
[<InlineData("let a = b and\n not\n c", "let a = b and not c")>]
[<InlineData("let a = sum(x[i]\n for i in 1..2)", "let a = sum(x[i] for i in 1..2)")>]
[<InlineData("let a = b--c", "let a = b - -c")>]
[<InlineData("component a,\n b :\n L(\n system = 1,\n)", "component a, b : L(system = 1)")>]
[<InlineData("component a\n{\n state 1\n}", "component a { state 1 }")>]
[<InlineData("network n { a--b:1;node->c:a--b }", "network n { a -- b : 1\n node -> c : a - -b }")>]
let ``Parse_DifferentLayout_ReturnsSameTree`` (text: string) (plain: string) : unit = assertSame (syntaxOf plain) text

[<Fact>]
let ``Parse_ModelWithComments_KeepsSpansAndLexemes`` () : unit =
    let text = "# top\nlet \"a b\" = min(1.50e3 hours, # inner\n  x[2] )  # last"
    let model = syntaxOf text
    let source = SourceText("", text)
    Assert.Equal<string>([ "# top"; "# inner"; "# last" ], List.map source.Slice model.Comments)

    match model.Statements.Lines with
    | [ {
            Item = Let(name, { Kind = Call call })
        } as line ] ->
        Assert.Equal("\"a b\"", source.Slice name.Span)
        Assert.Equal(text[6 .. text.Length - 9], source.Slice line.Span)

        Assert.Equal<string>(
            [ "1.50e3 hours"; "x[2]" ],
            call.Arguments |> List.map (fun given -> source.Slice given.Value.Span)
        )

        Assert.Equal("min(1.50e3 hours, x[2])", SyntaxPrinter.call call)
    | _ -> Assert.Fail "one let was expected"

let private assertCompilesOrReports (text: string) =
    let compilation = checkWith [] "a,b\n1,2" text
    Assert.Equal(Array.isEmpty compilation.Systems, not (errors compilation).IsEmpty)
    Assert.All(compilation.Diagnostics, fun found -> Assert.StartsWith("model.rel:", Compiler.Render found))

[<Fact>]
let ``Check_DamagedSample_DoesNotThrow`` () : unit =
    Seeded.ForAll(RandomSyntax.damagedSample, 800, assertCompilesOrReports)

[<Fact>]
let ``Check_RandomModel_DoesNotThrow`` () : unit =
    Seeded.ForAll(RandomSyntax.model, 200, SyntaxPrinter.model >> assertCompilesOrReports)

[<Fact>]
let ``Check_RandomText_DoesNotThrow`` () : unit =
    let words =
        "system = |component a|for i in |network n|let |state |1e|if |😀|..|->".Split '|'

    let symbols =
        "(){}[]\"“#;:,.-−+^=<1a \n\t\r\000\u00A0".ToCharArray() |> Array.map string

    let text =
        Gen.elements (Array.concat [ words; symbols; [| string (char 0xD800) |] ])
        |> Gen.listOf
        |> Gen.map (String.concat "")

    Seeded.ForAll(text, 2000, assertCompilesOrReports)
