/// Expands the loops of a network, and lowers its capacities.
module internal ReliabilityDsl.Language.NetworkBuilder

open System.Collections.Generic
open System.Linq.Expressions
open ReliabilityDsl
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// The links and nodes of a network that have been evaluated so far.
type private PartialNetwork(context: Context, isComplete: bool) =
    member val Links = ResizeArray<Link>()
    member val Capacities = ResizeArray<Expression>()
    member val Nodes = HashSet<string>()
    member val DeadEnds = Dictionary<string, Span>()
    member val PlausibleDeadEnds = Dictionary<string, Span>()
    member val FileEdges = EdgeDirectionCheck.UsedEdges context
    member val NodesWithCapacity = ResizeArray<NetworkLowering.NamedNode>()

    /// Whether all nodes are known. If not, a missing node may be the result of an earlier error, and is not reported.
    member val IsComplete = isComplete with get, set

let private evaluateCapacity (context: Context) (expr: Expr) =
    match
        Evaluator.evaluate context expr
        |> Dimensions.require context expr.Span "a capacity" Dimensions.Plain
    with
    | Constant(quantity, _) when quantity.Value.Sign < 0 ->
        context.Lower(
            context.Fail(expr.Span, NegativeCapacity $"a capacity cannot be negative, but this is {quantity.Value}")
        )
    | value ->
        let node = Lowering.asNumber (context.Lower value)
        context.CapacityLocations.TryAdd(node, expr.Span) |> ignore
        node

/// Records an end of an edge. A node that is written by name and has only one edge may be misspelt. Loops and tables
/// create such nodes on purpose, so a node from a sheet also needs a similar name to get a warning.
let private addEndpoint
    (context: Context)
    (partial: PartialNetwork)
    (written: Expr)
    (named: NetworkLowering.NamedNode)
    =
    match partial.Nodes.Add named.Node, written.Kind with
    | true, Reference(name, []) when not (context.Symbols.Bindings.ContainsKey name) ->
        partial.DeadEnds[named.Node] <- named.Location
    | true, _ ->
        match EdgeDirectionCheck.tryFindCell context written with
        | Some(current, _) when not current.Table.IsGraph -> partial.PlausibleDeadEnds[named.Node] <- named.Location
        | _ -> ()
    | false, _ ->
        partial.DeadEnds.Remove named.Node |> ignore
        partial.PlausibleDeadEnds.Remove named.Node |> ignore

let private asLoop (item: NetworkItem) =
    match item with
    | NetworkLoop(loop, block) -> Some(loop, block)
    | _ -> None

let rec private addStatement (context: Context) (partial: PartialNetwork) (line: Line<NetworkItem>) =
    match line.Item with
    | Edge(tail, isUndirected, head, capacity) ->
        match
            Evaluator.evaluateNode context tail, Evaluator.evaluateNode context head, evaluateCapacity context capacity
        with
        | Some from, Some target, capacity ->
            addEndpoint context partial tail from
            addEndpoint context partial head target
            partial.FileEdges.Add(tail, isUndirected, head)

            partial.Links.Add(
                if isUndirected then
                    Link.TwoWay(from.Node, target.Node)
                else
                    Link.OneWay(from.Node, target.Node)
            )

            partial.Capacities.Add capacity
        | _ -> partial.IsComplete <- false
    | NodeCapacity(node, capacity) ->
        match Evaluator.evaluateNode context node, evaluateCapacity context capacity with
        | Some named, capacity ->
            partial.NodesWithCapacity.Add named
            partial.Links.Add(Link.Node named.Node)
            partial.Capacities.Add capacity
        | None, _ -> ()
    | NetworkLoop(loop, block) ->
        Loops.checkIterationLimit context asLoop line.Item

        if
            not (
                withStackGuard (fun () ->
                    Evaluator.iterate context loop (fun () -> block.Lines |> List.iter (addStatement context partial)))
            )
        then
            partial.IsComplete <- false

let build (context: Context) (network: Symbol) (block: Block<NetworkItem>) : unit =
    let partial = PartialNetwork(context, block.IsComplete)
    block.Lines |> List.iter (addStatement context partial)

    if partial.IsComplete then
        partial.FileEdges.Report()

        for named in partial.NodesWithCapacity do
            if not (partial.Nodes.Contains named.Node) then
                NetworkLowering.reportUnknownNode context network partial.Nodes named

        context.Networks[network] <-
            {
                Links = partial.Links.ToArray()
                Capacities = Lowering.array (List.ofSeq partial.Capacities)
                Nodes = partial.Nodes
                DeadEnds = partial.DeadEnds
                PlausibleDeadEnds = partial.PlausibleDeadEnds
                Calls = Dictionary()
            }
