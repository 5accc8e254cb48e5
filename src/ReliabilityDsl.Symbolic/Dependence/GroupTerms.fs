namespace ReliabilityDsl.Symbolic

open ReliabilityDsl
open ReliabilityDsl.Engine.Dependence

/// The steady state of a dependency group, as terms. `variable` stands for the group in the MDD: its states are the
/// outputs of the group, which are all that φ reads of it.
type internal GroupTerms
    (table: DistributionTable, chains: GroupChains, rates: GroupRates, variable: Component, name: string) =
    let graph = table.Graph
    let chain = chains.Natural
    let labels = GroupLabels(name, chain)
    let transitions = rates.Transitions chain
    let rankCount = variable.Type.Values.Length

    let rankOf (anyChain: GroupChain) state =
        variable.Type.Rank[anyChain.Outputs[state]]

    let weights =
        CtmcWeights(table, rates.ToCtmc(chain, transitions), labels.OfState >> graph.AddLabel)

    let countIf (condition: bool) = System.Convert.ToInt32 condition

    let labelByRank (select: TermLabel * TermLabel -> TermLabel) (terms: Term[]) =
        for rank, states in List.init chain.StateCount id |> List.groupBy (rankOf chain) do
            graph.AddLabel (select (labels.OfOutput(rank, states))) terms[rank] |> ignore

    let sumByRank (anyChain: GroupChain) (anyWeights: CtmcWeights) =
        Array.init rankCount (fun rank -> anyWeights.Sum(fun state -> countIf (rankOf anyChain state = rank)))

    let weightsByRank = sumByRank chain weights
    do labelByRank fst weightsByRank
    let total = sum graph weightsByRank |> graph.AddLabel labels.Total
    let normalize weight = divideByNonZero weight total

    let distribution =
        table.Create(None, Array.map normalize weightsByRank, Proportional(weightsByRank, total))

    do labelByRank snd distribution.Probabilities

    let differentiateWeights memberIndex state symbol =
        let derivatives =
            weightsByRank |> Array.map (fun weight -> weights.Derivative(weight, symbol))

        derivatives
        |> labelByRank (fun (weight, _) -> labels.OfDerivative(weight, memberIndex, state))

        derivatives

    // These terms are created now, because the simplifier keeps only the labelled terms that precede those of φ.
    let weightDerivatives =
        Map
            [
                for memberIndex, memberProcess in Array.indexed chain.Model.Members do
                    for state in 0 .. memberProcess.Type.States.Length - 1 do
                        match rates.MeanSojournTime(memberIndex, state) with
                        | Some symbol when weights.ArePolynomials ->
                            (memberIndex, state), differentiateWeights memberIndex state symbol
                        | _ -> ()
            ]

    let heldDistribution =
        memoize (fun (componentIndex, state) ->
            let held = chains.Holding(componentIndex, state)
            let ctmc = rates.ToCtmc(held, rates.Transitions held)
            let byRank = sumByRank held (CtmcWeights(table, ctmc, fun _ weight -> weight))
            let heldTotal = sum graph byRank
            byRank |> Array.map (fun weight -> divideByNonZero weight heldTotal))

    /// Returns ∂h/∂μ or ∂ξ/∂μ for a member's state. With polynomial weights r, this is the quotient rule
    /// Σ (h(rank) − h) ∂r(rank)/∂μ / R, whose parts are short. Otherwise one backward pass serves all states.
    member _.SojournTimeDerivative
        (derivatives: ComponentDerivatives, expectation: Expectation, memberIndex: int, state: int)
        : Term =
        let index = chains.Group.Components[0]

        match weightDerivatives.TryFind(memberIndex, state) with
        | Some byRank ->
            byRank
            |> Seq.mapi (fun rank derivative -> multiply (derivatives.Deviation(expectation, index, rank)) derivative)
            |> sum graph
            |> normalize
        | None -> derivatives.Partial(expectation, index, rates.MeanSojournTime(memberIndex, state).Value)

    /// Returns the mean of a count, which is given for the cells of a state of the chain.
    member _.Mean(count: int[] -> int) : Term =
        normalize (weights.Sum(fun state -> count (chain.Read state)))

    /// Returns P(the condition on the cells holds, and the group's variable has the rank), for each rank.
    member _.JointProbabilities(condition: int[] -> bool) : Term[] =
        Array.init rankCount (fun rank ->
            normalize (weights.Sum(fun state -> countIf (rankOf chain state = rank && condition (chain.Read state)))))

    /// Returns the probability of each rank of the group's variable, if a component is held in a state.
    member _.HeldDistribution(componentIndex: int, state: int) : Term[] =
        heldDistribution (componentIndex, state)

    /// Returns the frequencies with which the selected clocks change the group's output.
    member _.Frequencies(isSelected: ClockOwner -> bool) : WeightedTransition list =
        let outputsOf transition =
            chain.Outputs[transition.Source], chain.Outputs[transition.Target]

        let flow transition =
            multiply (weights.OfState transition.Source) transition.Rate

        [
            for (before, after), alike in List.concat transitions |> List.groupBy outputsOf do
                let selected = alike |> List.filter (_.Clock >> isSelected)

                if before <> after && not selected.IsEmpty then
                    {
                        From = before
                        To = after
                        Weight = normalize (selected |> Seq.map flow |> sum graph)
                    }
        ]

    /// Returns the terms of the group's variable.
    member this.ToComponentTerms() : ComponentTerms =
        {
            Distribution = distribution
            StateProbability = fun output -> distribution.Probabilities[variable.Type.Rank[output]]
            MeanSojournTimes = Array.create variable.Type.States.Length None
            NextStates = lazy []
            PreviousStates = lazy []
            TransitionFrequencies = lazy this.Frequencies(fun _ -> true)
            SymbolSources = rates.SymbolSources weightsByRank
        }
