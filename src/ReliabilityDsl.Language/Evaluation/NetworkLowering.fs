/// Lowers a call of `maxflow` or `connected` whose terminals have been evaluated.
module internal ReliabilityDsl.Language.NetworkLowering

open System
open System.Collections.Generic
open System.Linq.Expressions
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

/// Returns the nodes that a terminal stands for. The name `n` stands for all nodes such as n[1] and n[2].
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

let private expandTerminals (context: Context) (network: Symbol) (graph: ExpandedNetwork) (nodes: NamedNode list) =
    nodes
    |> List.map (expandTerminal context network graph)
    |> sequenceOptions
    |> Option.map List.concat

let private namesOf (nodes: NamedNode list) = nodes |> List.map _.Node

/// Lowers a call once for each key, so that equal calls are one gate.
let private lower
    (context: Context)
    (span: Span)
    (graph: ExpandedNetwork)
    (key: string list)
    (create: unit -> Expression)
    =
    let key = String.Join('\n', key)

    if not (graph.Calls.ContainsKey key) then
        context.CountTerms(graph.Links.Length, span)
        let node = create ()
        context.Locations[node] <- span
        graph.Calls[key] <- Lowered(node, Dimensions.Plain)

    graph.Calls[key]

let private acceptDeadEnds (graph: ExpandedNetwork) (terminals: string list) =
    for terminal in terminals do
        graph.DeadEnds.Remove terminal |> ignore
        graph.PlausibleDeadEnds.Remove terminal |> ignore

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
        match expandTerminals context network graph sources, expandTerminals context network graph sinks with
        | None, _
        | _, None -> Invalid
        | Some [], _
        | _, Some [] -> context.Fail(span, WrongArguments("maxflow", "at least one source and one sink"))
        | Some sources, Some sinks ->
            let sourceNames = HashSet(namesOf sources)

            match sinks |> List.tryFind (fun sink -> sourceNames.Contains sink.Node) with
            | Some both -> context.Fail(both.Location, SourceIsSink both.Node)
            | None ->
                lower context span graph ("maxflow" :: namesOf sources @ "" :: namesOf sinks) (fun () ->
                    acceptDeadEnds graph (namesOf (sources @ sinks))
                    Lowering.maxFlow (FlowNetwork(graph.Links, sourceNames, HashSet(namesOf sinks))) graph.Capacities)

/// Lowers `connected(network)`. Every node is a terminal, so a node with one edge is usually meant.
let allConnected (context: Context) (span: Span) (network: Symbol) : Value =
    match context.Networks.TryGetValue network with
    | false, _ -> Invalid
    | true, graph when graph.Links.Length = 0 ->
        context.Fail(span, WrongArguments("connected", "at least one edge in the network"))
    | true, graph ->
        lower context span graph [ "connected" ] (fun () ->
            for deadEnd in graph.DeadEnds do
                graph.PlausibleDeadEnds[deadEnd.Key] <- deadEnd.Value

            graph.DeadEnds.Clear()
            Lowering.connected (ConnectivityNetwork graph.Links) graph.Capacities)

/// Lowers `connected(network, terminals)`.
let connected (context: Context) (span: Span) (network: Symbol) (terminals: NamedNode list) : Value =
    match context.Networks.TryGetValue network with
    | false, _ -> Invalid
    | true, graph ->
        match expandTerminals context network graph terminals |> Option.map namesOf with
        | None -> Invalid
        | Some [] -> context.Fail(span, WrongArguments("connected", "at least one node in the set"))
        | Some names ->
            lower context span graph ("connected" :: names) (fun () ->
                acceptDeadEnds graph names
                Lowering.connected (ConnectivityNetwork(graph.Links, names)) graph.Capacities)
