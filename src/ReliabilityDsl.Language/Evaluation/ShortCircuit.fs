/// Evaluates `if`, `and` and `or`. An operand that a constant condition excludes is not evaluated, so it can be
/// undefined or have an index that is out of range.
module internal ReliabilityDsl.Language.ShortCircuit

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

/// Records that a result is valid only while the constant condition keeps its value.
let private dependOn (context: Context) (result: Value) (condition: Quantity) =
    match result with
    | Constant(quantity, dimension) -> Constant(Quantity.Piece.Where(quantity, condition), dimension)
    | _ ->
        context.StructuralParameters.Add condition
        result

let logicalChain (context: Context) (evaluate: Expr -> Value) (operator: Operator) (operands: Expr list) : Value =
    let shortCircuitValue = operator.IsOr

    let rec scan (rest: Expr list) (conditions: Quantity list) (nonConstant: Value list) =
        match rest with
        | [] -> not shortCircuitValue, conditions, nonConstant
        | operand :: remaining ->
            match evaluate operand with
            | Constant(condition, _) when condition.Value.IsZero <> shortCircuitValue ->
                shortCircuitValue, condition :: conditions, nonConstant
            | Constant(condition, _) -> scan remaining (condition :: conditions) nonConstant
            | Invalid -> shortCircuitValue, conditions, [ Invalid ]
            | lowered -> scan remaining conditions (lowered :: nonConstant)

    let outcome, conditions, nonConstant = scan operands [] []
    let last = Constant(QuantityMath.FromTruth outcome, Dimensions.Plain)

    let result =
        match nonConstant with
        | [] -> last
        | [ Invalid ] -> Invalid
        | _ ->
            let tests =
                if outcome = shortCircuitValue then
                    last :: nonConstant
                else
                    nonConstant

            Lowered(
                Lowering.logicalChain operator (tests |> List.rev |> List.map context.Lower |> Array.ofList),
                Dimensions.Plain
            )

    List.fold (dependOn context) result conditions

let conditional
    (context: Context)
    (evaluate: Expr -> Value)
    (span: Span)
    (branches: (Expr * Expr) list)
    (otherwise: Expr)
    : Value =
    let rec scan (rest: (Expr * Expr) list) (conditions: Quantity list) (nonConstant: (Value * Value) list) =
        match rest with
        | [] -> evaluate otherwise, conditions, nonConstant
        | (test, result) :: remaining ->
            match evaluate test with
            | Constant(condition, _) when condition.Value.IsZero -> scan remaining (condition :: conditions) nonConstant
            | Constant(condition, _) -> evaluate result, condition :: conditions, nonConstant
            | Invalid -> Invalid, conditions, nonConstant
            | lowered -> scan remaining conditions ((lowered, evaluate result) :: nonConstant)

    let wrap (ifFalse: Value) (test: Value, ifTrue: Value) =
        Dimensions.withCommonDimension context span [ ifTrue; ifFalse ] (fun dimension ->
            Lowered(
                Lowering.conditional (context.Lower test) (context.Lower ifTrue) (context.Lower ifFalse),
                dimension
            ))

    let last, conditions, nonConstant = scan branches [] []
    List.fold (dependOn context) (List.fold wrap last nonConstant) conditions
