/// Helpers that parse texts and compare their syntax trees.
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
    Assert.True(log.ErrorCount = 0, text + "\n" + renderAll log.Diagnostics)
    model

/// Serialises every field of a tree except its spans.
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
