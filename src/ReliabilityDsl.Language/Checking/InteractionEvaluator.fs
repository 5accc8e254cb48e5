/// Evaluates how a component depends on the rest of the model: the clauses of its clocks, and its immediate
/// transitions. It runs after all components are declared, because speeds and conditions can name any of them.
module internal ReliabilityDsl.Language.InteractionEvaluator

open System
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.BodyEvaluator
open ReliabilityDsl.Language.BodyExpansion
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.TimesAndProbabilities

/// The clauses of a clock, evaluated.
[<NoEquality; NoComparison>]
type private Clock =
    {
        Rate: StateExpression option
        Resources: DeclaredElement list
        Rank: Rational
    }

/// An immediate transition whose probabilities are not yet checked as a whole.
[<NoEquality; NoComparison>]
type private Draft =
    {
        Written: Line<ImmediateLine>
        Outcomes: (int * Quantity) list
        Condition: StateExpression option
        Event: DeclaredElement option
    }

let private findElement
    (context: Context)
    (keywords: string list)
    (expr: Expr)
    (symbol: Symbols.Symbol)
    (name: string)
    =
    match context.SharedElements.TryGetValue name with
    | true, element when List.contains element.Symbol.KindName keywords -> Some [ element ]
    | true, element ->
        let expected = Messages.formatList "or" (List.map Messages.withArticle keywords)
        context.Log.Report(expr.Span, MisusedName(name, element.Symbol.Description, expected))
        None
    | _ when context.IncompleteArrays.Contains symbol || context.Log.HasErrorAt expr.Span -> None
    | _ ->
        let members =
            [
                for other in context.SharedElements.Values do
                    if other.Symbol.Id = symbol.Id then
                        other.Name
            ]

        context.Log.Report(expr.Span, NoSuchMember(symbol.KindName, name, members))
        None

/// Evaluates what follows `using` or `on`. `keywords` lists the kinds that are allowed there.
let rec private evaluateElements (context: Context) (keywords: string list) (expr: Expr) : DeclaredElement list option =
    let evaluateInner inner =
        withStackGuard (fun () -> evaluateElements context keywords inner)

    match expr.Kind with
    | Reference(name, indices) ->
        match context.Symbols.TryFind name with
        | Some parameter when parameter.Kind.IsLifecycleParameter -> evaluateInner context.SharedArguments[parameter]
        | Some symbol ->
            Evaluator.evaluateIndexedName context name indices
            |> Option.bind (findElement context keywords expr symbol)
        | None -> None
    | Set members ->
        let found = ResizeArray()

        if Evaluator.forEachArgument context members (evaluateInner >> found.Add) then
            sequenceOptions (List.ofSeq found) |> Option.map List.concat
        else
            None
    | Parenthesized inner
    | If([], inner) -> evaluateInner inner
    | If((condition, result) :: rest, otherwise) ->
        Evaluator.evaluateCondition context condition
        |> Option.bind (fun holds ->
            evaluateInner (
                if holds then
                    result
                else
                    { expr with Kind = If(rest, otherwise) }
            ))
    | _ -> None

let private evaluateClock (context: Context) (expressions: StateExpressionBuilder) (clauses: ClockClauses) =
    let speed =
        match clauses.Speed |> Option.map expressions.Speed with
        | Some(Some(:? StateExpression.Constant as speed)) when
            speed.Value.IsConstant && speed.Value.Value.Equals Rational.One
            ->
            Some None
        | Some speed -> Option.map Some speed
        | None -> Some None

    let resources =
        clauses.Using
        |> List.map (evaluateElements context [ "crew"; "stock" ])
        |> sequenceOptions

    let priority =
        match clauses.Priority with
        | Some priority ->
            Evaluator.evaluateQuantity context context.StructuralParameters "a priority" Dimensions.Plain priority
        | None -> Some QuantityMath.Zero

    (speed, resources, priority)
    |||> Option.map3 (fun speed resources priority ->
        {
            Rate = speed
            Resources = List.concat resources
            Rank = priority.Value
        })

let private resourcesOf (keyword: string) (clock: Clock) =
    clock.Resources
    |> List.filter (fun element -> element.Symbol.KindName = keyword)

let private toControl (clock: Clock) =
    let indexOf keyword =
        resourcesOf keyword clock
        |> List.tryHead
        |> Option.map _.Index
        |> Option.toNullable

    ClockControl(
        Option.toObj clock.Rate,
        indexOf "crew",
        indexOf "stock",
        (if clock.Resources.IsEmpty then
             Rational.Zero
         else
             clock.Rank)
    )

/// Checks the rules for the crews and stocks of one state. `otherExits` has the locations of its immediate transitions.
let private checkResources
    (context: Context)
    (state: string)
    (clocks: (ClockLine * Clock) list)
    (otherExits: Span list)
    =
    let users = clocks |> List.filter (fun (_, clock) -> not clock.Resources.IsEmpty)

    let findError (line: ClockLine, clock: Clock) =
        let first = snd users.Head
        let crews = resourcesOf "crew" clock
        let names (elements: DeclaredElement list) = elements |> List.map _.Name
        let place = line.Clauses.Using.Head.Span

        let others =
            [
                for other, _ in clocks do
                    if not (obj.ReferenceEquals(other, line)) then
                        other.Place
            ]
            @ otherExits

        match resourcesOf "stock" clock, others with
        | _ :: _ :: _, _ -> Some(place, SeveralResources(state, "stock"))
        | [ stock ], other :: _ -> Some(other, StockWithOtherExit(state, stock.Name))
        | _ when crews.Length > 1 || names crews <> names (resourcesOf "crew" first) ->
            Some(place, SeveralResources(state, "crew"))
        | _ when not (clock.Rank.Equals first.Rank) -> Some(place, SeveralResources(state, "priority"))
        | _ -> None

    let error = List.tryPick findError users
    error |> Option.iter context.Log.Report
    error.IsNone

