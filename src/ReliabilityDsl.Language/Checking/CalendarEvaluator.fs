/// Expands the steps of a calendar.
module internal ReliabilityDsl.Language.CalendarEvaluator

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

let private asLoop (item: CalendarItem) =
    match item with
    | CalendarLoop(loop, block) -> Some(loop, block)
    | Step _ -> None

/// Collects the steps of one calendar.
type private StepCollector(context: Context) =
    let values = ResizeArray<Quantity>()
    let durations = ResizeArray<Quantity>()
    let mutable isValid = true

    /// The location of the step that has no time.
    let mutable endless: Span option = None

    let add (list: ResizeArray<Quantity>) (quantity: Quantity option) =
        quantity |> Option.iter list.Add
        isValid <- isValid && quantity.IsSome

    /// A value that only speeds read is not structural, so it has a sensitivity.
    let evaluateValue (expr: Expr) =
        let what = "the value of a calendar"

        let parameters =
            if context.IsInStructure then
                context.StructuralParameters
            else
                ParameterSet()

        let value = Evaluator.evaluateQuantity context parameters what Dimensions.Plain expr
        value |> Option.iter context.StochasticParameters.Add
        value

    let addStep (span: Span) (value: Expr) (duration: Expr option) =
        if endless.IsSome && isValid then
            context.Log.Report(endless.Value, StepWithoutTime)
            isValid <- false

        add values (evaluateValue value)

        match duration with
        | Some time -> add durations (TimesAndProbabilities.evaluateDuration context "the length of a step" false time)
        | None -> endless <- Some span

    member this.Add(steps: Block<CalendarItem>) : unit =
        isValid <- isValid && steps.IsComplete

        for line in steps.Lines do
            match line.Item with
            | Step(value, duration) -> addStep line.Span value duration
            | CalendarLoop(loop, inner) ->
                Loops.checkIterationLimit context asLoop line.Item

                let hasRun =
                    withStackGuard (fun () -> Evaluator.iterate context loop (fun () -> this.Add inner))

                isValid <- isValid && hasRun

    /// Returns None after an error.
    member _.TryCreate(name: string, span: Span) : SharedCalendar option =
        if not isValid then
            None
        elif values.Count = 0 then
            context.Log.Report(span, EmptyCalendar name)
            None
        else
            try
                Some(SharedCalendar(name, values.ToArray(), durations.ToArray()))
            with :? LimitException as limit ->
                context.Log.Halt(span, LimitReached limit.Message)

/// Adds a calendar to the model, and returns its variable. All components must be declared.
let evaluate (context: Context) (name: string) (span: Span) (steps: Block<CalendarItem>) : Value =
    let collector = StepCollector context
    collector.Add steps

    match collector.TryCreate(name, span) with
    | Some calendar ->
        let variable =
            Lowering.componentAt (context.Components.Count + context.Calendars.Count)

        context.Calendars.Add calendar
        context.Locations[calendar] <- span
        Lowered(variable, Dimensions.Plain)
    | None -> Invalid
