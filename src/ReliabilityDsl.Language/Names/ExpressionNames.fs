/// Binds the names in expressions. Every branch is visited once, whether or not a check will take it.
module internal ReliabilityDsl.Language.ExpressionNames

open ReliabilityDsl
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Vocabulary

[<NoEquality; NoComparison>]
type Scope =
    {
        Table: SymbolTable
        Factors: Factors
        /// Loop variables and lifecycle parameters, innermost first.
        Locals: Symbol list
        /// The definition that is being read.
        Owner: Symbol option
        NeedsConstant: bool
    }

let outermost (table: SymbolTable) : Scope =
    {
        Table = table
        Factors = { Seconds = 0.0; Number = 1.0 }
        Locals = []
        Owner = None
        NeedsConstant = true
    }

let private constant (scope: Scope) = { scope with NeedsConstant = true }

let private tryLocal (scope: Scope) (name: Name) =
    scope.Locals |> List.tryFind (fun local -> local.Name.Text = name.Text)

let private tryValue (scope: Scope) (name: Name) =
    match tryLocal scope name, scope.Table.Values.TryGetValue name.Text with
    | Some local, _ -> Some local
    | None, (true, symbol) -> Some symbol
    | None, _ ->
        match scope.Table.Systems.TryGetValue name.Text with
        | true, system when not (scope.Table.IsInDoubt name.Text) -> Some system
        | _ -> None

let private reportUnknown (scope: Scope) (name: Name) =
    let locals = scope.Locals |> List.map (fun local -> local.Name.Text)
    scope.Table.ReportUnknown(name, "name", Seq.append locals scope.Table.Values.Keys)

let private bind (scope: Scope) (name: Name) (symbol: Symbol) =
    match symbol.Meaning with
    | Meaning.Component
    | Meaning.Array
    | Meaning.Network _ when scope.NeedsConstant -> scope.Table.Log.Report(name.Span, NotConstant name.Text)
    | meaning ->
        scope.Table.Bind(name, symbol)
        scope.Owner |> Option.iter (fun owner -> owner.Uses.Add symbol)

        if scope.NeedsConstant && (meaning.IsLet || meaning.IsSystem) then
            scope.Table.ConstantUses.Add name

let private reference (scope: Scope) (name: Name) (isIndexed: bool) (inList: bool) =
    let misused (symbol: Symbol) wanted =
        if not (scope.Table.IsInDoubt name.Text) then
            scope.Table.Log.Report(name.Span, Misused(name.Text, "a " + symbol.Role, wanted))

    match tryValue scope name with
    | None -> reportUnknown scope name
    | Some symbol ->
        match symbol.Meaning with
        | Meaning.Row -> misused symbol $"one of its cells, such as {name.Text}.row,"
        | Meaning.Array when not (isIndexed || inList) ->
            misused symbol $"one value, such as {name.Text}[1] or sum({name.Text}),"
        | meaning when isIndexed && not meaning.IsArray -> misused symbol "an array"
        | _ -> bind scope name symbol

let rec private withFactor (factors: Factors) (operand: Expr) =
    match operand.Form with
    | Number(literal, Some unit) ->
        { factors with
            Seconds = (literal.Exact * (Vocabulary.tryUnit unit.Text).Value.Seconds).ToDouble()
        }
    | Number(literal, None) ->
        { factors with
            Number = factors.Number * literal.Exact.ToDouble()
        }
    | Group inner -> withFactor factors inner
    | Chain(first, rest) when rest |> List.forall (fun (operator, _) -> operator.IsMultiply) ->
        first :: List.map snd rest |> List.fold withFactor factors
    | _ -> factors

let private cell (scope: Scope) (row: Name) (column: Name) (isKey: bool) =
    match tryValue scope row with
    | Some symbol when symbol.Meaning.IsRow ->
        bind scope row symbol

        symbol.Cells.Add
            {
                Column = column
                IsKey = isKey
                Beside = scope.Factors
            }
    | Some symbol -> scope.Table.Log.Report(row.Span, Misused(row.Text, "a " + symbol.Role, "a table row"))
    | None -> reportUnknown scope row

let rec expression (scope: Scope) (expr: Expr) : unit =
    descend (fun () ->
        match expr.Form with
        | Number(_, unit) -> unit |> Option.iter scope.Table.Units.Add
        | Reference(name, indices) ->
            reference scope name (not indices.IsEmpty) false

            for array in Option.toList (scope.Table.TryFind name) do
                indices |> List.iter (index scope array.HasTextIndices)
        | Cell(row, column) -> cell scope row column false
        | Call used -> call scope used
        | Set _ -> scope.Table.Log.Report(expr.Span, MisplacedSet)
        | Group inner
        | Negate inner
        | Not inner -> expression scope inner
        | Chain(first, (((Operator.Multiply | Operator.Divide), _) :: _ as rest)) ->
            let operands = first :: List.map snd rest

            let product =
                { scope with
                    Factors = List.fold withFactor scope.Factors operands
                }

            operands |> List.iter (expression product)
        | Chain(first, rest) -> first :: List.map snd rest |> List.iter (expression scope)
        | If(branches, otherwise) ->
            for condition, result in branches do
                expression scope condition
                expression scope result

            expression scope otherwise)

