/// Lowers a call of `maxflow` whose sources and sinks have been evaluated.
module internal ReliabilityDsl.Language.FlowLowering

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols

/// A network node, and the location where the model names it.
[<NoEquality; NoComparison>]
type NamedNode = { Node: string; Location: Span }

let reportUnknownNode (context: Context) (network: Symbol) (nodes: HashSet<string>) (named: NamedNode) : unit =
    if not (context.Log.HasErrorAt named.Location) then
        let hint =
            match context.Symbols.Values.TryGetValue named.Node with
            | true, symbol when symbol.Kind.IsParam ->
                Some $"to use the value of the param as a node number, write ({named.Node})"
            | _ -> Messages.didYouMean (SpellChecker.suggest named.Node nodes)
            |> Option.orElseWith (fun () -> Some("its nodes are " + Messages.formatList "and" (List.ofSeq nodes)))

        context.Log.Report(named.Location, UnknownNode(network.Name.Text, named.Node, hint))

/// Returns the nodes that a source or a sink stands for. The name `n` stands for all nodes such as n[1] and n[2].
let private expandTerminal (context: Context) (network: Symbol) (graph: ExpandedNetwork) (named: NamedNode) =
    if graph.Nodes.Contains named.Node then
        Some [ named ]
    else
        context.CountTerms(graph.Nodes.Count, named.Location)
        let prefix = named.Node + "["

        match
            [
                for node in graph.Nodes do
                    if node.StartsWith(prefix, StringComparison.Ordinal) then
                        { named with Node = node }
            ]
        with
        | [] ->
            reportUnknownNode context network graph.Nodes named
            None
        | members -> Some members

let private lower
    (context: Context)
    (span: Span)
    (graph: ExpandedNetwork)
    (sources: NamedNode list)
    (sinks: NamedNode list)
    =
    let names (nodes: NamedNode list) =
        nodes |> List.map (fun named -> named.Node)

    let key = String.Join('\n', names sources @ "" :: names sinks)

    if not (graph.Flows.ContainsKey key) then
        context.CountTerms(graph.Links.Length, span)

        for terminal in names (sources @ sinks) do
            graph.DeadEnds.Remove terminal |> ignore
            graph.SheetDeadEnds.Remove terminal |> ignore

        let network = FlowNetwork(graph.Links, HashSet(names sources), HashSet(names sinks))
        let node = Lowering.maxFlow network graph.Capacities
        context.Locations[node] <- span
        graph.Flows[key] <- Lowered(node, Dimensions.Plain)

    graph.Flows[key]

let maxFlow
    (context: Context)
    (span: Span)
    (network: Symbol)
    (sources: NamedNode list)
    (sinks: NamedNode list)
    : Value =
    match context.Networks.TryGetValue network with
    | false, _ -> Invalid
    | true, graph ->
        let expand nodes =
            nodes
            |> List.map (expandTerminal context network graph)
            |> sequenceOptions
            |> Option.map List.concat

        match expand sources, expand sinks with
        | None, _
        | _, None -> Invalid
        | Some [], _
        | _, Some [] -> context.Fail(span, WrongArguments("maxflow", "at least one source and one sink"))
        | Some sources, Some sinks ->
            let sourceNames = HashSet(sources |> List.map (fun source -> source.Node))

            match sinks |> List.tryFind (fun sink -> sourceNames.Contains sink.Node) with
            | Some both -> context.Fail(both.Location, SourceIsSink both.Node)
            | None -> lower context span graph sources sinks
