/// Binds the names in the definitions of components, lifecycles, params, and the elements that components share.
module internal ReliabilityDsl.Language.DefinitionBinder

open ReliabilityDsl.Language.ExpressionBinder
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// Binds what follows `using` or `on`: a name, a set, or an `if` with constant conditions. The evaluator checks the
/// kind, because a lifecycle parameter can stand for any.
let rec private bindSharedElement (what: string) (scope: Scope) (expr: Expr) : unit =
    let symbols = scope.Symbols

    let bindInner scope inner =
        withStackGuard (fun () -> bindSharedElement what scope inner)

    let reportMisuse (actual: string) (expected: string) =
        symbols.Log.Report(expr.Span, MisusedName(symbols.Log.Source.Slice expr.Span, actual, expected))

    match expr.Kind with
    | Reference(name, indices) ->
        match tryValue scope name |> Option.map (fun symbol -> symbol, symbol.Kind) with
        | Some(symbol, SymbolKind.Shared(_, isIndexed)) when isIndexed <> indices.IsEmpty ->
            symbols.Bind(name, symbol)
            indices |> List.iter (bindIndex scope symbol.HasTextIndices)
        | Some(symbol, SymbolKind.LifecycleParameter) when indices.IsEmpty ->
            symbols.Bind(name, symbol)
            recordParameterUse scope name symbol ParameterUse.SharedElement
        | Some _ when symbols.IsUncertain name.Text -> ()
        | Some(_, SymbolKind.Shared(_, true)) -> reportMisuse "an array" $"one of its members, such as {name.Text}[1],"
        | Some(symbol, kind) ->
            let expected =
                if kind.IsShared then
                    "an array"
                else
                    Messages.withArticle what

            symbols.Log.Report(name.Span, MisusedName(name.Text, symbol.Description, expected))
        | None ->
            let candidates =
                symbols.Values.Values |> Seq.filter _.Kind.IsShared |> Seq.map _.Name.Text

            symbols.ReportUnknown(name, what, candidates)
    | Set _ -> bindSet bindInner scope expr
    | Parenthesized inner -> bindInner scope inner
    | If(branches, otherwise) ->
        branches |> List.iter (fst >> bindExpression scope)
        otherwise :: List.map snd branches |> List.iter (bindInner scope)
    | _ -> reportMisuse "a value" (Messages.withArticle what)

let private bindClock (scope: Scope) (clock: ClockClauses) =
    clock.Speed |> Option.iter (bindExpression (stateScope scope))
    clock.Using |> List.iter (bindSharedElement "crew or stock" scope)

    for priority in Option.toList clock.Priority do
        bindExpression scope priority

        if clock.Using.IsEmpty then
            scope.Symbols.Log.Report(priority.Span, MisplacedClause("priority", "'using'"))

let private bindTarget (scope: Scope) (state: StateName, probability: Expr option) =
    bindStateName scope state
    probability |> Option.iter (bindExpression scope)

let rec bindBody (scope: Scope) (body: Block<BodyItem>) : unit =
    for line in body.Lines do
        match line.Item with
        | StateItem line ->
            bindStateName scope line.State
            line.PhysicalValue |> Option.iter (bindExpression scope)
            bindClock scope line.Clock

            match line.Timing with
            | Some(Sojourn sojourn) -> bindDistribution scope sojourn
            | Some(Probability probability) -> bindExpression scope probability
            | None -> ()
        | TransitionItem transition ->
            bindStateName scope transition.From
            bindTarget scope (transition.To, transition.Probability)
            bindDistribution scope transition.After
            bindClock scope transition.Clock
        | ImmediateItem transition ->
            bindStateName scope transition.Source
            transition.Targets |> List.iter (bindTarget scope)

            match transition.Trigger with
            | When condition -> bindExpression (stateScope scope) condition
            | On event -> bindSharedElement "event" scope event
        | StartItem states -> states |> List.iter (bindTarget scope)
        | BodyLoop(loop, inner) -> withStackGuard (fun () -> bindBody (enterLoop scope loop) inner)

let bindShared (scope: Scope) (definition: SharedDefinition) : unit =
    match definition with
    | Crew size -> bindExpression scope size
    | Stock(size, leadTime) ->
        bindExpression scope size
        bindDistribution scope leadTime
    | TimedEvent interval -> bindDistribution scope interval
    | ConditionalEvent condition -> bindExpression (stateScope scope) condition
    | PeriodicEvent(period, first) -> period :: Option.toList first |> List.iter (bindExpression scope)

