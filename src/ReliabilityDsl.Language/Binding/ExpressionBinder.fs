/// Binds the names in expressions to symbols. Every branch is visited once, even if it will never be evaluated.
module internal ReliabilityDsl.Language.ExpressionBinder

open ReliabilityDsl
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Vocabulary

/// The context in which an expression is bound.
[<NoEquality; NoComparison>]
type Scope =
    {
        Symbols: SymbolTable
        ScaleFactors: ScaleFactors
        /// The loop variables and lifecycle parameters, with the innermost first.
        Locals: Symbol list
        /// The symbol whose definition is being bound.
        Owner: Symbol option
        NeedsConstant: bool
        /// Whether the expression is a part of the condition of `for … if`.
        IsFilter: bool
    }

let globalScope (symbols: SymbolTable) : Scope =
    {
        Symbols = symbols
        ScaleFactors = { Seconds = 0.0; Number = 1.0 }
        Locals = []
        Owner = None
        NeedsConstant = true
        IsFilter = false
    }

let constantScope (scope: Scope) : Scope = { scope with NeedsConstant = true }

/// Returns the scope of a speed or a condition, which can depend on components.
let stateScope (scope: Scope) : Scope = { scope with NeedsConstant = false }

let private tryLocal (scope: Scope) (name: Name) =
    scope.Locals |> List.tryFind (fun local -> local.Name.Text = name.Text)

let tryValue (scope: Scope) (name: Name) : Symbol option =
    match tryLocal scope name, scope.Symbols.Values.TryGetValue name.Text with
    | Some local, _ -> Some local
    | None, (true, symbol) -> Some symbol
    | None, _ ->
        match scope.Symbols.Systems.TryGetValue name.Text with
        | true, system when not (scope.Symbols.IsUncertain name.Text) -> Some system
        | _ -> None

let private reportUnknown (scope: Scope) (name: Name) =
    let locals = scope.Locals |> List.map (fun local -> local.Name.Text)
    scope.Symbols.ReportUnknown(name, "name", Seq.append locals scope.Symbols.Values.Keys)

/// Records a use of a lifecycle parameter. A use as a constant is stricter than a use in a speed or a condition.
let recordParameterUse (scope: Scope) (name: Name) (parameter: Symbol) (usage: ParameterUse) : unit =
    match parameter.ParameterUse with
    | earlier when not earlier.IsUnused && earlier.IsSharedElement <> usage.IsSharedElement ->
        let describe (usage: ParameterUse) =
            if usage.IsSharedElement then
                "a crew, a stock or an event"
            else
                "a value"

        scope.Symbols.Log.Report(name.Span, MisusedName(name.Text, describe earlier + " elsewhere", describe usage))
    | ParameterUse.Constant -> ()
    | _ -> parameter.ParameterUse <- usage

let private bindName (scope: Scope) (name: Name) (symbol: Symbol) =
    match symbol.Kind with
    | SymbolKind.Component
    | SymbolKind.Array
    | SymbolKind.Storage _
    | SymbolKind.Network _ when scope.NeedsConstant -> scope.Symbols.Log.Report(name.Span, NotConstant name.Text)
    | SymbolKind.Calendar _ when scope.NeedsConstant -> scope.Symbols.Log.Report(name.Span, ChangesWithTime name.Text)
    | kind ->
        scope.Symbols.Bind(name, symbol)
        scope.Owner |> Option.iter (fun owner -> owner.Uses.Add symbol)

        if scope.NeedsConstant && (kind.IsLet || kind.IsSystem) then
            scope.Symbols.ConstantUses.Add name
        elif kind.IsLifecycleParameter then
            recordParameterUse
                scope
                name
                symbol
                (if scope.NeedsConstant then
                     ParameterUse.Constant
                 else
                     ParameterUse.Expression)

let private bindReference (scope: Scope) (name: Name) (isIndexed: bool) (isInList: bool) =
    let reportMisuse (symbol: Symbol) expected =
        if not (scope.Symbols.IsUncertain name.Text) then
            let actual = symbol.Description + (if symbol.IsValueArray then " array" else "")
            scope.Symbols.Log.Report(name.Span, MisusedName(name.Text, actual, expected))

    match tryValue scope name with
    | None -> reportUnknown scope name
    | Some symbol ->
        match symbol.Kind with
        | SymbolKind.RowVariable -> reportMisuse symbol $"one of its cells, such as {name.Text}.row,"
        | SymbolKind.Shared _ -> reportMisuse symbol "a value"
        | kind when (kind.IsArray || symbol.IsValueArray) && not (isIndexed || isInList) ->
            reportMisuse symbol $"one value, such as {name.Text}[1] or sum({name.Text}),"
        | kind when isIndexed && not (kind.IsArray || symbol.IsValueArray) -> reportMisuse symbol "an array"
        | _ -> bindName scope name symbol

