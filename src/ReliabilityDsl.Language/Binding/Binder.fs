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
        /// The bodies that are valid, except those that need expansion.
        Bodies: Dictionary<Block<BodyItem>, BodyBinder.BoundBody>
        TimeUnit: Vocabulary.UnitOfTime option
        /// Whether the model has a `time unit` statement, even a wrong one. If it does, units after numbers are not
        /// errors.
        MentionsTimeUnit: bool
    }

/// Whether two declarations of one name both add members to an array.
let private areOneArray (first: SymbolKind) (second: SymbolKind) =
    match first, second with
    | SymbolKind.Shared(one, true), SymbolKind.Shared(other, true) -> one = other
    | SymbolKind.Param true, SymbolKind.Param true
    | SymbolKind.Calendar true, SymbolKind.Calendar true
    | SymbolKind.Storage true, SymbolKind.Storage true -> true
    | _ -> first.IsArray && second.IsArray

let private declareIn (symbols: SymbolTable) (names: Dictionary<string, Symbol>) (name: Name) (kind: SymbolKind) =
    match names.TryGetValue name.Text with
    | true, first when areOneArray first.Kind kind -> symbols.Bindings[name] <- first
    | isDuplicate, first ->
        let symbol = symbols.Declare(name, kind)

        symbol.DependsOnComponents <-
            kind.IsComponent
            || kind.IsArray
            || kind.IsNetwork
            || kind.IsShared
            || kind.IsCalendar
            || kind.IsStorage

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

let private declareEach (symbols: SymbolTable) (declarators: Declarator list) (kindOf: bool -> SymbolKind) =
    for declarator in declarators do
        declareIn symbols symbols.Values declarator.Name (kindOf (not declarator.Indices.IsEmpty))

        if declarator.Indices |> List.exists isTextIndex then
            symbols.Bindings[declarator.Name].HasTextIndices <- true

let rec private declare (symbols: SymbolTable) (line: Line<Statement>) =
    match line.Item with
    | TimeUnit _ -> ()
    | Param(declarators, _) -> declareEach symbols declarators SymbolKind.Param
    | Calendar(declarators, _) -> declareEach symbols declarators SymbolKind.Calendar
    | Storage(declarators, _) -> declareEach symbols declarators SymbolKind.Storage
    | Let(name, value) -> declareIn symbols symbols.Values name (SymbolKind.Let value)
    | System(name, structure) -> declareIn symbols symbols.Systems name (SymbolKind.System structure)
    | Network(name, items) -> declareIn symbols symbols.Networks name (SymbolKind.Network items)
    | Table(name, file) -> declareIn symbols symbols.Tables name (SymbolKind.Table file)
    | Lifecycle lifecycle -> declareIn symbols symbols.Lifecycles lifecycle.Name (SymbolKind.Lifecycle lifecycle)
    | ComponentLoop(_, block) -> withStackGuard (fun () -> block.Lines |> List.iter (declare symbols))
    | Components(declarators, _) ->
        declareEach symbols declarators (fun isIndexed -> if isIndexed then SymbolKind.Array else SymbolKind.Component)
    | Shared(declarators, definition) ->
        declareEach symbols declarators (fun isIndexed -> SymbolKind.Shared(definition.Keyword, isIndexed))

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

let private bindIndices (scope: Scope) (declarators: Declarator list) =
    for first, last in declarators |> List.collect (fun declarator -> declarator.Indices) do
        match last with
        | Some last -> [ first; last ] |> List.iter (bindExpression scope)
        | None -> bindIndex scope false first

/// Runs a binding, and returns its result with the symbols that it refers to.
let private collectUses (scope: Scope) (name: Name) (bind: Scope -> 'T) =
    let collector = Symbol(-1, name, SymbolKind.RangeVariable)
    let result = bind { scope with Owner = Some collector }
    result, collector.Uses

/// Binds the header of a loop of declarations. Its variable uses what the header uses, so that a declaration in the
/// loop is evaluated after that.
let private enterDeclarationLoop (scope: Scope) (loop: Loop) =
    let inner, uses =
        collectUses scope loop.Variable (fun scope -> enterLoop scope loop)

    let variable = inner.Locals.Head
    variable.Uses.AddRange(uses.FindAll(fun used -> used.Id <> variable.Id))
    { inner with Owner = None }

/// Binds the declaration of params, calendars or storages. `loops` has the innermost loop first.
let private bindValues (scope: Scope) (loops: Loop list) (statement: Statement) (bindDefinition: Scope -> unit) =
    let declarators = (|ValueDeclaration|_|) statement |> Option.get

    let (), uses =
        collectUses scope declarators.Head.Name (fun scope ->
            bindIndices scope declarators
            bindDefinition scope)

    for declarator in declarators do
        let symbol = scope.Symbols.Bindings[declarator.Name]

        if not (loops.IsEmpty || symbol.IsValueArray) then
            scope.Symbols.Log.Report(declarator.Span, NoIndexInLoop(symbol.KindName, declarator.Name.Text))
        else
            symbol.Declarations.Add
                {
                    Loops = List.rev loops
                    Declarator = declarator
                    Statement = statement
                }

        // A member of an array can use the members that are declared before it.
        symbol.Uses.AddRange(uses.FindAll(fun used -> not (symbol.IsValueArray && used.Id = symbol.Id)))
        symbol.Uses.AddRange scope.Locals

let rec private bindStatement (bodies: Dictionary<_, _>) (loops: Loop list) (scope: Scope) (line: Line<Statement>) =
    let scopeOfDefinition name =
        { scope with
            Owner = scope.Symbols.TryFind name
            NeedsConstant = false
        }

    let checkBody (block: Block<BodyItem>) =
        if not (BodyBinder.needsExpansion block) then
            BodyBinder.bind scope.Symbols.Log block
            |> Option.iter (fun bound -> bodies[block] <- bound)

    let bindIndices = bindIndices scope
    let bindValues = bindValues scope loops line.Item

    match line.Item with
    | TimeUnit _
    | Table _ -> ()
    | Param(_, definition) -> bindValues (fun scope -> DefinitionBinder.bindParam scope definition)
    | Calendar(_, steps) -> bindValues (fun scope -> DefinitionBinder.bindCalendar scope steps)
    | Storage(_, call) -> bindValues (fun scope -> DefinitionBinder.bindStorage scope call)
    | Let(name, value)
    | System(name, value) -> bindExpression (scopeOfDefinition name) value
    | Network(name, block) -> block.Lines |> List.iter (bindNetworkItem (scopeOfDefinition name))
    | Lifecycle lifecycle ->
        DefinitionBinder.bindLifecycle scope lifecycle
        checkBody lifecycle.Body
    | ComponentLoop(loop, block) ->
        let inner = enterDeclarationLoop scope loop
        withStackGuard (fun () -> block.Lines |> List.iter (bindStatement bodies (loop :: loops) inner))
    | Shared(declarators, definition) ->
        bindIndices declarators
        DefinitionBinder.bindShared scope definition
    | Components(declarators, Instance call) ->
        bindIndices declarators
        DefinitionBinder.bindInstance scope call
    | Components(declarators, Inline block) ->
        bindIndices declarators
        DefinitionBinder.bindBody scope block
        checkBody block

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

    // What an argument can be depends on the body of its lifecycle, so the lifecycles come first.
    let lifecycles, others = lines |> List.partition _.Item.IsLifecycle
    lifecycles @ others |> List.iter (bindStatement bodies [] (globalScope symbols))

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
