namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine

/// What a term is called if it gets a name: a stem, subscripts as the model spells them, and what it stands for.
type internal Label =
    {
        Stem: string
        Subscripts: string list
        Meaning: string
    }

/// A quantity that formulas are written in. Its kind is "stay", "probability" or "parameter".
type internal Given =
    {
        Label: Label
        Kind: string
        Value: Rational
        Component: string
        State: string
        Parameter: string
    }

[<NoEquality; NoComparison>]
type internal Shape =
    | Number of Rational
    | Symbol of Given
    | Add of Term * Term
    | Multiply of Term * Term
    | Divide of Term * Term
    | Negate of Term
    | Power of Term * int
    /// Equal to its body, but with an identity of its own, so that one can differentiate with respect to it.
    | Variable of Term

/// A node of a graph in which equal terms are one object. An operand's id is below its user's.
and [<Sealed>] internal Term(graph: TermGraph, id: int, shape: Shape) =
    let estimate =
        match shape with
        | Number value -> value.ToDouble()
        | Symbol given -> given.Value.ToDouble()
        | Add(a, b) -> a.Estimate + b.Estimate
        | Multiply(a, b) -> a.Estimate * b.Estimate
        | Divide(a, b) -> a.Estimate / b.Estimate
        | Negate a -> -a.Estimate
        | Power(a, exponent) -> System.Math.Pow(a.Estimate, float exponent)
        | Variable a -> a.Estimate

    member _.Graph: TermGraph = graph
    member _.Id: int = id
    member _.Shape: Shape = shape

    /// The value in plain floating point. It chooses between forms, and is never reported.
    member _.Estimate: float = estimate

    member _.IsZero: bool = id = 0
    member _.IsOne: bool = id = 1

    member _.Operands: Term list =
        match shape with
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

/// Holds each term once, and the labels of those that mean something. Disposing gives its memory back to the budget.
and [<Sealed>] internal TermGraph private (memory: MemoryLease) =
    [<Literal>]
    let Batch = 4096

    [<Literal>]
    let BytesPerTerm = 200L

    let terms = List<Term>()
    let numbers = Dictionary<Rational, Term>()
    let operations = Dictionary<struct (int * int * int), Term>()
    let labels = Dictionary<Term, Label>()

    static member MostTerms: int = 5_000_000

    static member Within(budget: ResourceBudget) : TermGraph =
        let graph = new TermGraph(new MemoryLease(budget))
        graph.Number Rational.Zero |> ignore
        graph.Number Rational.One |> ignore
        graph

    member _.Memory: MemoryLease = memory
    member _.Count: int = terms.Count
    member _.Zero: Term = terms[0]
    member _.One: Term = terms[1]
    member _.At(id: int) : Term = terms[id]

    /// A term unlike any other.
    member this.Fresh(shape: Shape) : Term =
        if terms.Count >= TermGraph.MostTerms then
            raise (
                LimitException(
                    "the formulas pass the limit of "
                    + string TermGraph.MostTerms
                    + " terms; name fewer measures, levels or components, or use analyze for the numbers"
                )
            )

        if terms.Count % Batch = Batch - 1 then
            memory.ReserveBytes(BytesPerTerm * int64 Batch)
            memory.Budget.SpendSteps(int64 Batch)

        let term = Term(this, terms.Count, shape)
        terms.Add term
        term

    /// The one term of this shape.
    member this.Shared(shape: Shape) : Term =
        let key =
            match shape with
            | Add(a, b) -> struct (0, min a.Id b.Id, max a.Id b.Id)
            | Multiply(a, b) -> struct (1, min a.Id b.Id, max a.Id b.Id)
            | Divide(a, b) -> struct (2, a.Id, b.Id)
            | Negate a -> struct (3, a.Id, 0)
            | Power(a, exponent) -> struct (4, a.Id, exponent)
            | _ -> invalidArg (nameof shape) "Only an operation is shared."

        match operations.TryGetValue key with
        | true, known -> known
        | _ ->
            let term = this.Fresh shape
            operations[key] <- term
            term

    member this.Number(value: Rational) : Term =
        match numbers.TryGetValue value with
        | true, known -> known
        | _ when value.Sign < 0 -> this.Shared(Negate(this.Number(-value)))
        | _ ->
            let term = this.Fresh(Number value)
            numbers[value] <- term
            term

    /// The first label that a term gets stays.
    member _.Call (label: Label) (term: Term) : Term =
        labels.TryAdd(term, label) |> ignore
        term

    member _.LabelOf(term: Term) : Label option =
        match labels.TryGetValue term with
        | true, label -> Some label
        | _ -> None

    interface System.IDisposable with
        member _.Dispose() = memory.Dispose()
