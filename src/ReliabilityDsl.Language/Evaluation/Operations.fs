/// Applies operators and functions to values. If all operands are constants, the result is folded to a constant.
/// Otherwise it is lowered to a node of the expression tree.
module internal ReliabilityDsl.Language.Operations

open System.Linq.Expressions
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Vocabulary

let private areAllConstant (values: Value list) =
    values |> List.forall (fun value -> value.IsConstant)

let private quantities (values: Value list) =
    values
    |> List.choose (function
        | Constant(quantity, _) -> Some quantity
        | _ -> None)

/// Returns the error if the operation is undefined for these constants.
let private findDomainError (operator: Operator) (left: Quantity) (right: Quantity) =
    match operator with
    | Operator.Divide when right.Value.IsZero -> Some(DivisionByZero "division by zero")
    | Operator.Power when not right.Value.IsInteger ->
        Some(InvalidPower $"the exponent {right.Value} is not a whole number")
    | Operator.Power when left.Value.IsZero && right.Value.Sign < 0 ->
        Some(InvalidPower "zero cannot be raised to a negative power")
    | _ -> None

let private compute (operator: Operator) (left: Quantity) (right: Quantity) =
    match operator with
    | Operator.Add -> ConstantFolding.add left right
    | Operator.Subtract -> ConstantFolding.subtract left right
    | Operator.Multiply -> ConstantFolding.multiply left right
    | Operator.Divide -> ConstantFolding.divide left right
    | Operator.Power -> Quantity.Power(left, right)
    | comparison -> ConstantFolding.compare comparison left right

/// Records the location of a node that the engine may find to be undefined for some state vector.
let private lowerPartial (context: Context) (span: Span) (dimension: int) (node: Expression) =
    context.Locations[node] <- span
    Lowered(node, dimension)

let private combine (context: Context) (span: Span) (operator: Operator) (left: Value) (right: Value) (dimension: int) =
    let lowered () =
        let node = Lowering.binary operator (context.Lower left) (context.Lower right)

        if operator.IsDivide || operator.IsPower then
            lowerPartial context span dimension node
        else
            Lowered(node, dimension)

    match left, right with
    | Invalid, _
    | _, Invalid -> Invalid
    | Constant(a, _), Constant(b, _) ->
        match findDomainError operator a b with
        | None -> Constant(compute operator a b, dimension)
        | Some problem when context.NeedsConstant -> context.Fail(span, problem)
        | Some _ -> lowered ()
    | _ -> lowered ()

let private power (context: Context) (span: Span) (baseValue: Value) (exponent: Value) =
    match Dimensions.require context span "an exponent" Dimensions.Plain exponent with
    | Constant(constant, _) when Dimensions.dimensionOf baseValue <> Dimensions.Plain ->
        let dimension =
            Dimensions.clamp (float (Dimensions.dimensionOf baseValue) * constant.Value.ToDouble())

        combine context span Operator.Power baseValue exponent dimension
    | Invalid -> Invalid
    | _ ->
        combine
            context
            span
            Operator.Power
            (Dimensions.require context span "the base" Dimensions.Plain baseValue)
            exponent
            Dimensions.Plain

/// Applies any binary operator except `and` and `or`, which are in `ShortCircuit`.
let binary (context: Context) (span: Span) (operator: Operator) (left: Value) (right: Value) : Value =
    let productDimension sign =
        Dimensions.clamp (float (Dimensions.dimensionOf left + sign * Dimensions.dimensionOf right))

    match operator with
    | Operator.Power -> power context span left right
    | Operator.Multiply -> combine context span operator left right (productDimension 1)
    | Operator.Divide -> combine context span operator left right (productDimension -1)
    | Operator.Add
    | Operator.Subtract ->
        Dimensions.withCommonDimension context span [ left; right ] (combine context span operator left right)
    | _ ->
        Dimensions.withCommonDimension context span [ left; right ] (fun _ ->
            combine context span operator left right Dimensions.Plain)

let private unary (onConstant: Quantity -> Quantity) (onNode: Expression -> Expression) (value: Value) =
    match value with
    | Constant(quantity, dimension) -> Constant(onConstant quantity, dimension)
    | Lowered(node, dimension) -> Lowered(onNode node, dimension)
    | Invalid -> Invalid

let negate (value: Value) : Value =
    unary ConstantFolding.negate Lowering.negate value

let logicalNot (value: Value) : Value =
    match value with
    | Constant(quantity, _) ->
        Constant(ConstantFolding.guardedBy quantity (ConstantFolding.ofBool quantity.Value.IsZero), Dimensions.Plain)
    | Lowered(node, _) -> Lowered(Lowering.logicalNot node, Dimensions.Plain)
    | Invalid -> Invalid

