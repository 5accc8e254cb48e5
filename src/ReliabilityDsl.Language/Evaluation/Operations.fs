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

let private tryPower (baseValue: Quantity) (exponent: Quantity) =
    match baseValue.Value.Sign with
    | 0 when exponent.Value.Sign < 0 -> Error(InvalidPower "zero cannot be raised to a negative power")
    | -1 when not exponent.Value.IsInteger ->
        Error(
            InvalidPower
                $"the base {baseValue.Value} is negative, and the exponent {exponent.Value} is not a whole number"
        )
    | _ ->
        match QuantityMath.TryPower(baseValue, exponent) with
        | null -> Error(OutsideDomain("this power is too large", "it must be below 1e308"))
        | power -> Ok power

/// Returns an error if the operation is undefined for these constants.
let private compute (operator: Operator) (left: Quantity) (right: Quantity) =
    match operator with
    | Operator.Add -> Ok(ConstantFolding.add left right)
    | Operator.Subtract -> Ok(ConstantFolding.subtract left right)
    | Operator.Multiply -> Ok(ConstantFolding.multiply left right)
    | Operator.Divide when right.Value.IsZero -> Error(DivisionByZero "division by zero")
    | Operator.Divide -> Ok(ConstantFolding.divide left right)
    | Operator.Power -> tryPower left right
    | comparison -> Ok(ConstantFolding.compare comparison left right)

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
        match compute operator a b with
        | Ok result -> Constant(result, dimension)
        | Error problem when context.NeedsConstant || problem.IsOutsideDomain -> context.Fail(span, problem)
        | Error _ -> lowered ()
    | _ -> lowered ()

let private power (context: Context) (span: Span) (baseValue: Value) (exponent: Value) =
    let dimensionWith (constant: Quantity) =
        ReliabilityDsl.Rational.op_Implicit (Dimensions.dimensionOf baseValue)
        * constant.Value

    match Dimensions.require context span "an exponent" Dimensions.Plain exponent with
    | Constant(constant, _) when (dimensionWith constant).IsInteger ->
        combine context span Operator.Power baseValue exponent (Dimensions.clamp ((dimensionWith constant).ToDouble()))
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
        Constant(Quantity.Piece.Where(QuantityMath.FromTruth quantity.Value.IsZero, quantity), Dimensions.Plain)
    | Lowered(node, _) -> Lowered(Lowering.logicalNot node, Dimensions.Plain)
    | Invalid -> Invalid

let private lowerVariadic (context: Context) (name: string) (values: Value list) (dimension: int) =
    let nodes = Array.zeroCreate values.Length
    values |> List.iteri (fun i value -> nodes[i] <- context.Lower value)
    Lowered(Lowering.callWithArray name nodes, dimension)

let private accumulate (context: Context) (span: Span) (operator: Operator) (values: Value list) =
    match values with
    | [] -> Constant(QuantityMath.FromTruth operator.IsMultiply, Dimensions.Plain)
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
        | _ when areAllConstant values ->
            Constant(QuantityMath.KthLargest(k, Array.ofList (quantities values)), dimension)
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
    | Constant(a, _), Constant(b, _) when not b.Value.IsZero -> Constant(QuantityMath.Modulo(a, b), dimension)
    | Constant _, Constant _ when context.NeedsConstant -> context.Fail(span, DivisionByZero "mod by zero")
    | _ -> lowerPartial context span dimension (Lowering.call "Mod" [ context.Lower value; context.Lower divisor ])

/// Applies `exp`, `ln` or `sqrt` to a constant. A square root halves the dimension, and the others take plain numbers.
let realFunction (context: Context) (call: Call) (builtin: Builtin) (value: Value) : Value =
    let name = call.Callee.Text
    let dimension = Dimensions.dimensionOf value

    let realFunction, domain =
        match builtin with
        | Builtin.Exp -> RealFunction.Exp, "at most 709"
        | Builtin.Ln -> RealFunction.Log, "above zero, and within the range 1e-308 to 1e308"
        | _ -> RealFunction.Sqrt, "zero or more, and at most 1e308"

    let expected =
        if builtin.IsSqrt && dimension % 2 = 0 then
            dimension
        else
            Dimensions.Plain

    match Dimensions.require context call.Arguments.Head.Value.Span ("the argument of " + name) expected value with
    | Constant(argument, _) ->
        match realFunction.TryApply argument with
        | null ->
            context.Fail(
                call.Span,
                OutsideDomain($"{name}({argument.Value}) has no value", "the argument must be " + domain)
            )
        | result -> Constant(result, dimension / 2)
    | _ -> Invalid

/// Applies a function of single values. The functions of sets are built from these. `atleast` and the functions of
/// networks have their own code.
let applyFunction (context: Context) (call: Call) (builtin: Builtin) (values: Value list) : Value =
    let lowered name node = Lowering.call name [ node ]

    match builtin, values with
    | Builtin.Sum, _ -> accumulate context call.Span Operator.Add values
    | Builtin.Product, _ -> accumulate context call.Span Operator.Multiply values
    | _, [] -> context.Fail(call.Span, NoOperands call.Callee.Text)
    | Builtin.Abs, [ value ] -> unary QuantityMath.Abs (lowered "Abs") value
    | Builtin.Floor, [ value ] -> unary QuantityMath.Floor (lowered "Floor") value
    | Builtin.Ceil, [ value ] -> unary QuantityMath.Ceiling (lowered "Ceil") value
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
