/// Walks an expression, writes out its arrays and runs, and gives its value: a constant or a lowered tree.
module internal ReliabilityDsl.Language.Evaluation

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Vocabulary

let private memberNamed (context: Context) (place: Span) (owner: Symbol) (name: string) =
    match context.Printed.TryGetValue name with
    | true, found when found.Owner.Id = owner.Id -> found.Use()
    | _ when context.Unfinished.Contains owner || context.Log.HasErrorAt place -> Invalid
    | _ -> context.Fail(place, NoSuchMember(name, [ for other in context.Members[owner] -> other.Name ]))

let private currentRow (context: Context) (row: Name) =
    context.Symbols.TryFind row |> Option.map (fun symbol -> context.Rows[symbol])

let private (|WholeArray|_|) (context: Context) (expr: Expr) =
    match expr.Form with
    | Reference(name, []) ->
        context.Symbols.TryFind name
        |> Option.filter (fun symbol -> symbol.Meaning.IsArray)
    | _ -> None

let private membersOf (expr: Expr) =
    match expr.Form with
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
    context.Spend(1, expr.Span)

    try
        descend (fun () -> valueOf context expr)
    with :? LimitException as limit ->
        context.Log.Halt(expr.Span, LimitReached limit.Message)

and private valueOf (context: Context) (expr: Expr) =
    match expr.Form with
    | Number(literal, unit) -> Units.number context literal unit
    | Reference(name, indices) -> reference context expr.Span name indices
    | Cell(row, column) ->
        match
            currentRow context row
            |> Option.bind (fun current -> current.Table.Number(current.Row, column))
        with
        | Some quantity -> Known(quantity, Units.Plain)
        | None -> Invalid
    | Call used when context.Symbols.SoundCalls.Contains used -> call context used
    | Call _
    | Set _ -> Invalid
    | Group inner -> evaluate context inner
    | Negate operand -> Operations.negate (evaluate context operand)
    | Not operand -> Operations.invert (evaluate context operand)
    | If(branches, otherwise) -> Guards.choose context (evaluate context) expr.Span branches otherwise
    | Chain(first, (((Operator.And | Operator.Or) as operator, _) :: _ as rest)) ->
        Guards.connect context (evaluate context) operator (first :: List.map snd rest)
    | Chain(left, [ operator, right ]) ->
        Operations.binary context expr.Span operator (evaluate context left) (evaluate context right)
    | Chain(first, rest) ->
        let start = evaluate context first

        let operands =
            rest
            |> List.map (fun (operator, operand) -> operator, evaluate context operand, operand.Span)

        Operations.arithmetic context expr.Span start operands

and private reference (context: Context) (place: Span) (name: Name) (indices: Expr list) =
    match context.Symbols.Bindings.TryGetValue name with
    | false, _ -> Invalid
    | true, symbol when symbol.Meaning.IsArray || symbol.Meaning.IsComponent ->
        match indices |> List.map (key context "an index") |> allOf with
        | Some keys -> memberNamed context place symbol (Indices.attach name.Text keys)
        | None -> Invalid
    | true, symbol ->
        match context.Values[symbol.Id] with
        | Varying _ when context.IsStrict -> context.Fail(place, NotConstant name.Text)
        | value -> value

/// The value of an expression in a place that needs a constant: `Known` or `Invalid`.
and strictly (context: Context) (expr: Expr) : Value =
    let outer = context.IsStrict
    context.IsStrict <- true
    let value = evaluate context expr
    context.IsStrict <- outer
    value

/// A constant of the given dimension, which is added to the influence.
and constant (context: Context) (influence: ParameterSet) (what: string) (dimension: int) (expr: Expr) : Quantity option =
    match expr.Form with
    | Cell(row, column) ->
        let role =
            if dimension <> Units.Plain then
                Tables.CellRole.Timed
            elif obj.ReferenceEquals(influence, context.Timing) then
                Tables.CellRole.Chance
            else
                Tables.CellRole.Physical

        currentRow context row
        |> Option.iter (fun current -> current.Table.Expect(column, role))
    | _ -> ()

    match strictly context expr |> Units.fit context expr.Span what dimension with
    | Known(quantity, _) ->
        influence.Add quantity
        Some quantity
    | _ -> None

and private whole (context: Context) (what: string) (expr: Expr) =
    match constant context context.Shape what Units.Plain expr with
    | Some number when not number.Value.IsInteger ->
        context.Log.Report(expr.Span, NotWhole(what, number.Value))
        None
    | number -> number

