/// The state of one evaluation of a model: the values of its symbols, and the components and networks so far.
module internal ReliabilityDsl.Language.EvaluationContext

open System.Collections.Generic
open System.Linq.Expressions
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Symbols

/// The value of an expression. A dimension is a power of time: 1 for a time, −1 for a rate, and 0 for a plain number,
/// which is accepted everywhere.
[<NoEquality; NoComparison>]
type Value =
    | Constant of quantity: Quantity * dimension: int
    /// A node of the expression tree. The value depends on components, or it is undefined and a condition may exclude
    /// it.
    | Lowered of node: Expression * dimension: int
    /// The expression has an error, which has been reported.
    | Invalid

/// A declared component. Its type is null or None if the declaration has an error.
[<Sealed; AllowNullLiteral>]
type DeclaredComponent(index: int, name: string, owner: Symbol, span: Span, kind: ComponentType) =
    // A model can have a million components, so the fields hold no further objects.
    let mutable componentType = kind
    let mutable node: Expression = null
    member _.Name: string = name
    member _.Owner: Symbol = owner
    member _.Location: Span = span

    /// It gets its interactions only after all components are declared.
    member _.Kind
        with get (): ComponentType option = Option.ofObj componentType
        and set (value: ComponentType option) = componentType <- Option.toObj value

    member _.Interactions: ComponentInteractions = componentType.Interactions

    member _.IsUsed: bool = not (isNull node)

    member _.ToComponent() : Component = Component(name, componentType)

    member _.Use() : Value =
        if isNull node then
            node <- Lowering.componentAt index

        Lowered(node, 0)

/// A declared crew, stock or event. Its index counts the elements of its kind.
[<NoEquality; NoComparison>]
type DeclaredElement =
    {
        Name: string
        Symbol: Symbol
        Index: int
        Declaration: Span
    }

/// A loop that is running, or one of its iterations.
[<NoEquality; NoComparison>]
type LoopState =
    {
        /// Gives the loop variable its value in an iteration.
        Enter: int -> unit
        /// Describes the current value of the loop variable.
        Describe: unit -> string
        mutable Iteration: int
    }

/// A network whose loops are expanded.
[<NoEquality; NoComparison>]
type ExpandedNetwork =
    {
        Links: Link[]
        Capacities: Expression
        Nodes: HashSet<string>
        /// The nodes that are named once in the text, have one edge, and have not been used as a terminal so far.
        DeadEnds: Dictionary<string, Span>
        /// The same for the nodes that are named in a sheet, or in a network whose nodes must all be connected. They
        /// get a warning only if another node has a similar name.
        PlausibleDeadEnds: Dictionary<string, Span>
        /// The calls of `maxflow` and `connected` that are already lowered, by function and terminals.
        Calls: Dictionary<string, Value>
    }

/// The current row of a loop over a table.
type CurrentRow(table: Tables.OpenTable) =
    member _.Table: Tables.OpenTable = table
    member val Row: int = 0 with get, set

