namespace ReliabilityDsl.Language

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// Creates component types and interns them. Equal types are one object, so the engine solves each only once.
type internal ComponentTypeCache(context: Context) =
    let cache = Dictionary<ComponentTypeKey, ComponentType option>()

    /// The definitions that have an error. A loop does not evaluate them again.
    let failed = HashSet<ComponentDefinition>(HashIdentity.Reference)

    let getOrAdd (key: ComponentTypeKey) (create: unit -> ComponentType option) =
        match cache.TryGetValue key with
        | true, cached -> cached
        | _ ->
            let created = create ()
            cache[key] <- created
            created

    let intern (componentType: ComponentType) =
        getOrAdd (ComponentTypeKey.Create componentType) (fun () -> Some componentType)

    let evaluateBody (body: Block<BodyItem>) =
        match context.Bound.Bodies.TryGetValue body with
        | true, bound -> BodyEvaluator.evaluateBody context bound
        | _ -> None

    let instantiate (declared: Name) (call: Call) (lifecycle: Lifecycle) =
        let tryArgument (parameter: Name) =
            call.Arguments
            |> List.tryFind (fun argument -> argument.Label.Value.Text = parameter.Text)

        let key = ResizeArray<obj>()
        key.Add lifecycle

        for parameter, defaultValue in lifecycle.Parameters do
            let value =
                match tryArgument parameter with
                | Some argument -> Evaluator.evaluateConstant context argument.Value
                | None -> Evaluator.evaluateConstant context defaultValue.Value

            context.Values[context.Symbols.Bindings[parameter].Id] <- value

            match value with
            | Constant(quantity, dimension) ->
                key.Add quantity
                key.Add dimension
            | _ -> key.Add parameter

        let describeInstance () =
            $"in '{declared.Text}' on line {context.Log.LineOf call.Span}"

        getOrAdd (ComponentTypeKey(key.ToArray())) (fun () ->
            context.Log.WithContext(describeInstance, fun () -> evaluateBody lifecycle.Body))

    let create (declared: Name) (definition: ComponentDefinition) =
        match definition with
        | Inline body -> evaluateBody body |> Option.bind intern
        | Instance call when not (context.Symbols.ValidCalls.Contains call) -> None
        | Instance call ->
            match context.Symbols.TryFind call.Callee |> Option.map (fun symbol -> symbol.Kind) with
            | Some(SymbolKind.Lifecycle lifecycle) -> instantiate declared call lifecycle
            | _ -> BodyEvaluator.evaluateBinary context call |> Option.bind intern

    /// Returns the component type of a declaration, for the current values of the loop variables.
    member _.GetOrCreate(declared: Name, definition: ComponentDefinition) : ComponentType option =
        try
            let result =
                if failed.Contains definition then
                    None
                else
                    create declared definition

            if result.IsNone then
                failed.Add definition |> ignore

            result
        with :? LimitException as limit ->
            context.Log.Halt(declared.Span, LimitReached limit.Message)