let private evaluateDraft
    (context: Context)
    (expressions: StateExpressionBuilder)
    (body: ExpandedBody)
    (line: Line<ImmediateLine>)
    =
    let evaluateOutcome (state: StateName, probability: Expr option) =
        match probability with
        | Some probability -> evaluateProbability context "a probability" probability
        | None -> Some QuantityMath.One
        |> Option.map (fun probability -> body.IndexOf state, probability)

    let outcomes = line.Item.Targets |> List.map evaluateOutcome |> sequenceOptions

    let draft condition event outcomes =
        {
            Written = line
            Outcomes = outcomes
            Condition = condition
            Event = event
        }

    match line.Item.Trigger with
    | When condition ->
        expressions.Condition condition
        |> Option.map (fun condition -> [ draft (Some condition) None ])
    | On events ->
        evaluateElements context [ "event" ] events
        |> Option.map (List.distinctBy _.Index >> List.map (Some >> draft None))
    |> Option.map2 (fun outcomes drafts -> [ for complete in drafts -> complete outcomes ]) outcomes

/// Creates one transition from a `when` line, or from all the lines that leave one state on one event.
let private createImmediate (context: Context) (body: ExpandedBody) (drafts: Draft list) =
    let first = drafts.Head
    let source = first.Written.Item.Source
    let span = (List.last drafts).Written.Span
    let targets, probabilities = drafts |> List.collect _.Outcomes |> List.unzip
    let total = (List.reduce ConstantFolding.add probabilities).Value

    match first.Event with
    | Some _ when total.CompareTo Rational.One <= 0 -> Some(Array.ofList probabilities)
    | Some event when (total - Rational.One).CompareTo ComponentType.ProbabilityTolerance > 0 ->
        let what =
            $"the probabilities of the transitions out of '{source.Name.Text}' on '{event.Name}'"

        context.Log.Report(span, ExcessProbability(what, total))
        None
    | _ -> normalize context span "the probabilities of the targets" (List.map Some probabilities)
    |> Option.map (fun probabilities ->
        let outcomes =
            targets |> List.mapi (fun i target -> struct (target, probabilities[i]))

        let event = first.Event |> Option.map _.Index |> Option.toNullable

        let built =
            ImmediateTransition(body.IndexOf source, Array.ofList outcomes, Option.toObj first.Condition, event)

        context.Locations[built] <- first.Written.Span
        built)

let private evaluateImmediates (context: Context) (expressions: StateExpressionBuilder) (body: ExpandedBody) =
    let groupOf (position: int, draft: Draft) =
        match draft.Event with
        | Some event -> body.IndexOf draft.Written.Item.Source, event.Index
        | None -> -1, position

    [
        for line in body.Bound.ImmediateTransitions ->
            body.Within(line.Item, fun () -> evaluateDraft context expressions body line)
    ]
    |> sequenceOptions
    |> Option.bind (fun drafts ->
        List.concat drafts
        |> List.indexed
        |> List.groupBy groupOf
        |> List.map (fun (_, group) -> createImmediate context body (List.map snd group))
        |> sequenceOptions)

let private checkAllResources
    (context: Context)
    (local: LocalProcess)
    (clocks: Clock list)
    (immediates: ImmediateTransition list)
    =
    let immediateExits =
        Linq.Enumerable.ToLookup(immediates, (fun exit -> exit.From), (fun exit -> context.Locations[exit]))

    clocks
    |> List.mapi (fun i clock -> local.Type.Transitions[i].From, (local.Clocks[i], clock))
    |> List.groupBy fst
    |> List.forall (fun (state, exits) ->
        checkResources context local.Type.States[state].Name (List.map snd exits) (List.ofSeq immediateExits[state]))

/// Whether the process has any clause or transition for `evaluate`.
let isNeeded (local: LocalProcess) : bool =
    local.Clocks |> Array.exists (fun clock -> not clock.Clauses.IsEmpty)
    || local.Body
       |> Option.exists (fun body -> not body.Bound.ImmediateTransitions.IsEmpty)

/// Returns the interactions, or None if they have an error.
let evaluate
    (context: Context)
    (expressions: StateExpressionBuilder)
    (local: LocalProcess)
    : ComponentInteractions option =
    let evaluateLine (line: ClockLine) =
        let run () =
            evaluateClock context expressions line.Clauses

        match local.Body with
        | Some body -> body.Within(line.Statement, run)
        | None -> run ()

    let clocks = sequenceOptions [ for line in local.Clocks -> evaluateLine line ]

    let immediates =
        match local.Body with
        | Some body -> evaluateImmediates context expressions body
        | None -> Some []

    match clocks, immediates with
    | Some clocks, Some immediates when checkAllResources context local clocks immediates ->
        Some(ComponentInteractions([| for clock in clocks -> toControl clock |], Array.ofList immediates))
    | _ -> None