let bindParam (scope: Scope) (definition: ParamDefinition) : unit =
    let symbols = scope.Symbols

    match definition with
    | Certain value -> bindExpression scope value
    | Uncertain call ->
        if not (List.contains call.Callee.Text (Vocabulary.paramDistributions ())) then
            symbols.ReportUnknown(call.Callee, "distribution of a param", Vocabulary.paramDistributions ())
        elif Signatures.checkParamDistribution symbols.Log call then
            symbols.ValidCalls.Add call |> ignore

        for argument in call.Arguments do
            bindExpression (List.fold enterLoop scope argument.Loops) argument.Value

let rec bindCalendar (scope: Scope) (steps: Block<CalendarItem>) : unit =
    for line in steps.Lines do
        match line.Item with
        | Step(value, duration) -> value :: Option.toList duration |> List.iter (bindExpression scope)
        | CalendarLoop(loop, inner) -> withStackGuard (fun () -> bindCalendar (enterLoop scope loop) inner)

let bindStorage (scope: Scope) (call: Call) : unit =
    if Signatures.checkStorage scope.Symbols.Log call then
        scope.Symbols.ValidCalls.Add call |> ignore

        for argument in call.Arguments do
            match argument.Label.Value.Text with
            | "supply"
            | "demand" -> bindExpression (stateScope scope) argument.Value
            | _ -> bindExpression scope argument.Value

let private bindBinaryArgument (scope: Scope) (argument: Argument) =
    match argument.Label, argument.Value.Kind with
    | Some { Text = "up" | "down" }, Call sojourn -> bindDistribution scope sojourn
    | Some { Text = "up" | "down" }, _ ->
        let log = scope.Symbols.Log
        let span = argument.Value.Span

        log.Report(
            span,
            MisusedName(log.Source.Slice span, "a number", "a distribution, such as exponential(mean = 100),")
        )
    | Some { Text = "speed" }, _ -> bindExpression (stateScope scope) argument.Value
    | Some { Text = "using" }, _ -> bindSharedElement "crew or stock" scope argument.Value
    | _ -> bindExpression scope argument.Value

/// Binds the argument or the default value of a lifecycle parameter, according to how the body uses the parameter.
let private bindArgument (scope: Scope) (parameter: Symbol) (value: Expr) =
    let isSharedElement =
        match value.Kind with
        | Reference(name, _) -> tryValue scope name |> Option.exists (fun symbol -> symbol.Kind.IsShared)
        | kind -> kind.IsSet

    match parameter.ParameterUse with
    | ParameterUse.Constant -> bindExpression scope value
    | usage when usage.IsSharedElement || (usage.IsUnused && isSharedElement) ->
        bindSharedElement "crew, stock or event" scope value
    | _ -> bindExpression (stateScope scope) value

/// Binds the body before the default values, and these from last to first, because each can use the parameters before
/// it. So all uses of a parameter are known when its default value is bound.
let bindLifecycle (scope: Scope) (lifecycle: Lifecycle) : unit =
    let declare (outer: Scope) (name: Name, _) =
        { outer with
            Locals = scope.Symbols.Declare(name, SymbolKind.LifecycleParameter) :: outer.Locals
        }

    checkDistinct scope.Symbols.Log "parameter" (List.map fst lifecycle.Parameters)
    |> ignore

    let scopes = List.scan declare scope lifecycle.Parameters
    bindBody (List.last scopes) lifecycle.Body

    for (name, defaultValue), before in Seq.zip lifecycle.Parameters scopes |> Seq.rev do
        defaultValue |> Option.iter (bindArgument before scope.Symbols.Bindings[name])

/// Binds a call of `binary`, or of a lifecycle that is already bound.
let bindInstance (scope: Scope) (call: Call) : unit =
    let symbols = scope.Symbols
    let callee = call.Callee

    let accept (bind: Argument -> unit) =
        symbols.ValidCalls.Add call |> ignore
        List.iter bind call.Arguments

    match symbols.Lifecycles.TryGetValue callee.Text with
    | true, symbol ->
        symbols.Bind(callee, symbol)

        match symbol.Kind with
        | SymbolKind.Lifecycle lifecycle when Signatures.checkLifecycle symbols.Log call lifecycle ->
            accept (fun argument ->
                let name, _ =
                    lifecycle.Parameters
                    |> List.find (fun (name, _) -> name.Text = argument.Label.Value.Text)

                bindArgument scope symbols.Bindings[name] argument.Value)
        | _ -> ()
    | _ when callee.Text = "binary" ->
        if Signatures.checkBinary symbols.Log call then
            accept (bindBinaryArgument scope)
    | _ when (Vocabulary.lookup callee.Text Vocabulary.distributions).IsSome ->
        symbols.Log.Report(
            callee.Span,
            MisusedName(callee.Text, "a distribution", $"a lifecycle or binary(up = {callee.Text}(…))")
        )
    | _ -> symbols.ReportUnknown(callee, "lifecycle", Seq.append symbols.Lifecycles.Keys [ "binary" ])
