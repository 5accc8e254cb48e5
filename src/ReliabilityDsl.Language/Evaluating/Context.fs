/// The state of one check: the values of symbols, and the components and networks so far.
module internal ReliabilityDsl.Language.Context

open System.Collections.Generic
open System.Linq.Expressions
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Symbols

/// A dimension is a power of time: 1 for a time, −1 for a rate, and 0 for a bare number, which fits anywhere.
[<NoEquality; NoComparison>]
type Value =
    | Known of quantity: Quantity * dimension: int
    /// It depends on components, or is undefined and may be guarded.
    | Varying of node: Expression * dimension: int
    /// The cause has been reported.
    | Invalid

/// A component as it is declared.
type Member(index: int, name: string, owner: Symbol, place: Span, kind: ComponentType option) =
    let mutable value = Invalid
    member _.Name: string = name
    member _.Owner: Symbol = owner
    member _.Place: Span = place
    member _.Kind: ComponentType option = kind
    member _.IsUsed: bool = not value.IsInvalid

    member _.Use() : Value =
        if value.IsInvalid then
            value <- Varying(Lowering.componentAt index, 0)

        value

/// A network whose loops are written out.
[<NoEquality; NoComparison>]
type Graph =
    {
        Links: Link[]
        Capacities: Expression
        Nodes: HashSet<string>
        /// Nodes that are named in the text once, have one edge, and are no source or sink so far.
        DeadEnds: Dictionary<string, Span>
        /// The flows so far, by their sources and sinks.
        Flows: Dictionary<string, Value>
    }

/// The row that a loop over a table has reached.
type CurrentRow(table: Tables.OpenTable) =
    member _.Table: Tables.OpenTable = table
    member val Row: int = 0 with get, set

type Context(log: Log, resolved: Resolution.Resolved) =
    let mutable terms = 0L

    member _.Log: Log = log
    member _.Resolved: Resolution.Resolved = resolved
    member _.Symbols: SymbolTable = resolved.Symbols

    /// By the symbol's number. Nothing recurses, so a loop variable or an argument needs only one slot.
    member val Values: Value[] = Array.create resolved.Symbols.All.Count Invalid

    member val Tables: Dictionary<Symbol, Tables.OpenTable> = Dictionary()
    member val Rows: Dictionary<Symbol, CurrentRow> = Dictionary()
    member val Graphs: Dictionary<Symbol, Graph> = Dictionary()
    member val Components: ResizeArray<Member> = ResizeArray()

    /// Components, and the units of processes, by the names under which they print.
    member val Printed: Dictionary<string, Member> = Dictionary()

    /// The members of each array, or the one component of a plain name.
    member val Members: Dictionary<Symbol, ResizeArray<Member>> = Dictionary()

    /// Arrays that an error left short of members, so that a missing one is no news.
    member val Unfinished: HashSet<Symbol> = HashSet()

    /// What reaches physical values, ranges, indices or a structure.
    member val Shape: ParameterSet = ParameterSet()

    /// What reaches times or probabilities.
    member val Timing: ParameterSet = ParameterSet()

    /// Where the operations that can fail, and the jumps of processes, are written.
    member val Places: Dictionary<obj, Span> = Dictionary(HashIdentity.Reference)

    /// Apart from `Places`, since a quotient that is a capacity can be at fault as either.
    member val CapacityPlaces: Dictionary<obj, Span> = Dictionary(HashIdentity.Reference)

    /// Whether a constant is being worked out, so that undefined arithmetic is an error at once.
    member val IsStrict: bool = false with get, set

    /// The steps of all loops so far.
    member val Steps: int = 0 with get, set

    /// The product of the steps that the open loops still have to take.
    member val StepsAhead: float = 1.0 with get, set

    /// None if the name or the table is in error.
    member this.TableNamed(name: Syntax.Name) : Tables.OpenTable option =
        resolved.Symbols.TryFind name
        |> Option.filter this.Tables.ContainsKey
        |> Option.map (fun table -> this.Tables[table])

    /// Counts terms against their limit.
    member this.Spend(count: int, place: Span) : unit =
        terms <- terms + int64 count

        // One large step proves nothing, since a guard may spare all the others.
        let isRepeated = terms > 10L * int64 count
        let promised = if isRepeated then float count * this.StepsAhead else 0.0

        if
            terms > int64 TextLimits.Terms
            || promised > TextLimits.Hopeless * float TextLimits.Terms
        then
            log.Halt(place, TooManyTerms)

    member _.Fail(place: Span, problem: Problem) : Value =
        log.Report(place, problem)
        Invalid

    /// The value as a node of a structure. An invalid one has been reported, so its stand-in is never analysed.
    member this.Lower(value: Value) : Expression =
        match value with
        | Known(quantity, _) ->
            this.Shape.Add quantity
            Lowering.constant quantity.Value
        | Varying(node, _) -> node
        | Invalid when log.Errors = 0 -> invalidOp "a value is invalid, but no error says why"
        | Invalid -> Lowering.constant Rational.Zero

/// All the results, if none is missing.
let allOf (results: 'T option list) : 'T list option =
    if results |> List.forall Option.isSome then
        Some(List.map Option.get results)
    else
        None
