/// Expands a declarator such as `x[1..4, j]` to the names of its members.
module internal ReliabilityDsl.Language.Declarators

open ReliabilityDsl
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

/// The keys of one index of an array declaration.
[<NoEquality; NoComparison>]
type private Axis = { Length: float; KeyAt: int -> string }

let private evaluateAxis (context: Context) (first: Expr, last: Expr option) =
    match last with
    | None ->
        Evaluator.evaluateKey context "an index" first
        |> Option.map (fun key -> { Length = 1.0; KeyAt = fun _ -> key })
    | Some last ->
        Evaluator.evaluateRange context first last
        |> Option.map (fun (low, high) ->
            {
                Length = Loops.rangeLength low.Value high.Value
                KeyAt = fun k -> IndexKeys.ofInteger (low.Value + Rational.op_Implicit k)
            })

/// Calls `add` with the name of each member that a declarator declares.
let forEachName (context: Context) (declarator: Declarator) (declaredSoFar: int) (add: string -> unit) : unit =
    let owner = context.Symbols.Bindings[declarator.Name]

    let rec expand (keys: string list) (axes: Axis list) =
        match axes with
        | [] -> add (IndexKeys.formatMember declarator.Name.Text (List.rev keys))
        | outer :: inner ->
            for k in 0 .. int outer.Length - 1 do
                withStackGuard (fun () -> expand (outer.KeyAt k :: keys) inner)

    match declarator.Indices |> List.map (evaluateAxis context) |> sequenceOptions with
    | None -> context.IncompleteArrays.Add owner |> ignore
    | Some axes when axes |> List.exists (fun axis -> axis.Length = 0.0) -> ()
    | Some axes ->
        let count = axes |> List.fold (fun count axis -> count * axis.Length) 1.0

        if float declaredSoFar + count >= float EngineLimits.MaxComponents then
            context.Log.Halt(declarator.Span, TooManyComponents)

        expand [] axes
