/// Evaluates an expression to a constant or to a node of the expression tree. It expands arrays and generators.
module internal ReliabilityDsl.Language.Evaluator

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.ArrayMembers
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Vocabulary

let private setMembers (expr: Expr) =
    match expr.Kind with
    | Set members -> members
    | _ ->
        [
            {
                Label = None
                Value = expr
                Loops = []
            }
        ]

let rec evaluate (context: Context) (expr: Expr) : Value =
    let mutable number = Rational.Zero

    if not expr.Kind.IsReference && PlainArithmetic.tryFold context false expr &number then
        context.PlainNumber number
    else
        context.AddTerms(1, expr.Span)

        try
            withStackGuard (fun () -> evaluateByKind context expr)
        with :? LimitException as limit ->
            context.Log.Halt(expr.Span, LimitReached limit.Message)

and private evaluateByKind (context: Context) (expr: Expr) =
    match expr.Kind with
    | Number(literal, unit) -> Dimensions.evaluateNumber context literal unit
    | Reference(name, indices) -> evaluateReference context expr.Span name indices
    | Cell(row, column) -> Cells.number context row column
    | Call call when context.Symbols.ValidCalls.Contains call -> evaluateCall context call
    | Call _
    | Set _ -> Invalid
    | Parenthesized inner -> evaluate context inner
    | Negate operand -> Operations.negate (evaluate context operand)
    | Not operand -> Operations.logicalNot (evaluate context operand)
    | Is(subject, state) ->
        StateTests.lower context expr subject (evaluate context subject) (evaluateStateName context state)
    | If(branches, otherwise) -> ShortCircuit.conditional context (evaluate context) expr.Span branches otherwise
    | Chain(first, (((Operator.And | Operator.Or) as operator, _) :: _ as rest)) ->
        ShortCircuit.logicalChain context (evaluate context) operator (first :: List.map snd rest)
    | Chain(left, [ operator, right ]) when context.Symbols.TextComparisons.Contains expr ->
        Cells.compareText context (evaluateKey context "a value that is compared with text") operator left right
    | Chain(left, [ operator, right ]) ->
        Operations.binary context expr.Span operator (evaluate context left) (evaluate context right)
    | Chain(first, rest) ->
        let start = evaluate context first

        let evaluated =
            rest
            |> List.map (fun (operator, operand) -> operator, evaluate context operand, operand.Span)

        Operations.arithmeticChain context expr.Span start evaluated

and private evaluateReference (context: Context) (span: Span) (name: Name) (indices: Expr list) =
    match context.Symbols.Bindings.TryGetValue name with
    | false, _ -> Invalid
    | true, symbol when symbol.Kind.IsArray || symbol.Kind.IsComponent ->
        let start = context.Names.Length
        let isValid = appendIndexedName context name indices

        let value =
            if isValid then
                findMember context span symbol start
            else
                Invalid

        context.Names.Length <- start
        value
    | true, symbol when symbol.IsValueArray ->
        match evaluateIndexedName context name indices with
        | Some fullName -> findValue context span symbol fullName
        | None -> Invalid
    | true, symbol ->
        match context.Values[symbol.Id] with
        | Lowered _ when context.NeedsConstant -> context.Fail(span, NotConstant name.Text)
        | value -> value

/// Evaluates an expression that must be a constant. The result is `Constant` or `Invalid`.
and evaluateConstant (context: Context) (expr: Expr) : Value =
    let outer = context.NeedsConstant
    context.NeedsConstant <- true
    let value = evaluate context expr
    context.NeedsConstant <- outer
    value

/// Evaluates a constant of the given dimension, and adds the params that it depends on to `parameters`.
and evaluateQuantity
    (context: Context)
    (parameters: ParameterSet)
    (what: string)
    (dimension: int)
    (expr: Expr)
    : Quantity option =
    let role =
        if dimension <> Dimensions.Plain then
            Tables.CellRole.TimeOrRate
        elif obj.ReferenceEquals(parameters, context.StochasticParameters) then
            Tables.CellRole.Probability
        else
            Tables.CellRole.PhysicalValue

    Cells.expect context role expr

    match
        evaluateConstant context expr
        |> Dimensions.require context expr.Span what dimension
    with
    | Constant(quantity, _) ->
        parameters.Add quantity
        Some quantity
    | _ -> None

