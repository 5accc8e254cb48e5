/// Operators and functions on values: worked out where all operands are known, and lowered where one varies.
module internal ReliabilityDsl.Language.Operations

open System.Linq.Expressions
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Vocabulary

let private allKnown (values: Value list) =
    values |> List.forall (fun value -> value.IsKnown)

let private quantities (values: Value list) =
    values
    |> List.choose (function
        | Known(quantity, _) -> Some quantity
        | _ -> None)

/// Why the operation has no value on these constants.
let private undefined (operator: Operator) (left: Quantity) (right: Quantity) =
    match operator with
    | Operator.Divide when right.Value.IsZero -> Some(DivisionByZero "division by zero")
    | Operator.Power when not right.Value.IsInteger ->
        Some(BadPower $"the exponent {right.Value} is not a whole number")
    | Operator.Power when left.Value.IsZero && right.Value.Sign < 0 -> Some(BadPower "zero has no negative power")
    | _ -> None

let private compute (operator: Operator) (left: Quantity) (right: Quantity) =
    match operator with
    | Operator.Add -> Constants.add left right
    | Operator.Subtract -> Constants.subtract left right
    | Operator.Multiply -> Constants.multiply left right
    | Operator.Divide -> Constants.divide left right
    | Operator.Power -> Quantity.Power(left, right)
    | comparison -> Constants.compare comparison left right

/// A node that the engine may find undefined for some vector of states.
let private fallible (context: Context) (place: Span) (dimension: int) (node: Expression) =
    context.Places[node] <- place
    Varying(node, dimension)

let private combine
    (context: Context)
    (place: Span)
    (operator: Operator)
    (left: Value)
    (right: Value)
    (dimension: int)
    =
    let lowered () =
        let node = Lowering.binary operator (context.Lower left) (context.Lower right)

        if operator.IsDivide || operator.IsPower then
            fallible context place dimension node
        else
            Varying(node, dimension)

    match left, right with
    | Invalid, _
    | _, Invalid -> Invalid
    | Known(a, _), Known(b, _) ->
        match undefined operator a b with
        | None -> Known(compute operator a b, dimension)
        | Some problem when context.IsStrict -> context.Fail(place, problem)
        | Some _ -> lowered ()
    | _ -> lowered ()

let private power (context: Context) (place: Span) (basis: Value) (exponent: Value) =
    match Units.fit context place "an exponent" Units.Plain exponent with
    | Known(known, _) when Units.dimensionOf basis <> Units.Plain ->
        let dimension =
            Units.bounded (float (Units.dimensionOf basis) * known.Value.ToDouble())

        combine context place Operator.Power basis exponent dimension
    | Invalid -> Invalid
    | _ ->
        combine context place Operator.Power (Units.fit context place "the base" Units.Plain basis) exponent Units.Plain

/// Any operator but `and` and `or`, which guard their operands.
let binary (context: Context) (place: Span) (operator: Operator) (left: Value) (right: Value) : Value =
    let scaled sign =
        Units.bounded (float (Units.dimensionOf left + sign * Units.dimensionOf right))

    match operator with
    | Operator.Power -> power context place left right
    | Operator.Multiply -> combine context place operator left right (scaled 1)
    | Operator.Divide -> combine context place operator left right (scaled -1)
    | Operator.Add
    | Operator.Subtract -> Units.alike context place [ left; right ] (combine context place operator left right)
    | _ -> Units.alike context place [ left; right ] (fun _ -> combine context place operator left right Units.Plain)

let private unary (onKnown: Quantity -> Quantity) (onNode: Expression -> Expression) (value: Value) =
    match value with
    | Known(quantity, dimension) -> Known(onKnown quantity, dimension)
    | Varying(node, dimension) -> Varying(onNode node, dimension)
    | Invalid -> Invalid

let negate (value: Value) : Value =
    unary Constants.negate Lowering.negate value

let invert (value: Value) : Value =
    match value with
    | Known(quantity, _) -> Known(Constants.guardedBy quantity (Constants.ofTruth quantity.Value.IsZero), Units.Plain)
    | Varying(node, _) -> Varying(Lowering.invert node, Units.Plain)
    | Invalid -> Invalid

