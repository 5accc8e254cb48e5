/// Expands the loops of a component body, and evaluates the indices of its states.
module internal ReliabilityDsl.Language.BodyExpansion

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

/// A valid body without loops. Its expressions can still have loop variables, so each statement keeps its iteration.
type ExpandedBody(context: Context, bound: BodyBinder.BoundBody, iterations: Dictionary<obj, LoopState list>) =
    member _.Bound: BodyBinder.BoundBody = bound

    member _.IndexOf(state: StateName) : int = bound.StateIndices[state.Name.Text]

    /// Runs the action with the loop variables of a statement, such as a `StateLine`.
    member _.Within<'T>(statement: obj, action: unit -> 'T) : 'T =
        Loops.resume context (iterations.GetValueOrDefault(statement, [])) action

/// A statement takes about as much time and memory as this many terms of an expression.
[<Literal>]
let private TermsPerStatement = 50

let private asLoop (item: BodyItem) =
    match item with
    | BodyLoop(loop, block) -> Some(loop, block)
    | _ -> None

let private expandLoops (context: Context) (body: Block<BodyItem>) =
    let lines = ResizeArray<Line<BodyItem>>()
    let iterations = Dictionary<obj, LoopState list>(HashIdentity.Reference)
    let outerLoops = context.ActiveLoops.Length
    let isValid = ref body.IsComplete
    let stateCount = ref 0

    let resolve (state: StateName) =
        match Evaluator.evaluateStateName context state with
        | Some name -> { state with Name = name; Indices = [] }
        | None ->
            isValid.Value <- false
            state

    let resolveEach =
        List.map (fun (state, probability: Expr option) -> resolve state, probability)

    let add (span: Span) (item: BodyItem) (statement: obj) =
        context.CountTerms(TermsPerStatement, span)
        iterations[statement] <- Loops.capture context outerLoops
        lines.Add { Item = item; Span = span }

    let rec visit (line: Line<BodyItem>) =
        match line.Item with
        | StateItem _ when stateCount.Value = EngineLimits.MaxStates -> context.Log.Halt(body.Span, TooManyStates)
        | StateItem state ->
            stateCount.Value <- stateCount.Value + 1

            let copy =
                { state with
                    State = resolve state.State
                }

            add line.Span (StateItem copy) copy
        | TransitionItem transition ->
            let copy =
                { transition with
                    From = resolve transition.From
                    To = resolve transition.To
                }

            add line.Span (TransitionItem copy) copy
        | ImmediateItem transition ->
            let copy =
                { transition with
                    Source = resolve transition.Source
                    Targets = resolveEach transition.Targets
                }

            add line.Span (ImmediateItem copy) copy
        | StartItem states ->
            let copy = resolveEach states
            add line.Span (StartItem copy) copy
        | BodyLoop(loop, inner) ->
            Loops.checkIterationLimit context asLoop line.Item

            let hasRun =
                withStackGuard (fun () -> Evaluator.iterate context loop (fun () -> List.iter visit inner.Lines))

            isValid.Value <- isValid.Value && hasRun && inner.IsComplete

    List.iter visit body.Lines

    BodyBinder.bind
        context.Log
        { body with
            Lines = List.ofSeq lines
            IsComplete = isValid.Value
        }
    |> Option.map (fun bound -> ExpandedBody(context, bound, iterations))

/// Returns None if the body has an error. Such a body must not be expanded again, because the log drops repeated
/// errors, and the body would then seem valid.
let expand (context: Context) (body: Block<BodyItem>) : ExpandedBody option =
    match context.Bound.Bodies.TryGetValue body with
    | true, bound -> Some(ExpandedBody(context, bound, Dictionary()))
    | _ when BodyBinder.needsExpansion body -> expandLoops context body
    | _ -> None
