/// Converts units of time, and checks that dimensions fit.
module internal ReliabilityDsl.Language.Units

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Syntax

[<Literal>]
let Plain = 0

[<Literal>]
let Time = 1

[<Literal>]
let Rate = -1

/// Far beyond any place's dimension; it only keeps the powers from overflowing.
[<Literal>]
let private HighestDimension = 1e6

let dimensionOf (value: Value) : int =
    match value with
    | Known(_, dimension)
    | Varying(_, dimension) -> dimension
    | Invalid -> Plain

let number (context: Context) (literal: Literal) (unit: Name option) : Value =
    match unit, context.Resolved.TimeUnit with
    | None, _ -> Known(Quantity.Constant literal.Exact, Plain)
    | Some unit, Some basis ->
        let seconds = (Vocabulary.tryUnit unit.Text).Value.Seconds
        Known(Quantity.Constant(literal.Exact * seconds / basis.Seconds), Time)
    | Some _, None -> Invalid

/// The value, if it is bare or has the dimension that its place wants.
let fit (context: Context) (place: Span) (what: string) (wanted: int) (value: Value) : Value =
    match dimensionOf value with
    | actual when actual = Plain || actual = wanted -> value
    | actual -> context.Fail(place, WrongDimension(what, wanted, actual))

/// Builds a result from values that are added, compared or chosen among, given their one dimension.
let inline alike
    (context: Context)
    (place: Span)
    (values: Value list)
    ([<InlineIfLambda>] build: int -> Value)
    : Value =
    let mutable common, other, isValid = Plain, Plain, true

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
        context.Fail(place, MixedDimensions(common, other))
    else
        build common

let bounded (dimension: float) : int =
    int (System.Math.Clamp(dimension, -HighestDimension, HighestDimension))
