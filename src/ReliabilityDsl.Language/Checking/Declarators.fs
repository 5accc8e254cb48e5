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
    let mutable number = Rational.Zero

    match last with
    | None when PlainArithmetic.tryFold context true first &number && number.IsInteger -> Some(Integers(number, 1.0))
    | None -> Evaluator.evaluateKey context "an index" first |> Option.map OneKey
    | Some last ->
        Evaluator.evaluateRange context first last
        |> Option.map (fun (low, high) -> Integers(low.Value, Loops.rangeLength low.Value high.Value))

/// Returns None if an index has an error, after it has evaluated all of them.
let private evaluateAxes (context: Context) (indices: (Expr * Expr option) list) =
    match indices with
    | [] -> Some []
    | [ only ] -> evaluateAxis context only |> Option.map (fun axis -> [ axis ])
    | _ -> indices |> List.map (evaluateAxis context) |> sequenceOptions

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

/// Calls `add` with the name of each member that a declarator declares.
let forEachName (context: Context) (declarator: Declarator) (declaredSoFar: int) (add: string -> unit) : unit =
    match evaluateAxes context declarator.Indices with
    | None -> context.IncompleteArrays.Add context.Symbols.Bindings[declarator.Name] |> ignore
    | Some axes when axes |> List.exists (fun axis -> axis.Length = 0.0) -> ()
    | Some axes ->
        let mutable count = 1.0

        for axis in axes do
            count <- count * axis.Length

        if float declaredSoFar + count >= float EngineLimits.MaxComponents then
            context.Log.Halt(declarator.Span, TooManyComponents)

        let start = context.Names.Length
        context.Names.Append declarator.Name.Text

        if not axes.IsEmpty then
            context.Names.Append '['

        expand context.Names start axes add
        context.Names.Length <- start
