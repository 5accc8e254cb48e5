/// Binds names to symbols, and makes every check that needs no evaluation: declarations, arguments, cycles and the
/// forms of bodies. It runs once for each text, and its result is valid for all values of the params.
module internal ReliabilityDsl.Language.Binder

open System.Collections.Generic
open ReliabilityDsl.Language.ExpressionBinder
open ReliabilityDsl.Language.Symbols
open ReliabilityDsl.Language.Syntax

/// A syntax tree with its symbols.
[<NoEquality; NoComparison>]
type BoundModel =
    {
        Syntax: Model
        Symbols: SymbolTable
        /// All symbols, each after the symbols that it uses.
        DependencyOrder: Symbol[]
        /// The bodies that are valid.
        Bodies: Dictionary<Block<BodyItem>, BodyBinder.BoundBody>
        TimeUnit: Vocabulary.UnitOfTime option
        /// Whether the model has a `time unit` statement, even a wrong one. If it does, units after numbers are not
        /// errors.
        MentionsTimeUnit: bool
    }

let private declareIn (symbols: SymbolTable) (names: Dictionary<string, Symbol>) (name: Name) (kind: SymbolKind) =
    match names.TryGetValue name.Text with
    | true, first when first.Kind.IsArray && kind.IsArray -> symbols.Bindings[name] <- first
    | isDuplicate, first ->
        let symbol = symbols.Declare(name, kind)
        symbol.DependsOnComponents <- kind.IsComponent || kind.IsArray || kind.IsNetwork

        if isDuplicate then
            symbols.ReportDuplicate(
                name,
                (if symbol.KindName = first.KindName then
                     symbol.KindName
                 else
                     "name"),
                first
            )
        else
            names[name.Text] <- symbol

let private isTextIndex (first: Expr, last: Expr option) =
    match first.Kind with
    | Cell(_, column) -> last.IsNone && column.Text <> "row"
    | Reference(name, []) -> last.IsNone && name.Quoted
    | _ -> false

let rec private declare (symbols: SymbolTable) (line: Line<Statement>) =
    match line.Item with
    | TimeUnit _ -> ()
    | Param(name, value) -> declareIn symbols symbols.Values name (SymbolKind.Param value)
    | Let(name, value) -> declareIn symbols symbols.Values name (SymbolKind.Let value)
    | System(name, structure) -> declareIn symbols symbols.Systems name (SymbolKind.System structure)
    | Network(name, items) -> declareIn symbols symbols.Networks name (SymbolKind.Network items)
    | Table(name, file) -> declareIn symbols symbols.Tables name (SymbolKind.Table file)
    | Lifecycle lifecycle -> declareIn symbols symbols.Lifecycles lifecycle.Name (SymbolKind.Lifecycle lifecycle)
    | ComponentLoop(_, block) -> withStackGuard (fun () -> block.Lines |> List.iter (declare symbols))
    | Components(declarators, _) ->
        for declarator in declarators do
            let kind =
                if declarator.Indices.IsEmpty then
                    SymbolKind.Component
                else
                    SymbolKind.Array

            declareIn symbols symbols.Values declarator.Name kind

            if declarator.Indices |> List.exists isTextIndex then
                symbols.Bindings[declarator.Name].HasTextIndices <- true

let private bindBodyItem (scope: Scope) (item: BodyItem) =
    match item with
    | StateItem line ->
        line.PhysicalValue |> Option.iter (bindExpression scope)

        match line.Timing with
        | Some(Sojourn sojourn) -> bindDistribution scope sojourn
        | Some(Probability probability) -> bindExpression scope probability
        | None -> ()
    | TransitionItem transition ->
        transition.Probability |> Option.iter (bindExpression scope)
        bindDistribution scope transition.After
    | StartItem states -> states |> List.choose snd |> List.iter (bindExpression scope)

let private bindBinaryArgument (scope: Scope) (argument: Argument) =
    match argument.Label, argument.Value.Kind with
    | Some { Text = "up" | "down" }, Call sojourn -> bindDistribution scope sojourn
    | Some { Text = "up" | "down" }, _ ->
        let log = scope.Symbols.Log
        let span = argument.Value.Span

        log.Report(
            span,
            MisusedName(log.Source.Slice span, "a number", "a distribution, such as exponential(mean = 100),")
        )
    | _ -> bindExpression scope argument.Value

let private bindInstance (scope: Scope) (call: Call) =
    let symbols = scope.Symbols
    let callee = call.Callee

    let accept (bindArgument: Argument -> unit) =
        symbols.ValidCalls.Add call |> ignore
        List.iter bindArgument call.Arguments

    match symbols.Lifecycles.TryGetValue callee.Text with
    | true, symbol ->
        symbols.Bind(callee, symbol)

        match symbol.Kind with
        | SymbolKind.Lifecycle lifecycle when Signatures.checkLifecycle symbols.Log call lifecycle ->
            accept (fun argument -> bindExpression scope argument.Value)
        | _ -> ()
    | _ when callee.Text = "binary" ->
        if Signatures.checkBinary symbols.Log call then
            accept (bindBinaryArgument scope)
    | _ when (Vocabulary.lookup callee.Text Vocabulary.distributions).IsSome ->
        symbols.Log.Report(
            callee.Span,
            MisusedName(callee.Text, "a distribution", $"a lifecycle or binary(up = {callee.Text}(…))")
        )
    | _ -> symbols.ReportUnknown(callee, "lifecycle", Seq.append symbols.Lifecycles.Keys [ "binary" ])

