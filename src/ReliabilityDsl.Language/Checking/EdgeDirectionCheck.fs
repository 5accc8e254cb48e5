/// Compares the edges that a model makes from a graph file with the directions in that file.
module internal ReliabilityDsl.Language.EdgeDirectionCheck

open System.Collections.Generic
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

/// The directions in which flow can pass along an edge of the file.
[<System.Flags>]
type private Directions =
    | Forward = 1
    | Backward = 2
    | Both = 3

/// Returns the cell that names a node, as in `link.source` or `bus[link.source]`, with the row and the column.
let rec tryFindCell (context: Context) (node: Expr) : (CurrentRow * Name) option =
    match node.Kind with
    | Cell(row, column) ->
        context.Symbols.TryFind row
        |> Option.filter context.Rows.ContainsKey
        |> Option.map (fun symbol -> context.Rows[symbol], column)
    | Reference(_, indices) -> List.tryPick (tryFindCell context) indices
    | Parenthesized inner -> tryFindCell context inner
    | _ -> None

let private tryDirection (tail: Name) (head: Name) =
    match tail.Text.ToUpperInvariant(), head.Text.ToUpperInvariant() with
    | ("SOURCE" | "SOURCE_LABEL"), ("TARGET" | "TARGET_LABEL") -> Some Directions.Forward
    | ("TARGET" | "TARGET_LABEL"), ("SOURCE" | "SOURCE_LABEL") -> Some Directions.Backward
    | _ -> None

let private describeConflict (isDirected: bool) (used: Directions) =
    match isDirected, used with
    | true, Directions.Both -> Some "directed in the file, but the model uses it in both directions; write ->"
    | true, Directions.Backward -> Some "directed in the file, but the model reverses it; write source -> target"
    | false, (Directions.Forward | Directions.Backward) ->
        Some "undirected in the file, but the model uses it in one direction only; write --"
    | _ -> None

/// The edges of graph files that one network uses. Two statements may give the two directions of one edge.
type UsedEdges(context: Context) =
    let edges =
        Dictionary<struct (Tables.OpenTable * int), struct (Directions * Span)>()

    member _.Add(tail: Expr, isUndirected: bool, head: Expr) : unit =
        match tryFindCell context tail, tryFindCell context head with
        | Some(current, from), Some(other, target) when current.Table.IsGraph && obj.ReferenceEquals(current, other) ->
            for direction in Option.toList (tryDirection from target) do
                let key = struct (current.Table, current.Row)
                let struct (earlier, _) = edges.GetValueOrDefault key
                let added = if isUndirected then Directions.Both else direction
                edges[key] <- struct (earlier ||| added, tail.Span)
        | _ -> ()

    /// Warns about the first conflict of each statement. A model that reads the column `directed` decides for itself.
    member _.Report() : unit =
        let reported = HashSet<Span>()

        for KeyValue(struct (table, row), struct (used, span)) in edges do
            match
                table.IsDirected row
                |> Option.bind (fun isDirected -> describeConflict isDirected used)
            with
            | Some conflict when not (table.UsesColumn "directed") && reported.Add span ->
                let remedy = ", or correct the file, or choose the edges by the column directed"
                context.Log.Report(span, TableWarning $"{table.Place row}: this edge is {conflict}{remedy}")
            | _ -> ()
