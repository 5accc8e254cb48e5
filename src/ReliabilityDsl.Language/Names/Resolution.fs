/// Everything that can be checked without a number: declarations, names, arguments, cycles and the forms of bodies.
/// It is done once for a text, however many sets of params it is then checked with.
module internal ReliabilityDsl.Language.Resolution

open System.Collections.Generic
open ReliabilityDsl.Language.ExpressionNames
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

[<NoEquality; NoComparison>]
type Resolved =
    {
        Syntax: Model
        Symbols: SymbolTable
        /// Every symbol, after those that it uses.
        Order: Symbol[]
        /// The bodies that are sound.
        Outlines: Dictionary<Block<BodyItem>, BodyOutline.Outline>
        TimeUnit: Vocabulary.UnitOfTime option
        /// Whether the model states a time unit or tries to, so that its units are not reported too.
        MentionsTimeUnit: bool
    }

let private declareIn (table: SymbolTable) (space: Dictionary<string, Symbol>) (name: Name) (meaning: Meaning) =
    match space.TryGetValue name.Text with
    | true, first when first.Meaning.IsArray && meaning.IsArray -> table.Bindings[name] <- first
    | isRepeated, first ->
        let symbol = table.Declare(name, meaning)
        symbol.Varies <- meaning.IsComponent || meaning.IsArray || meaning.IsNetwork

        if isRepeated then
            table.ReportRepeat(name, (if symbol.Role = first.Role then symbol.Role else "name"), first)
        else
            space[name.Text] <- symbol

let private isText (first: Expr, last: Expr option) =
    match first.Form with
    | Cell(_, column) -> last.IsNone && column.Text <> "row"
    | Reference(name, []) -> last.IsNone && name.Quoted
    | _ -> false

let rec private declare (table: SymbolTable) (line: Line<Statement>) =
    match line.Item with
    | TimeUnit _ -> ()
    | Param(name, value) -> declareIn table table.Values name (Meaning.Param value)
    | Let(name, value) -> declareIn table table.Values name (Meaning.Let value)
    | System(name, structure) -> declareIn table table.Systems name (Meaning.System structure)
    | Network(name, items) -> declareIn table table.Networks name (Meaning.Network items)
    | Table(name, file) -> declareIn table table.Tables name (Meaning.Table file)
    | Lifecycle lifecycle -> declareIn table table.Lifecycles lifecycle.Title (Meaning.Lifecycle lifecycle)
    | ComponentLoop(_, block) -> descend (fun () -> block.Lines |> List.iter (declare table))
    | Components(declarators, _) ->
        for declarator in declarators do
            let meaning =
                if declarator.Indices.IsEmpty then
                    Meaning.Component
                else
                    Meaning.Array

            declareIn table table.Values declarator.Declared meaning

            if declarator.Indices |> List.exists isText then
                table.Bindings[declarator.Declared].HasTextIndices <- true

let private bodyItem (scope: Scope) (item: BodyItem) =
    match item with
    | StateItem line ->
        line.Worth |> Option.iter (expression scope)

        match line.Timing with
        | Some(Stay stay) -> distribution scope stay
        | Some(Probability chance) -> expression scope chance
        | None -> ()
    | JumpItem jump ->
        jump.Chance |> Option.iter (expression scope)
        distribution scope jump.After
    | StartItem states -> states |> List.choose snd |> List.iter (expression scope)

let private binaryArgument (scope: Scope) (argument: Argument) =
    match argument.Label, argument.Value.Form with
    | Some { Text = "up" | "down" }, Call stay -> distribution scope stay
    | Some { Text = "up" | "down" }, _ ->
        let log, span = scope.Table.Log, argument.Value.Span
        log.Report(span, Misused(log.Source.Slice span, "a number", "a distribution, such as exponential(mean = 100),"))
    | _ -> expression scope argument.Value

let private instance (scope: Scope) (used: Call) =
    let table, callee = scope.Table, used.Callee

    let accept (visit: Argument -> unit) =
        table.SoundCalls.Add used |> ignore
        List.iter visit used.Arguments

    match table.Lifecycles.TryGetValue callee.Text with
    | true, symbol ->
        table.Bind(callee, symbol)

        match symbol.Meaning with
        | Meaning.Lifecycle lifecycle when Signatures.checkLifecycle table.Log used lifecycle ->
            accept (fun argument -> expression scope argument.Value)
        | _ -> ()
    | _ when callee.Text = "binary" ->
        if Signatures.checkBinary table.Log used then
            accept (binaryArgument scope)
    | _ when (Vocabulary.lookup callee.Text Vocabulary.distributions).IsSome ->
        table.Log.Report(
            callee.Span,
            Misused(callee.Text, "a distribution", $"a lifecycle or binary(up = {callee.Text}(…))")
        )
    | _ -> table.ReportUnknown(callee, "lifecycle", Seq.append table.Lifecycles.Keys [ "binary" ])

