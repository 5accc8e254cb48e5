/// Lowers `maxflow`, once its sources and sinks have names.
module internal ReliabilityDsl.Language.Flows

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Symbols

/// A node, and the place where it is named.
[<NoEquality; NoComparison>]
type NamedNode = { Node: string; At: Span }

let reportUnknown (context: Context) (network: Symbol) (nodes: HashSet<string>) (named: NamedNode) : unit =
    if not (context.Log.HasErrorAt named.At) then
        let remedy =
            match context.Symbols.Values.TryGetValue named.Node with
            | true, symbol when symbol.Meaning.IsParam ->
                Some $"for the node with the param's number, write ({named.Node})"
            | _ -> Wording.didYouMean (Spelling.nearest named.Node nodes)
            |> Option.orElseWith (fun () -> Some("its nodes are " + Wording.listed "and" (List.ofSeq nodes)))

        context.Log.Report(named.At, UnknownNode(network.Name.Text, named.Node, remedy))

/// The bare name of nodes such as n[1] and n[2] stands for them all.
let private nodesOf (context: Context) (network: Symbol) (graph: Graph) (named: NamedNode) =
    if graph.Nodes.Contains named.Node then
        Some [ named ]
    else
        context.Spend(graph.Nodes.Count, named.At)
        let prefix = named.Node + "["

        match
            [
                for node in graph.Nodes do
                    if node.StartsWith(prefix, StringComparison.Ordinal) then
                        { named with Node = node }
            ]
        with
        | [] ->
            reportUnknown context network graph.Nodes named
            None
        | members -> Some members

let private lower (context: Context) (place: Span) (graph: Graph) (sources: NamedNode list) (sinks: NamedNode list) =
    let names (nodes: NamedNode list) =
        nodes |> List.map (fun named -> named.Node)

    let key = String.Join('\n', names sources @ "" :: names sinks)

    if not (graph.Flows.ContainsKey key) then
        context.Spend(graph.Links.Length, place)
        names (sources @ sinks) |> List.iter (graph.DeadEnds.Remove >> ignore)
        let network = FlowNetwork(graph.Links, HashSet(names sources), HashSet(names sinks))
        let node = Lowering.maxFlow network graph.Capacities
        context.Places[node] <- place
        graph.Flows[key] <- Varying(node, Units.Plain)

    graph.Flows[key]

let maxFlow
    (context: Context)
    (place: Span)
    (network: Symbol)
    (sources: NamedNode list)
    (sinks: NamedNode list)
    : Value =
    match context.Graphs.TryGetValue network with
    | false, _ -> Invalid
    | true, graph ->
        let expand nodes =
            nodes
            |> List.map (nodesOf context network graph)
            |> allOf
            |> Option.map List.concat

        match expand sources, expand sinks with
        | None, _
        | _, None -> Invalid
        | Some [], _
        | _, Some [] -> context.Fail(place, WrongArguments("maxflow", "at least one source and one sink"))
        | Some sources, Some sinks ->
            let entries = HashSet(sources |> List.map (fun source -> source.Node))

            match sinks |> List.tryFind (fun sink -> entries.Contains sink.Node) with
            | Some both -> context.Fail(both.At, SourceIsSink both.Node)
            | None -> lower context place graph sources sinks