let rec private bindNetworkItem (scope: Scope) (line: Line<NetworkItem>) =
    match line.Item with
    | Edge(tail, _, head, capacity) ->
        bindNode scope tail
        bindNode scope head
        bindExpression scope capacity
    | NodeCapacity(limited, capacity) ->
        bindNode scope limited
        bindExpression scope capacity
    | NetworkLoop(loop, block) ->
        withStackGuard (fun () -> block.Lines |> List.iter (bindNetworkItem (enterLoop scope loop)))

/// Binds a lifecycle parameter. Its default value can use the parameters before it.
let private bindParameter (scope: Scope) (name: Name, defaultValue: Expr option) =
    defaultValue |> Option.iter (bindExpression scope)

    { scope with
        Locals = scope.Symbols.Declare(name, SymbolKind.LifecycleParameter) :: scope.Locals
    }

let rec private bindStatement (bodies: Dictionary<_, _>) (scope: Scope) (line: Line<Statement>) =
    let scopeOfDefinition name =
        { scope with
            Owner = scope.Symbols.TryFind name
            NeedsConstant = line.Item.IsParam
        }

    let bindBody (inner: Scope) (block: Block<BodyItem>) =
        block.Lines |> List.iter (fun line -> bindBodyItem inner line.Item)

        BodyBinder.bind scope.Symbols.Log block
        |> Option.iter (fun bound -> bodies[block] <- bound)

    match line.Item with
    | TimeUnit _
    | Table _ -> ()
    | Param(name, value)
    | Let(name, value)
    | System(name, value) -> bindExpression (scopeOfDefinition name) value
    | Network(name, block) -> block.Lines |> List.iter (bindNetworkItem (scopeOfDefinition name))
    | Lifecycle lifecycle ->
        checkDistinct scope.Symbols.Log "parameter" (List.map fst lifecycle.Parameters)
        |> ignore

        bindBody (List.fold bindParameter scope lifecycle.Parameters) lifecycle.Body
    | ComponentLoop(loop, block) ->
        withStackGuard (fun () -> block.Lines |> List.iter (bindStatement bodies (enterLoop scope loop)))
    | Components(declarators, definition) ->
        for first, last in declarators |> List.collect (fun declarator -> declarator.Indices) do
            match last with
            | Some last -> [ first; last ] |> List.iter (bindExpression scope)
            | None -> bindIndex scope false first

        match definition with
        | Instance call -> bindInstance scope call
        | Inline block -> bindBody scope block

let private bindTimeUnit (log: Log) (stated: Name list) =
    match stated with
    | [] -> None
    | first :: others ->
        for other in others do
            log.Report(other.Span, DeclaredTwice("line", "time unit", log.LineOf first.Span))

        if (Vocabulary.tryUnit first.Text).IsNone then
            let nearest = SpellChecker.suggest first.Text Vocabulary.unitNames

            log.Report(first.Span, UnknownName("unit of time", first.Text, nearest))

        Vocabulary.tryUnit first.Text

let private reportUnitsWithoutTimeUnit (symbols: SymbolTable) =
    for unit in symbols.Units do
        symbols.Log.Report(unit.Span, NoTimeUnit unit.Text)

let bind (log: Log) (syntax: Model) : BoundModel =
    let symbols = SymbolTable(log, syntax.SkippedNames)
    let bodies = Dictionary(HashIdentity.Reference)
    let lines = syntax.Statements.Lines

    let units =
        lines
        |> List.choose (fun line ->
            match line.Item with
            | TimeUnit unit -> Some unit
            | _ -> None)

    lines |> List.iter (declare symbols)
    lines |> List.iter (bindStatement bodies (globalScope symbols))

    let mentionsTimeUnit =
        not units.IsEmpty || symbols.IsUncertain "time" || symbols.IsUncertain "unit"

    if not mentionsTimeUnit then
        reportUnitsWithoutTimeUnit symbols

    if symbols.Systems.Count = 0 && syntax.Statements.IsComplete then
        let stop = log.Source.Text.TrimEnd().Length
        log.Report({ Start = stop; End = stop }, NoSystem)

    {
        Syntax = syntax
        Symbols = symbols
        DependencyOrder = DependencyOrder.sort symbols
        Bodies = bodies
        TimeUnit = bindTimeUnit log units
        MentionsTimeUnit = mentionsTimeUnit
    }

/// Binds a single constant expression, as a model without statements.
let bindConstant (log: Log) (unit: Vocabulary.UnitOfTime option) (constant: Expr) : BoundModel =
    let statements =
        {
            Lines = []
            IsComplete = true
            Span = constant.Span
        }

    let symbols = SymbolTable(log, HashSet())
    bindExpression (globalScope symbols) constant

    if unit.IsNone then
        reportUnitsWithoutTimeUnit symbols

    {
        Syntax =
            {
                Statements = statements
                Comments = []
                SkippedNames = HashSet()
            }
        Symbols = symbols
        DependencyOrder = [||]
        Bodies = Dictionary()
        TimeUnit = unit
        MentionsTimeUnit = false
    }
