/// The checks of a component body that need no numbers: its form, its states, and where its jumps lead.
module internal ReliabilityDsl.Language.BodyOutline

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Language.Syntax

[<RequireQualifiedAccess>]
type BodyForm =
    | LifeCycle
    | Probabilities
    | Process

[<NoEquality; NoComparison>]
type Outline =
    {
        BodyForm: BodyForm
        States: StateLine list
        /// Each state's place in the list.
        Places: Dictionary<string, int>
        Jumps: Line<Jump> list
        /// The jumps out of each state.
        Exits: Line<Jump> list[]
        Starts: Line<(StateName * Expr option) list> option
    }

let private linesOf (pick: BodyItem -> 'T option) (body: Block<BodyItem>) =
    body.Lines
    |> List.choose (fun line -> pick line.Item |> Option.map (fun item -> { Item = item; Span = line.Span }))

let private checkState (log: Log) (form: BodyForm) (isLast: bool) (line: StateLine) =
    let name = line.State.Name
    let inProcess = "a process (a body with jumps)"

    if line.Worth.IsNone && line.State.Numeral.IsNone then
        log.Report(name.Span, NoValue name.Text)

    Symbols.distinct log "unit" line.Working |> ignore

    match form, line.Timing, line.Working with
    | BodyForm.Process, Some(Stay stay), _ -> log.Report(stay.Span, MixedForms("a stay", inProcess))
    | BodyForm.Process, Some(Probability chance), _ ->
        log.Report(chance.Span, MixedForms("a state's probability", inProcess))
    | BodyForm.LifeCycle, Some(Probability chance), _ ->
        log.Report(chance.Span, MixedForms("a probability", "a life cycle"))
    | BodyForm.LifeCycle, None, _ when not isLast -> log.Report(name.Span, Incomplete(name.Text, "stay"))
    | BodyForm.Probabilities, Some(Stay stay), _ ->
        log.Report(stay.Span, MixedForms("a stay", "a body of probabilities"))
    | BodyForm.Probabilities, None, _ -> log.Report(name.Span, Incomplete(name.Text, "probability"))
    | BodyForm.Probabilities, _, unit :: _ ->
        log.Report(unit.Span, MixedForms("a working unit", "a body of probabilities"))
    | _ -> ()

let private checkStarts (log: Log) (form: BodyForm) (starts: Line<(StateName * Expr option) list> list) =
    match starts with
    | [] -> ()
    | first :: _ when form.IsProbabilities -> log.Report(first.Span, MixedForms("'start'", "a body of probabilities"))
    | first :: others ->
        for other in others do
            log.Report(other.Span, DeclaredTwice("line", "start", log.LineOf first.Span))

        Symbols.distinct log "start state" (first.Item |> List.map (fun (state, _) -> state.Name))
        |> ignore

        if first.Item.Length > 1 then
            for state, chance in first.Item do
                if chance.IsNone then
                    log.Report(state.Name.Span, Incomplete(state.Name.Text, "probability"))

let private checkStyle (log: Log) (exits: Line<Jump> list) =
    match
        exits
        |> List.tryFind (fun jump -> jump.Item.Chance.IsSome <> exits.Head.Item.Chance.IsSome)
    with
    | Some other -> log.Report(other.Span, MixedStyles other.Item.From.Name.Text)
    | None -> ()

let private warnUnreachable (log: Log) (outline: Outline) =
    let reached = HashSet<string>()

    let rec visit (pending: StateName list) =
        match pending with
        | [] -> ()
        | state :: rest when reached.Add state.Name.Text ->
            visit (
                (outline.Exits[outline.Places[state.Name.Text]]
                 |> List.map (fun jump -> jump.Item.To))
                @ rest
            )
        | _ :: rest -> visit rest

    match outline.Starts with
    | Some start -> visit (List.map fst start.Item)
    | None -> visit [ outline.States.Head.State ]

    for line in outline.States do
        if not (reached.Contains line.State.Name.Text) then
            log.Report(line.State.Name.Span, UnreachableState line.State.Name.Text)

let private formOf (states: StateLine list) (jumps: Line<Jump> list) =
    match states |> List.tryPick (fun line -> line.Timing) with
    | _ when not jumps.IsEmpty -> BodyForm.Process
    | Some(Probability _) -> BodyForm.Probabilities
    | _ -> BodyForm.LifeCycle

let private arrange (log: Log) (body: Block<BodyItem>) (states: StateLine list) =
    let jumps =
        body
        |> linesOf (function
            | JumpItem jump -> Some jump
            | _ -> None)

    let starts =
        body
        |> linesOf (function
            | StartItem states -> Some states
            | _ -> None)

    let form, last = formOf states jumps, List.last states
    let places = Dictionary<string, int>()
    let exits = Array.create states.Length []

    states
    |> List.iteri (fun place line -> places.TryAdd(line.State.Name.Text, place) |> ignore)

    let isKnown ({ Name = name }: StateName) =
        if not (places.ContainsKey name.Text) then
            log.Report(name.Span, UnknownName("state", name.Text, Spelling.nearest name.Text places.Keys))

        places.ContainsKey name.Text

    Symbols.distinct log "state" (states |> List.map (fun line -> line.State.Name))
    |> ignore

    states
    |> List.iter (fun line -> checkState log form (obj.ReferenceEquals(line, last)) line)

    checkStarts log form starts

    starts
    |> List.iter (fun start -> start.Item |> List.iter (fst >> isKnown >> ignore))

    for jump in List.rev jumps do
        isKnown jump.Item.To |> ignore

        if isKnown jump.Item.From then
            let from = places[jump.Item.From.Name.Text]
            exits[from] <- jump :: exits[from]

    exits |> Array.iter (checkStyle log)

    {
        BodyForm = form
        States = states
        Places = places
        Jumps = jumps
        Exits = exits
        Starts = List.tryHead starts
    }

/// The outline of a body that is sound. One that lost a line to a syntax error is not judged.
let check (log: Log) (body: Block<BodyItem>) : Outline option =
    let errors = log.Errors

    match
        body.Lines
        |> List.choose (fun line ->
            match line.Item with
            | StateItem state -> Some state
            | _ -> None)
    with
    | _ when not body.IsWhole -> None
    | [] ->
        log.Report(body.Span, NoStates)
        None
    | states when states.Length > EngineLimits.MaxStates -> log.Halt(body.Span, TooManyStates)
    | states ->
        let outline = arrange log body states

        if log.Errors = errors && outline.BodyForm.IsProcess then
            warnUnreachable log outline

        if log.Errors = errors then Some outline else None
