/// Expands a declarator such as `x[1..4, j]` to the names of its members.
module internal ReliabilityDsl.Language.Declarators

open ReliabilityDsl
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

/// The keys of one index of an array declaration.
[<NoEquality; NoComparison>]
type private Axis =
    | OneKey of string
    | Integers of first: Rational * length: float

    member this.Length: float =
        match this with
        | OneKey _ -> 1.0
        | Integers(_, length) -> length

let private evaluateAxis (context: Context) (first: Expr, last: Expr option) =
    match last with
    | None -> Evaluator.evaluateKey context "an index" first |> Option.map OneKey
    | Some last ->
        Evaluator.evaluateRange context first last
        |> Option.map (fun (low, high) -> Integers(low.Value, Loops.rangeLength low.Value high.Value))

/// Completes the name that begins at `start` with each combination of keys.
let rec private expand (names: Engine.NameBuilder) (start: int) (axes: Axis list) (add: string -> unit) =
    match axes with
    | [] -> add (names.NameAt start)
    | axis :: inner ->
        let length = names.Length

        for k in 0 .. int axis.Length - 1 do
            match axis with
            | OneKey key -> names.Append key
            | Integers(first, _) -> names.AppendInteger(first + Rational.op_Implicit k)

            names.Append(if inner.IsEmpty then ']' else ',')
            withStackGuard (fun () -> expand names start inner add)
            names.Length <- length

let private markIncomplete (context: Context) (declarator: Declarator) =
    context.IncompleteArrays.Add context.Symbols.Bindings[declarator.Name] |> ignore

let private checkCount (context: Context) (declarator: Declarator) (count: float) =
    if count >= float EngineLimits.MaxComponents then
        context.Log.Halt(declarator.Span, TooManyComponents)

/// Calls `add` with the name of each member that a declarator declares.
let forEachName (context: Context) (declarator: Declarator) (declaredSoFar: int) (add: string -> unit) : unit =
    let start = context.Names.Length

    if declarator.Indices |> List.forall (fun (_, last) -> last.IsNone) then
        if
            ArrayMembers.appendName context declarator.Name declarator.Indices (fun (index, _) ->
                Evaluator.appendIndex context index)
        then
            checkCount context declarator (float declaredSoFar + 1.0)
            add (context.Names.NameAt start)
        else
            markIncomplete context declarator
    else
        match declarator.Indices |> List.map (evaluateAxis context) |> sequenceOptions with
        | None -> markIncomplete context declarator
        | Some axes when axes |> List.exists (fun axis -> axis.Length = 0.0) -> ()
        | Some axes ->
            let count = axes |> List.fold (fun count axis -> count * axis.Length) 1.0
            checkCount context declarator (float declaredSoFar + count)
            context.Names.Append declarator.Name.Text
            context.Names.Append '['
            expand context.Names start axes add

    context.Names.Length <- start
