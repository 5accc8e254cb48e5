/// The fast path for the arithmetic of indices and arguments in loops, such as `4 * g + k`. It allocates nothing, and
/// gives up on anything but small, plain constants. `Evaluator` then takes over, and reports any error.
module internal ReliabilityDsl.Language.PlainArithmetic

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Syntax

/// This bounds the recursion, and the number of attempts that can read one subexpression.
[<Literal>]
let private MaxDepth = 8

[<Literal>]
let private MaxBits = 63L

let private isArithmetic (operator: Operator) =
    operator.IsAdd
    || operator.IsSubtract
    || operator.IsMultiply
    || operator.IsDivide

/// Replaces the left operand by the result.
let private tryApply (operator: Operator) (left: byref<Rational>) (right: Rational) : bool =
    let mutable isDefined = true

    match operator with
    | Operator.Add -> left <- left + right
    | Operator.Subtract -> left <- left - right
    | Operator.Multiply -> left <- left * right
    | Operator.Divide when not right.IsZero -> left <- left / right
    | _ -> isDefined <- false

    isDefined && left.BitLength <= MaxBits

/// The state of one attempt.
[<Struct; NoEquality; NoComparison>]
type private Attempt =
    {
        Context: Context
        SetsStructure: bool
        mutable Terms: int
    }

let private tryRead (attempt: byref<Attempt>) (name: Name) (result: byref<Rational>) : bool =
    let context = attempt.Context

    match context.Symbols.Bindings.TryGetValue name with
    | false, _ -> false
    | true, symbol ->
        match context.Values[symbol.Id] with
        | Constant(quantity, Dimensions.Plain) when attempt.SetsStructure || quantity.IsConstant ->
            context.StructuralParameters.Add quantity
            result <- quantity.Value
            true
        | _ -> false

let rec private tryAt (attempt: byref<Attempt>) (depth: int) (expr: Expr) (result: byref<Rational>) : bool =
    attempt.Terms <- attempt.Terms + 1

    match expr.Kind with
    | Number(literal, None) ->
        result <- literal.ExactValue
        true
    | Reference(name, []) -> tryRead &attempt name &result
    | _ when depth = MaxDepth -> false
    | Chain(first, rest) ->
        tryAt &attempt (depth + 1) first &result
        && tryChain &attempt (depth + 1) rest &result
    | Parenthesized inner -> tryAt &attempt (depth + 1) inner &result
    | Call call ->
        attempt.Context.Symbols.ValidCalls.Contains call
        && tryCall &attempt (depth + 1) call &result
    | _ -> false

and private tryChain (attempt: byref<Attempt>) (depth: int) (rest: (Operator * Expr) list) (result: byref<Rational>) =
    let mutable remaining = rest
    let mutable right = Rational.Zero

    while not remaining.IsEmpty
          && isArithmetic (fst remaining.Head)
          && tryAt &attempt depth (snd remaining.Head) &right
          && tryApply (fst remaining.Head) &result right do
        remaining <- remaining.Tail

    remaining.IsEmpty

and private tryCall (attempt: byref<Attempt>) (depth: int) (call: Call) (result: byref<Rational>) =
    let mutable divisor = Rational.Zero

    match call.Callee.Text, call.Arguments with
    | "mod", [ { Loops = [] } as left; { Loops = [] } as right ] when
        tryAt &attempt depth left.Value &result
        && tryAt &attempt depth right.Value &divisor
        && not divisor.IsZero
        ->
        result <- result.Mod divisor
        result.BitLength <= MaxBits
    | "floor", [ { Loops = [] } as argument ] when tryAt &attempt depth argument.Value &result ->
        result <- result.Floor()
        true
    | _ -> false

/// A value that sets the structure, such as an index, needs no formula. So it can use params, which then count as
/// structural.
let tryFold (context: Context) (setsStructure: bool) (expr: Expr) (result: byref<Rational>) : bool =
    let mutable attempt =
        {
            Context = context
            SetsStructure = setsStructure
            Terms = 0
        }

    let isFolded = tryAt &attempt 0 expr &result

    if isFolded then
        context.AddTerms(attempt.Terms, expr.Span)

    isFolded
