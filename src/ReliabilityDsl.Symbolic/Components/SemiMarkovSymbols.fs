namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Stochastic
open ReliabilityDsl.Symbolic.ComponentTerms

/// One way in which a sojourn can end. The numbers are exact if they are rational.
[<NoEquality; NoComparison>]
type private SojournOutcome =
    {
        NextState: int
        Probability: Rational
        /// E(sojourn time; the sojourn ends in this way). The partial means add up to the mean sojourn time.
        PartialMean: Rational
    }

/// Creates the symbols of a semi-Markov process, each when it is first needed.
type internal SemiMarkovSymbols(graph: TermGraph, owner: Component, dtmc: EmbeddedDtmc) =
    let sources = List<Term * SymbolSource>()
    let total = Seq.fold (+) Rational.Zero

    let withSource source (symbol: Term) =
        sources.Add(symbol, source)
        symbol

    /// Competing transitions are all exponential here. Each is taken in proportion to its rate, and the mean sojourn
    /// time is the reciprocal of the total rate, whichever is taken.
    let exactOutcomes (sojourn: Sojourn) =
        let weight (transition: Transition) =
            if sojourn.HasCompetingTransitions then
                Rational.One / transition.Time.ExactMean.Value
            elif isNull transition.Probability then
                Rational.One
            else
                transition.Probability.Value

        let totalWeight = sojourn.Transitions |> Seq.map weight |> total

        let conditionalMean (transition: Transition) =
            if sojourn.HasCompetingTransitions then
                Rational.One / totalWeight
            else
                transition.Time.ExactMean.Value

        sojourn.Transitions
        |> Array.map (fun transition ->
            let probability = weight transition / totalWeight

            {
                NextState = transition.To
                Probability = probability
                PartialMean = probability * conditionalMean transition
            })

    let numericOutcomes (sojourn: Sojourn) =
        sojourn.Transitions
        |> Array.mapi (fun index transition ->
            {
                NextState = transition.To
                Probability = Rational.FromBits sojourn.Probability[index]
                PartialMean = Rational.FromBits sojourn.PartialMean[index]
            })

    /// The possible outcomes of a sojourn in a state. Transitions to the same state are merged.
    let outcomes =
        memoize (fun state ->
            let sojourn = dtmc.Sojourns[state]

            (if sojourn.IsRational then
                 exactOutcomes sojourn
             else
                 numericOutcomes sojourn)
            |> Array.filter (fun outcome -> outcome.Probability.Sign > 0)
            |> Array.groupBy _.NextState
            |> Array.map (fun (next, group) ->
                {
                    NextState = next
                    Probability = group |> Seq.map _.Probability |> total
                    PartialMean = group |> Seq.map _.PartialMean |> total
                })
            |> Array.toList)

    let meanSojournTime state =
        outcomes state |> Seq.map _.PartialMean |> total

    // The state of this symbol is written a->b, so that it cannot be confused with the sojourn time in a.
    let createTransitionSymbol stem (meaning: string) state next value =
        let fromName = stateName owner state
        let toName = stateName owner next

        let label =
            createLabel stem [ owner.Name; fromName; toName ] (String.Format(meaning, owner.Name, fromName, toName))

        createSymbol graph owner SymbolKind.Probability (fromName + "->" + toName) label value

    let transitionProbabilities =
        memoize (fun state ->
            let symbolOf outcome =
                let meaning = "transition probability of {0} from state {1} to state {2}"

                createTransitionSymbol "P" meaning state outcome.NextState outcome.Probability
                |> withSource (TransitionProbability(dtmc.Sojourns[state], outcome.NextState))

            match outcomes state with
            | [ only ] -> [ only.NextState, graph.One ]
            | several -> [ for outcome in several -> outcome.NextState, symbolOf outcome ])

    let createInitialSymbol (state: int) (probability: Quantity) =
        let name = stateName owner state
        let meaning = "P(" + owner.Name + " starts in state " + name + ")"
        let label = createLabel "P" [ owner.Name; "start"; name ] meaning

        createSymbol graph owner SymbolKind.Probability ("->" + name) label probability.Value
        |> withSource (GivenProbability(probability, owner.Type.InitialDistribution))

    /// The symbols that have been created so far, with the parts of the model that they stand for.
    member _.Sources: (Term * SymbolSource) list = List.ofSeq sources

    /// Returns each possible next state, with its transition probability P in the embedded DTMC.
    member _.TransitionProbabilities(state: int) : (int * Term) list = transitionProbabilities state

    member _.CreateMeanSojournTime(state: int) : Term =
        createMeanSojournSymbol graph owner state (meanSojournTime state)
        |> withSource (MeanSojournTime dtmc.Sojourns[state])

    /// Returns each possible next state, with the fraction of the time in this state that precedes a transition to it.
    /// The fractions equal P if the mean sojourn time does not depend on the next state.
    member _.CreateTimeFractions(state: int) : (int * Term) list =
        let possible = outcomes state
        let mean = meanSojournTime state
        let meaning = "fraction of the time of {0} in state {1} with {2} as the next state"

        let hasOverallMean outcome =
            outcome.PartialMean.Equals(outcome.Probability * mean)

        if possible.Length = 1 || List.forall hasOverallMean possible then
            transitionProbabilities state
        else
            [
                for outcome in possible ->
                    outcome.NextState,
                    createTransitionSymbol "s" meaning state outcome.NextState (outcome.PartialMean / mean)
            ]

    /// Returns each possible initial state, with its probability.
    member _.CreateInitialDistribution() : (int * Term) list =
        let possible =
            if isNull owner.Type.InitialDistribution then
                []
            else
                owner.Type.InitialDistribution
                |> Seq.indexed
                |> Seq.filter (fun (_, probability) -> probability.Value.Sign > 0)
                |> List.ofSeq

        match possible with
        | [] -> [ 0, graph.One ]
        | [ state, _ ] -> [ state, graph.One ]
        | several ->
            [
                for state, probability in several -> state, createInitialSymbol state probability
            ]
