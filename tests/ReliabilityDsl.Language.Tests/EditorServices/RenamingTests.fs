module ReliabilityDsl.Language.Tests.RenamingTests

open System.IO
open ReliabilityDsl
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Tests.Models
open Xunit

let private renamedAt
    (parsed: ParsedModel)
    (occurrences: Occurrences.Occurrence[])
    (occurrence: Occurrences.Occurrence)
    (name: string)
    =
    let replace (replacement: string) ({ Name = { Span = span } }: Occurrences.Occurrence) (text: string) =
        text.Remove(span.Start, span.End - span.Start).Insert(span.Start, replacement)

    Renaming.rename parsed (mockFolder "from,to\nS,T") occurrences occurrence name
    |> Result.map (fun replacement ->
        Array.foldBack (replace replacement) (Occurrences.withSameReferent occurrences occurrence) parsed.Source.Text)

/// Renames the name at the `|` in a text.
let private renamed (marked: string) (name: string) =
    let parsed = parse (marked.Replace("|", ""))
    let occurrences = Occurrences.findAll parsed
    renamedAt parsed occurrences (Occurrences.tryFindAt occurrences (marked.IndexOf '|')).Value name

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
[<InlineData("param S = 1; network n { |S -> T : S }; system = connected(n, {S, T})",
             "A",
             "param S = 1; network n { A -> T : S }; system = connected(n, {A, T})")>]
[<InlineData("component |x[1], x[2] : binary(p = 1); system = sum(x) + x[1]",
             "y",
             "component y[1], y[2] : binary(p = 1); system = sum(y) + y[1]")>]
let ``Rename_ValidName_ChangesOnlyOccurrencesOfSameEntity`` (marked: string) (name: string) (expected: string) : unit =
    Assert.Equal(Ok expected, renamed marked name)

[<Theory>]
[<InlineData("param |a = 1; param b = 2", "b", "twice")>]
[<InlineData("param |a = 1; let b = sum(a for i in 1..2)", "i", "already means")>]
[<InlineData("component |x[1], y[2] : binary(p = 1)", "y", "already means")>]
[<InlineData("lifecycle |L { state 1 }; component a : binary", "binary", "already means")>]
[<InlineData("component x[1], |y : binary(p = 1); system = y", "x[1]", "would then have an error")>]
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
[<InlineData("param |a = 1", "a\"b", "cannot contain a double quote")>]
[<InlineData("param |a = 1", " ", "at least one")>]
let ``Rename_WouldChangeMeaning_IsRejected`` (marked: string) (name: string) (reason: string) : unit =
    match renamed marked name with
    | Ok text -> Assert.Fail text
    | Error message -> Assert.Contains(reason, message)

[<Fact>]
let ``Rename_EveryNameInSamples_CanBeUndone`` () : unit =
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

        let occurrences = Occurrences.findAll parsed
        Assert.DoesNotContain(occurrences, _.Referent.IsUnknown)

        for index, occurrence in Array.indexed occurrences do
            if
                occurrence.IsDeclaration
                && (Renaming.findObstacle parsed occurrences occurrence).IsNone
            then
                let renameBack (text: string) =
                    Assert.True((errors (check text)).IsEmpty, text)
                    let after = parse text

                    renamedAt
                        after
                        (Occurrences.findAll after)
                        (Occurrences.findAll after |> Array.item index)
                        occurrence.Name.Text

                Assert.Equal(
                    Ok parsed.Source.Text,
                    renamedAt parsed occurrences occurrence "new name" |> Result.bind renameBack
                )