let rec private networkItem (scope: Scope) (line: Line<NetworkItem>) =
    match line.Item with
    | Edge(tail, _, head, capacity) ->
        node scope tail
        node scope head
        expression scope capacity
    | NodeLimit(limited, capacity) ->
        node scope limited
        expression scope capacity
    | NetworkLoop(loop, block) -> descend (fun () -> block.Lines |> List.iter (networkItem (enter scope loop)))

/// A default sees the parameters before it.
let private withParameter (scope: Scope) (name: Name, fallback: Expr option) =
    fallback |> Option.iter (expression scope)

    { scope with
        Locals = scope.Table.Declare(name, Meaning.Argument) :: scope.Locals
    }

let rec private statement (outlines: Dictionary<_, _>) (scope: Scope) (line: Line<Statement>) =
    let defining name =
        { scope with
            Owner = scope.Table.TryFind name
            NeedsConstant = line.Item.IsParam
        }

    let body (inner: Scope) (block: Block<BodyItem>) =
        block.Lines |> List.iter (fun line -> bodyItem inner line.Item)

        BodyOutline.check scope.Table.Log block
        |> Option.iter (fun outline -> outlines[block] <- outline)

    match line.Item with
    | TimeUnit _
    | Table _ -> ()
    | Param(name, value)
    | Let(name, value)
    | System(name, value) -> expression (defining name) value
    | Network(name, block) -> block.Lines |> List.iter (networkItem (defining name))
    | Lifecycle lifecycle ->
        distinct scope.Table.Log "parameter" (List.map fst lifecycle.Parameters)
        |> ignore

        body (List.fold withParameter scope lifecycle.Parameters) lifecycle.Body
    | ComponentLoop(loop, block) -> descend (fun () -> block.Lines |> List.iter (statement outlines (enter scope loop)))
    | Components(declarators, kind) ->
        for first, last in declarators |> List.collect (fun declarator -> declarator.Indices) do
            match last with
            | Some last -> [ first; last ] |> List.iter (expression scope)
            | None -> index scope false first

        match kind with
        | Instance used -> instance scope used
        | Inline block -> body scope block

let private timeUnit (log: Log) (stated: Name list) =
    match stated with
    | [] -> None
    | first :: others ->
        for other in others do
            log.Report(other.Span, DeclaredTwice("line", "time unit", log.LineOf first.Span))

        if (Vocabulary.tryUnit first.Text).IsNone then
            let nearest = Spelling.nearest first.Text Vocabulary.unitNames

            log.Report(first.Span, UnknownName("unit of time", first.Text, nearest))

        Vocabulary.tryUnit first.Text

let private refuseUnits (table: SymbolTable) =
    for unit in table.Units do
        table.Log.Report(unit.Span, NoTimeUnit unit.Text)

let resolve (log: Log) (syntax: Model) : Resolved =
    let table = SymbolTable(log, syntax.Unread)
    let outlines = Dictionary(HashIdentity.Reference)
    let lines = syntax.Statements.Lines

    let units =
        lines
        |> List.choose (fun line ->
            match line.Item with
            | TimeUnit unit -> Some unit
            | _ -> None)

    lines |> List.iter (declare table)
    lines |> List.iter (statement outlines (outermost table))

    let mentionsTimeUnit =
        not units.IsEmpty || table.IsInDoubt "time" || table.IsInDoubt "unit"

    if not mentionsTimeUnit then
        refuseUnits table

    if table.Systems.Count = 0 && syntax.Statements.IsWhole then
        let stop = log.Source.Text.TrimEnd().Length
        log.Report({ Start = stop; End = stop }, NoSystem)

    {
        Syntax = syntax
        Symbols = table
        Order = Dependencies.order table
        Outlines = outlines
        TimeUnit = timeUnit log units
        MentionsTimeUnit = mentionsTimeUnit
    }

/// A constant that stands alone, as a model with no statements.
let resolveConstant (log: Log) (unit: Vocabulary.UnitOfTime option) (constant: Expr) : Resolved =
    let statements =
        {
            Lines = []
            IsWhole = true
            Span = constant.Span
        }

    let table = SymbolTable(log, HashSet())
    expression (outermost table) constant

    if unit.IsNone then
        refuseUnits table

    {
        Syntax =
            {
                Statements = statements
                Comments = []
                Unread = HashSet()
            }
        Symbols = table
        Order = [||]
        Outlines = Dictionary()
        TimeUnit = unit
        MentionsTimeUnit = false
    }
