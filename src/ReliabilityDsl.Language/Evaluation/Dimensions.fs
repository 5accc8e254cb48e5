/// Converts time units, and checks dimensions. A dimension is a power of time.
module internal ReliabilityDsl.Language.Dimensions

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

[<Literal>]
let Plain = 0

[<Literal>]
let Time = 1

[<Literal>]
let Rate = -1

/// This bound is far above any valid dimension. It only prevents an integer overflow.
[<Literal>]
let private MaxDimension = 1e6

let dimensionOf (value: Value) : int =
    match value with
    | Constant(_, dimension)
    | Lowered(_, dimension) -> dimension
    | Invalid -> Plain

let evaluateNumber (context: Context) (literal: Literal) (unit: Name option) : Value =
    match unit, context.Bound.TimeUnit with
    | None, _ -> Constant(Quantity.Constant literal.ExactValue, Plain)
    | Some unit, Some modelUnit ->
        let seconds = (Vocabulary.tryUnit unit.Text).Value.Seconds
        Constant(Quantity.Constant(literal.ExactValue * seconds / modelUnit.Seconds), Time)
    | Some _, None -> Invalid

/// Returns the value if it is a plain number or has the expected dimension. Otherwise it reports an error.
let require (context: Context) (span: Span) (what: string) (expected: int) (value: Value) : Value =
    match dimensionOf value with
    | actual when actual = Plain || actual = expected -> value
    | actual -> context.Fail(span, WrongDimension(what, expected, actual))

/// Checks that values which are added, compared or chosen among have the same dimension, and builds the result from
/// that dimension.
let inline withCommonDimension
    (context: Context)
    (span: Span)
    (values: Value list)
    ([<InlineIfLambda>] build: int -> Value)
    : Value =
    let mutable common = Plain
    let mutable other = Plain
    let mutable isValid = true

    for value in values do
        let dimension = dimensionOf value
        isValid <- isValid && not value.IsInvalid

        if common = Plain then
            common <- dimension
        elif dimension <> Plain && dimension <> common then
            other <- dimension

    if not isValid then
        Invalid
    elif other <> Plain then
        context.Fail(span, MixedDimensions(common, other))
    else
        build common

let clamp (dimension: float) : int =
    int (System.Math.Clamp(dimension, -MaxDimension, MaxDimension))
