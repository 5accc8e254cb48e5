/// Expands the declarations of components, with their arrays and loops.
module internal ReliabilityDsl.Language.ComponentDeclarations

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

/// The keys of one index of an array declaration.
[<NoEquality; NoComparison>]
type private Axis = { Length: float; KeyAt: int -> string }

let private evaluateAxis (context: Context) (first: Expr, last: Expr option) =
    match last with
    | None ->
        Evaluator.evaluateKey context "an index" first
        |> Option.map (fun key -> { Length = 1.0; KeyAt = fun _ -> key })
    | Some last ->
        Evaluator.evaluateRange context first last
        |> Option.map (fun (low, high) ->
            {
                Length = Loops.rangeLength low.Value high.Value
                KeyAt = fun k -> IndexKeys.ofInteger (low.Value + Rational.op_Implicit k)
            })

/// Reserves the name that a component or a subcomponent has in the results. Reports an error if the name is taken.
let private reserveName (context: Context) (declared: DeclaredComponent) (name: string) =
    let isFree = context.ResultNames.TryAdd(name, declared)

    if not isFree then
        let first = context.ResultNames[name]
        let line = context.Log.LineOf first.Location

        if first.Owner.Id = declared.Owner.Id && first.Name = declared.Name then
            context.Log.Report(declared.Location, DeclaredTwice("component", name, line))
        elif not (context.Symbols.IsUncertain declared.Owner.Name.Text) then
            context.Log.Report(declared.Location, DuplicateResultName(name, line))

    isFree

let private subcomponentsOf (componentType: ComponentType) =
    let subcomponents = HashSet<string>()

    componentType.States
    |> Array.iter (fun state -> subcomponents.UnionWith state.WorkingSubcomponents)

    subcomponents

let private declare (context: Context) (componentType: ComponentType option) (declarator: Declarator) =
    let owner = context.Symbols.Bindings[declarator.Name]

    let subcomponents =
        componentType
        |> Option.filter (fun componentType ->
            componentType.States
            |> Array.exists (fun state -> state.WorkingSubcomponents.Length > 0))
        |> Option.map subcomponentsOf

    let add (name: string) =
        let declared =
            DeclaredComponent(context.Components.Count, name, owner, declarator.Span, componentType)

        if reserveName context declared name then
            context.Components.Add declared
            context.Members[owner].Add declared

            if subcomponents.IsSome then
                context.CountTerms(subcomponents.Value.Count, declarator.Span)

                subcomponents.Value
                |> Seq.iter (fun subcomponent -> reserveName context declared (name + "." + subcomponent) |> ignore)
        else
            context.IncompleteArrays.Add owner |> ignore

    let rec expand (keys: string list) (axes: Axis list) =
        match axes with
        | [] -> add (IndexKeys.formatMember declarator.Name.Text (List.rev keys))
        | outer :: inner ->
            for k in 0 .. int outer.Length - 1 do
                withStackGuard (fun () -> expand (outer.KeyAt k :: keys) inner)

    match declarator.Indices |> List.map (evaluateAxis context) |> sequenceOptions with
    | None -> context.IncompleteArrays.Add owner |> ignore
    | Some axes when axes |> List.exists (fun axis -> axis.Length = 0.0) -> ()
    | Some axes ->
        let count = axes |> List.fold (fun count axis -> count * axis.Length) 1.0

        if float context.Components.Count + count >= float EngineLimits.MaxComponents then
            context.Log.Halt(declarator.Span, TooManyComponents)

        expand [] axes

/// Marks the arrays that a loop declares as incomplete, because the loop could not run.
let rec private markIncomplete (context: Context) (block: Block<Statement>) =
    for line in block.Lines do
        match line.Item with
        | Components(declarators, _) ->
            for declarator in declarators do
                context.IncompleteArrays.Add context.Symbols.Bindings[declarator.Name] |> ignore
        | ComponentLoop(_, inner) -> withStackGuard (fun () -> markIncomplete context inner)
        | _ -> ()

let private asLoop (statement: Statement) =
    match statement with
    | ComponentLoop(loop, block) -> Some(loop, block)
    | _ -> None

let rec private declareBlock (context: Context) (types: ComponentTypeCache) (block: Block<Statement>) =
    for line in block.Lines do
        match line.Item with
        | Components(declarators, definition) ->
            declarators
            |> List.iter (declare context (types.GetOrCreate(declarators.Head.Name, definition)))
        | ComponentLoop(loop, inner) ->
            Loops.checkIterationLimit context asLoop line.Item

            if
                not (
                    withStackGuard (fun () ->
                        Evaluator.iterate context loop (fun () -> declareBlock context types inner))
                )
            then
                markIncomplete context inner
        | _ -> ()

let declareAll (context: Context) : unit =
    for symbol in context.Symbols.All do
        if symbol.Kind.IsComponent || symbol.Kind.IsArray then
            context.Members[symbol] <- ResizeArray()

            if context.Symbols.IsUncertain symbol.Name.Text then
                context.IncompleteArrays.Add symbol |> ignore

    declareBlock context (ComponentTypeCache context) context.Bound.Syntax.Statements
