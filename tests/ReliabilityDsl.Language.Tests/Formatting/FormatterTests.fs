module ReliabilityDsl.Language.Tests.FormatterTests

open System.IO
open FsCheck
open FsCheck.FSharp
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open ReliabilityDsl.Language.Tests.Trees
open ReliabilityDsl.Testing
open Xunit

let private formatted (text: string) =
    Formatter.format (SourceText("model.rel", text)) (syntaxOf text)

let private comments (text: string) =
    (syntaxOf text).Comments
    |> List.map (fun span -> text[span.Start .. span.End - 1].TrimEnd())

/// Tries insertions at random offsets, and keeps those that do not change the syntax tree.
let private withInsertions (insertions: string list) (text: string) : Gen<string> =
    let printed (text: string) =
        let log = Log(SourceText("", text))
        let model = Parser.parseModel log

        if log.ErrorCount = 0 then
            Some(SyntaxPrinter.model model)
        else
            None

    let expected = printed text

    let insert (current: string) (number: int, (position: int, insertion: string)) =
        let offset = position % (current.Length + 1)
        let candidate = current.Insert(offset, insertion.Replace("?", string number))

        let splitsWord =
            offset > 0
            && offset < current.Length
            && String.forall System.Char.IsLetter current[offset - 1 .. offset]

        if not splitsWord && printed candidate = expected then
            candidate
        else
            current

    Gen.zip (Gen.choose (0, 1_000_000)) (Gen.elements insertions)
    |> Gen.listOfLength 40
    |> Gen.map (List.indexed >> List.fold insert text)

let private withComments =
    withInsertions
        [
            " # a?, \"b\" {\n"
            "\n# c?\n"
            "\n\n  # d? \n\n"
            "#?\n#\n"
            "\n"
            ";"
            "\t"
        ]

let private assertPreservedAndIdempotent (text: string) =
    let once = formatted text
    assertSame (syntaxOf text) once
    Assert.Equal<string>(comments text, comments once)
    Assert.Equal(once, formatted once)
    Assert.DoesNotMatch(@"[ \t]\n|\n\n\n|\A\n|\n\n\z", once)

[<Fact>]
let ``Format_UntidyModel_ReturnsCanonicalLayout`` () : unit =
    let read name =
        File.ReadAllText(Repository.PathOf $"tests/ReliabilityDsl.Language.Tests/Formatting/{name}.txt")

    Assert.Equal(read "tidy", formatted (read "untidy"))
    assertPreservedAndIdempotent (read "untidy")

[<Fact>]
let ``Format_RandomModel_PreservesContentAndIsIdempotent`` () : unit =
    Seeded.ForAll(
        RandomSyntax.model |> Gen.bind (SyntaxPrinter.model >> withComments),
        300,
        assertPreservedAndIdempotent
    )

[<Fact>]
let ``Format_SampleWithRandomComments_PreservesContentAndIsIdempotent`` () : unit =
    let samples = modelFiles "samples" |> Array.map File.ReadAllText
    Seeded.ForAll(Gen.elements samples |> Gen.bind withComments, 100, assertPreservedAndIdempotent)

[<Fact>]
let ``Format_ExtraSpaces_ReturnsSameLayout`` () : unit =
    let spaced (text: string) =
        withInsertions [ " "; "\t " ] text |> Gen.map (fun other -> text, other)

    Seeded.ForAll(
        RandomSyntax.model |> Gen.bind (SyntaxPrinter.model >> spaced),
        50,
        fun (text, other) -> Assert.Equal(formatted text, formatted other)
    )

[<Fact>]
let ``Format_RandomStructure_KeepsValueInEveryState`` () : unit =
    let values (text: string) =
        let compilation = check text

        [
            if Array.isEmpty compilation.Systems then
                yield! errors compilation |> List.map snd
            else
                let phi = structure compilation.Systems[0]

                for state in 0..26 do
                    try
                        string (phi [ rational (state % 3); rational (state / 3 % 3); rational (state / 9) ])
                    with
                    | :? System.ArithmeticException
                    | :? ReliabilityDsl.ModelException -> "undefined"
        ]

    let model (reference: RandomStructure.ReferenceExpression) =
        "component a, b, c { state 2 probability 0.5; state 1 probability 0.3; state 0 probability 0.2 }\nsystem = "
        + reference.Text

    Seeded.ForAll(
        RandomStructure.generator |> Gen.bind (model >> withComments),
        60,
        fun text -> Assert.Equal<string>(values text, values (formatted text))
    )

[<Fact>]
let ``Format_LongListsAndDeepNesting_WrapsStably`` () : unit =
    let names = [ for i in 1..20_000 -> "x" + string i ]

    let wide =
        $"""let a = {String.concat "+" names}; let b = min({String.concat "," names})"""

    Assert.All((formatted wide).Split '\n', fun line -> Assert.InRange(line.Length, 0, PrettyPrinter.MaxLineWidth))

    let deep =
        formatted ("let a = " + String.replicate 900 "min(b," + "c" + String.replicate 900 ")")

    Assert.Equal(deep, formatted deep)

[<Theory>]
[<InlineData("", "")>]
[<InlineData("\n\n# only this", "# only this\n")>]
[<InlineData("; # first\nlet a = 1", "# first\nlet a = 1\n")>]
[<InlineData("network n {\n\n}", "network n {}\n")>]
[<InlineData("network n { # later\n}", "network n {  # later\n}\n")>]
[<InlineData("let a = # why\n min(b)", "let a =  # why\n  min(b)\n")>]
[<InlineData("let a = x[ # one\n 1 # two\n]", "let a = x[1]  # one\n# two\n")>]
[<InlineData("let 泵 = 1 # a\nlet abc = 1 # b", "let 泵 = 1   # a\nlet abc = 1  # b\n")>]
let ``Format_CommentInUnusualPosition_KeepsComment`` (text: string) (expected: string) : unit =
    Assert.Equal(expected, formatted text)