/// The text of an index or of a numbered node.
and key (context: Context) (what: string) (expr: Expr) : string option =
    match expr.Form with
    | Cell(row, column) ->
        currentRow context row
        |> Option.bind (fun current -> current.Table.Key(current.Row, column))
    | Reference(name, []) when context.Symbols.TextIndices.Contains name -> Some(Indices.keyOf name.Text)
    | _ ->
        whole context what expr
        |> Option.map (fun number -> Indices.digitsOf number.Value)

and node (context: Context) (expr: Expr) : Flows.NamedNode option =
    match expr.Form with
    | Reference(name, []) when not (context.Symbols.Bindings.ContainsKey name) -> Some(Indices.keyOf name.Text)
    | Reference(name, (_ :: _ as indices)) ->
        indices
        |> List.map (key context "an index")
        |> allOf
        |> Option.map (Indices.attach name.Text)
    | _ -> key context "a node" expr
    |> Option.map (fun name -> { Node = name; At = expr.Span })

and range (context: Context) (first: Expr) (last: Expr) : (Quantity * Quantity) option =
    match whole context "the start of a range" first, whole context "the end of a range" last with
    | Some low, Some high ->
        if first.Form.IsNumber && last.Form.IsNumber && low.Value.CompareTo high.Value > 0 then
            context.Log.Report(spanning first.Span last.Span, BackwardRange(low.Value, high.Value))

        Some(low, high)
    | _ -> None

/// Runs the body for each step of the loop. False if the loop's range or table is in error.
and iterate (context: Context) (loop: Loop) (body: unit -> unit) : bool =
    match loop.Over with
    | Range(first, last) ->
        range context first last
        |> Option.map (fun (low, high) -> Loops.overRange context loop low.Value high.Value body)
    | Rows name ->
        context.TableNamed name
        |> Option.map (fun table -> Loops.overRows context loop table body)
    |> Option.isSome

/// Visits the value of each argument, once for each step of its loops. False if a loop is in error.
and private each (context: Context) (arguments: Argument list) (visit: Expr -> unit) =
    let isSound = ref true

    let rec run (value: Expr) (loops: Loop list) =
        match loops with
        | [] -> visit value
        | outer :: inner ->
            if not (descend (fun () -> iterate context outer (fun () -> run value inner))) then
                isSound.Value <- false

    arguments |> List.iter (fun argument -> run argument.Value argument.Loops)
    isSound.Value

and private operands (context: Context) (arguments: Argument list) =
    let values = ResizeArray<Value>()

    let add (expr: Expr) =
        match expr with
        | WholeArray context array when context.Unfinished.Contains array -> values.Add Invalid
        | WholeArray context array ->
            context.Spend(context.Members[array].Count, expr.Span)
            context.Members[array].ForEach(fun found -> values.Add(found.Use()))
        | _ -> values.Add(evaluate context expr)

    if each context arguments add then
        List.ofSeq values
    else
        [ Invalid ]

and private overSets (context: Context) (used: Call) (outer: Builtin) (inner: Builtin) =
    let values = ResizeArray<Value>()

    let add (set: Expr) =
        values.Add(Operations.apply context { used with Span = set.Span } inner (operands context (membersOf set)))

    if each context used.Arguments add then
        Operations.apply context used outer (List.ofSeq values)
    else
        Invalid

and private terminals (context: Context) (given: Argument) =
    let nodes = ResizeArray()

    if each context (membersOf given.Value) (node context >> nodes.Add) then
        allOf (List.ofSeq nodes)
    else
        None

and private call (context: Context) (used: Call) =
    match (lookup used.Callee.Text functions).Value, used.Arguments with
    | Builtin.MinCutSum, _ -> overSets context used Builtin.Min Builtin.Sum
    | Builtin.Paths, _ -> overSets context used Builtin.Max Builtin.Min
    | Builtin.Cuts, _ -> overSets context used Builtin.Min Builtin.Max
    | Builtin.AtLeast, rank :: rest ->
        match whole context "k" rank.Value, operands context rest with
        | Some k, values -> Operations.atLeast context used k.Value values
        | None, _ -> Invalid
    | Builtin.MaxFlow,
      [ {
            Value = { Form = Reference(name, _) }
        }
        from
        target ] ->
        match context.Symbols.TryFind name, terminals context from, terminals context target with
        | Some network, Some sources, Some sinks -> Flows.maxFlow context used.Span network sources sinks
        | _ -> Invalid
    | builtin, arguments -> Operations.apply context used builtin (operands context arguments)
