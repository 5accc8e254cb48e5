/// The expected numbers of visits to the states of an embedded DTMC, as terms in its transition probabilities.
module internal ReliabilityDsl.Symbolic.ExpectedVisits

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Stochastic
open ReliabilityDsl.Symbolic

/// An artificial state that precedes the initial state.
[<Literal>]
let BeforeStart = -1

let private leavingProbabilityLabel (owner: Component) (state: int) =
    let name = ComponentTerms.stateName owner state

    let meaning =
        "P({0} goes from state {1} to an earlier listed state before it returns to {1})"

    createLabel "L" [ owner.Name; name ] (String.Format(meaning, owner.Name, name))

/// Returns the expected number of visits to each state of an irreducible DTMC, for each visit to its first state.
/// The method is GTH elimination (state reduction), which needs no subtraction.
/// `successors` gives the next states of a state with their probabilities, which sum to 1.
let perCycle
    (graph: TermGraph)
    (owner: Component)
    (states: int list)
    (successors: int -> (int * Term) list)
    : Dictionary<int, Term> =
    let outgoing = Dictionary<int, Dictionary<int, Term>>()
    let predecessors = Dictionary<int, HashSet<int>>()
    let hasSelfLoop = HashSet<int>()

    for state in states do
        outgoing[state] <- Dictionary()
        predecessors[state] <- HashSet()

    let addTransition source target probability =
        if source = target then
            hasSelfLoop.Add source |> ignore
        else
            outgoing[source][target] <- add (outgoing[source].GetValueOrDefault(target, graph.Zero)) probability
            predecessors[target].Add source |> ignore

    for state in states do
        for target, probability in successors state do
            addTransition state target probability

    /// Removes a state, and returns the visits to it that follow one visit to each of its predecessors.
    let eliminate state =
        let leaving =
            if hasSelfLoop.Contains state then
                sum graph outgoing[state].Values
                |> graph.AddLabel(leavingProbabilityLabel owner state)
            else
                graph.One

        let inflows =
            [
                for source in predecessors[state] -> source, divideByNonZero (outgoing[source][state]) leaving
            ]

        for KeyValue(target, probability) in outgoing[state] do
            predecessors[target].Remove state |> ignore

            for source, inflow in inflows do
                addTransition source target (multiply inflow probability)

        for source, _ in inflows do
            outgoing[source].Remove state |> ignore

        state, inflows

    // The states are eliminated from last to first, and their visits are then found from first to last.
    let visits = Dictionary<int, Term>()
    visits[states.Head] <- graph.One

    for state, inflows in states.Tail |> List.rev |> List.map eliminate |> List.rev do
        visits[state] <-
            inflows
            |> Seq.map (fun (source, inflow) -> multiply visits[source] inflow)
            |> sum graph

    visits

/// Returns every transition that enters a closed class, weighted with the expected number of times that it occurs.
/// A start inside a closed class is a transition from `BeforeStart`.
let absorbingTransitions
    (graph: TermGraph)
    (owner: Component)
    (dtmc: EmbeddedDtmc)
    (symbols: SemiMarkovSymbols)
    : WeightedTransition list =
    let initial = symbols.CreateInitialDistribution()
    let states = BeforeStart :: List.ofArray dtmc.TransientStates
    let isRecurrent state = dtmc.ClosedClassIndex[state] >= 0

    let successors state =
        if state = BeforeStart then
            initial
        else
            symbols.TransitionProbabilities state

    // If the DTMC restarts whenever it enters a closed class, it is irreducible. A cycle is then a path to absorption.
    let restartOnAbsorption (target, probability: Term) =
        (if isRecurrent target then BeforeStart else target), probability

    let visits =
        perCycle graph owner states (successors >> List.map restartOnAbsorption)

    [
        for state in states do
            for target, probability in successors state do
                if isRecurrent target then
                    {
                        From = state
                        To = target
                        Weight = multiply visits[state] probability
                    }
    ]