/// Adds the literal numbers of one factor of a product to the scale factors.
let rec private withFactor (factors: ScaleFactors) (factor: Expr) =
    match factor.Kind with
    | Number(literal, Some unit) ->
        { factors with
            Seconds = (literal.ExactValue * (Vocabulary.tryUnit unit.Text).Value.Seconds).ToDouble()
        }
    | Number(literal, None) ->
        { factors with
            Number = factors.Number * literal.ExactValue.ToDouble()
        }
    | Parenthesized inner -> withFactor factors inner
    | Chain(first, rest) when rest |> List.forall (fun (operator, _) -> operator.IsMultiply) ->
        first :: List.map snd rest |> List.fold withFactor factors
    | _ -> factors

let private bindCell (scope: Scope) (row: Name) (column: Name) (isKey: bool) =
    match tryValue scope row with
    | Some symbol when symbol.Kind.IsRowVariable ->
        bindName scope row symbol

        symbol.Cells.Add
            {
                Column = column
                IsKey = isKey
                ScaleFactors = scope.ScaleFactors
            }
    | Some symbol -> scope.Symbols.Log.Report(row.Span, MisusedName(row.Text, symbol.Description, "a table row"))
    | None -> reportUnknown scope row

/// Whether a cell is compared with text. Quotes can also enclose a name, so outside a filter they mean text only if
/// the name cannot be meant. A filter also compares two cells as text.
let private comparesText (scope: Scope) (cell: Expr) (other: Expr) =
    let cannotBeMeant (symbol: Symbol) =
        (scope.NeedsConstant && symbol.DependsOnComponents) || scope.Owner = Some symbol

    match cell, other with
    | CellOrDefault _, CellOrDefault _ -> scope.IsFilter
    | CellOrDefault _, { Kind = Reference(name, []) } when name.Quoted ->
        scope.IsFilter || tryValue scope name |> Option.forall cannotBeMeant
    | _ -> false

let rec bindExpression (scope: Scope) (expr: Expr) : unit =
    withStackGuard (fun () ->
        match expr.Kind with
        | Number(_, unit) -> unit |> Option.iter scope.Symbols.Units.Add
        | Reference(name, indices) ->
            bindReference scope name (not indices.IsEmpty) false

            for array in Option.toList (scope.Symbols.TryFind name) do
                indices |> List.iter (bindIndex scope array.HasTextIndices)
        | Cell(row, column) -> bindCell scope row column false
        | Call call -> bindCall scope call
        | Set _ -> scope.Symbols.Log.Report(expr.Span, MisplacedSet)
        | Parenthesized inner
        | Negate inner
        | Not inner -> bindExpression scope inner
        | Chain(first, (((Operator.Multiply | Operator.Divide), _) :: _ as rest)) ->
            let operands = first :: List.map snd rest

            let productScope =
                { scope with
                    ScaleFactors = List.fold withFactor scope.ScaleFactors operands
                }

            operands |> List.iter (bindExpression productScope)
        | Chain(left, [ operator, right ]) when
            (operator.IsEqual || operator.IsUnequal)
            && (comparesText scope left right || comparesText scope right left)
            ->
            scope.Symbols.TextComparisons.Add expr |> ignore
            [ left; right ] |> List.iter (bindText scope)
        | Chain(first, rest) -> first :: List.map snd rest |> List.iter (bindExpression scope)
        | If(branches, otherwise) ->
            for condition, result in branches do
                bindExpression scope condition
                bindExpression scope result

            bindExpression scope otherwise
        | Is(subject, state) ->
            bindExpression scope subject
            bindStateName scope state)

/// Binds a cell that is read as text, its default value, or the text that it is compared with.
and private bindText (scope: Scope) (expr: Expr) =
    let isValidDefault (call: Call) =
        Signatures.checkFunction scope.Symbols.Log call Builtin.Default

    match expr with
    | { Kind = Reference(name, []) } when name.Quoted -> scope.Symbols.TextIndices.Add name |> ignore
    | { Kind = Call call } & CellOrDefault _ when not (isValidDefault call) -> ()
    | CellOrDefault(row, column, fallback) ->
        bindCell (constantScope scope) row column true
        fallback |> Option.iter (bindText scope)
    | _ -> bindExpression (constantScope scope) expr

and bindStateName (scope: Scope) (state: StateName) : unit =
    state.Indices |> List.iter (bindIndex scope false)

/// Binds an index. A name that is not a constant of the model is a text index. It needs quotes unless the array is
/// known to have text indices, so that a misspelt loop variable cannot create a new member or node.
and bindIndex (scope: Scope) (acceptsText: bool) (expr: Expr) : unit =
    match expr.Kind with
    | Reference(name, []) when
        (acceptsText || name.Quoted)
        && tryValue scope name |> Option.forall (fun symbol -> symbol.DependsOnComponents)
        ->
        scope.Symbols.TextIndices.Add name |> ignore
    | Reference _ -> bindExpression (constantScope scope) expr
    | _ -> bindText scope expr

