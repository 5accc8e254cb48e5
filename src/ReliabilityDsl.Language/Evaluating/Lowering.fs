/// The nodes of the expression tree that the engine reads. A node is a `Rational`, or a `bool` if it is a test.
module internal ReliabilityDsl.Language.Lowering

open System
open System.Collections.Concurrent
open System.Linq.Expressions
open System.Reflection
open ReliabilityDsl
open ReliabilityDsl.Language.Syntax

let private stateVector = Expression.Parameter(typeof<StateVector>, "x")

let private indexer = typeof<StateVector>.GetMethod("get_Item", [| typeof<int> |])

let private methods = ConcurrentDictionary<string, MethodInfo>()

/// Each is looked up once.
let private methodOf (owner: Type) (name: string) =
    methods.GetOrAdd(name, (fun name (owner: Type) -> owner.GetMethod name), owner)

let constant (value: Rational) : Expression = Expression.Constant value

let private zero = constant Rational.Zero

let private one = constant Rational.One

let componentAt (index: int) : Expression =
    Expression.Call(stateVector, indexer, Expression.Constant index)

let asNumber (node: Expression) : Expression =
    if node.Type = typeof<bool> then
        Expression.Condition(node, one, zero)
    else
        node

let private apply (kind: ExpressionType) (name: string) (left: Expression) (right: Expression) : Expression =
    Expression.MakeBinary(kind, asNumber left, asNumber right, false, methodOf typeof<Rational> name)

let asTest (node: Expression) : Expression =
    if node.Type = typeof<bool> then
        node
    else
        apply ExpressionType.NotEqual "op_Inequality" node zero

let array (nodes: Expression list) : Expression =
    Expression.NewArrayInit(typeof<Rational>, nodes |> List.map asNumber |> Array.ofList)

/// A call of a method of `Phi`.
let call (name: string) (arguments: Expression list) : Expression =
    Expression.Call(methodOf typeof<Phi> name, arguments |> List.map asNumber |> Array.ofList)

/// A call of a method of `Phi` that takes any number of values.
let gather (name: string) (values: Expression list) : Expression = call name [ array values ]

let atLeast (k: int) (values: Expression list) : Expression =
    call "AtLeast" [ Expression.Constant k; array values ]

let maxFlow (network: FlowNetwork) (capacities: Expression) : Expression =
    call "MaxFlow" [ Expression.Constant network; capacities ]

let negate (node: Expression) : Expression =
    Expression.Negate(asNumber node, methodOf typeof<Rational> "op_UnaryNegation")

let invert (node: Expression) : Expression = Expression.Not(asTest node)

let choose (test: Expression) (ifTrue: Expression) (ifFalse: Expression) : Expression =
    Expression.Condition(asTest test, asNumber ifTrue, asNumber ifFalse)

let binary (operator: Operator) (left: Expression) (right: Expression) : Expression =
    match operator with
    | Operator.Or -> Expression.OrElse(asTest left, asTest right)
    | Operator.And -> Expression.AndAlso(asTest left, asTest right)
    | Operator.Less -> apply ExpressionType.LessThan "op_LessThan" left right
    | Operator.AtMost -> apply ExpressionType.LessThanOrEqual "op_LessThanOrEqual" left right
    | Operator.Greater -> apply ExpressionType.GreaterThan "op_GreaterThan" left right
    | Operator.AtLeast -> apply ExpressionType.GreaterThanOrEqual "op_GreaterThanOrEqual" left right
    | Operator.Equal -> apply ExpressionType.Equal "op_Equality" left right
    | Operator.Unequal -> apply ExpressionType.NotEqual "op_Inequality" left right
    | Operator.Add -> apply ExpressionType.Add "op_Addition" left right
    | Operator.Subtract -> apply ExpressionType.Subtract "op_Subtraction" left right
    | Operator.Multiply -> apply ExpressionType.Multiply "op_Multiply" left right
    | Operator.Divide -> apply ExpressionType.Divide "op_Division" left right
    | Operator.Power -> call "Power" [ left; right ]

/// A run of `and` or of `or` as a balanced tree, in which earlier operands still guard later ones.
let connect (operator: Operator) (operands: Expression[]) : Expression =
    let rec between first stop =
        if stop - first = 1 then
            asTest operands[first]
        else
            let middle = (first + stop) / 2
            binary operator (between first middle) (between middle stop)

    between 0 operands.Length

let structure (body: Expression) : Expression<Func<StateVector, Rational>> =
    Expression.Lambda<Func<StateVector, Rational>>(asNumber body, stateVector)
