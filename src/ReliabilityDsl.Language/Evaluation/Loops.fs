/// Runs loops, and enforces the limit on their iterations.
module internal ReliabilityDsl.Language.Loops

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

[<Literal>]
let private MaxReusedIterations = 32

/// Returns the number of whole numbers from `first` to `last`, including both.
let rangeLength (first: Rational) (last: Rational) : float =
    System.Math.Max(0.0, (last - first).ToDouble() + 1.0)

/// Returns the value of a loop-invariant expression: a number, a param, or a sum or product of these.
let rec private tryInvariantValue (context: Context) (expr: Expr) =
    let apply (left: float option) (operator: Operator, right: Expr) =
        match left, operator, tryInvariantValue context right with
        | Some a, Operator.Add, Some b -> Some(a + b)
        | Some a, Operator.Subtract, Some b -> Some(a - b)
        | Some a, Operator.Multiply, Some b -> Some(a * b)
        | _ -> None

    match expr.Kind with
    | Number(literal, None) -> Some(literal.ExactValue.ToDouble())
    | Reference(name, []) ->
        context.Symbols.TryFind name
        |> Option.filter (fun symbol -> symbol.Kind.IsParam)
        |> Option.bind (fun symbol ->
            match context.Values[symbol.Id] with
            | Constant(quantity, _) -> Some(quantity.Value.ToDouble())
            | _ -> None)
    | Chain(first, rest) -> List.fold apply (tryInvariantValue context first) rest
    | _ -> None

/// Returns the number of iterations of a loop, or 0 if that number depends on the enclosing loops.
let private invariantLength (context: Context) (loop: Loop) =
    match loop.Domain with
    | Range(first, last) ->
        Option.map2
            (fun low high -> max 0.0 (high - low + 1.0))
            (tryInvariantValue context first)
            (tryInvariantValue context last)
    | Rows name -> context.TryFindTable name |> Option.map (fun table -> float table.RowCount)
    |> Option.defaultValue 0.0

/// Rejects nested loops of statements before they run, if they are sure to exceed the limit. The count is a lower
/// bound, because it leaves out the loops that a filter can skip.
let checkIterationLimit (context: Context) (asLoop: 'Item -> (Loop * Block<'Item>) option) (outermost: 'Item) : unit =
    let rec visit (repetitions: float) (total: float) (item: 'Item) =
        match asLoop item with
        | Some(loop, block) ->
            let iterations = repetitions * invariantLength context loop

            if total + iterations > float TextLimits.LoopIterations then
                context.Log.Halt(loop.Span, TooManyIterations)

            let certain = if loop.Filter.IsSome then 0.0 else iterations

            withStackGuard (fun () ->
                block.Lines
                |> List.fold (fun sum line -> visit certain sum line.Item) (total + iterations))
        | None -> total

    visit 1.0 (float context.Iterations) outermost |> ignore

let private repeat (context: Context) (loop: Loop) (count: float) (state: LoopState) (body: unit -> unit) =
    let outerRemaining = context.RemainingIterations
    let limit = float TextLimits.LoopIterations

    if
        float context.Iterations + count > limit
        || outerRemaining * count > TextLimits.EarlyRejectionFactor * limit
    then
        context.Log.Halt(loop.Span, TooManyIterations)

    context.Iterations <- context.Iterations + int count

    context.ActiveLoops <- state :: context.ActiveLoops

    context.Log.WithContext(
        state.Describe,
        fun () ->
            for k in 0 .. int count - 1 do
                // A filter may skip all further iterations.
                context.RemainingIterations <-
                    if loop.Filter.IsSome then
                        1.0
                    else
                        outerRemaining * (count - float k)

                state.Iteration <- k
                state.Enter k
                body ()
    )

    context.ActiveLoops <- context.ActiveLoops.Tail
    context.RemainingIterations <- outerRemaining

let overRange (context: Context) (loop: Loop) (first: Rational) (last: Rational) (body: unit -> unit) : unit =
    let slot = context.Symbols.Bindings[loop.Variable].Id

    let enter (k: int) =
        let number = first + Rational.op_Implicit k

        // The values of a long loop would only push the other numbers out of the cache.
        context.Values[slot] <-
            if k < MaxReusedIterations then
                context.PlainNumber number
            else
                Constant(Quantity.Constant number, Dimensions.Plain)

    let describe () =
        match context.Values[slot] with
        | Constant(current, _) -> loop.Variable.Text + " = " + current.Value.ToString()
        | _ -> loop.Variable.Text

    repeat
        context
        loop
        (rangeLength first last)
        {
            Enter = enter
            Describe = describe
            Iteration = 0
        }
        body

let overRows (context: Context) (loop: Loop) (table: Tables.OpenTable) (body: unit -> unit) : unit =
    let variable = context.Symbols.Bindings[loop.Variable]
    let current = CurrentRow table

    let enter (k: int) =
        current.Row <- k
        context.Rows[variable] <- current

    let describe () =
        loop.Variable.Text + " is " + table.Place current.Row

    repeat
        context
        loop
        (float table.RowCount)
        {
            Enter = enter
            Describe = describe
            Iteration = 0
        }
        body

/// Returns the current iterations of the running loops, except the `skipped` outermost ones, for `resume`.
let capture (context: Context) (skipped: int) : LoopState list =
    context.ActiveLoops
    |> List.rev
    |> List.skip skipped
    |> List.map (fun state ->
        { state with
            Iteration = state.Iteration
        })

/// Runs the action with the loop variables as they were in the captured iterations.
let rec resume (context: Context) (iterations: LoopState list) (action: unit -> 'T) : 'T =
    match iterations with
    | [] -> action ()
    | outer :: inner ->
        outer.Enter outer.Iteration
        withStackGuard (fun () -> context.Log.WithContext(outer.Describe, fun () -> resume context inner action))
