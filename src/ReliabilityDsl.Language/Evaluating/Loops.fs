/// Runs loops within the limit on their steps.
module internal ReliabilityDsl.Language.Loops

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Syntax

/// How many whole numbers lie from the first to the last.
let length (first: Rational) (last: Rational) : float =
    System.Math.Max(0.0, (last - first).ToDouble() + 1.0)

/// A number, a param, or a sum or product of such: the same at every step of every loop.
let rec private steady (context: Context) (expr: Expr) =
    let apply (left: float option) (operator: Operator, right: Expr) =
        match left, operator, steady context right with
        | Some a, Operator.Add, Some b -> Some(a + b)
        | Some a, Operator.Subtract, Some b -> Some(a - b)
        | Some a, Operator.Multiply, Some b -> Some(a * b)
        | _ -> None

    match expr.Form with
    | Number(literal, None) -> Some(literal.Exact.ToDouble())
    | Reference(name, []) ->
        context.Symbols.TryFind name
        |> Option.filter (fun symbol -> symbol.Meaning.IsParam)
        |> Option.bind (fun symbol ->
            match context.Values[symbol.Id] with
            | Known(quantity, _) -> Some(quantity.Value.ToDouble())
            | _ -> None)
    | Chain(first, rest) -> List.fold apply (steady context first) rest
    | _ -> None

/// The steps that a loop takes wherever it is met; 0 if that depends on the loops around it.
let private sureLength (context: Context) (loop: Loop) =
    match loop.Over with
    | Range(first, last) ->
        Option.map2 (fun low high -> max 0.0 (high - low + 1.0)) (steady context first) (steady context last)
    | Rows name -> context.TableNamed name |> Option.map (fun table -> float table.RowCount)
    |> Option.defaultValue 0.0

/// Refuses a nest of statements that is sure to pass the limit, before its first step. No guard can spare a statement.
let foresee (context: Context) (asLoop: 'Item -> (Loop * Block<'Item>) option) (outermost: 'Item) : unit =
    let rec visit (times: float) (taken: float) (item: 'Item) =
        match asLoop item with
        | Some(loop, block) ->
            let steps = times * sureLength context loop

            if taken + steps > float TextLimits.LoopSteps then
                context.Log.Halt(loop.Span, TooManySteps)

            descend (fun () ->
                block.Lines
                |> List.fold (fun sum line -> visit steps sum line.Item) (taken + steps))
        | None -> taken

    visit 1.0 (float context.Steps) outermost |> ignore

let private repeat (context: Context) (loop: Loop) (count: float) (note: unit -> string) (step: int -> unit) =
    let outer, limit = context.StepsAhead, float TextLimits.LoopSteps

    if
        float context.Steps + count > limit
        || outer * count > TextLimits.Hopeless * limit
    then
        context.Log.Halt(loop.Span, TooManySteps)

    context.Steps <- context.Steps + int count

    context.Log.Noting(
        note,
        fun () ->
            for k in 0 .. int count - 1 do
                context.StepsAhead <- outer * (count - float k)
                step k
    )

    context.StepsAhead <- outer

let overRange (context: Context) (loop: Loop) (first: Rational) (last: Rational) (body: unit -> unit) : unit =
    let slot = context.Symbols.Bindings[loop.Variable].Id
    let current: Quantity ref = ref Constants.zero

    repeat
        context
        loop
        (length first last)
        (fun () -> loop.Variable.Text + " = " + current.Value.Value.ToString())
        (fun k ->
            current.Value <- Quantity.Constant(first + Rational.op_Implicit k)
            context.Values[slot] <- Known(current.Value, Units.Plain)
            body ())

let overRows (context: Context) (loop: Loop) (table: Tables.OpenTable) (body: unit -> unit) : unit =
    let current = CurrentRow table
    context.Rows[context.Symbols.Bindings[loop.Variable]] <- current

    repeat
        context
        loop
        (float table.RowCount)
        (fun () -> loop.Variable.Text + " is " + table.Place current.Row)
        (fun k ->
            current.Row <- k
            body ())
