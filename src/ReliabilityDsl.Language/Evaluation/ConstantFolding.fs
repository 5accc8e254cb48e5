/// Evaluates operators on exact constants. A result keeps its dependence on every param that could change it, so that
/// sensitivities can be computed. The piecewise functions are in the engine's `QuantityMath`.
module internal ReliabilityDsl.Language.ConstantFolding

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Syntax

// F# cannot resolve the operators of an internal C# type by their symbols.
let add (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Addition (left, right)

let subtract (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Subtraction (left, right)

let multiply (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Multiply (left, right)

let divide (left: Quantity) (right: Quantity) : Quantity = Quantity.op_Division (left, right)

let negate (value: Quantity) : Quantity = subtract QuantityMath.Zero value

let compare (operator: Operator) (left: Quantity) (right: Quantity) : Quantity =
    let order = left.Value.CompareTo right.Value

    let holds =
        match operator with
        | Operator.Less -> order < 0
        | Operator.AtMost -> order <= 0
        | Operator.Greater -> order > 0
        | Operator.AtLeast -> order >= 0
        | Operator.Equal -> order = 0
        | _ -> order <> 0

    QuantityMath.WhileOrdered(left, right, QuantityMath.FromTruth holds)
