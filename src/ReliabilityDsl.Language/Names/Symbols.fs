/// What the names of a model stand for.
module internal ReliabilityDsl.Language.Symbols

open System.Collections.Generic
open ReliabilityDsl.Language.Syntax

[<RequireQualifiedAccess; NoEquality; NoComparison>]
type Meaning =
    | Param of Expr
    | Let of Expr
    | System of Expr
    | Network of Block<NetworkItem>
    | Component
    | Array
    | Lifecycle of Lifecycle
    | Table of file: Name
    /// The variable of a loop over a range.
    | Counter
    /// The variable of a loop over a table.
    | Row
    /// A parameter of a lifecycle.
    | Argument

/// What stands beside a cell in a product, and so may convert it: `1 year / line.rate`, `line.share / 100`.
[<NoComparison>]
type Factors =
    {
        /// The time among them, in seconds; 0 if there is none.
        Seconds: float
        /// The product of the bare numbers among them.
        Number: float
    }

/// One `row.column` in the text. It is a key if it is an index or a node, and otherwise a number.
[<NoEquality; NoComparison>]
type CellUse =
    {
        Column: Name
        IsKey: bool
        Beside: Factors
    }

/// Something declared. Symbols are numbered from 0, so a check can keep their values in an array.
type Symbol(id: int, name: Name, meaning: Meaning) =
    member _.Id: int = id
    member _.Name: Name = name
    member _.Meaning: Meaning = meaning

    /// The symbols that its definition mentions.
    member val Uses: ResizeArray<Symbol> = ResizeArray()

    member val IsUsed: bool = false with get, set

    /// Whether it can only be worked out once the components are there.
    member val Varies: bool = false with get, set

    /// Whether it is an array with members such as branch[A1], whose indices come from a table or from quotes.
    member val HasTextIndices: bool = false with get, set

    /// Where the cells of a table are used. The variable of a loop over a table shares the table's list.
    member val Cells: ResizeArray<CellUse> = ResizeArray() with get, set

    /// The word that messages use for it.
    member _.Role: string =
        match meaning with
        | Meaning.Param _ -> "param"
        | Meaning.Let _ -> "let"
        | Meaning.System _ -> "system"
        | Meaning.Network _ -> "network"
        | Meaning.Component -> "component"
        | Meaning.Array -> "component array"
        | Meaning.Lifecycle _ -> "lifecycle"
        | Meaning.Table _ -> "table"
        | Meaning.Counter -> "loop variable"
        | Meaning.Row -> "table row"
        | Meaning.Argument -> "lifecycle parameter"

/// The names of one model. Params, lets and components share a namespace; every other kind has its own.
type SymbolTable(log: Log, unread: HashSet<string>) =
    let all = ResizeArray<Symbol>()
    let repeated = HashSet<string>()
    let bindings = Dictionary<Name, Symbol>(HashIdentity.Reference)

    member _.Log: Log = log

    /// In the order in which they were declared.
    member _.All: ResizeArray<Symbol> = all

    /// The symbol of each occurrence of a name, be it a declaration or a use. One that is in error has none.
    member _.Bindings: Dictionary<Name, Symbol> = bindings

    member val Values: Dictionary<string, Symbol> = Dictionary()
    member val Systems: Dictionary<string, Symbol> = Dictionary()
    member val Networks: Dictionary<string, Symbol> = Dictionary()
    member val Lifecycles: Dictionary<string, Symbol> = Dictionary()
    member val Tables: Dictionary<string, Symbol> = Dictionary()

    /// The calls whose arguments have the right names and number.
    member val SoundCalls: HashSet<Call> = HashSet(HashIdentity.Reference)

    /// The indices that stand for their own text.
    member val TextIndices: HashSet<Name> = HashSet(HashIdentity.Reference)

    /// Uses of a let or a system where a constant is needed. They are judged once all definitions are known.
    member val ConstantUses: ResizeArray<Name> = ResizeArray()

    /// The units after numbers, also in branches and lifecycles that no check will reach.
    member val Units: ResizeArray<Name> = ResizeArray()

    /// Whether the name is declared twice, or may be declared by a statement that did not parse.
    member _.IsInDoubt(name: string) : bool =
        unread.Contains name || repeated.Contains name

    member _.ReportRepeat(name: Name, what: string, first: Symbol) : unit =
        repeated.Add name.Text |> ignore
        log.Report(name.Span, DeclaredTwice(what, name.Text, log.LineOf first.Name.Span))

    member _.Declare(name: Name, meaning: Meaning) : Symbol =
        let symbol = Symbol(all.Count, name, meaning)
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

    /// Reports a name that means nothing as a `what`: it is something else, or misspelt.
    member this.ReportUnknown(name: Name, what: string, candidates: string seq) : unit =
        let spaces = [ this.Values; this.Networks; this.Lifecycles; this.Tables ]

        match spaces |> List.tryFind (fun space -> space.ContainsKey name.Text) with
        | _ when this.IsInDoubt name.Text -> ()
        | Some space ->
            let wanted = if what = "name" then "a value" else "a " + what
            log.Report(name.Span, Misused(name.Text, "a " + space[name.Text].Role, wanted))
        | None -> log.Report(name.Span, UnknownName(what, name.Text, Spelling.nearest name.Text candidates))

    /// Binds the name in one namespace, or reports it.
    member this.Resolve(name: Name, what: string, space: Dictionary<string, Symbol>) : Symbol option =
        match space.TryGetValue name.Text with
        | true, symbol ->
            this.Bind(name, symbol)
            Some symbol
        | _ ->
            this.ReportUnknown(name, what, space.Keys)
            None

/// Reports each name that repeats an earlier one, and says whether all differ.
let distinct (log: Log) (what: string) (names: Name list) : bool =
    let seen = Dictionary<string, Name>()

    for name in names do
        if not (seen.TryAdd(name.Text, name)) then
            log.Report(name.Span, DeclaredTwice(what, name.Text, log.LineOf seen[name.Text].Span))

    seen.Count = names.Length
