/// Expands the declarations of components, crews, stocks and events, with their arrays and loops.
module internal ReliabilityDsl.Language.ComponentDeclarations

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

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

/// Makes room for one more component in each remaining iteration. Growing step by step would copy the tables often.
let private reserveSpace (context: Context) (members: ResizeArray<DeclaredComponent>) =
    if context.Components.Count = context.Components.Capacity then
        let remaining =
            int (System.Math.Min(context.RemainingIterations, float TextLimits.LoopIterations))

        context.Components.EnsureCapacity(context.Components.Count + remaining)
        |> ignore

        context.ResultNames.EnsureCapacity context.Components.Capacity |> ignore
        members.EnsureCapacity(members.Count + remaining) |> ignore

/// Declares the components of one declarator. It serves all iterations of a loop, so that these allocate little.
type private ComponentDeclarator(context: Context, declarator: Declarator) =
    let owner = context.Symbols.Bindings[declarator.Name]
    let members = context.Members[owner]

    /// The type in the current iteration, or null if it has an error.
    let mutable componentType: ComponentType = null

    let reserveSubcomponents (declared: DeclaredComponent) (subcomponents: HashSet<string>) =
        context.CountTerms(subcomponents.Count, declarator.Span)

        for subcomponent in subcomponents do
            reserveName context declared (declared.Name + "." + subcomponent) |> ignore

    member val private Add: string -> unit =
        fun name ->
            let declared =
                DeclaredComponent(context.Components.Count, name, owner, declarator.Span, componentType)

            reserveSpace context members

            if reserveName context declared name then
                context.Components.Add declared
                members.Add declared

                if not (isNull componentType) && componentType.Space.Subcomponents.Count > 0 then
                    reserveSubcomponents declared componentType.Space.Subcomponents
            else
                context.IncompleteArrays.Add owner |> ignore

    member this.Declare(local: BodyEvaluator.LocalProcess option) : unit =
        componentType <- if local.IsSome then local.Value.Type else null
        Declarators.forEachName context declarator context.Components.Count this.Add

/// Marks the arrays that a loop declares as incomplete, because the loop could not run.
let rec private markIncomplete (context: Context) (block: Block<Statement>) =
    for line in block.Lines do
        match line.Item with
        | Components(declarators, _)
        | Shared(declarators, _) ->
            for declarator in declarators do
                context.IncompleteArrays.Add context.Symbols.Bindings[declarator.Name] |> ignore
        | ComponentLoop(_, inner) -> withStackGuard (fun () -> markIncomplete context inner)
        | _ -> ()

let private asLoop (statement: Statement) =
    match statement with
    | ComponentLoop(loop, block) -> Some(loop, block)
    | _ -> None

/// Declares the components, crews, stocks and events of a model in two steps. The first gives them their names and
/// states. The second adds what can depend on other components, and on the lets that use them.
type Declarations(context: Context) =
    let expressions = StateExpressionBuilder context
    let types = ComponentTypeCache(context, expressions)
    let shared = SharedDeclarations(context, expressions)

    let componentDeclarators =
        Dictionary<Declarator, ComponentDeclarator>(HashIdentity.Reference)

    let secondStep = ResizeArray<LoopState list * (unit -> unit)>()

    let defer (action: unit -> unit) =
        secondStep.Add((Loops.capture context 0, action))

    let declareComponents (declarators: Declarator list) (definition: ComponentDefinition) =
        let name = declarators.Head.Name
        let local = types.GetOrCreate(name, definition)
        let first = context.Components.Count

        for declarator in declarators do
            if not (componentDeclarators.ContainsKey declarator) then
                componentDeclarators[declarator] <- ComponentDeclarator(context, declarator)

            componentDeclarators[declarator].Declare local

        let last = context.Components.Count - 1

        if local |> Option.exists InteractionEvaluator.isNeeded then
            defer (fun () ->
                let complete = types.AddInteractions(name, definition, local.Value)

                for index in first..last do
                    context.Components[index].Kind <- Option.orElse context.Components[index].Kind complete)

    let declareShared (definition: SharedDefinition) (declarator: Declarator) =
        Declarators.forEachName context declarator context.SharedElements.Count (fun name ->
            shared.Declare(declarator, name, definition)
            |> Option.iter (fun element -> defer (fun () -> shared.Define(element, definition))))

    let rec declareBlock (block: Block<Statement>) =
        for line in block.Lines do
            match line.Item with
            | Components(declarators, definition) -> declareComponents declarators definition
            | Shared(declarators, definition) -> declarators |> List.iter (declareShared definition)
            | ComponentLoop(loop, inner) ->
                Loops.checkIterationLimit context asLoop line.Item

                if not (withStackGuard (fun () -> Evaluator.iterate context loop (fun () -> declareBlock inner))) then
                    markIncomplete context inner
            | _ -> ()

    member _.Shared: SharedDeclarations = shared

    member _.DeclareAll() : unit =
        for symbol in context.Symbols.All do
            if symbol.Kind.IsComponent || symbol.Kind.IsArray then
                context.Members[symbol] <- ResizeArray()

            if symbol.DependsOnComponents && context.Symbols.IsUncertain symbol.Name.Text then
                context.IncompleteArrays.Add symbol |> ignore

        declareBlock context.Bound.Syntax.Statements

    member _.AddDependence() : unit =
        context.IsInStructure <- false

        for iterations, action in secondStep do
            Loops.resume context iterations action

        context.IsInStructure <- true
