namespace ReliabilityDsl.Language

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.BodyEvaluator
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// A call of a lifecycle, with its names resolved.
[<NoEquality; NoComparison>]
type private LifecycleCall =
    {
        Lifecycle: Lifecycle
        /// Each parameter with its argument, or else with its default value.
        Assignments: (Symbol * Expr) list
    }

/// These run once for each component. They are inline, so that they create no closures.
[<AutoOpen>]
module private Caching =
    let inline getOrAdd (cache: Dictionary<'Key, 'T>) (key: 'Key) ([<InlineIfLambda>] create: unit -> 'T) =
        match cache.TryGetValue key with
        | true, cached -> cached
        | _ ->
            let created = create ()
            cache[key] <- created
            created

    let inline unlessFailed (failed: HashSet<obj>) (syntax: obj) ([<InlineIfLambda>] evaluate: unit -> 'T option) =
        let result = if failed.Contains syntax then None else evaluate ()

        if result.IsNone then
            failed.Add syntax |> ignore

        result

    let inline guarded
        (context: Context)
        (failed: HashSet<obj>)
        (declared: Name)
        (definition: ComponentDefinition)
        ([<InlineIfLambda>] evaluate: unit -> 'T option)
        =
        try
            unlessFailed failed definition evaluate
        with :? LimitException as limit ->
            context.Log.Halt(declared.Span, LimitReached limit.Message)

/// Creates component types and interns them. Equal types are one object, so the engine solves each only once.
type internal ComponentTypeCache(context: Context, expressions: StateExpressionBuilder) =
    let types = HashSet<ComponentType>(ComponentTypeComparer())
    let typesWithInteractions = Dictionary<ComponentTypeKey, ComponentType>()

    /// The instances of lifecycles, by their constant arguments.
    let instances = Dictionary<ComponentTypeKey, LocalProcess option>()

    /// The definitions and bodies that have an error. They are not evaluated again.
    let failed = HashSet<obj>(HashIdentity.Reference)

    let lifecycleCalls = Dictionary<Call, LifecycleCall option>(HashIdentity.Reference)

    /// The parts of the key of the current instance.
    let keyParts = ResizeArray<obj>()

    let intern (local: LocalProcess) =
        match types.TryGetValue local.Type with
        | true, known -> { local with Type = known }
        | _ ->
            types.Add local.Type |> ignore
            local

    /// The cache can hold a million instances, so it keeps their syntax only if their interactions need it.
    let withoutNeedlessSyntax (local: LocalProcess) =
        if InteractionEvaluator.isNeeded local then
            local
        else
            { local with
                Clocks = Array.empty
                Body = None
            }

    let evaluateBlock (body: Block<BodyItem>) =
        unlessFailed failed body (fun () -> BodyExpansion.expand context body)
        |> Option.bind (evaluateBody context)


    let argumentsOf (call: Call) (lifecycle: Lifecycle) =
        [
            for parameter, defaultValue in lifecycle.Parameters do
                match
                    call.Arguments
                    |> List.tryFind (fun argument -> argument.Label.Value.Text = parameter.Text)
                with
                | Some argument -> context.Symbols.Bindings[parameter], argument.Value
                | None -> context.Symbols.Bindings[parameter], defaultValue.Value
        ]

    let (|LifecycleOf|_|) (call: Call) =
        getOrAdd lifecycleCalls call (fun () ->
            match context.Symbols.TryFind call.Callee |> Option.map _.Kind with
            | Some(SymbolKind.Lifecycle lifecycle) ->
                Some
                    {
                        Lifecycle = lifecycle
                        Assignments = argumentsOf call lifecycle
                    }
            | _ -> None)

    let withinInstance (declared: Name) (call: Call) (action: unit -> 'T) =
        context.Log.WithContext((fun () -> $"in '{declared.Text}' on line {context.Log.LineOf call.Span}"), action)

    let instantiate (declared: Name) (call: Call) (resolved: LifecycleCall) =
        keyParts.Clear()
        keyParts.Add resolved.Lifecycle

        for parameter, argument in resolved.Assignments do
            if parameter.ParameterUse.IsConstant then
                context.Values[parameter.Id] <- Evaluator.evaluateConstant context argument

                match context.Values[parameter.Id] with
                | Constant(quantity, Dimensions.Plain) -> keyParts.Add quantity
                | Constant(quantity, dimension) ->
                    keyParts.Add quantity
                    keyParts.Add dimension
                | _ -> keyParts.Add parameter

        getOrAdd instances (ComponentTypeKey(keyParts.ToArray())) (fun () ->
            withinInstance declared call (fun () -> evaluateBlock resolved.Lifecycle.Body)
            |> Option.map withoutNeedlessSyntax)

    let assignArgument (parameter: Symbol, argument: Expr) =
        match parameter.ParameterUse with
        | ParameterUse.Constant -> context.Values[parameter.Id] <- Evaluator.evaluateConstant context argument
        | ParameterUse.Expression -> context.Values[parameter.Id] <- Evaluator.evaluate context argument
        | ParameterUse.SharedElement -> context.SharedArguments[parameter] <- argument
        | ParameterUse.Unused -> ()

    let withInteractions (local: LocalProcess) (interactions: ComponentInteractions) =
        getOrAdd typesWithInteractions (ComponentTypeKey.Create(local.Type, interactions)) (fun () ->
            let created = local.Type.WithInteractions interactions

            for transition, clock in Array.zip created.Transitions local.Clocks do
                context.Locations.TryAdd(transition, clock.Place) |> ignore

            created)

    /// Returns the process of a declaration, for the current values of the loop variables.
    member _.GetOrCreate(declared: Name, definition: ComponentDefinition) : LocalProcess option =
        guarded context failed declared definition (fun () ->
            match definition with
            | Inline body -> evaluateBlock body |> Option.map intern
            | Instance call when not (context.Symbols.ValidCalls.Contains call) -> None
            | Instance(LifecycleOf resolved as call) -> instantiate declared call resolved
            | Instance call -> evaluateBinary context call |> Option.map intern)

    /// Returns the complete type for a result of `GetOrCreate`. The loop variables must have the same values as then.
    member _.AddInteractions
        (declared: Name, definition: ComponentDefinition, local: LocalProcess)
        : ComponentType option =
        let evaluate () =
            InteractionEvaluator.evaluate context expressions local

        guarded context failed declared definition (fun () ->
            match definition with
            | Instance(LifecycleOf resolved as call) ->
                resolved.Assignments |> List.iter assignArgument
                withinInstance declared call evaluate
            | _ -> evaluate ()
            |> Option.map (withInteractions local))
