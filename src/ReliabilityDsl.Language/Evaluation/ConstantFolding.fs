/// Evaluates operators and piecewise functions on exact constants. A result keeps its dependence on every param that
/// could change it, so that sensitivities can be computed.
module internal ReliabilityDsl.Language.ConstantFolding

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Syntax

let zero: Quantity = Quantity.Constant Rational.Zero

let one: Quantity = Quantity.Constant Rational.One

// F# cannot resolve the operators of an internal C# type by their symbols.
let add (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Addition (left, right)

let subtract (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Subtraction (left, right)

let multiply (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Multiply (left, right)

let divide (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Division (left, right)

let ofBool (isTrue: bool) : Quantity = if isTrue then one else zero

/// Returns a piece of a piecewise function. The piece is valid as long as the condition keeps its sign.
let guardedBy (condition: Quantity) (piece: Quantity) : Quantity = Quantity.Piece.Where(piece, condition)

let private selectedByOrder (left: Quantity) (right: Quantity) (piece: Quantity) =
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
    |> ofBool
    |> selectedByOrder left right

let negate (value: Quantity) : Quantity = subtract zero value

let abs (value: Quantity) : Quantity =
    guardedBy value (if value.Value.Sign < 0 then negate value else value)

let floor (value: Quantity) : Quantity =
    let integerPart = Quantity.Constant(value.Value.Floor())
    let fraction = subtract value integerPart
    integerPart |> guardedBy fraction |> guardedBy (subtract one fraction)

let ceil (value: Quantity) : Quantity = negate (floor (negate value))

let modulo (value: Quantity) (divisor: Quantity) : Quantity =
    subtract value (multiply divisor (floor (divide value divisor)))

/// Returns the k-th largest value, where k counts from 1.
let kthLargest (k: int) (values: Quantity list) : Quantity =
    let descending = Array.ofList values
    System.Array.Sort(descending, fun (a: Quantity) b -> b.Value.CompareTo a.Value)
    let chosen = descending[k - 1]

    values
    |> List.fold (fun piece other -> selectedByOrder chosen other piece) chosen
