/// `if`, `and` and `or`. What a constant guard rules out is not evaluated, so it may be undefined or out of range.
module internal ReliabilityDsl.Language.Guards

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Syntax

/// A result that holds only while the constant condition stays as it is.
let private guarded (context: Context) (result: Value) (condition: Quantity) =
    match result with
    | Known(quantity, dimension) -> Known(Constants.guardedBy condition quantity, dimension)
    | _ ->
        context.Shape.Add condition
        result

let connect (context: Context) (evaluate: Expr -> Value) (operator: Operator) (operands: Expr list) : Value =
    let deciding = operator.IsOr

    let rec read (rest: Expr list) (conditions: Quantity list) (undecided: Value list) =
        match rest with
        | [] -> not deciding, conditions, undecided
        | operand :: later ->
            match evaluate operand with
            | Known(condition, _) when condition.Value.IsZero <> deciding ->
                deciding, condition :: conditions, undecided
            | Known(condition, _) -> read later (condition :: conditions) undecided
            | Invalid -> deciding, conditions, [ Invalid ]
            | varying -> read later conditions (varying :: undecided)

    let outcome, conditions, undecided = read operands [] []
    let last = Known(Constants.ofTruth outcome, Units.Plain)

    let result =
        match undecided with
        | [] -> last
        | [ Invalid ] -> Invalid
        | _ ->
            let tests = if outcome = deciding then last :: undecided else undecided

            Varying(
                Lowering.connect operator (tests |> List.rev |> List.map context.Lower |> Array.ofList),
                Units.Plain
            )

    List.fold (guarded context) result conditions

let choose
    (context: Context)
    (evaluate: Expr -> Value)
    (place: Span)
    (branches: (Expr * Expr) list)
    (otherwise: Expr)
    : Value =
    let rec read (rest: (Expr * Expr) list) (conditions: Quantity list) (undecided: (Value * Value) list) =
        match rest with
        | [] -> evaluate otherwise, conditions, undecided
        | (test, result) :: later ->
            match evaluate test with
            | Known(condition, _) when condition.Value.IsZero -> read later (condition :: conditions) undecided
            | Known(condition, _) -> evaluate result, condition :: conditions, undecided
            | Invalid -> Invalid, conditions, undecided
            | varying -> read later conditions ((varying, evaluate result) :: undecided)

    let wrap (ifFalse: Value) (test: Value, ifTrue: Value) =
        Units.alike context place [ ifTrue; ifFalse ] (fun dimension ->
            Varying(Lowering.choose (context.Lower test) (context.Lower ifTrue) (context.Lower ifFalse), dimension))

    let last, conditions, undecided = read branches [] []
    List.fold (guarded context) (List.fold wrap last undecided) conditions
