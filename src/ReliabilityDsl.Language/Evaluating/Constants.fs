/// The piecewise functions on exact constants. A result keeps its tie to every param that could change it.
module internal ReliabilityDsl.Language.Constants

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Syntax

let zero: Quantity = Quantity.Constant Rational.Zero

let one: Quantity = Quantity.Constant Rational.One

// F# does not find the operators of an internal type by their symbols.
let add (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Addition (left, right)

let subtract (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Subtraction (left, right)

let multiply (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Multiply (left, right)

let divide (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Division (left, right)

let ofTruth (holds: bool) : Quantity = if holds then one else zero

/// A piece that holds as long as the condition keeps its sign.
let guardedBy (condition: Quantity) (piece: Quantity) : Quantity = Quantity.Piece.Where(piece, condition)

let private byOrder (left: Quantity) (right: Quantity) (piece: Quantity) =
    if (left.IsConstant && right.IsConstant) || obj.ReferenceEquals(left, right) then
        piece
    else
        guardedBy (subtract left right) piece

let compare (operator: Operator) (left: Quantity) (right: Quantity) : Quantity =
    let order = left.Value.CompareTo right.Value

    match operator with
    | Operator.Less -> order < 0
    | Operator.AtMost -> order <= 0
    | Operator.Greater -> order > 0
    | Operator.AtLeast -> order >= 0
    | Operator.Equal -> order = 0
    | _ -> order <> 0
    |> ofTruth
    |> byOrder left right

let negate (value: Quantity) : Quantity = subtract zero value

let abs (value: Quantity) : Quantity =
    guardedBy value (if value.Value.Sign < 0 then negate value else value)

let floor (value: Quantity) : Quantity =
    let whole = Quantity.Constant(value.Value.Floor())
    let fraction = subtract value whole
    whole |> guardedBy fraction |> guardedBy (subtract one fraction)

let ceil (value: Quantity) : Quantity = negate (floor (negate value))

let modulo (value: Quantity) (divisor: Quantity) : Quantity =
    subtract value (multiply divisor (floor (divide value divisor)))

/// The k-th largest, counted from 1.
let ranked (k: int) (values: Quantity list) : Quantity =
    let falling = Array.ofList values
    System.Array.Sort(falling, fun (a: Quantity) b -> b.Value.CompareTo a.Value)
    let chosen = falling[k - 1]
    values |> List.fold (fun piece rival -> byOrder chosen rival piece) chosen