/// Binds a network node. Node names have their own namespace, but a loop variable stands for its value.
and bindNode (scope: Scope) (expr: Expr) : unit =
    match expr.Kind with
    | Reference(name, []) when (tryLocal scope name).IsNone -> ()
    | Reference(_, (_ :: _ as indices)) -> indices |> List.iter (bindIndex scope false)
    | Cell _
    | Call _ -> bindText scope expr
    // If the labels 1-2 and 2-3 were evaluated, both would be the node −1.
    | Chain(first, rest) when first.Kind.IsNumber && rest |> List.forall (snd >> _.Kind.IsNumber) ->
        let written = scope.Symbols.Log.Source.Slice expr.Span

        scope.Symbols.Log.Report(
            expr.Span,
            MisusedName(written, "arithmetic", $"a node, such as \"{written}\" in quotes,")
        )
    | _ -> bindExpression (constantScope scope) expr

/// Binds the header of a loop, and returns the scope of its body.
and enterLoop (scope: Scope) (loop: Loop) : Scope =
    let kind, tableSymbol =
        match loop.Domain with
        | Range(first, last) ->
            bindExpression (constantScope scope) first
            bindExpression (constantScope scope) last
            SymbolKind.RangeVariable, None
        | Rows name -> SymbolKind.RowVariable, scope.Symbols.Resolve(name, "table", scope.Symbols.Tables)

    let variable = scope.Symbols.Declare(loop.Variable, kind)
    tableSymbol |> Option.iter (fun symbol -> variable.Cells <- symbol.Cells)

    let inner =
        { scope with
            Locals = variable :: scope.Locals
        }

    loop.Filter
    |> Option.iter (
        bindExpression
            { constantScope inner with
                IsFilter = true
            }
    )

    inner

and private bindArguments (bind: Scope -> Expr -> unit) (scope: Scope) (arguments: Argument list) =
    for argument in arguments do
        bind (List.fold enterLoop scope argument.Loops) argument.Value

/// Binds a member of an argument list or a set, where the name of an array stands for all its members.
and private bindOperand (scope: Scope) (expr: Expr) =
    match expr.Kind with
    | Reference(name, []) -> bindReference scope name false true
    | _ -> bindExpression scope expr

and bindSet (bind: Scope -> Expr -> unit) (scope: Scope) (expr: Expr) : unit =
    match expr.Kind with
    | Set members ->
        for label in members |> List.choose (fun item -> item.Label) do
            scope.Symbols.Log.Report(label.Span, WrongArguments("a set", "{a, b} without names; to compare, write =="))

        bindArguments bind scope members
    | _ -> bind scope expr

and private bindCall (scope: Scope) (call: Call) =
    let symbols = scope.Symbols
    let callee = call.Callee

    match lookup callee.Text functions with
    | Some builtin when Signatures.checkFunction symbols.Log call builtin ->
        symbols.ValidCalls.Add call |> ignore

        match builtin, call.Arguments with
        | (Builtin.MaxFlow | Builtin.Connected),
          {
              Value = { Kind = Reference(name, _) }
          } :: terminals ->
            match symbols.Networks.TryGetValue name.Text with
            | true, network -> bindName scope name network
            | _ -> symbols.ReportUnknown(name, "network", symbols.Networks.Keys)

            bindArguments (bindSet bindNode) scope terminals
        | Builtin.AtLeast, rank :: values ->
            bindExpression (constantScope scope) rank.Value
            bindArguments bindOperand scope values
        | (Builtin.Exp | Builtin.Ln | Builtin.Sqrt), values -> bindArguments bindExpression (constantScope scope) values
        | (Builtin.Abs | Builtin.Floor | Builtin.Ceil | Builtin.Mod | Builtin.Default), values ->
            bindArguments bindExpression scope values
        | (Builtin.MinCutSum | Builtin.Paths | Builtin.Cuts), sets -> bindArguments (bindSet bindOperand) scope sets
        | _, values -> bindArguments bindOperand scope values
    | Some _ -> ()
    | None when (lookup callee.Text distributions).IsSome ->
        symbols.Log.Report(callee.Span, MisusedName(callee.Text, "a distribution", "a number"))
    | None -> symbols.ReportUnknown(callee, "function", List.map fst functions)

let bindDistribution (scope: Scope) (call: Call) : unit =
    match lookup call.Callee.Text distributions with
    | Some family when Signatures.checkDistribution scope.Symbols.Log call family ->
        scope.Symbols.ValidCalls.Add call |> ignore
    | Some _ -> ()
    | None -> scope.Symbols.ReportUnknown(call.Callee, "distribution", List.map fst distributions)

    bindArguments bindExpression scope call.Arguments