/// The mutable state that all steps of one evaluation share.
type Context(log: Log, bound: Binder.BoundModel) =
    let recentNumbers = Array.create 251 Invalid
    let mutable terms = 0L
    let mutable largestCount = 0
    let mutable repeatsOfLargest = 0

    member _.Log: Log = log
    member _.Bound: Binder.BoundModel = bound
    member _.Symbols: SymbolTable = bound.Symbols

    /// The value of each symbol, by its id. The language has no recursion, so a loop variable or a lifecycle parameter
    /// needs only one slot.
    member val Values: Value[] = Array.create bound.Symbols.All.Count Invalid

    member val Tables: Dictionary<Symbol, Tables.OpenTable> = Dictionary()
    member val Rows: Dictionary<Symbol, CurrentRow> = Dictionary()
    member val Networks: Dictionary<Symbol, ExpandedNetwork> = Dictionary()
    member val Components: ResizeArray<DeclaredComponent> = ResizeArray()

    /// The components and subcomponents, by the names that they have in the results.
    member val ResultNames: Dictionary<string, DeclaredComponent> = Dictionary(NameBuilder.Comparer)

    /// The names with indices that are being evaluated.
    member val Names: NameBuilder = NameBuilder()

    /// The crews, stocks and events, by the names that they have in the results.
    member val SharedElements: Dictionary<string, DeclaredElement> = Dictionary()

    /// The argument of each lifecycle parameter that stands for crews, stocks or events, in the current instance.
    member val SharedArguments: Dictionary<Symbol, Syntax.Expr> = Dictionary()

    /// The members of each array. A component that is not an array has itself as its only member.
    member val Members: Dictionary<Symbol, ResizeArray<DeclaredComponent>> = Dictionary()

    /// The members of each array of params, calendars or storages, by their names in the results.
    member val ValueArrays: Dictionary<Symbol, OrderedDictionary<string, Value>> = Dictionary()

    /// The calendars. Their variables in φ follow those of the components.
    member val Calendars: ResizeArray<SharedCalendar> = ResizeArray()

    /// The storages. Their variables follow those of the calendars.
    member val Storages: ResizeArray<SharedStorage> = ResizeArray()

    member this.FirstStorageVariable: int = this.Components.Count + this.Calendars.Count

    /// The arrays that lack members because of an error. A reference to a missing member is not reported again.
    member val IncompleteArrays: HashSet<Symbol> = HashSet()

    /// The params that affect physical values, ranges, indices or a structure function.
    member val StructuralParameters: ParameterSet = ParameterSet()

    /// The params that affect times or probabilities.
    member val StochasticParameters: ParameterSet = ParameterSet()

    /// The source locations of the operations that can be undefined, and of the transitions of processes.
    member val Locations: Dictionary<obj, Span> = Dictionary(HashIdentity.Reference)

    /// The source locations of capacities. They are separate from `Locations`, because one node can be both a division
    /// by zero and a negative capacity.
    member val CapacityLocations: Dictionary<obj, Span> = Dictionary(HashIdentity.Reference)

    /// Whether a constant is being evaluated. If so, undefined arithmetic is an immediate error.
    member val NeedsConstant: bool = false with get, set

    /// Whether the expression that is being evaluated can be a part of a structure function. If not, it belongs to a
    /// speed or a condition.
    member val IsInStructure: bool = true with get, set

    /// The formula of each constant node that depends on params. Speeds and conditions keep these formulas.
    member val Formulas: Dictionary<Expression, Quantity> = Dictionary(HashIdentity.Reference)

    /// The loops that are running, with the innermost first.
    member val ActiveLoops: LoopState list = [] with get, set

    /// The number of iterations of all loops so far.
    member val Iterations: int = 0 with get, set

    /// The product of the numbers of iterations that remain in the active loops.
    member val RemainingIterations: float = 1.0 with get, set

    /// Returns None if the name or the table has an error.
    member this.TryFindTable(name: Syntax.Name) : Tables.OpenTable option =
        bound.Symbols.TryFind name
        |> Option.filter this.Tables.ContainsKey
        |> Option.map (fun table -> this.Tables[table])

    /// Adds the terms of an expression to the count, and stops the compilation if the count exceeds its limit.
    member _.AddTerms(count: int, span: Span) : unit =
        terms <- terms + int64 count

        if terms > int64 TextLimits.Terms then
            log.Halt(span, TooManyTerms)

    /// Adds the members of an array or a network to the count of terms, and stops the compilation if the count exceeds
    /// its limit or is sure to.
    member this.CountTerms(count: int, span: Span) : unit =
        terms <- terms + int64 count

        // One large iteration is no basis for an estimate, because a condition may skip the work in all other
        // iterations. So the count is extrapolated only if it is less than a tenth of the total so far.
        let isRepeated = terms > 10L * int64 count

        let estimate =
            if isRepeated then
                float count * this.RemainingIterations
            else
                0.0

        if count > largestCount then
            largestCount <- count
            repeatsOfLargest <- 0
        elif count = largestCount then
            repeatsOfLargest <- repeatsOfLargest + 1

        // If equal iterations have used a large part of the limit, the remaining ones are assumed to be equal too.
        let isSteady =
            count = largestCount
            && repeatsOfLargest >= TextLimits.MinEqualIterations
            && float count * float repeatsOfLargest > TextLimits.SteadyFraction * float TextLimits.Terms

        let expected =
            if isSteady then
                float terms + float count * (this.RemainingIterations - 1.0)
            else
                float terms

        if
            expected > float TextLimits.Terms
            || estimate > TextLimits.EarlyRejectionFactor * float TextLimits.Terms
        then
            log.Halt(span, TooManyTerms)

    /// Returns a constant without a dimension. Loops repeat a few numbers very often, so recent ones are reused.
    member _.PlainNumber(number: Rational) : Value =
        let slot = int (uint32 (number.GetHashCode()) % uint32 recentNumbers.Length)

        match recentNumbers[slot] with
        | Constant(known, _) as value when known.Value.Equals number -> value
        | _ ->
            recentNumbers[slot] <- Constant(Quantity.Constant number, 0)
            recentNumbers[slot]

    member _.Fail(span: Span, problem: Problem) : Value =
        log.Report(span, problem)
        Invalid

    /// Converts a value to a node of the expression tree. An invalid value becomes 0, which is never analysed, because
    /// its error has been reported.
    member this.Lower(value: Value) : Expression =
        match value with
        | Constant(quantity, _) ->
            let node = Lowering.constant quantity.Value

            if this.IsInStructure then
                this.StructuralParameters.Add quantity

            if not quantity.IsConstant then
                this.Formulas[node] <- quantity

            node
        | Lowered(node, _) -> node
        | Invalid when log.ErrorCount = 0 -> invalidOp "a value is invalid, but no error says why"
        | Invalid -> Lowering.constant Rational.Zero

/// Returns all the results, or None if any of them is None.
let sequenceOptions (results: 'T option list) : 'T list option =
    if results |> List.forall Option.isSome then
        Some(List.map Option.get results)
    else
        None
