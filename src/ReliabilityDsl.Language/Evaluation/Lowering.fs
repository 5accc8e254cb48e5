/// Builds the nodes of the LINQ expression tree that the engine reads. A node has the type `Rational`, or `bool` if it
/// is a condition.
module internal ReliabilityDsl.Language.Lowering

open System
open System.Collections.Concurrent
open System.Linq.Expressions
open System.Reflection
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Syntax

/// The node of `x is STATE`. It occurs only in speeds and conditions, and never in a structure function.
type StateTestNode(index: int, state: int) =
    inherit Expression()
    override _.NodeType = ExpressionType.Extension
    override _.Type = typeof<bool>
    member _.Component: int = index
    member _.State: int = state


let private methods = ConcurrentDictionary<string, MethodInfo>()

/// Finds a method by reflection, and caches it.
let private findMethod (owner: Type) (name: string) =
    match methods.TryGetValue name with
    | true, found -> found
    | _ -> methods.GetOrAdd(name, owner.GetMethod name)

let constant (value: Rational) : Expression = Expression.Constant value

let private zero = constant Rational.Zero

let private one = constant Rational.One

let componentAt (index: int) : Expression = VariableExpression index

/// Matches a node that `componentAt` has built, and gives the index of the component.
let (|ComponentAt|_|) (node: Expression) : int option =
    match node with
    | :? VariableExpression as variable -> Some variable.Index
    | _ -> None

let private isCondition (node: Expression) =
    obj.ReferenceEquals(node.Type, typeof<bool>)

let asNumber (node: Expression) : Expression =
    if isCondition node then
        Expression.Condition(node, one, zero)
    else
        node

let private rationalOperator (kind: ExpressionType) (name: string) (left: Expression) (right: Expression) : Expression =
    Expression.MakeBinary(kind, asNumber left, asNumber right, false, findMethod typeof<Rational> name)

let asBoolean (node: Expression) : Expression =
    if isCondition node then
        node
    else
        rationalOperator ExpressionType.NotEqual "op_Inequality" node zero

/// Converts the nodes in place.
let private asNumbers (numbers: Expression[]) =
    for i in 0 .. numbers.Length - 1 do
        if isCondition numbers[i] then
            numbers[i] <- asNumber numbers[i]

    numbers

let array (nodes: Expression list) : Expression =
    Expression.NewArrayInit(typeof<Rational>, asNumbers (Array.ofList nodes))

/// Builds a call of a method of `Phi`.
let call (name: string) (arguments: Expression list) : Expression =
    Expression.Call(findMethod typeof<Phi> name, asNumbers (Array.ofList arguments))

/// Builds a call of a method of `Phi` that takes any number of values.
let callWithArray (name: string) (values: Expression[]) : Expression =
    Expression.Call(findMethod typeof<Phi> name, Expression.NewArrayInit(typeof<Rational>, asNumbers values))

let atLeast (k: int) (values: Expression list) : Expression =
    call "AtLeast" [ Expression.Constant k; array values ]

let maxFlow (network: FlowNetwork) (capacities: Expression) : Expression =
    call "MaxFlow" [ Expression.Constant network; capacities ]

let connected (network: ConnectivityNetwork) (capacities: Expression) : Expression =
    call "Connected" [ Expression.Constant network; capacities ]

let negate (node: Expression) : Expression =
    Expression.Negate(asNumber node, findMethod typeof<Rational> "op_UnaryNegation")

let logicalNot (node: Expression) : Expression = Expression.Not(asBoolean node)

let conditional (test: Expression) (ifTrue: Expression) (ifFalse: Expression) : Expression =
    Expression.Condition(asBoolean test, asNumber ifTrue, asNumber ifFalse)

let binary (operator: Operator) (left: Expression) (right: Expression) : Expression =
    match operator with
    | Operator.Or -> Expression.OrElse(asBoolean left, asBoolean right)
    | Operator.And -> Expression.AndAlso(asBoolean left, asBoolean right)
    | Operator.Less -> rationalOperator ExpressionType.LessThan "op_LessThan" left right
    | Operator.AtMost -> rationalOperator ExpressionType.LessThanOrEqual "op_LessThanOrEqual" left right
    | Operator.Greater -> rationalOperator ExpressionType.GreaterThan "op_GreaterThan" left right
    | Operator.AtLeast -> rationalOperator ExpressionType.GreaterThanOrEqual "op_GreaterThanOrEqual" left right
    | Operator.Equal -> rationalOperator ExpressionType.Equal "op_Equality" left right
    | Operator.Unequal -> rationalOperator ExpressionType.NotEqual "op_Inequality" left right
    | Operator.Add -> rationalOperator ExpressionType.Add "op_Addition" left right
    | Operator.Subtract -> rationalOperator ExpressionType.Subtract "op_Subtraction" left right
    | Operator.Multiply -> rationalOperator ExpressionType.Multiply "op_Multiply" left right
    | Operator.Divide -> rationalOperator ExpressionType.Divide "op_Division" left right
    | Operator.Power -> call "Power" [ left; right ]

/// Builds a chain of `and` or of `or` as a balanced tree. The operands are still evaluated from left to right, with
/// short-circuiting.
let logicalChain (operator: Operator) (operands: Expression[]) : Expression =
    let rec buildRange first stop =
        if stop - first = 1 then
            asBoolean operands[first]
        else
            let middle = (first + stop) / 2
            binary operator (buildRange first middle) (buildRange middle stop)

    buildRange 0 operands.Length

let structure (body: Expression) : Expression<Func<StateVector, Rational>> =
    Expression.Lambda<Func<StateVector, Rational>>(asNumber body, VariableExpression.Vector)
