namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine

/// The name that a term gets if it is printed as a symbol or a definition, and a description for the reader.
/// The subscripts are spelled as in the model.
type internal TermLabel =
    {
        Stem: string
        Subscripts: string list
        Meaning: string
    }

/// The kinds of symbol, spelled as in the JSON output.
module internal SymbolKind =
    [<Literal>]
    let MeanSojournTime = "stay"

    [<Literal>]
    let Probability = "probability"

    [<Literal>]
    let Parameter = "parameter"

/// An input quantity of the formulas, with its value in the model. A key that does not apply to it is null.
type internal SymbolInfo =
    {
        Label: TermLabel
        /// One of the values in `SymbolKind`.
        Kind: string
        Value: Rational
        Component: string
        State: string
        Parameter: string
    }

/// The operation at the top of a term, with its operands.
[<NoEquality; NoComparison>]
type internal TermNode =
    | Number of Rational
    | Symbol of SymbolInfo
    | Add of Term * Term
    | Multiply of Term * Term
    | Divide of Term * Term
    | Negate of Term
    | Power of Term * int
    /// A variable equals its body but is a distinct term, so that one can differentiate with respect to it.
    | Variable of Term

/// An algebraic expression. Terms are hash-consed: equal terms are one object.
/// The id of a term is greater than the ids of its operands.
and [<Sealed>] internal Term(graph: TermGraph, id: int, node: TermNode) =
    let floatValue =
        match node with
        | Number value -> value.ToDouble()
        | Symbol symbol -> symbol.Value.ToDouble()
        | Add(a, b) -> a.FloatValue + b.FloatValue
        | Multiply(a, b) -> a.FloatValue * b.FloatValue
        | Divide(a, b) -> a.FloatValue / b.FloatValue
        | Negate a -> -a.FloatValue
        | Power(a, exponent) -> System.Math.Pow(a.FloatValue, float exponent)
        | Variable a -> a.FloatValue

    member _.Graph: TermGraph = graph
    member _.Id: int = id
    member _.Node: TermNode = node

    /// The value in double precision. It is used only to choose between equivalent forms, and is never reported.
    member _.FloatValue: float = floatValue

    member _.IsZero: bool = id = 0
    member _.IsOne: bool = id = 1

    member _.Operands: Term list =
        match node with
        | Number _
        | Symbol _ -> []
        | Add(a, b)
        | Multiply(a, b)
        | Divide(a, b) -> [ a; b ]
        | Negate a
        | Power(a, _)
        | Variable a -> [ a ]

    override _.GetHashCode() : int = id
    override this.Equals(other: obj) : bool = obj.ReferenceEquals(this, other)

/// The unique table of the terms of one derivation, with their labels.
/// Disposing the graph returns its memory to the budget.
and [<Sealed>] internal TermGraph private (memory: MemoryLease) =
    [<Literal>]
    let MaxTerms = 5_000_000

    /// The budget is charged once for this many new terms.
    [<Literal>]
    let BatchSize = 4096

    /// An estimate of the memory for a term, its node and its entries in the tables.
    [<Literal>]
    let BytesPerTerm = 200L

    let terms = List<Term>()
    let numbers = Dictionary<Rational, Term>()
    let operations = Dictionary<struct (int * int * int), Term>()
    let labels = Dictionary<Term, TermLabel>()
    let labelOrder = Dictionary<TermLabel, int>(HashIdentity.Reference)
    let heirs = HashSet<Term>()

    /// Creates a graph that holds only the numbers 0 and 1, which get the ids 0 and 1.
    static member Create(budget: ResourceBudget) : TermGraph =
        let graph = new TermGraph(new MemoryLease(budget))
        graph.Number Rational.Zero |> ignore
        graph.Number Rational.One |> ignore
        graph

    member _.Memory: MemoryLease = memory
    member _.Count: int = terms.Count
    member _.Zero: Term = terms[0]
    member _.One: Term = terms[1]

    /// Creates a term that is distinct from all others, even from one with the same node.
    member this.CreateDistinct(node: TermNode) : Term =
        if terms.Count >= MaxTerms then
            let advice =
                "ask for less with --measures, --levels or --component, or use rel analyze to get the numbers"

            raise (LimitException("the formulas exceed the limit of " + string MaxTerms + " terms; " + advice))

        if terms.Count % BatchSize = BatchSize - 1 then
            memory.ReserveBytes(BytesPerTerm * int64 BatchSize)
            memory.Budget.SpendSteps(int64 BatchSize)

        let term = Term(this, terms.Count, node)
        terms.Add term
        term

    /// Returns the unique term for an operation, and creates it if it does not exist yet.
    member this.Intern(node: TermNode) : Term =
        let key =
            match node with
            | Add(a, b) -> struct (0, min a.Id b.Id, max a.Id b.Id)
            | Multiply(a, b) -> struct (1, min a.Id b.Id, max a.Id b.Id)
            | Divide(a, b) -> struct (2, a.Id, b.Id)
            | Negate a -> struct (3, a.Id, 0)
            | Power(a, exponent) -> struct (4, a.Id, exponent)
            | _ -> invalidArg (nameof node) "Only an operation can be interned."

        match operations.TryGetValue key with
        | true, existing -> existing
        | _ ->
            let term = this.CreateDistinct node
            operations[key] <- term
            term

    /// Returns the unique term for a number. A negative number is the negation of a positive one.
    member this.Number(value: Rational) : Term =
        match numbers.TryGetValue value with
        | true, existing -> existing
        | _ when value.Sign < 0 -> this.Intern(Negate(this.Number(-value)))
        | _ ->
            let term = this.CreateDistinct(Number value)
            numbers[value] <- term
            term

    /// Labels a term, unless it already has a label, and returns the term.
    member _.AddLabel (label: TermLabel) (term: Term) : Term =
        if labels.TryAdd(term, label) then
            labelOrder.TryAdd(label, labelOrder.Count) |> ignore

        term

    /// Passes the label of a term on to an equal term that replaces it, unless that has a label of its own.
    /// If one term replaces several, it gets the label that was given first.
    member _.InheritLabel(original: Term, heir: Term) : unit =
        match labels.TryGetValue original with
        | true, label when labels.TryAdd(heir, label) -> heirs.Add heir |> ignore
        | true, label when heirs.Contains heir && labelOrder[label] < labelOrder[labels[heir]] -> labels[heir] <- label
        | _ -> ()

    member _.HasLabel(term: Term) : bool = labels.ContainsKey term

    member _.TryGetLabel(term: Term) : TermLabel option =
        match labels.TryGetValue term with
        | true, label -> Some label
        | _ -> None

    interface System.IDisposable with
        member _.Dispose() = memory.Dispose()
