/// Solves the balance equations of a Markov chain by GTH elimination (state reduction), which needs no subtraction.
module internal ReliabilityDsl.Symbolic.StateReduction

open System.Collections.Generic

/// Returns the stationary weight of each state of an irreducible chain. The first state has the weight 1.
/// `successors` gives the next states of a state, with their flows: probabilities in a DTMC, and rates in a CTMC.
/// `totalOutflow` adds the flows out of a state as it is eliminated, and is told whether the state has a self-loop.
let solve
    (graph: TermGraph)
    (totalOutflow: int -> bool -> Term seq -> Term)
    (states: int list)
    (successors: int -> (int * Term) list)
    : Dictionary<int, Term> =
    let outgoing = Dictionary<int, Dictionary<int, Term>>()
    let predecessors = Dictionary<int, HashSet<int>>()
    let hasSelfLoop = HashSet<int>()

    for state in states do
        outgoing[state] <- Dictionary()
        predecessors[state] <- HashSet()

    let addTransition source target flow =
        if source = target then
            hasSelfLoop.Add source |> ignore
        else
            outgoing[source][target] <- add (outgoing[source].GetValueOrDefault(target, graph.Zero)) flow
            predecessors[target].Add source |> ignore

    for state in states do
        for target, flow in successors state do
            addTransition state target flow

    /// Removes a state, and returns the weight that it gets from a unit weight of each of its predecessors.
    let eliminate state =
        let leaving = totalOutflow state (hasSelfLoop.Contains state) outgoing[state].Values

        let inflows =
            [
                for source in predecessors[state] -> source, divideByNonZero (outgoing[source][state]) leaving
            ]

        for KeyValue(target, flow) in outgoing[state] do
            predecessors[target].Remove state |> ignore

            for source, inflow in inflows do
                addTransition source target (multiply inflow flow)

        for source, _ in inflows do
            outgoing[source].Remove state |> ignore

        state, inflows

    // The states are eliminated from last to first, and their weights are then found from first to last.
    let weights = Dictionary<int, Term>()
    weights[states.Head] <- graph.One

    for state, inflows in states.Tail |> List.rev |> List.map eliminate |> List.rev do
        weights[state] <-
            inflows
            |> Seq.map (fun (source, inflow) -> multiply weights[source] inflow)
            |> sum graph

    weights

/// An artificial state that precedes the initial state.
[<Literal>]
let BeforeStart = -1

/// Returns every transition that enters a closed class, as (source, target, expected number of times that it occurs).
/// A start inside a closed class is a transition from `BeforeStart`.
/// If the chain restarts whenever it enters a closed class, it is irreducible, and a cycle is a path to absorption.
let absorbingFlows
    (solveIrreducible: int list -> (int -> (int * Term) list) -> Dictionary<int, Term>)
    (initial: (int * Term) list)
    (transientStates: int list)
    (successors: int -> (int * Term) list)
    : (int * int * Term) list =
    let states = BeforeStart :: transientStates
    let isTransient = HashSet(transientStates).Contains

    let nextStates state =
        if state = BeforeStart then initial else successors state

    let restartOnAbsorption (target, flow: Term) =
        (if isTransient target then target else BeforeStart), flow

    let weights = solveIrreducible states (nextStates >> List.map restartOnAbsorption)

    [
        for state in states do
            for target, flow in nextStates state do
                if not (isTransient target) then
                    state, target, multiply weights[state] flow
    ]