/// A name that is no number of the model is a text, such as a table's cells give. It needs quotes unless the array is
/// known to have such indices, so that a misspelt loop variable cannot make a new member or node.
and index (scope: Scope) (takesText: bool) (expr: Expr) : unit =
    match expr.Form with
    | Reference(name, []) when
        (takesText || name.Quoted)
        && tryValue scope name |> Option.forall (fun symbol -> symbol.Varies)
        ->
        scope.Table.TextIndices.Add name |> ignore
    | Cell(row, column) -> cell (constant scope) row column true
    | _ -> expression (constant scope) expr

/// The names of nodes are apart from all others, but a loop variable stands for its value.
and node (scope: Scope) (expr: Expr) : unit =
    match expr.Form with
    | Reference(name, []) when (tryLocal scope name).IsNone -> ()
    | Reference(_, (_ :: _ as indices)) -> indices |> List.iter (index scope false)
    | Cell(row, column) -> cell (constant scope) row column true
    // As sums, the labels 1-2 and 2-3 would be one node.
    | Chain(first, rest) when first.Form.IsNumber && rest |> List.forall (snd >> _.Form.IsNumber) ->
        let written = scope.Table.Log.Source.Slice expr.Span
        scope.Table.Log.Report(expr.Span, Misused(written, "arithmetic", $"a node, such as \"{written}\" in quotes,"))
    | _ -> expression (constant scope) expr

/// The scope inside the loop.
and enter (scope: Scope) (loop: Loop) : Scope =
    let meaning, table =
        match loop.Over with
        | Range(first, last) ->
            expression (constant scope) first
            expression (constant scope) last
            Meaning.Counter, None
        | Rows table -> Meaning.Row, scope.Table.Resolve(table, "table", scope.Table.Tables)

    let variable = scope.Table.Declare(loop.Variable, meaning)
    table |> Option.iter (fun table -> variable.Cells <- table.Cells)

    { scope with
        Locals = variable :: scope.Locals
    }

and private each (visit: Scope -> Expr -> unit) (scope: Scope) (arguments: Argument list) =
    for argument in arguments do
        visit (List.fold enter scope argument.Loops) argument.Value

and private operand (scope: Scope) (expr: Expr) =
    match expr.Form with
    | Reference(name, []) -> reference scope name false true
    | _ -> expression scope expr

and private setOf (visit: Scope -> Expr -> unit) (scope: Scope) (expr: Expr) =
    match expr.Form with
    | Set members ->
        for label in members |> List.choose (fun item -> item.Label) do
            scope.Table.Log.Report(label.Span, WrongArguments("a set", "{a, b} with no names; to compare, write =="))

        each visit scope members
    | _ -> visit scope expr

and private call (scope: Scope) (used: Call) =
    let table, callee = scope.Table, used.Callee

    match lookup callee.Text functions with
    | Some builtin when Signatures.checkFunction table.Log used builtin ->
        table.SoundCalls.Add used |> ignore

        match builtin, used.Arguments with
        | Builtin.MaxFlow,
          {
              Value = { Form = Reference(name, _) }
          } :: terminals ->
            match table.Networks.TryGetValue name.Text with
            | true, network -> bind scope name network
            | _ -> table.ReportUnknown(name, "network", table.Networks.Keys)

            each (setOf node) scope terminals
        | Builtin.AtLeast, rank :: values ->
            expression (constant scope) rank.Value
            each operand scope values
        | (Builtin.Abs | Builtin.Floor | Builtin.Ceil | Builtin.Mod), values -> each expression scope values
        | (Builtin.MinCutSum | Builtin.Paths | Builtin.Cuts), sets -> each (setOf operand) scope sets
        | _, values -> each operand scope values
    | Some _ -> ()
    | None when (lookup callee.Text distributions).IsSome ->
        table.Log.Report(callee.Span, Misused(callee.Text, "a distribution", "a number"))
    | None -> table.ReportUnknown(callee, "function", List.map fst functions)

let distribution (scope: Scope) (used: Call) : unit =
    match lookup used.Callee.Text distributions with
    | Some family when Signatures.checkDistribution scope.Table.Log used family ->
        scope.Table.SoundCalls.Add used |> ignore
    | Some _ -> ()
    | None -> scope.Table.ReportUnknown(used.Callee, "distribution", List.map fst distributions)

    each expression scope used.Arguments