and private evaluateInteger (context: Context) (what: string) (expr: Expr) =
    let mutable folded = Rational.Zero

    if PlainArithmetic.tryFold context true expr &folded && folded.IsInteger then
        Some(Quantity.Constant folded)
    else
        match evaluateQuantity context context.StructuralParameters what Dimensions.Plain expr with
        | Some number when not number.Value.IsInteger ->
            context.Log.Report(expr.Span, NotAnInteger(what, number.Value))
            None
        | number -> number

/// Returns the key of an index or of a numbered node.
and evaluateKey (context: Context) (what: string) (expr: Expr) : string option =
    match expr with
    | Cells.Defaulted context fallback -> evaluateKey context what fallback
    | CellOrDefault(row, column, _) -> Cells.key context row column
    | { Kind = Reference(name, []) } when context.Symbols.TextIndices.Contains name ->
        Some(IndexKeys.normalize name.Text)
    | _ ->
        evaluateInteger context what expr
        |> Option.map (fun number -> IndexKeys.ofInteger number.Value)

/// Appends the key of an index to `context.Names`. Returns false if the index has an error.
and appendIndex (context: Context) (index: Expr) : bool =
    let mutable number = Rational.Zero

    if PlainArithmetic.tryFold context true index &number && number.IsInteger then
        context.Names.AppendInteger number
        true
    else
        let key = evaluateKey context "an index" index
        key |> Option.iter context.Names.Append
        key.IsSome

and private appendIndexedName (context: Context) (name: Name) (indices: Expr list) : bool =
    appendName context name indices (fun index -> appendIndex context index)

/// Returns a name with its indices evaluated, such as `stage[2]`.
and evaluateIndexedName (context: Context) (name: Name) (indices: Expr list) : string option =
    let start = context.Names.Length
    let isValid = appendIndexedName context name indices
    let fullName = if isValid then Some(context.Names.NameAt start) else None
    context.Names.Length <- start
    fullName

and evaluateStateName (context: Context) (state: StateName) : Name option =
    evaluateIndexedName context state.Name state.Indices
    |> Option.map (fun text -> { state.Name with Text = text })

and evaluateNode (context: Context) (expr: Expr) : NetworkLowering.NamedNode option =
    match expr.Kind with
    | Reference(name, []) when not (context.Symbols.Bindings.ContainsKey name) -> Some(IndexKeys.normalize name.Text)
    | Reference(name, (_ :: _ as indices)) -> evaluateIndexedName context name indices
    | _ -> evaluateKey context "a node" expr
    |> Option.map (fun name -> { Node = name; Location = expr.Span })

and evaluateRange (context: Context) (first: Expr) (last: Expr) : (Quantity * Quantity) option =
    match evaluateInteger context "the start of a range" first, evaluateInteger context "the end of a range" last with
    | Some low, Some high ->
        if first.Kind.IsNumber && last.Kind.IsNumber && low.Value.CompareTo high.Value > 0 then
            context.Log.Report(mergeSpans first.Span last.Span, BackwardRange(low.Value, high.Value))

        Some(low, high)
    | _ -> None

/// Evaluates a constant condition that selects a part of the model.
and evaluateCondition (context: Context) (condition: Expr) : bool option =
    evaluateQuantity context context.StructuralParameters "a condition" Dimensions.Plain condition
    |> Option.map (fun value -> not value.Value.IsZero)

