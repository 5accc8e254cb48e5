namespace ReliabilityDsl.Language

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.TimesAndProbabilities

/// Collects the crews, stocks and events of a model.
type internal SharedDeclarations(context: Context, expressions: StateExpressionBuilder) =
    // An entry is null until it is defined, and stays null if its definition has an error.
    let crews = ResizeArray<RepairCrew>()
    let stocks = ResizeArray<SpareStock>()
    let events = ResizeArray<SharedEvent>()

    let reserve (elements: ResizeArray<'T>) =
        elements.Add null
        elements.Count - 1

    let evaluateSize (what: string) (minimum: int) (expr: Expr) =
        Evaluator.evaluateQuantity context context.StructuralParameters what Dimensions.Plain expr
        |> Option.bind (fun size ->
            match size.Value.TryGetInt64() with
            | true, count when count >= int64 minimum && count <= int64 TextLimits.ResourceSize -> Some(int count)
            | _ ->
                context.Log.Report(expr.Span, InvalidSize(what, minimum, size.Value))
                None)

    let timedEvent (name: string) (interval: ClockTime) =
        match interval with
        | Drawn time -> SharedEvent(name, time, null)
        | Never rate ->
            context.StructuralParameters.Add rate
            SharedEvent(name, null, StateExpression.Constant QuantityMath.Zero)

    /// Gives an element its name and its index. Returns None if the name is taken.
    member _.Declare(declarator: Declarator, name: string, definition: SharedDefinition) : DeclaredElement option =
        match context.SharedElements.TryGetValue name with
        | true, first ->
            if not (context.Symbols.IsUncertain declarator.Name.Text) then
                let line = context.Log.LineOf first.Declaration
                context.Log.Report(declarator.Span, DeclaredTwice(definition.Keyword, name, line))

            None
        | _ ->
            let index =
                match definition with
                | Crew _ -> reserve crews
                | Stock _ -> reserve stocks
                | TimedEvent _
                | ConditionalEvent _
                | PeriodicEvent _ -> reserve events

            context.SharedElements[name] <-
                {
                    Name = name
                    Symbol = context.Symbols.Bindings[declarator.Name]
                    Index = index
                    Declaration = declarator.Span
                }

            Some context.SharedElements[name]

    /// Evaluates the definition of an element. All components must be declared.
    member _.Define(element: DeclaredElement, definition: SharedDefinition) : unit =
        let store (elements: ResizeArray<'T>) (created: 'T) =
            elements[element.Index] <- created
            context.Locations[created] <- element.Declaration

        match context.ResultNames.TryGetValue element.Name with
        | true, other when not (context.Symbols.IsUncertain element.Symbol.Name.Text) ->
            context.Log.Report(
                element.Declaration,
                DeclaredTwice("name", element.Name, context.Log.LineOf other.Location)
            )
        | _ -> ()

        match definition with
        | Crew size ->
            evaluateSize "the size of a crew" 1 size
            |> Option.iter (fun size -> store crews (RepairCrew(element.Name, size)))
        | Stock(size, leadTime) ->
            match evaluateSize "the size of a stock" 0 size, evaluateTime context false leadTime with
            | Some size, Some(Drawn time) -> store stocks (SpareStock(element.Name, size, time))
            | _ -> ()
        | TimedEvent interval ->
            evaluateTime context true interval
            |> Option.iter (timedEvent element.Name >> store events)
        | ConditionalEvent condition ->
            expressions.Condition condition
            |> Option.iter (fun condition -> store events (SharedEvent(element.Name, null, condition)))
        | PeriodicEvent(period, first) ->
            let period = evaluateDuration context "the period of an event" false period

            let evaluateFirst _ =
                evaluateDuration context "the first time of an event" true

            match period, Option.fold evaluateFirst period first with
            | Some period, Some first ->
                store events (SharedEvent(element.Name, null, null, Schedule = PeriodicSchedule(period, first)))
            | _ -> ()

    /// Returns all elements. The model must have no errors.
    member _.ToElements() : SharedElements =
        if context.SharedElements.Count + context.Calendars.Count + context.Storages.Count = 0 then
            SharedElements.None
        else
            SharedElements(
                crews.ToArray(),
                stocks.ToArray(),
                events.ToArray(),
                Calendars = context.Calendars.ToArray(),
                Storages = context.Storages.ToArray()
            )
