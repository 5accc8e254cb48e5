/// The symbols of a model, and the symbol table.
module internal ReliabilityDsl.Language.Symbols

open System.Collections.Generic
open ReliabilityDsl.Language.Syntax

/// The kind of a symbol, with its definition if it has one.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type SymbolKind =
    | Param of isIndexed: bool
    | Calendar of isIndexed: bool
    | Storage of isIndexed: bool
    | Let of Expr
    | System of Expr
    | Network of Block<NetworkItem>
    | Component
    | Array
    /// A crew, a stock or an event, or an array of them.
    | Shared of keyword: string * isIndexed: bool
    | Lifecycle of Lifecycle
    | Table of file: Name
    /// The variable of a loop over a range.
    | RangeVariable
    /// The variable of a loop over a table.
    | RowVariable
    /// A parameter of a lifecycle.
    | LifecycleParameter

/// How the body of a lifecycle uses a parameter. This decides what its argument can be.
[<RequireQualifiedAccess>]
type ParameterUse =
    | Unused
    /// It appears only in speeds and conditions, so it can depend on components.
    | Expression
    | Constant
    /// It follows `using` or `on`.
    | SharedElement

/// The literal factors of a product that contains a table cell. They may convert the unit of the cell, as in `1 year /
/// line.rate` or `line.share / 100`.
[<NoComparison>]
type ScaleFactors =
    {
        /// The factor that is a time, in seconds. It is 0 if there is none.
        Seconds: float
        /// The product of the factors that have no unit.
        Number: float
    }

/// One occurrence of `row.column`. The cell is a key if it is used as an index or a node. Otherwise it is a number.
[<NoEquality; NoComparison>]
type CellUse =
    {
        Column: Name
        IsKey: bool
        ScaleFactors: ScaleFactors
    }

/// One declaration of params, calendars or storages, with the loops around it from the outermost to the innermost.
[<NoEquality; NoComparison>]
type Declaration =
    {
        Loops: Loop list
        Declarator: Declarator
        Statement: Statement
    }

/// A declared entity. Symbols are numbered from 0, so that the evaluator can keep their values in an array.
type Symbol(id: int, name: Name, kind: SymbolKind) =
    member _.Id: int = id
    member _.Name: Name = name
    member _.Kind: SymbolKind = kind

    /// The symbols that the definition of this symbol refers to.
    member val Uses: ResizeArray<Symbol> = ResizeArray()

    /// The declarations of a param, a calendar or a storage. An array can have several.
    member val Declarations: ResizeArray<Declaration> = ResizeArray()

    /// Whether it is an array of params, calendars or storages.
    member _.IsValueArray: bool =
        match kind with
        | SymbolKind.Param isIndexed
        | SymbolKind.Calendar isIndexed
        | SymbolKind.Storage isIndexed -> isIndexed
        | _ -> false

    member val IsUsed: bool = false with get, set

    /// Whether the symbol depends on components or on time. If so, it is not a constant, and is evaluated after the
    /// components.
    member val DependsOnComponents: bool = false with get, set

    /// Whether the symbol is a system or a storage, or a definition that one of them needs.
    member val IsInStructure: bool = false with get, set

    /// How a lifecycle uses this parameter.
    member val ParameterUse: ParameterUse = ParameterUse.Unused with get, set

    /// Whether the symbol is an array with members such as branch[A1], whose indices come from a table or are quoted.
    member val HasTextIndices: bool = false with get, set

    /// The uses of the cells of a table. The variable of a loop over the table shares this list.
    member val Cells: ResizeArray<CellUse> = ResizeArray() with get, set

    /// The name of the symbol's kind in messages.
    member _.KindName: string =
        match kind with
        | SymbolKind.Param _ -> "param"
        | SymbolKind.Calendar _ -> "calendar"
        | SymbolKind.Storage _ -> "storage"
        | SymbolKind.Let _ -> "let"
        | SymbolKind.System _ -> "system"
        | SymbolKind.Network _ -> "network"
        | SymbolKind.Component -> "component"
        | SymbolKind.Array -> "component array"
        | SymbolKind.Shared(keyword, _) -> keyword
        | SymbolKind.Lifecycle _ -> "lifecycle"
        | SymbolKind.Table _ -> "table"
        | SymbolKind.RangeVariable -> "loop variable"
        | SymbolKind.RowVariable -> "table row"
        | SymbolKind.LifecycleParameter -> "lifecycle parameter"

    /// The name of the symbol's kind with its article, such as "an event".
    member this.Description: string = Messages.withArticle this.KindName

