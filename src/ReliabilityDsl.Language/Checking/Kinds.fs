namespace ReliabilityDsl.Language

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// Makes the kinds of components. Equal ones are one object, which the engine then solves once.
type internal Kinds(context: Context) =
    let known = Dictionary<Fingerprint, ComponentType option>()

    /// Declarations in error, which a loop need not try again.
    let failed = HashSet<Kind>(HashIdentity.Reference)

    let remembered (key: Fingerprint) (make: unit -> ComponentType option) =
        match known.TryGetValue key with
        | true, kind -> kind
        | _ ->
            let kind = make ()
            known[key] <- kind
            kind

    let shared (kind: ComponentType) =
        remembered (Fingerprint.Of kind) (fun () -> Some kind)

    let ofBody (body: Block<BodyItem>) =
        match context.Resolved.Outlines.TryGetValue body with
        | true, outline -> Bodies.kindOf context outline
        | _ -> None

    let instantiate (declared: Name) (used: Call) (lifecycle: Lifecycle) =
        let givenFor (parameter: Name) =
            used.Arguments
            |> List.tryFind (fun argument -> argument.Label.Value.Text = parameter.Text)

        let key = ResizeArray<obj>()
        key.Add lifecycle

        for parameter, fallback in lifecycle.Parameters do
            let value =
                match givenFor parameter with
                | Some argument -> Evaluation.strictly context argument.Value
                | None -> Evaluation.strictly context fallback.Value

            context.Values[context.Symbols.Bindings[parameter].Id] <- value

            match value with
            | Known(quantity, dimension) ->
                key.Add quantity
                key.Add dimension
            | _ -> key.Add parameter

        let note () =
            $"in '{declared.Text}' on line {context.Log.LineOf used.Span}"

        remembered (Fingerprint(key.ToArray())) (fun () -> context.Log.Noting(note, fun () -> ofBody lifecycle.Body))

    let make (declared: Name) (kind: Kind) =
        match kind with
        | Inline body -> ofBody body |> Option.bind shared
        | Instance used when not (context.Symbols.SoundCalls.Contains used) -> None
        | Instance used ->
            match context.Symbols.TryFind used.Callee |> Option.map (fun symbol -> symbol.Meaning) with
            | Some(Meaning.Lifecycle lifecycle) -> instantiate declared used lifecycle
            | _ -> Bodies.binary context used |> Option.bind shared

    /// The kind of a declaration, at the present values of its loops.
    member _.Of(declared: Name, kind: Kind) : ComponentType option =
        try
            let made = if failed.Contains kind then None else make declared kind

            if made.IsNone then
                failed.Add kind |> ignore

            made
        with :? LimitException as limit ->
            context.Log.Halt(declared.Span, LimitReached limit.Message)
