/// Parses texts, and compares their trees.
module internal ReliabilityDsl.Language.Tests.Trees

open System
open System.Collections
open System.Reflection
open ReliabilityDsl.Language
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Tests.Models
open Xunit

let syntaxOf (text: string) : Model =
    let log = Log(SourceText("model.rel", text))
    let model = Parser.parseModel log
    Assert.True(log.Errors = 0, text + "\n" + rendered log.Diagnostics)
    model

/// Every field of a tree but its spans.
let rec private shape (node: obj) =
    match node with
    | null
    | :? Span -> ""
    | :? string
    | :? ValueType -> $"'{node}'"
    | :? IEnumerable as items -> "[" + String.Join(",", items |> Seq.cast |> Seq.map shape) + "]"
    | _ ->
        let fields =
            node.GetType().GetFields(BindingFlags.Instance ||| BindingFlags.Public ||| BindingFlags.NonPublic)

        node.GetType().Name
        + "("
        + String.Join(",", fields |> Array.map (fun field -> shape (field.GetValue node)))
        + ")"

let assertSame (expected: Model) (text: string) : unit =
    Assert.Equal(shape expected.Statements, shape (syntaxOf text).Statements)
