/// Writes out the declarations of components, with their arrays and loops.
module internal ReliabilityDsl.Language.Components

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Syntax

/// The keys along one index of a declaration.
[<NoEquality; NoComparison>]
type private Axis = { Length: float; KeyAt: int -> string }

let private axis (context: Context) (first: Expr, last: Expr option) =
    match last with
    | None ->
        Evaluation.key context "an index" first
        |> Option.map (fun key -> { Length = 1.0; KeyAt = fun _ -> key })
    | Some last ->
        Evaluation.range context first last
        |> Option.map (fun (low, high) ->
            {
                Length = Loops.length low.Value high.Value
                KeyAt = fun k -> Indices.digitsOf (low.Value + Rational.op_Implicit k)
            })

/// Takes a printed name for the component or for one of its units.
let private claim (context: Context) (claimant: Member) (name: string) =
    let isFree = context.Printed.TryAdd(name, claimant)

    if not isFree then
        let first = context.Printed[name]
        let line = context.Log.LineOf first.Place

        if first.Owner.Id = claimant.Owner.Id && first.Name = claimant.Name then
            context.Log.Report(claimant.Place, DeclaredTwice("component", name, line))
        elif not (context.Symbols.IsInDoubt claimant.Owner.Name.Text) then
            context.Log.Report(claimant.Place, PrintsAlike(name, line))

    isFree

let private unitsOf (kind: ComponentType) =
    let units = HashSet<string>()
    kind.States |> Array.iter (fun state -> units.UnionWith state.WorkingSubcomponents)
    units

let private declare (context: Context) (kind: ComponentType option) (declarator: Declarator) =
    let owner = context.Symbols.Bindings[declarator.Declared]

    let units =
        kind
        |> Option.filter (fun kind -> kind.States |> Array.exists (fun state -> state.WorkingSubcomponents.Length > 0))
        |> Option.map unitsOf

    let add (name: string) =
        let declared = Member(context.Components.Count, name, owner, declarator.Span, kind)

        if claim context declared name then
            context.Components.Add declared
            context.Members[owner].Add declared

            if units.IsSome then
                context.Spend(units.Value.Count, declarator.Span)

                units.Value
                |> Seq.iter (fun unit -> claim context declared (name + "." + unit) |> ignore)
        else
            context.Unfinished.Add owner |> ignore

    let rec expand (keys: string list) (axes: Axis list) =
        match axes with
        | [] -> add (Indices.attach declarator.Declared.Text (List.rev keys))
        | outer :: inner ->
            for k in 0 .. int outer.Length - 1 do
                descend (fun () -> expand (outer.KeyAt k :: keys) inner)

    match declarator.Indices |> List.map (axis context) |> allOf with
    | None -> context.Unfinished.Add owner |> ignore
    | Some axes when axes |> List.exists (fun axis -> axis.Length = 0.0) -> ()
    | Some axes ->
        let count = axes |> List.fold (fun count axis -> count * axis.Length) 1.0

        if float context.Components.Count + count >= float EngineLimits.MaxComponents then
            context.Log.Halt(declarator.Span, TooManyComponents)

        expand [] axes

let rec private abandon (context: Context) (block: Block<Statement>) =
    for line in block.Lines do
        match line.Item with
        | Components(declarators, _) ->
            for declarator in declarators do
                context.Unfinished.Add context.Symbols.Bindings[declarator.Declared] |> ignore
        | ComponentLoop(_, inner) -> descend (fun () -> abandon context inner)
        | _ -> ()

let private asLoop (statement: Statement) =
    match statement with
    | ComponentLoop(loop, block) -> Some(loop, block)
    | _ -> None

let rec private declareIn (context: Context) (kinds: Kinds) (block: Block<Statement>) =
    for line in block.Lines do
        match line.Item with
        | Components(declarators, kind) ->
            declarators
            |> List.iter (declare context (kinds.Of(declarators.Head.Declared, kind)))
        | ComponentLoop(loop, inner) ->
            Loops.foresee context asLoop line.Item

            if not (descend (fun () -> Evaluation.iterate context loop (fun () -> declareIn context kinds inner))) then
                abandon context inner
        | _ -> ()

let declareAll (context: Context) : unit =
    for symbol in context.Symbols.All do
        if symbol.Meaning.IsComponent || symbol.Meaning.IsArray then
            context.Members[symbol] <- ResizeArray()

            if context.Symbols.IsInDoubt symbol.Name.Text then
                context.Unfinished.Add symbol |> ignore

    declareIn context (Kinds context) context.Resolved.Syntax.Statements
