namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl

/// The way in which the probabilities of a distribution depend on other terms.
[<NoEquality; NoComparison>]
type internal Parametrization =
    /// Each probability is its weight divided by the sum of the weights.
    | Proportional of weights: Term[] * total: Term
    /// Each probability has its own formula. The formula of the reference rank is never differentiated, because that
    /// probability is 1 minus the others.
    | Explicit of referenceRank: int

/// The distribution of the value of a component or module. The probabilities are indexed by rank, which is the index of
/// a value in increasing order. They are variables with consecutive ids, and their sum is always 1.
[<ReferenceEquality>]
type internal SymbolicDistribution =
    {
        Probabilities: Term[]
        Parametrization: Parametrization
    }

/// The words from which the probabilities of a component or module get their labels.
type internal VariableNaming =
    {
        Subscript: string
        Description: string
        Values: Rational[]
        /// For each rank, the name of its state, if exactly one state has this value.
        StateNames: string option[]
    }

/// Creates the distributions of components and modules, and labels the probabilities of their events.
/// It also records which distribution each probability belongs to.
type internal DistributionTable(graph: TermGraph) =
    /// With more values than this, cumulative probabilities are running sums and get no labels.
    [<Literal>]
    let MaxLabelledRanks = 8

    let events = Dictionary<Term, SymbolicDistribution * int list>()
    let namings = Dictionary<SymbolicDistribution, VariableNaming>()

    let eventLabel (naming: VariableNaming) (ranks: int list) =
        let value rank = naming.Values[rank].ToString()

        let label stem subscripts event =
            createLabel stem (naming.Subscript :: subscripts) ("P(" + naming.Description + event + ")")

        let last = List.last ranks
        let isInterval = last - ranks.Head + 1 = ranks.Length

        match ranks with
        | [ rank ] ->
            let event =
                match naming.StateNames[rank] with
                | Some state -> " is in state " + state
                | None -> " = " + value rank

            if naming.Values.Length = 2 then
                label (if rank = 1 then "p" else "q") [] event
            else
                label "p" [ defaultArg naming.StateNames[rank] (value rank) ] event
        | 0 :: _ when isInterval -> label "p" [ "≤" + value last ] (" ≤ " + value last)
        | first :: _ when isInterval && last = naming.Values.Length - 1 ->
            label "p" [ "≥" + value first ] (" ≥ " + value first)
        | _ ->
            let values = List.map value ranks
            label "p" [ String.concat "or" values ] (" is " + String.concat " or " values)

    member _.Graph: TermGraph = graph

    /// Returns the distribution in which this term is the probability of a single value, if there is one.
    member _.TryFindOwner(probability: Term) : SymbolicDistribution option =
        match events.TryGetValue probability with
        | true, (distribution, [ _ ]) -> Some distribution
        | _ -> None

    /// Creates a distribution from the formulas of its probabilities. Without a naming, they get no labels.
    member _.Create
        (naming: VariableNaming option, formulas: Term[], parametrization: Parametrization)
        : SymbolicDistribution =
        let distribution =
            {
                Probabilities = formulas |> Array.map (Variable >> graph.CreateDistinct)
                Parametrization = parametrization
            }

        distribution.Probabilities
        |> Array.iteri (fun rank probability -> events[probability] <- distribution, [ rank ])

        match naming with
        | Some naming ->
            namings[distribution] <- naming

            distribution.Probabilities
            |> Array.iteri (fun rank probability -> graph.AddLabel (eventLabel naming [ rank ]) probability |> ignore)
        | None -> ()

        distribution

    member this.CreateProportional(naming: VariableNaming, weights: Term[], total: Term) : SymbolicDistribution =
        let formulas = weights |> Array.map (fun weight -> divideByNonZero weight total)
        this.Create(Some naming, formulas, Proportional(weights, total))

    /// Returns the probability that the value has one of these ranks. The ranks must be in increasing order.
    member _.EventProbability(distribution: SymbolicDistribution, ranks: int list) : Term =
        if ranks.Length = distribution.Probabilities.Length then
            graph.One
        else
            let probability =
                ranks |> Seq.map (Array.get distribution.Probabilities) |> sum graph

            if ranks.Length > 1 then
                events[probability] <- distribution, ranks

            match namings.TryGetValue distribution with
            | true, naming when ranks.Length > 1 && not (graph.HasLabel probability) ->
                graph.AddLabel (eventLabel naming ranks) probability
            | _ -> probability

    /// Returns P(rank < r) and P(rank ≥ r), for r from 0 to the number of ranks.
    /// Each is summed from its own end, so that a small probability is not computed by subtraction.
    member this.CumulativeProbabilities(distribution: SymbolicDistribution) : Term[] * Term[] =
        let probabilities = distribution.Probabilities
        let ranks = List.init probabilities.Length id

        if ranks.Length <= MaxLabelledRanks then
            let cumulative selectRanks =
                Array.init (ranks.Length + 1) (fun rank -> this.EventProbability(distribution, selectRanks rank ranks))

            cumulative List.take, cumulative List.skip
        else
            Array.scan add graph.Zero probabilities, Array.scanBack add probabilities graph.Zero

    /// Adds terms. If they are the probabilities of disjoint events of one distribution, the result is the labelled
    /// probability of the union.
    member this.Sum(terms: Term list) : Term =
        if terms.Length > 1 && List.forall events.ContainsKey terms then
            let distribution = fst events[terms.Head]
            let ranks = terms |> List.collect (fun term -> snd events[term]) |> List.sort

            let isDisjointUnion =
                terms |> List.forall (fun term -> fst events[term] = distribution)
                && (List.distinct ranks).Length = ranks.Length

            if isDisjointUnion then
                this.EventProbability(distribution, ranks)
            else
                sum graph terms
        else
            sum graph terms

    /// Returns the expectation of a function of the rank. Ranks with the same outcome form one summand.
    member this.Expectation(distribution: SymbolicDistribution, outcome: int -> Term) : Term =
        List.init distribution.Probabilities.Length id
        |> List.groupBy outcome
        |> Seq.filter (fun (value, _) -> not value.IsZero)
        |> Seq.map (fun (value, ranks) -> multiply (this.EventProbability(distribution, ranks)) value)
        |> sum graph
