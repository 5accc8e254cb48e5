/// Writes out a network's loops, and lowers its capacities.
module internal ReliabilityDsl.Language.Networks

open System.Collections.Generic
open System.Linq.Expressions
open ReliabilityDsl
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

type private Draft(isWhole: bool) =
    member val Links = ResizeArray<Link>()
    member val Capacities = ResizeArray<Expression>()
    member val Nodes = HashSet<string>()
    member val DeadEnds = Dictionary<string, Span>()
    member val Limited = ResizeArray<Flows.NamedNode>()

    /// Whether all nodes are known, so that one that is missing is an error of its own.
    member val IsWhole = isWhole with get, set

let private capacity (context: Context) (expr: Expr) =
    match
        Evaluation.evaluate context expr
        |> Units.fit context expr.Span "a capacity" Units.Plain
    with
    | Known(quantity, _) when quantity.Value.Sign < 0 ->
        context.Lower(
            context.Fail(expr.Span, NegativeCapacity $"a capacity cannot be negative, but this is {quantity.Value}")
        )
    | value ->
        let node = Lowering.asNumber (context.Lower value)
        context.CapacityPlaces.TryAdd(node, expr.Span) |> ignore
        node

/// A node that is spelt out and has one edge may be a slip of the pen. Loops and tables make such nodes on purpose.
let private touch (context: Context) (draft: Draft) (written: Expr) (named: Flows.NamedNode) =
    match draft.Nodes.Add named.Node, written.Form with
    | true, Reference(name, []) when not (context.Symbols.Bindings.ContainsKey name) ->
        draft.DeadEnds[named.Node] <- named.At
    | true, _ -> ()
    | false, _ -> draft.DeadEnds.Remove named.Node |> ignore

let private asLoop (item: NetworkItem) =
    match item with
    | NetworkLoop(loop, block) -> Some(loop, block)
    | _ -> None

let rec private add (context: Context) (draft: Draft) (line: Line<NetworkItem>) =
    match line.Item with
    | Edge(tail, twoWay, head, limit) ->
        match Evaluation.node context tail, Evaluation.node context head, capacity context limit with
        | Some from, Some target, limit ->
            touch context draft tail from
            touch context draft head target

            draft.Links.Add(
                if twoWay then
                    Link.TwoWay(from.Node, target.Node)
                else
                    Link.OneWay(from.Node, target.Node)
            )

            draft.Capacities.Add limit
        | _ -> draft.IsWhole <- false
    | NodeLimit(limited, limit) ->
        match Evaluation.node context limited, capacity context limit with
        | Some named, limit ->
            draft.Limited.Add named
            draft.Links.Add(Link.Node named.Node)
            draft.Capacities.Add limit
        | None, _ -> ()
    | NetworkLoop(loop, block) ->
        Loops.foresee context asLoop line.Item

        if
            not (
                descend (fun () ->
                    Evaluation.iterate context loop (fun () -> block.Lines |> List.iter (add context draft)))
            )
        then
            draft.IsWhole <- false

let build (context: Context) (network: Symbol) (block: Block<NetworkItem>) : unit =
    let draft = Draft block.IsWhole
    block.Lines |> List.iter (add context draft)

    if draft.IsWhole then
        for named in draft.Limited do
            if not (draft.Nodes.Contains named.Node) then
                Flows.reportUnknown context network draft.Nodes named

        context.Graphs[network] <-
            {
                Links = draft.Links.ToArray()
                Capacities = Lowering.array (List.ofSeq draft.Capacities)
                Nodes = draft.Nodes
                DeadEnds = draft.DeadEnds
                Flows = Dictionary()
            }
