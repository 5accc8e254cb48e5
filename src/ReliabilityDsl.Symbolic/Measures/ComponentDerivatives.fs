namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Measures

/// The derivatives of the availability h and the mean output ξ with respect to the distribution of each component.
/// Each derivative is built when it is first needed. Components are given by their index.
type internal ComponentDerivatives
    (table: DistributionTable, query: ResolvedQuery, inputs: SymbolicDistribution[], expectations: SystemExpectations) =
    let graph = table.Graph
    let components = query.System.Components
    let systemValues = expectations.Values
    let inputSet = HashSet<SymbolicDistribution> inputs

    let isRequested (measure: Measure) =
        Array.contains measure query.Requested.Measures

    /// Differentiates a term. The result gives its increments from each value of a component to the next.
    let differentiate (term: Term) =
        let gradient = Differentiation.gradient table inputSet.Contains [ term, graph.One ]
        let byDistribution = gradient.Increments

        fun (index: int) ->
            match byDistribution.TryGetValue inputs[index] with
            | true, increments -> increments
            | _ -> Array.create inputs[index].Probabilities.Length graph.Zero

    let differentiateExpectation = memoize (expectations.Get >> differentiate)
    let differentiateTerm = memoize differentiate

    let incrementLabel (expectation: Expectation) (index: int) (rank: int) =
        let name = components[index].Name
        let values = components[index].Type.Values
        let lower = values[rank - 1].ToString()
        let higher = values[rank].ToString()
        let subscripts = if values.Length = 2 then [ name ] else [ name; higher ]

        let meaning (quantity: string) =
            String.Format("increase in {0} when {1} goes from {2} to {3}", quantity, name, lower, higher)

        match expectation with
        | AvailabilityAt level ->
            let levelSubscript, availability = expectations.DescribeLevel level

            let suffix =
                if systemValues.Length = 2 then
                    []
                else
                    [ "φ≥" + levelSubscript ]

            createLabel "B" (subscripts @ suffix) (meaning availability)
        | MeanOutput -> createLabel "D" subscripts (meaning "ξ")

    let labelIncrements expectation index =
        Array.mapi (fun rank (increment: Term) ->
            // The ranks of a dependency group are not values of the component whose index it has.
            if increment.IsZero || query.IsDependent index then
                increment
            else
                graph.AddLabel (incrementLabel expectation index rank) increment)

    let availabilityIncrements =
        memoize (fun (level, index) ->
            differentiateExpectation (AvailabilityAt level) index
            |> labelIncrements (AvailabilityAt level) index)

    // ξ is a weighted sum of the availabilities. If all their derivatives are needed anyway, ξ needs no extra pass.
    let usesAllLevels =
        systemValues.Length = 2
        || (isNull query.Requested.Levels
            && (isRequested Measure.B1 || isRequested Measure.B1Scaled))

    let sumOverLevels index rank =
        seq {
            for level in 1 .. systemValues.Length - 1 do
                let height = graph.Number(systemValues[level] - systemValues[level - 1])
                multiply height (availabilityIncrements (level, index)).[rank]
        }
        |> sum graph

    let meanIncrements =
        memoize (fun index ->
            let increments =
                if usesAllLevels then
                    Array.init inputs[index].Probabilities.Length (sumOverLevels index)
                else
                    differentiateExpectation MeanOutput index

            labelIncrements MeanOutput index increments)

    let increments expectation index =
        match expectation with
        | AvailabilityAt level -> availabilityIncrements (level, index)
        | MeanOutput -> meanIncrements index

    let deviations =
        memoize (fun (expectation, index) ->
            Differentiation.deviationsFromMean table inputs[index] (increments expectation index))

    let partials =
        memoize (fun (expectation, index) ->
            Differentiation.chainRule table inputs[index] (increments expectation index)
            |> Differentiation.partials table)

    let sumIncrements (increments: Term[]) (fromRank: int) (toRank: int) =
        let total = sum graph increments[min fromRank toRank + 1 .. max fromRank toRank]
        if fromRank <= toRank then total else negate total

    /// Returns h(toRank) − h(fromRank), where h(j) is h given that the component has rank j. The same holds for ξ.
    member _.Difference(expectation: Expectation, index: int, fromRank: int, toRank: int) : Term =
        sumIncrements (increments expectation index) fromRank toRank

    /// Returns h(rank) − h, or ξ(rank) − ξ.
    member _.Deviation(expectation: Expectation, index: int, rank: int) : Term =
        (deviations (expectation, index)).[rank]

    /// Returns the partial derivative of h or ξ with respect to a symbol of the component.
    member _.Partial(expectation: Expectation, index: int, symbol: Term) : Term =
        (partials (expectation, index)).GetValueOrDefault(symbol, graph.Zero)

    /// Returns the joint importance, which is the mixed difference of ξ over the members of the contrast.
    /// It takes the difference over the first member, then the difference of that over the second member, and so on.
    member _.MixedDifference(contrast: JointContrast) : Term =
        let differenceOver (incrementsOf: int -> Term[]) position =
            let index = contrast.Members[position]
            let rank = components[index].Type.Rank
            sumIncrements (incrementsOf index) rank[contrast.Versus[position]] rank[contrast.States[position]]

        (differenceOver (increments MeanOutput) 0, [ 1 .. contrast.Members.Length - 1 ])
        ||> List.fold (fun term position -> differenceOver (differentiateTerm term) position)
