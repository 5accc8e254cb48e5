namespace ReliabilityDsl.Language

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.BodyEvaluator
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// Creates component types and interns them. Equal types are one object, so the engine solves each only once.
type internal ComponentTypeCache(context: Context, expressions: StateExpressionBuilder) =
    let types = Dictionary<ComponentTypeKey, ComponentType>()

    /// The instances of lifecycles, by their constant arguments.
    let instances = Dictionary<ComponentTypeKey, LocalProcess option>()

    /// The definitions and bodies that have an error. They are not evaluated again.
    let failed = HashSet<obj>(HashIdentity.Reference)

    let getOrAdd (cache: Dictionary<ComponentTypeKey, 'T>) (key: ComponentTypeKey) (create: unit -> 'T) =
        match cache.TryGetValue key with
        | true, cached -> cached
        | _ ->
            let created = create ()
            cache[key] <- created
            created

    let unlessFailed (syntax: obj) (evaluate: unit -> 'T option) =
        let result = if failed.Contains syntax then None else evaluate ()

        if result.IsNone then
            failed.Add syntax |> ignore

        result

    let guarded (declared: Name) (definition: ComponentDefinition) (evaluate: unit -> 'T option) =
        try
            unlessFailed definition evaluate
        with :? LimitException as limit ->
            context.Log.Halt(declared.Span, LimitReached limit.Message)

    let intern (local: LocalProcess) =
        { local with
            Type = getOrAdd types (ComponentTypeKey.Create local.Type) (fun () -> local.Type)
        }

    let evaluateBlock (body: Block<BodyItem>) =
        unlessFailed body (fun () -> BodyExpansion.expand context body)
        |> Option.bind (evaluateBody context)

    let (|LifecycleOf|_|) (call: Call) =
        match context.Symbols.TryFind call.Callee |> Option.map (fun symbol -> symbol.Kind) with
        | Some(SymbolKind.Lifecycle lifecycle) -> Some lifecycle
        | _ -> None

    /// Returns each parameter with its argument, or else with its default value.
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

    let withinInstance (declared: Name) (call: Call) (action: unit -> 'T) =
        context.Log.WithContext((fun () -> $"in '{declared.Text}' on line {context.Log.LineOf call.Span}"), action)

    let instantiate (declared: Name) (call: Call) (lifecycle: Lifecycle) =
        let key = ResizeArray<obj>()
        key.Add lifecycle

        for parameter, argument in argumentsOf call lifecycle do
            if parameter.ParameterUse.IsConstant then
                context.Values[parameter.Id] <- Evaluator.evaluateConstant context argument

                match context.Values[parameter.Id] with
                | Constant(quantity, dimension) ->
                    key.Add quantity
                    key.Add dimension
                | _ -> key.Add parameter

        getOrAdd instances (ComponentTypeKey(key.ToArray())) (fun () ->
            withinInstance declared call (fun () -> evaluateBlock lifecycle.Body))

    let assignArgument (parameter: Symbol, argument: Expr) =
        match parameter.ParameterUse with
        | ParameterUse.Constant -> context.Values[parameter.Id] <- Evaluator.evaluateConstant context argument
        | ParameterUse.Expression -> context.Values[parameter.Id] <- Evaluator.evaluate context argument
        | ParameterUse.SharedElement -> context.SharedArguments[parameter] <- argument
        | ParameterUse.Unused -> ()

    let withInteractions (local: LocalProcess) (interactions: ComponentInteractions) =
        getOrAdd types (ComponentTypeKey.Create(local.Type, interactions)) (fun () ->
            let created = local.Type.WithInteractions interactions

            for transition, clock in Array.zip created.Transitions local.Clocks do
                context.Locations.TryAdd(transition, clock.Place) |> ignore

            created)

    /// Returns the process of a declaration, for the current values of the loop variables.
    member _.GetOrCreate(declared: Name, definition: ComponentDefinition) : LocalProcess option =
        guarded declared definition (fun () ->
            match definition with
            | Inline body -> evaluateBlock body |> Option.map intern
            | Instance call when not (context.Symbols.ValidCalls.Contains call) -> None
            | Instance(LifecycleOf lifecycle as call) -> instantiate declared call lifecycle
            | Instance call -> evaluateBinary context call |> Option.map intern)

    /// Returns the complete type for a result of `GetOrCreate`. The loop variables must have the same values as then.
    member _.AddInteractions
        (declared: Name, definition: ComponentDefinition, local: LocalProcess)
        : ComponentType option =
        let evaluate () =
            InteractionEvaluator.evaluate context expressions local

        guarded declared definition (fun () ->
            match definition with
            | Instance(LifecycleOf lifecycle as call) ->
                argumentsOf call lifecycle |> List.iter assignArgument
                withinInstance declared call evaluate
            | _ -> evaluate ()
            |> Option.map (withInteractions local))
