/// Derives the reliability polynomial of a binary system, and its pivotal decomposition.
module internal ReliabilityDsl.Symbolic.PolynomialDerivation

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Symbolic

/// A formula in symbols alone is tried only up to this number of components. With more, it is seldom short.
[<Literal>]
let private MaxSymbolsOnlyComponents = 8

/// Throws unless φ and all components that it uses have two values.
let private requireBinary (mdd: SystemMdd) (system: MultistateSystem) =
    let fail reason =
        raise (ModelException("the reliability polynomial needs a binary system, but " + reason))

    let countValues (values: Rational[]) =
        string values.Length + (if values.Length = 1 then " value" else " values")

    for index, owner in Array.indexed system.Components do
        if mdd.IsInput[index] && owner.Type.Values.Length <> 2 then
            fail ("the component " + owner.Name + " has " + countValues owner.Type.Values)

    if mdd.Values.Length <> 2 then
        fail (
            system.Name
            + " has "
            + countValues mdd.Values
            + "; compare it with a level, as in (…) >= 1"
        )

/// Creates the symbol p_all. Its value is the mean availability of the components.
let private createCommonProbability (graph: TermGraph) (components: Component[]) =
    let availabilities =
        components |> Array.map (fun owner -> CyclicComponent.availability owner.Type)

    let meaning = "P(a component works), if all are identical"

    let value, meaning =
        if
            availabilities
            |> Array.forall (fun availability -> availability.Equals availabilities[0])
        then
            availabilities[0], meaning
        else
            Rational.FromBits(availabilities |> Array.averageBy _.ToDouble()), meaning + "; here, their mean"

    graph.CreateDistinct(
        Symbol
            {
                Label = createLabel "p" [ "all" ] meaning
                Kind = SymbolKind.Probability
                Value = value
                Component = null
                State = null
                Parameter = null
            }
    )

/// Derives h(p) in the probabilities that the components work. If a pivot is given, it adds h(1, p) and h(0, p).
let derive
    (table: DistributionTable)
    (mdd: SystemMdd)
    (query: ResolvedQuery)
    (options: DerivationOptions)
    : DerivedTerms =
    let pivot = if options.Pivot >= 0 then Some options.Pivot else None
    let nameOf index = query.System.Components[index].Name
    requireBinary mdd query.System

    for index in 0 .. query.System.Components.Length - 1 do
        if mdd.IsInput[index] && query.IsDependent index then
            let reason = nameOf index + " is dependent; derive the measure availability instead"
            raise (ModelException("the reliability polynomial needs independent components, but " + reason))

    match pivot with
    | Some index when not mdd.IsInput[index] ->
        raise (ModelException("the system does not depend on " + nameOf index + ", so it cannot be the pivot"))
    | _ -> ()

    let components = DerivedTerms.usedComponents mdd query
    let triesSymbolsOnly = components.Length <= MaxSymbolsOnlyComponents

    let solved =
        let createTerms _ =
            Array.map (CyclicComponent.ofAvailability table)

        DerivedTerms.solve table (mdd, query.System.Components) query options createTerms triesSymbolsOnly

    let solution = solved.Solution

    let keys, terms =
        Array.unzip
            [|
                ResultKey(Measure.Availability, Level = 0), solution.Expectations.Get(AvailabilityAt 1)
                for index in Option.toList pivot do
                    let pivotType = query.TypeOf index

                    for state in [ pivotType.BestState; pivotType.WorstState ] do
                        ResultKey(Measure.ConditionalAvailability, Component = index, State = state, Level = 0),
                        solution.ConditionalDistribution(index, pivotType.Rank[state])[1]
            |]

    let p = createCommonProbability table.Graph components

    let iidTerms =
        terms
        |> Array.map (fun term ->
            {
                Term = IidPolynomial.ofTerm p term
                UsesSymbolsOnly = options.Expand
            })

    if options.Expand then
        Inlining.requirePrintable (iidTerms |> Array.map _.Term)

    let decomposition = "the pivotal decomposition is h = p h(1, p) + (1 - p) h(0, p)"

    {
        Rows = Array.zip keys (solved.Simplify terms)
        IidRows = Array.zip keys iidTerms
        LikeComponents = solved.LikeComponents
        Notes =
            [
                for index in Option.toList pivot do
                    decomposition + ", where p is the probability that " + nameOf index + " works"
            ]
    }