/// Runs the body for each iteration of the loop that passes its filter. Returns false if the range, the table or the
/// filter has an error.
and iterate (context: Context) (loop: Loop) (body: unit -> unit) : bool =
    let isFilterValid = ref true

    let filtered () =
        match loop.Filter |> Option.map (evaluateCondition context) with
        | Some None -> isFilterValid.Value <- false
        | Some(Some false) -> ()
        | _ -> body ()

    match loop.Domain with
    | Range(first, last) ->
        evaluateRange context first last
        |> Option.map (fun (low, high) -> Loops.overRange context loop low.Value high.Value filtered)
    | Rows name ->
        context.TryFindTable name
        |> Option.map (fun table -> Loops.overRows context loop table filtered)
    |> Option.exists (fun () -> isFilterValid.Value)

/// Visits the value of each argument, once for each iteration of its generator. Returns false if a generator has an
/// error.
and forEachArgument (context: Context) (arguments: Argument list) (visit: Expr -> unit) : bool =
    let isValid = ref true

    let rec run (value: Expr) (loops: Loop list) =
        match loops with
        | [] -> visit value
        | outer :: inner ->
            if not (withStackGuard (fun () -> iterate context outer (fun () -> run value inner))) then
                isValid.Value <- false

    arguments |> List.iter (fun argument -> run argument.Value argument.Loops)
    isValid.Value

and private evaluateOperands (context: Context) (arguments: Argument list) =
    let values = ResizeArray<Value>()

    let add (expr: Expr) =
        match expr with
        | WholeArray context array -> addAll context expr.Span array values
        | _ -> values.Add(evaluate context expr)

    if forEachArgument context arguments add then
        List.ofSeq values
    else
        [ Invalid ]

and private evaluateSetFunction (context: Context) (call: Call) (outer: Builtin) (inner: Builtin) =
    let values = ResizeArray<Value>()

    let add (set: Expr) =
        values.Add(
            Operations.applyFunction
                context
                { call with Span = set.Span }
                inner
                (evaluateOperands context (setMembers set))
        )

    if forEachArgument context call.Arguments add then
        Operations.applyFunction context call outer (List.ofSeq values)
    else
        Invalid

and private evaluateTerminals (context: Context) (argument: Argument) =
    let nodes = ResizeArray()

    if forEachArgument context (setMembers argument.Value) (evaluateNode context >> nodes.Add) then
        sequenceOptions (List.ofSeq nodes)
    else
        None

and private evaluateCall (context: Context) (call: Call) =
    match (lookup call.Callee.Text functions).Value, call.Arguments with
    | Builtin.MinCutSum, _ -> evaluateSetFunction context call Builtin.Min Builtin.Sum
    | Builtin.Paths, _ -> evaluateSetFunction context call Builtin.Max Builtin.Min
    | Builtin.Cuts, _ -> evaluateSetFunction context call Builtin.Min Builtin.Max
    | Builtin.Default, cell :: _ ->
        match { Kind = Call call; Span = call.Span } with
        | Cells.Defaulted context fallback -> evaluate context fallback
        | _ -> evaluate context cell.Value
    | ((Builtin.Exp | Builtin.Ln | Builtin.Sqrt) as builtin), [ argument ] ->
        Operations.realFunction context call builtin (evaluateConstant context argument.Value)
    | Builtin.AtLeast, rank :: rest ->
        match evaluateInteger context "k" rank.Value, evaluateOperands context rest with
        | Some k, values -> Operations.atLeast context call k.Value values
        | None, _ -> Invalid
    | (Builtin.MaxFlow | Builtin.Connected),
      {
          Value = { Kind = Reference(name, _) }
      } :: terminals ->
        // Only maxflow has two sets of terminals.
        match context.Symbols.TryFind name, terminals |> List.map (evaluateTerminals context) with
        | Some network, [] -> NetworkLowering.allConnected context call.Span network
        | Some network, [ Some nodes ] -> NetworkLowering.connected context call.Span network nodes
        | Some network, [ Some sources; Some sinks ] -> NetworkLowering.maxFlow context call.Span network sources sinks
        | _ -> Invalid
    | builtin, arguments -> Operations.applyFunction context call builtin (evaluateOperands context arguments)