/// The symbols of one model. Systems, networks, lifecycles and tables each have their own namespace. All other kinds
/// share the namespace `Values`.
type SymbolTable(log: Log, skippedNames: HashSet<string>) =
    let all = ResizeArray<Symbol>()
    let duplicateNames = HashSet<string>()
    let bindings = Dictionary<Name, Symbol>(HashIdentity.Reference)

    member _.Log: Log = log

    /// All symbols, in the order of declaration.
    member _.All: ResizeArray<Symbol> = all

    /// The symbol of each occurrence of a name, in declarations and in uses. A name that has an error has no entry.
    member _.Bindings: Dictionary<Name, Symbol> = bindings

    member val Values: Dictionary<string, Symbol> = Dictionary()
    member val Systems: Dictionary<string, Symbol> = Dictionary()
    member val Networks: Dictionary<string, Symbol> = Dictionary()
    member val Lifecycles: Dictionary<string, Symbol> = Dictionary()
    member val Tables: Dictionary<string, Symbol> = Dictionary()

    /// The calls whose arguments have valid names and a valid count.
    member val ValidCalls: HashSet<Call> = HashSet(HashIdentity.Reference)

    /// The names that are text indices, such as A3 in branch[A3], and so do not refer to a symbol.
    member val TextIndices: HashSet<Name> = HashSet(HashIdentity.Reference)

    /// The comparisons whose operands are read as text, such as `row.Fuel == "Coal"`.
    member val TextComparisons: HashSet<Expr> = HashSet(HashIdentity.Reference)

    /// The uses of a let or a system where a constant is needed. They are checked after all definitions are bound.
    member val ConstantUses: ResizeArray<Name> = ResizeArray()

    /// The time units that follow numbers, including those in branches and lifecycles that are never evaluated.
    member val Units: ResizeArray<Name> = ResizeArray()

    /// Whether the name is declared twice, or may be declared by a statement that did not parse. Further errors about
    /// such a name are not reported.
    member _.IsUncertain(name: string) : bool =
        skippedNames.Contains name || duplicateNames.Contains name

    member _.ReportDuplicate(name: Name, what: string, first: Symbol) : unit =
        duplicateNames.Add name.Text |> ignore
        log.Report(name.Span, DeclaredTwice(what, name.Text, log.LineOf first.Name.Span))

    member _.Declare(name: Name, kind: SymbolKind) : Symbol =
        let symbol = Symbol(all.Count, name, kind)
        all.Add symbol
        bindings[name] <- symbol
        symbol

    member _.Bind(name: Name, symbol: Symbol) : unit =
        symbol.IsUsed <- true
        bindings[name] <- symbol

    member _.TryFind(name: Name) : Symbol option =
        match bindings.TryGetValue name with
        | true, symbol -> Some symbol
        | _ -> None

    /// Reports a name that is not a `what`, such as a network. It is another kind of symbol, or it is not declared.
    member this.ReportUnknown(name: Name, what: string, candidates: string seq) : unit =
        let scopes = [ this.Values; this.Networks; this.Lifecycles; this.Tables ]

        match scopes |> List.tryFind (fun scope -> scope.ContainsKey name.Text) with
        | _ when this.IsUncertain name.Text -> ()
        | Some scope ->
            let expected =
                if what = "name" then
                    "a value"
                else
                    Messages.withArticle what

            log.Report(name.Span, MisusedName(name.Text, scope[name.Text].Description, expected))
        | None -> log.Report(name.Span, UnknownName(what, name.Text, SpellChecker.suggest name.Text candidates))

    /// Binds the name to its symbol in one namespace, or reports that it is unknown.
    member this.Resolve(name: Name, what: string, scope: Dictionary<string, Symbol>) : Symbol option =
        match scope.TryGetValue name.Text with
        | true, symbol ->
            this.Bind(name, symbol)
            Some symbol
        | _ ->
            this.ReportUnknown(name, what, scope.Keys)
            None

/// Reports each name that repeats an earlier one. Returns true if all names are different.
let checkDistinct (log: Log) (what: string) (names: Name list) : bool =
    let seen = Dictionary<string, Name>()

    for name in names do
        if not (seen.TryAdd(name.Text, name)) then
            log.Report(name.Span, DeclaredTwice(what, name.Text, log.LineOf seen[name.Text].Span))

    seen.Count = names.Length
