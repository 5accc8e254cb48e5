/// Evaluates the arguments of a storage.
module internal ReliabilityDsl.Language.StorageEvaluator

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

let private tryArgument (call: Call) (label: string) =
    Signatures.tryArgument call label |> Option.map _.Value

let private evaluateFlow (context: Context) (call: Call) (label: string) =
    let expr = (tryArgument call label).Value
    let what = $"the {label} of a storage"

    match
        Evaluator.evaluate context expr
        |> Dimensions.require context expr.Span what Dimensions.Plain
    with
    | Invalid -> None
    | Constant(flow, _) when flow.Value.Sign < 0 ->
        context.Log.Report(expr.Span, InvalidStorage $"{what} must be zero or more, but is {flow.Value}")
        None
    | flow -> Some(Lowering.asNumber (context.Lower flow))

/// A content is a flow times a time, and a flow is a plain number.
let private evaluateContent (context: Context) (label: string) (expr: Expr) =
    match
        Evaluator.evaluateConstant context expr
        |> Dimensions.require context expr.Span $"the {label} of a storage" Dimensions.Time
    with
    | Constant(content, _) ->
        context.StochasticParameters.Add content
        Some content
    | _ -> None

let private evaluateRate (context: Context) (call: Call) =
    match tryArgument call "rate" with
    | Some expr ->
        Evaluator.evaluateQuantity context context.StructuralParameters "the rate of a storage" Dimensions.Plain expr
        |> Option.map (fun rate -> System.Nullable rate.Value)
    | None -> Some(System.Nullable())

let private tryCreate (context: Context) (name: string) (call: Call) =
    let supply = evaluateFlow context call "supply"
    let demand = evaluateFlow context call "demand"

    let capacity =
        evaluateContent context "capacity" (tryArgument call "capacity").Value

    let start =
        tryArgument call "start"
        |> Option.fold (fun _ -> evaluateContent context "start") capacity

    match supply, demand, capacity, start, evaluateRate context call with
    | Some supply, Some demand, Some capacity, Some start, Some rate ->
        match SharedStorage.FindError(capacity.Value, start.Value, rate) |> Option.ofNullable with
        | Some(struct (label, cause)) ->
            context.Log.Report((tryArgument call label).Value.Span, InvalidStorage cause)
            None
        | None -> Some(SharedStorage(name, Lowering.structure supply, Lowering.structure demand, capacity, start, rate))
    | _ -> None

/// Adds a storage to the model, and returns what it delivers. All components and calendars must be declared.
let evaluate (context: Context) (name: string) (span: Span) (call: Call) : Value =
    match
        Some call
        |> Option.filter context.Symbols.ValidCalls.Contains
        |> Option.bind (tryCreate context name)
    with
    | Some storage ->
        let variable =
            Lowering.componentAt (context.FirstStorageVariable + context.Storages.Count)

        context.Storages.Add storage
        context.Locations[storage] <- span

        let delivered =
            SharedStorage.Deliver(storage.Supply.Body, storage.Demand.Body, variable, storage.MaxRate)

        Lowered(delivered, Dimensions.Plain)
    | None -> Invalid
