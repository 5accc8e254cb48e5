/// Checks the parts of a component body that need no evaluation: its form, its state names, and the ends of its
/// transitions. A body with loops or indices is checked after `BodyExpansion` has expanded it.
module internal ReliabilityDsl.Language.BodyBinder

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Language.Syntax

/// The three ways to describe a component: a life cycle, fixed probabilities, or a semi-Markov process.
[<RequireQualifiedAccess>]
type BodyForm =
    | LifeCycle
    | Probabilities
    | Process

/// A valid component body, with its statements grouped by kind.
[<NoEquality; NoComparison>]
type BoundBody =
    {
        Form: BodyForm
        States: StateLine list
        /// The index of each state in `States`, by its name.
        StateIndices: Dictionary<string, int>
        Transitions: Line<TransitionLine> list
        /// The transitions out of each state, by the index of the state.
        Outgoing: Line<TransitionLine> list[]
        ImmediateTransitions: Line<ImmediateLine> list
        InitialStates: Line<(StateName * Expr option) list> option
    }

let private linesOf (pick: BodyItem -> 'T option) (body: Block<BodyItem>) =
    body.Lines
    |> List.choose (fun line -> pick line.Item |> Option.map (fun item -> { Item = item; Span = line.Span }))

let private checkState (log: Log) (form: BodyForm) (isLast: bool) (line: StateLine) =
    let name = line.State.Name
    let processForm = "a process (a body with transitions)"

    if line.PhysicalValue.IsNone && line.State.Numeral.IsNone then
        log.Report(name.Span, MissingPhysicalValue name.Text)

    Symbols.checkDistinct log "subcomponent" line.Working |> ignore

    match form, line.Timing, line.Working with
    | BodyForm.Process, Some(Sojourn sojourn), _ ->
        log.Report(sojourn.Span, MixedBodyForms("a sojourn time", processForm))
    | BodyForm.Process, Some(Probability probability), _ ->
        log.Report(probability.Span, MixedBodyForms("a state probability", processForm))
    | BodyForm.LifeCycle, Some(Probability probability), _ ->
        log.Report(probability.Span, MixedBodyForms("a probability", "a life cycle"))
    | BodyForm.LifeCycle, None, _ when not isLast -> log.Report(name.Span, IncompleteState(name.Text, "sojourn time"))
    | BodyForm.Probabilities, Some(Sojourn sojourn), _ ->
        log.Report(sojourn.Span, MixedBodyForms("a sojourn time", "a body with fixed probabilities"))
    | BodyForm.Probabilities, None, _ -> log.Report(name.Span, IncompleteState(name.Text, "probability"))
    | BodyForm.Probabilities, _, subcomponent :: _ ->
        log.Report(subcomponent.Span, MixedBodyForms("'working'", "a body with fixed probabilities"))
    | _ -> ()

/// Checks that each state has a probability, if there are several to choose from.
let private checkAlternatives (log: Log) (alternatives: (StateName * Expr option) list) =
    if alternatives.Length > 1 then
        for state, probability in alternatives do
            if probability.IsNone then
                log.Report(state.Name.Span, IncompleteState(state.Name.Text, "probability"))

let private checkInitialStates (log: Log) (form: BodyForm) (starts: Line<(StateName * Expr option) list> list) =
    match starts with
    | [] -> ()
    | first :: _ when form.IsProbabilities ->
        log.Report(first.Span, MixedBodyForms("'start'", "a body with fixed probabilities"))
    | first :: others ->
        for other in others do
            log.Report(other.Span, DeclaredTwice("line", "start", log.LineOf first.Span))

        Symbols.checkDistinct log "initial state" (first.Item |> List.map (fun (state, _) -> state.Name))
        |> ignore

        checkAlternatives log first.Item

/// Checks that either all transitions out of a state have a probability, or none has.
let private checkTransitionStyle (log: Log) (outgoing: Line<TransitionLine> list) =
    match
        outgoing
        |> List.tryFind (fun transition -> transition.Item.Probability.IsSome <> outgoing.Head.Item.Probability.IsSome)
    with
    | Some other -> log.Report(other.Span, MixedTransitionStyles other.Item.From.Name.Text)
    | None -> ()

let private warnUnreachable (log: Log) (bound: BoundBody) =
    let reached = HashSet<string>()

    let immediateTargets =
        System.Linq.Enumerable.ToLookup(bound.ImmediateTransitions, fun line -> line.Item.Source.Name.Text)

    let rec visit (pending: StateName list) =
        match pending with
        | [] -> ()
        | state :: rest when reached.Add state.Name.Text ->
            visit (
                (bound.Outgoing[bound.StateIndices[state.Name.Text]]
                 |> List.map (fun transition -> transition.Item.To))
                @ [
                    for line in immediateTargets[state.Name.Text] do
                        yield! List.map fst line.Item.Targets
                ]
                @ rest
            )
        | _ :: rest -> visit rest

    match bound.InitialStates with
    | Some start -> visit (List.map fst start.Item)
    | None -> visit [ bound.States.Head.State ]

    for line in bound.States do
        if not (reached.Contains line.State.Name.Text) then
            log.Report(line.State.Name.Span, UnreachableState line.State.Name.Text)

let private detectForm (states: StateLine list) (transitions: Line<TransitionLine> list) (hasImmediate: bool) =
    match states |> List.tryPick (fun line -> line.Timing) with
    | _ when not transitions.IsEmpty -> BodyForm.Process
    | Some(Probability _) -> BodyForm.Probabilities
    | None when hasImmediate -> BodyForm.Process
    | _ -> BodyForm.LifeCycle

let private bindStatements (log: Log) (body: Block<BodyItem>) (states: StateLine list) =
    let transitions =
        body
        |> linesOf (function
            | TransitionItem transition -> Some transition
            | _ -> None)

    let starts =
        body
        |> linesOf (function
            | StartItem states -> Some states
            | _ -> None)

    let immediate =
        body
        |> linesOf (function
            | ImmediateItem transition -> Some transition
            | _ -> None)

    let form = detectForm states transitions (not immediate.IsEmpty)
    let last = List.last states
    let stateIndices = Dictionary<string, int>()
    let outgoing = Array.create states.Length []

    states
    |> List.iteri (fun index line -> stateIndices.TryAdd(line.State.Name.Text, index) |> ignore)

    let checkDeclared ({ Name = name }: StateName) =
        if not (stateIndices.ContainsKey name.Text) then
            log.Report(name.Span, UnknownName("state", name.Text, SpellChecker.suggest name.Text stateIndices.Keys))

        stateIndices.ContainsKey name.Text

    Symbols.checkDistinct log "state" (states |> List.map (fun line -> line.State.Name))
    |> ignore

    states
    |> List.iter (fun line -> checkState log form (obj.ReferenceEquals(line, last)) line)

    checkInitialStates log form starts

    starts
    |> List.iter (fun start -> start.Item |> List.iter (fst >> checkDeclared >> ignore))

    for transition in List.rev transitions do
        checkDeclared transition.Item.To |> ignore

        if checkDeclared transition.Item.From then
            let from = stateIndices[transition.Item.From.Name.Text]
            outgoing[from] <- transition :: outgoing[from]

    outgoing |> Array.iter (checkTransitionStyle log)

    for transition in immediate do
        transition.Item.Source :: List.map fst transition.Item.Targets
        |> List.iter (checkDeclared >> ignore)

        checkAlternatives log transition.Item.Targets

        if form.IsProbabilities then
            log.Report(transition.Span, MixedBodyForms("a transition", "a body with fixed probabilities"))

    {
        Form = form
        States = states
        StateIndices = stateIndices
        Transitions = transitions
        Outgoing = outgoing
        ImmediateTransitions = immediate
        InitialStates = List.tryHead starts
    }

/// Whether the body has loops or states with indices, so that only evaluation can tell its states.
let needsExpansion (body: Block<BodyItem>) : bool =
    let hasIndices (states: StateName list) =
        states |> List.exists (fun state -> not state.Indices.IsEmpty)

    body.Lines
    |> List.exists (fun line ->
        match line.Item with
        | BodyLoop _ -> true
        | StateItem state -> hasIndices [ state.State ]
        | TransitionItem transition -> hasIndices [ transition.From; transition.To ]
        | ImmediateItem transition -> hasIndices (transition.Source :: List.map fst transition.Targets)
        | StartItem states -> hasIndices (List.map fst states))

/// Returns the bound body if it is valid. A body that has a syntax error is not checked.
let bind (log: Log) (body: Block<BodyItem>) : BoundBody option =
    let errorsBefore = log.ErrorCount

    match
        body.Lines
        |> List.choose (fun line ->
            match line.Item with
            | StateItem state -> Some state
            | _ -> None)
    with
    | _ when not body.IsComplete -> None
    | [] ->
        log.Report(body.Span, NoStates)
        None
    | states when states.Length > EngineLimits.MaxStates -> log.Halt(body.Span, TooManyStates)
    | states ->
        let bound = bindStatements log body states

        if log.ErrorCount = errorsBefore && bound.Form.IsProcess then
            warnUnreachable log bound

        if log.ErrorCount = errorsBefore then Some bound else None
