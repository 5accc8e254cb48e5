namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// The basic quantities from which the measures are defined, as terms.
/// It is the symbolic counterpart of `SystemQuantities` in the engine. Components are given by their index.
/// The `variables` of the MDD are the system's components, except that one variable stands for each dependency group.
type internal SymbolicSolution
    (
        table: DistributionTable,
        mdd: SystemMdd,
        query: ResolvedQuery,
        variables: Component[],
        components: ComponentTerms[],
        quantities: QuantityTerms
    ) =
    /// The limit on MDD edges × requested components for conditioning by substitution. It is chosen by experience.
    [<Literal>]
    let MaxSubstitutionWork = 20_000L

    let graph = table.Graph
    let values = mdd.Values
    let inputs = components |> Array.map _.Distribution
    let inputSet = HashSet<SymbolicDistribution> inputs
    let system = SystemDistribution(table, mdd, variables, inputs)
    let expectations = SystemExpectations(table, system.Distribution, values)
    let derivatives = ComponentDerivatives(table, query, inputs, expectations)

    let comparisons =
        ComparisonTerms(graph, mdd, query, variables, components, system, derivatives)

    let isInputProbability (term: Term) =
        table.TryFindOwner term |> Option.exists inputSet.Contains

    /// Substitutes 1 for the probability of one rank of a component, and 0 for its other ranks.
    /// The result has no subtraction, but each rank costs a separate pass.
    let conditionalDistribution =
        memoize (fun (index: int, rank: int) ->
            let images = Dictionary<Term, Term>()
            let imageOf (term: Term) = images.GetValueOrDefault(term, term)

            inputs[index].Probabilities
            |> Array.iteri (fun other probability -> images[probability] <- indicator graph (other = rank))

            for term in subtermsDownTo isInputProbability system.Distribution.Probabilities do
                if List.exists images.ContainsKey term.Operands && not (isInputProbability term) then
                    images[term] <- mapOperands imageOf term

            Array.map imageOf system.Distribution.Probabilities)

    /// In a larger system, a conditional value is the unconditional value plus a deviation, which needs no extra pass.
    let usesSubstitution =
        mdd.EdgeCount * int64 query.Components.Length <= MaxSubstitutionWork

    member _.Table: DistributionTable = table
    member _.Graph: TermGraph = graph
    member _.Query: ResolvedQuery = query
    member _.Variables: Component[] = variables
    member _.Quantities: QuantityTerms = quantities
    member _.Components: ComponentTerms[] = components
    member _.Expectations: SystemExpectations = expectations
    member _.Derivatives: ComponentDerivatives = derivatives
    member _.Comparisons: ComparisonTerms = comparisons

    /// Tells whether the component is an input of φ.
    member _.UsesComponent(index: int) : bool = mdd.IsInput[index]

    /// Returns the probability of each value of φ, given that the component has this rank.
    member _.ConditionalDistribution(index: int, rank: int) : Term[] = conditionalDistribution (index, rank)

    /// Returns h(j) or ξ(j): the expectation, given that the component has the rank j.
    member _.ConditionalExpectation(expectation: Expectation, index: int, rank: int) : Term =
        match expectation with
        | AvailabilityAt level when usesSubstitution && level > 0 ->
            sum graph (conditionalDistribution (index, rank)).[level..]
        | MeanOutput when usesSubstitution ->
            Seq.map2 (graph.Number >> multiply) values (conditionalDistribution (index, rank))
            |> sum graph
        | _ -> add (expectations.Get expectation) (derivatives.Deviation(expectation, index, rank))

    /// Returns Q(j): the unavailability, given that the component has the rank j.
    member _.ConditionalUnavailability(level: int, index: int, rank: int) : Term =
        if usesSubstitution && level < values.Length then
            sum graph (conditionalDistribution (index, rank)).[.. level - 1]
        else
            subtract (expectations.Unavailability level) (derivatives.Deviation(AvailabilityAt level, index, rank))
