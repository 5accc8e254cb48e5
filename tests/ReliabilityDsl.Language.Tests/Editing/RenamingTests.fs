module ReliabilityDsl.Language.Tests.RenamingTests

open System.IO
open ReliabilityDsl
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open Xunit

let private renamedAt (parsed: ParsedModel) (mentions: Mentions.Mention[]) (mention: Mentions.Mention) (name: string) =
    let replace (spelling: string) ({ Name = { Span = span } }: Mentions.Mention) (text: string) =
        text.Remove(span.Start, span.End - span.Start).Insert(span.Start, spelling)

    Renaming.rename parsed (folder "from,to\nS,T") mentions mention name
    |> Result.map (fun spelling ->
        Array.foldBack (replace spelling) (Mentions.alike mentions mention) parsed.Source.Text)

/// Renames what stands at the bar.
let private renamed (marked: string) (name: string) =
    let parsed = parse (marked.Replace("|", ""))
    let mentions = Mentions.all parsed
    renamedAt parsed mentions (Mentions.at mentions (marked.IndexOf '|')).Value name

[<Theory>]
[<InlineData("param |a = 1; let b = sum(a for a in 1..a) + \"a\" # a",
             "c",
             "param c = 1; let b = sum(a for a in 1..c) + c # a")>]
[<InlineData("param a| = 1; let b = a", "PL-101", "param \"PL-101\" = 1; let b = \"PL-101\"")>]
[<InlineData("param a = 1; let b = |a", "if", "param \"if\" = 1; let b = \"if\"")>]
[<InlineData("param |\"a b\" = 1; let 𝛌 = (; let b = \"a b\"", "\"c\"", "param c = 1; let 𝛌 = (; let b = c")>]
[<InlineData("lifecycle L(|a) { state s = a }; component a : L(a = 1)",
             "b",
             "lifecycle L(b) { state s = b }; component a : L(b = 1)")>]
[<InlineData("component a { state s = 1; start s; s -> |s after fixed(1) }; component s { state s = 1 }",
             "t",
             "component a { state t = 1; start t; t -> t after fixed(1) }; component s { state s = 1 }")>]
[<InlineData("param S = 1; network n { |S -> T : S }; system = maxflow(n, {S}, T)",
             "A",
             "param S = 1; network n { A -> T : S }; system = maxflow(n, {A}, T)")>]
[<InlineData("component |x[1], x[2] : binary(p = 1); system = sum(x) + x[1]",
             "y",
             "component y[1], y[2] : binary(p = 1); system = sum(y) + y[1]")>]
let ``every mention of the thing changes, and no other`` (marked: string) (name: string) (expected: string) : unit =
    Assert.Equal(Ok expected, renamed marked name)

[<Theory>]
[<InlineData("param |a = 1; param b = 2", "b", "twice")>]
[<InlineData("param |a = 1; let b = sum(a for i in 1..2)", "i", "already means")>]
[<InlineData("component |x[1], y[2] : binary(p = 1)", "y", "already means")>]
[<InlineData("lifecycle |L { state 1 }; component a : binary", "binary", "already means")>]
[<InlineData("component x[1], |y : binary(p = 1); system = y", "x[1]", "would then be wrong")>]
[<InlineData("network n { S -> |A : 1; B -> T : 1 }", "B", "already means")>]
[<InlineData("network n { S -> |A : 1; \"B \" -> T : 1 }", "B", "already means")>]
[<InlineData("network n { S -> |A : 1; 1 -> T : 1 }", "1", "may also name")>]
[<InlineData("table t = \"data.csv\"; network n { |S -> A : 1; for r in t { r.from -> r.to : 1 } }",
             "B",
             "may also name")>]
[<InlineData("param |a = 1; let b = a +* 2", "c", "has an error")>]
[<InlineData("param |a = 1; let b = abs(a, a)", "c", "has an error")>]
[<InlineData("component a { state |2 }", "c", "is a number")>]
[<InlineData("|system = 1", "c", "has no name")>]
[<InlineData("system = |min(1)", "c", "not declared")>]
[<InlineData("param |a = 1", "a\"b", "no double quote")>]
[<InlineData("param |a = 1", " ", "at least one")>]
let ``a change of meaning is refused`` (marked: string) (name: string) (reason: string) : unit =
    match renamed marked name with
    | Ok text -> Assert.Fail text
    | Error message -> Assert.Contains(reason, message)

[<Fact>]
let ``every name in the samples can be changed and changed back`` () : unit =
    for name in
        [
            "gas-field"
            "serviced-boiler"
            "water-works"
            "reference/cold-standby"
            "reference/grid-4x4"
        ] do
        let parsed =
            parse (File.ReadAllText(Testing.Repository.PathOf $"samples/{name}.rel"))

        let mentions = Mentions.all parsed
        Assert.DoesNotContain(mentions, _.Subject.IsUnknown)

        for place, mention in Array.indexed mentions do
            if mention.Declares && (Renaming.objection parsed mentions mention).IsNone then
                let back (text: string) =
                    Assert.True((errors (check text)).IsEmpty, text)
                    let after = parse text
                    renamedAt after (Mentions.all after) (Mentions.all after |> Array.item place) mention.Name.Text

                Assert.Equal(Ok parsed.Source.Text, renamedAt parsed mentions mention "new name" |> Result.bind back)