let private gather (context: Context) (name: string) (values: Value list) (dimension: int) =
    Varying(Lowering.gather name (List.map context.Lower values), dimension)

let private accumulate (context: Context) (place: Span) (operator: Operator) (values: Value list) =
    match values with
    | [] -> Known(Constants.ofTruth operator.IsMultiply, Units.Plain)
    | _ when values.Length <= 2 || allKnown values -> List.reduce (binary context place operator) values
    | _ when operator.IsAdd -> Units.alike context place values (gather context "Sum" values)
    | _ when values |> List.exists (fun value -> value.IsInvalid) -> Invalid
    | _ -> gather context "Product" values (Units.bounded (values |> List.sumBy (Units.dimensionOf >> float)))

/// The k-th largest value.
let private ranked (context: Context) (place: Span) (k: int) (values: Value list) =
    Units.alike context place values (fun dimension ->
        match values with
        | [ only ] -> only
        | _ when allKnown values -> Known(Constants.ranked k (quantities values), dimension)
        | _ when k = 1 -> gather context "Max" values dimension
        | _ when k = values.Length -> gather context "Min" values dimension
        | _ -> Varying(Lowering.atLeast k (List.map context.Lower values), dimension))

let atLeast (context: Context) (call: Call) (k: ReliabilityDsl.Rational) (values: Value list) : Value =
    match k.TryGetInt64() with
    | _ when values |> List.exists (fun value -> value.IsInvalid) -> Invalid
    | true, rank when rank >= 1L && rank <= int64 values.Length -> ranked context call.Span (int rank) values
    | _ -> context.Fail(call.Arguments.Head.Value.Span, RankOutOfRange(k, values.Length))

let private modulo (context: Context) (place: Span) (value: Value) (divisor: Value) (dimension: int) =
    match value, divisor with
    | Known(a, _), Known(b, _) when not b.Value.IsZero -> Known(Constants.modulo a b, dimension)
    | Known _, Known _ when context.IsStrict -> context.Fail(place, DivisionByZero "mod by zero")
    | _ -> fallible context place dimension (Lowering.call "Mod" [ context.Lower value; context.Lower divisor ])

/// A function of plain values; those of sets, `atleast` and `maxflow` are built from these or apart.
let apply (context: Context) (call: Call) (builtin: Builtin) (values: Value list) : Value =
    let lowered name node = Lowering.call name [ node ]

    match builtin, values with
    | Builtin.Sum, _ -> accumulate context call.Span Operator.Add values
    | Builtin.Product, _ -> accumulate context call.Span Operator.Multiply values
    | _, [] -> context.Fail(call.Span, NoOperands call.Callee.Text)
    | Builtin.Abs, [ value ] -> unary Constants.abs (lowered "Abs") value
    | Builtin.Floor, [ value ] -> unary Constants.floor (lowered "Floor") value
    | Builtin.Ceil, [ value ] -> unary Constants.ceil (lowered "Ceil") value
    | Builtin.Mod, [ value; divisor ] -> Units.alike context call.Span values (modulo context call.Span value divisor)
    | Builtin.Max, _ -> ranked context call.Span 1 values
    | _ -> ranked context call.Span values.Length values

/// A run of `+ -` or of `* /`. Its terms are gathered into one sum or product, so its length makes no depth.
let arithmetic (context: Context) (place: Span) (first: Value) (rest: (Operator * Value * Span) list) : Value =
    let joining =
        match rest.Head with
        | (Operator.Add | Operator.Subtract), _, _ -> Operator.Add
        | _ -> Operator.Multiply

    let close (pending: Value list) =
        accumulate context place joining (List.rev pending)

    let step (pending: Value list) (operator: Operator, value: Value, operand: Span) =
        match operator, pending with
        | _, [ Known _ as known ] when value.IsKnown -> [ binary context (spanning place operand) operator known value ]
        | Operator.Divide, _ -> [ binary context (spanning place operand) operator (close pending) value ]
        | Operator.Subtract, _ -> negate value :: pending
        | _ -> value :: pending

    close (List.fold step [ first ] rest)