let private lowerVariadic (context: Context) (name: string) (values: Value list) (dimension: int) =
    Lowered(Lowering.callWithArray name (List.map context.Lower values), dimension)

let private accumulate (context: Context) (span: Span) (operator: Operator) (values: Value list) =
    match values with
    | [] -> Constant(ConstantFolding.ofBool operator.IsMultiply, Dimensions.Plain)
    | _ when values.Length <= 2 || areAllConstant values -> List.reduce (binary context span operator) values
    | _ when operator.IsAdd -> Dimensions.withCommonDimension context span values (lowerVariadic context "Sum" values)
    | _ when values |> List.exists (fun value -> value.IsInvalid) -> Invalid
    | _ ->
        lowerVariadic
            context
            "Product"
            values
            (Dimensions.clamp (values |> List.sumBy (Dimensions.dimensionOf >> float)))

/// Returns the k-th largest value, where k counts from 1.
let private kthLargest (context: Context) (span: Span) (k: int) (values: Value list) =
    Dimensions.withCommonDimension context span values (fun dimension ->
        match values with
        | [ only ] -> only
        | _ when areAllConstant values -> Constant(ConstantFolding.kthLargest k (quantities values), dimension)
        | _ when k = 1 -> lowerVariadic context "Max" values dimension
        | _ when k = values.Length -> lowerVariadic context "Min" values dimension
        | _ -> Lowered(Lowering.atLeast k (List.map context.Lower values), dimension))

let atLeast (context: Context) (call: Call) (k: ReliabilityDsl.Rational) (values: Value list) : Value =
    match k.TryGetInt64() with
    | _ when values |> List.exists (fun value -> value.IsInvalid) -> Invalid
    | true, rank when rank >= 1L && rank <= int64 values.Length -> kthLargest context call.Span (int rank) values
    | _ -> context.Fail(call.Arguments.Head.Value.Span, RankOutOfRange(k, values.Length))

let private modulo (context: Context) (span: Span) (value: Value) (divisor: Value) (dimension: int) =
    match value, divisor with
    | Constant(a, _), Constant(b, _) when not b.Value.IsZero -> Constant(ConstantFolding.modulo a b, dimension)
    | Constant _, Constant _ when context.NeedsConstant -> context.Fail(span, DivisionByZero "mod by zero")
    | _ -> lowerPartial context span dimension (Lowering.call "Mod" [ context.Lower value; context.Lower divisor ])

/// Applies a function of single values. The functions of sets are built from these. `atleast` and `maxflow` have their
/// own code.
let applyFunction (context: Context) (call: Call) (builtin: Builtin) (values: Value list) : Value =
    let lowered name node = Lowering.call name [ node ]

    match builtin, values with
    | Builtin.Sum, _ -> accumulate context call.Span Operator.Add values
    | Builtin.Product, _ -> accumulate context call.Span Operator.Multiply values
    | _, [] -> context.Fail(call.Span, NoOperands call.Callee.Text)
    | Builtin.Abs, [ value ] -> unary ConstantFolding.abs (lowered "Abs") value
    | Builtin.Floor, [ value ] -> unary ConstantFolding.floor (lowered "Floor") value
    | Builtin.Ceil, [ value ] -> unary ConstantFolding.ceil (lowered "Ceil") value
    | Builtin.Mod, [ value; divisor ] ->
        Dimensions.withCommonDimension context call.Span values (modulo context call.Span value divisor)
    | Builtin.Max, _ -> kthLargest context call.Span 1 values
    | _ -> kthLargest context call.Span values.Length values

/// Evaluates a chain of `+ -` or of `* /`. Its operands go into one sum or product, so a long chain does not make a
/// deep tree.
let arithmeticChain (context: Context) (span: Span) (first: Value) (rest: (Operator * Value * Span) list) : Value =
    let combiner =
        match rest.Head with
        | (Operator.Add | Operator.Subtract), _, _ -> Operator.Add
        | _ -> Operator.Multiply

    let combinePending (pending: Value list) =
        accumulate context span combiner (List.rev pending)

    let step (pending: Value list) (operator: Operator, value: Value, operandSpan: Span) =
        match operator, pending with
        | _, [ Constant _ as constant ] when value.IsConstant ->
            [ binary context (mergeSpans span operandSpan) operator constant value ]
        | Operator.Divide, _ ->
            [
                binary context (mergeSpans span operandSpan) operator (combinePending pending) value
            ]
        | Operator.Subtract, _ -> negate value :: pending
        | _ -> value :: pending

    combinePending (List.fold step [ first ] rest)
