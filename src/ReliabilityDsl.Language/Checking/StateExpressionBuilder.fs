namespace ReliabilityDsl.Language

open System.Collections.Generic
open System.Linq.Expressions
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

/// Evaluates speeds and conditions, and converts their expression trees to the engine's `StateExpression`. Equal
/// expressions become one object, so that components with equal speeds and conditions can share their type.
type internal StateExpressionBuilder(context: Context) =
    let converted = Dictionary<Expression, StateExpression>(HashIdentity.Reference)
    let interned = Dictionary<ComponentTypeKey, StateExpression>()
    let structural = HashSet<StateExpression>()

    let intern (key: obj list) (node: StateExpression) =
        let key = ComponentTypeKey(Array.ofList key)
        if interned.TryAdd(key, node) then node else interned[key]

    /// The value of a condition changes only in steps, so its params have no sensitivity.
    let rec markStructural (node: StateExpression) =
        match node with
        | _ when not (structural.Add node) -> ()
        | :? StateExpression.Constant as constant -> context.StructuralParameters.Add constant.Value
        | :? StateExpression.CalendarValue as leaf ->
            context.Calendars[leaf.Calendar].Values
            |> Array.iter context.StructuralParameters.Add
        | _ -> withStackGuard (fun () -> node.Operands |> Array.iter markStructural)

    let constant (value: Quantity) =
        context.StochasticParameters.Add value
        intern [ value ] (StateExpression.Constant value)

    /// `details` has whatever else distinguishes the node.
    let internOperation (details: obj list) (node: StateExpression.Operation) =
        match node.Operator with
        | StateOperator.If -> markStructural node.Operands[0]
        | StateOperator.Less
        | StateOperator.Equal
        | StateOperator.Not
        | StateOperator.And
        | StateOperator.Or
        | StateOperator.Network -> markStructural node
        | _ -> ()

        intern (box node.Operator :: details @ [ for operand in node.Operands -> box operand ]) node

    let apply (operator: StateOperator) (operands: StateExpression list) =
        internOperation [] (StateExpression.Operation(operator, Array.ofList operands))

    let negate (operand: StateExpression) =
        apply StateOperator.Product [ constant (ConstantFolding.negate QuantityMath.One); operand ]

    let logicalNot (operand: StateExpression) = apply StateOperator.Not [ operand ]

    let kthLargest (k: int) (operands: StateExpression list) =
        internOperation [ k ] (StateExpression.Operation(StateOperator.KthLargest, Array.ofList operands, K = k))

    /// An operation that can be undefined is shared only within one location, so that its error is reported there.
    let located (source: Expression) (network: INetwork) (operator: StateOperator) (operands: StateExpression list) =
        let span = context.Locations[source]

        let details =
            if isNull network then
                [ box span.Start ]
            else
                [ box network ]

        let node =
            internOperation details (StateExpression.Operation(operator, Array.ofList operands, Network = network))

        context.Locations[node] <- span
        node

    let isLiteral (value: Rational) (node: Expression) =
        match node with
        | :? ConstantExpression as literal -> value.Equals literal.Value && not (context.Formulas.ContainsKey node)
        | _ -> false

    let isComparisonWithZero (test: BinaryExpression) =
        test.NodeType = ExpressionType.NotEqual && isLiteral Rational.Zero test.Right

    let rec convert (node: Expression) : StateExpression =
        if not (converted.ContainsKey node) then
            converted[node] <- withStackGuard (fun () -> convertByKind node)

        converted[node]

    /// A condition holds if it is not 0, so the comparison with 0 that `Lowering.asBoolean` adds is left out.
    and convertTest (node: Expression) =
        match node with
        | :? BinaryExpression as test when isComparisonWithZero test -> convert test.Left
        | _ -> convert node

    and convertByKind (node: Expression) =
        match node with
        | Lowering.ComponentAt index when index >= context.FirstStorageVariable ->
            intern [ "value"; index ] (StateExpression.HasContent(index - context.FirstStorageVariable))
        | Lowering.ComponentAt index when index >= context.Components.Count ->
            intern [ "value"; index ] (StateExpression.CalendarValue(index - context.Components.Count))
        | Lowering.ComponentAt index -> intern [ "value"; index ] (StateExpression.ValueOf index)
        | :? Lowering.StateTestNode as test ->
            intern [ "is"; test.Component; test.State ] (StateExpression.IsInState(test.Component, test.State))
        | :? ConstantExpression when context.Formulas.ContainsKey node -> constant context.Formulas[node]
        | :? ConstantExpression as literal -> constant (Quantity.Constant(unbox literal.Value))
        | :? UnaryExpression as unary when unary.NodeType = ExpressionType.Not -> logicalNot (convertTest unary.Operand)
        | :? UnaryExpression as unary -> negate (convert unary.Operand)
        | :? ConditionalExpression as choice when
            isLiteral Rational.One choice.IfTrue && isLiteral Rational.Zero choice.IfFalse
            ->
            convert choice.Test
        | :? ConditionalExpression as choice ->
            apply StateOperator.If [ convertTest choice.Test; convert choice.IfTrue; convert choice.IfFalse ]
        | :? BinaryExpression as binary -> convertBinary binary
        | _ -> convertCall (node :?> MethodCallExpression)

    and convertBinary (node: BinaryExpression) =
        let isLogical =
            node.NodeType = ExpressionType.AndAlso || node.NodeType = ExpressionType.OrElse

        let convertOperand = if isLogical then convertTest else convert
        let left = convertOperand node.Left
        let right = convertOperand node.Right

        match node.NodeType with
        | ExpressionType.AndAlso -> apply StateOperator.And [ left; right ]
        | ExpressionType.OrElse -> apply StateOperator.Or [ left; right ]
        | ExpressionType.LessThan -> apply StateOperator.Less [ left; right ]
        | ExpressionType.GreaterThan -> apply StateOperator.Less [ right; left ]
        | ExpressionType.LessThanOrEqual -> logicalNot (apply StateOperator.Less [ right; left ])
        | ExpressionType.GreaterThanOrEqual -> logicalNot (apply StateOperator.Less [ left; right ])
        | ExpressionType.Equal -> apply StateOperator.Equal [ left; right ]
        | ExpressionType.NotEqual -> logicalNot (apply StateOperator.Equal [ left; right ])
        | ExpressionType.Add -> apply StateOperator.Sum [ left; right ]
        | ExpressionType.Subtract -> apply StateOperator.Sum [ left; negate right ]
        | ExpressionType.Multiply -> apply StateOperator.Product [ left; right ]
        | ExpressionType.Divide -> located node null StateOperator.Divide [ left; right ]
        | other -> invalidOp $"a speed or a condition cannot have the operator {other}"

    and convertCall (call: MethodCallExpression) =
        let firstArgument () =
            (call.Arguments[0] :?> ConstantExpression).Value

        let operands =
            match Seq.last call.Arguments with
            | :? NewArrayExpression as values -> [ for value in values.Expressions -> convert value ]
            | _ -> [ for argument in call.Arguments -> convert argument ]

        match call.Method.Name with
        | "Sum" -> apply StateOperator.Sum operands
        | "Product" -> apply StateOperator.Product operands
        | "Max" -> kthLargest 1 operands
        | "Min" -> kthLargest operands.Length operands
        | "AtLeast" -> kthLargest (unbox (firstArgument ())) operands
        | "Abs" -> apply StateOperator.Abs operands
        | "Floor" -> apply StateOperator.Floor operands
        | "Ceil" -> negate (apply StateOperator.Floor (List.map negate operands))
        | "Mod" -> located call null StateOperator.Modulo operands
        | "Power" -> located call null StateOperator.Power operands
        | "MaxFlow"
        | "Connected" -> located call (unbox (firstArgument ())) StateOperator.Network operands
        | other -> invalidOp $"a speed or a condition cannot have the function {other}"

    let build (what: string) (expr: Expr) =
        match
            Evaluator.evaluate context expr
            |> Dimensions.require context expr.Span what Dimensions.Plain
        with
        | Invalid -> None
        | value ->
            let node = convert (context.Lower value)
            context.Locations.TryAdd(node, expr.Span) |> ignore
            Some node

    /// Returns None if the speed has an error.
    member _.Speed(expr: Expr) : StateExpression option =
        match build "a speed" expr with
        | Some(:? StateExpression.Constant as speed) when speed.Value.Value.Sign < 0 ->
            context.Log.Report(expr.Span, NegativeSpeed $"a speed cannot be negative, but this is {speed.Value.Value}")
            None
        | speed -> speed

    /// Returns None if the condition has an error.
    member _.Condition(expr: Expr) : StateExpression option =
        let condition = build "a condition" expr
        condition |> Option.iter markStructural
        condition
