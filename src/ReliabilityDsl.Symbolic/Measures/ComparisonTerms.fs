namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// A function of two values of φ: the value before a component changes its state, and the value after.
type internal Comparison =
    /// 1 if the values differ, and 0 otherwise.
    | Differs
    /// The absolute difference of the values.
    | Distance
    /// 1 if the first value is greater than the second, and 0 otherwise.
    | Exceeds
    /// 1 if only the first value reaches the level with this rank, and 0 otherwise.
    | FallsBelow of rank: int

/// The expectations of comparisons between φ with a component at one rank and φ with it at another rank.
/// In general they need the product MDD, which is built only if a simpler identity does not apply.
type internal ComparisonTerms
    (
        graph: TermGraph,
        mdd: SystemMdd,
        query: ResolvedQuery,
        variables: Component[],
        components: ComponentTerms[],
        system: SystemDistribution,
        derivatives: ComponentDerivatives
    ) =
    let requires (quantities: RequiredQuantities) =
        query.RequiredQuantities &&& quantities <> RequiredQuantities.None

    let requiredRankPairs (index: int) =
        let componentType = variables[index].Type
        let terms = components[index]

        let rankPairs (transitions: Lazy<WeightedTransition list>) =
            transitions.Value
            |> List.map (fun transition ->
                struct (componentType.Rank[transition.From], componentType.Rank[transition.To]))

        [|
            if requires RequiredQuantities.FailureFrequencies then
                yield! rankPairs terms.TransitionFrequencies
            if requires (RequiredQuantities.NextChange ||| RequiredQuantities.NextEffect) then
                yield! rankPairs terms.NextStates
            if requires (RequiredQuantities.PreviousChange ||| RequiredQuantities.PreviousEffect) then
                yield! rankPairs terms.PreviousStates
            if requires RequiredQuantities.Exceedance then
                for high in 1 .. componentType.Values.Length - 1 do
                    for low in 0 .. high - 1 -> struct (high, low)
        |]
        |> Array.filter (fun (struct (first, second)) -> first <> second)
        |> Array.distinct

    let productMdd =
        lazy
            // The failure frequency of the system is a sum over all components, not only the requested ones.
            let needsAll = requires RequiredQuantities.FailureFrequencies
            let requested = HashSet query.Components

            let rankPairs =
                Array.init components.Length (fun index ->
                    if needsAll || requested.Contains index then
                        requiredRankPairs index
                    else
                        [||])

            SystemProductMdd(mdd, rankPairs, graph.Memory)

    let rankPairIndices =
        memoize (fun index ->
            productMdd.Value.RankPairs[index]
            |> Seq.mapi (fun position pair -> pair, position)
            |> dict)

    let compareRanks comparison first second =
        match comparison with
        | Differs -> graph.One
        | Distance -> graph.Number((mdd.Values[first] - mdd.Values[second]).Abs())
        | Exceeds -> indicator graph (first > second)
        | FallsBelow rank -> indicator graph (first >= rank && second < rank)

    let expectedCosts =
        memoize (fun comparison -> system.ExpectedPairCosts(productMdd.Value, compareRanks comparison))

    /// Returns E comparison(φ with the component at the first rank, φ with it at the second rank).
    member _.Expected(comparison: Comparison, index: int, first: int, second: int) : Term =
        // In a monotone system, φ moves only in the direction of the component, so expectations can be subtracted.
        let increase expectation =
            derivatives.Difference(expectation, index, min first second, max first second)

        match comparison with
        | _ when first = second -> graph.Zero
        | Distance when mdd.IsKnownMonotone -> increase MeanOutput
        | FallsBelow _ when mdd.IsKnownMonotone && first < second -> graph.Zero
        | FallsBelow rank when mdd.IsKnownMonotone -> increase (AvailabilityAt rank)
        | Differs
        | Exceeds when mdd.IsKnownMonotone && mdd.Values.Length = 2 -> increase (AvailabilityAt 1)
        | _ -> (expectedCosts comparison).[index].[(rankPairIndices index).[struct (first, second)]]
