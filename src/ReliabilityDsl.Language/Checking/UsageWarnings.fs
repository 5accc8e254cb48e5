/// Warns about declarations and network nodes that have no effect. It runs only on a model without errors.
module internal ReliabilityDsl.Language.UsageWarnings

open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols

/// Each spelling suggestion needs a pass over all nodes, so only this many dead ends get one.
[<Literal>]
let private MaxSuggestions = 20

/// A component that takes crew members or parts from others has an effect, even if nothing names it.
let private competesForResources (declared: DeclaredComponent) =
    match declared.Interactions with
    | null -> false
    | interactions ->
        interactions.Clocks
        |> Array.exists (fun clock -> clock.Crew.HasValue || clock.Stock.HasValue)

let private reportUnusedMembers (context: Context) (array: Symbol) =
    let unused =
        context.Members[array].FindAll(fun found -> not (found.IsUsed || competesForResources found))

    if unused.Count > 0 then
        context.Log.Report(unused[0].Location, UnusedMembers(unused[0].Name, unused.Count))

let private reportDeadEnds (context: Context) (graph: ExpandedNetwork) =
    let mutable count = 0

    if graph.Calls.Count > 0 && graph.DeadEnds.Count > 0 then
        for entry in graph.DeadEnds do
            count <- count + 1

            let suggestion =
                if count <= MaxSuggestions then
                    SpellChecker.suggest entry.Key graph.Nodes
                else
                    None

            context.Log.Report(entry.Value, DeadEnd(entry.Key, suggestion))

    if graph.Calls.Count > 0 && graph.PlausibleDeadEnds.Count > 0 then
        for node, similar in
            SimilarNames.find graph.PlausibleDeadEnds.Keys graph.Nodes
            |> List.truncate MaxSuggestions do
            context.Log.Report(graph.PlausibleDeadEnds[node], DeadEnd(node, Some similar))

let report (context: Context) : unit =
    for symbol in context.Symbols.All do
        match symbol.Kind with
        | SymbolKind.System _
        | SymbolKind.RangeVariable
        | SymbolKind.RowVariable -> ()
        | SymbolKind.Component when context.Members[symbol].Exists competesForResources -> ()
        | SymbolKind.Array when context.Members[symbol].Exists competesForResources ->
            reportUnusedMembers context symbol
        | _ when not symbol.IsUsed -> context.Log.Report(symbol.Name.Span, Unused(symbol.KindName, symbol.Name.Text))
        | SymbolKind.Array -> reportUnusedMembers context symbol
        | SymbolKind.Network _ -> reportDeadEnds context context.Networks[symbol]
        | _ -> ()
