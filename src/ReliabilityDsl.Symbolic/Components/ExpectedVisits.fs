/// The expected numbers of visits to the states of an embedded DTMC, as terms in its transition probabilities.
module internal ReliabilityDsl.Symbolic.ExpectedVisits

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Stochastic
open ReliabilityDsl.Symbolic

let private leavingProbabilityLabel (owner: Component) (state: int) =
    let name = ComponentTerms.stateName owner state

    let meaning =
        "P({0} goes from state {1} to an earlier listed state before it returns to {1})"

    createLabel "L" [ owner.Name; name ] (String.Format(meaning, owner.Name, name))

/// Returns the expected number of visits to each state of an irreducible DTMC, for each visit to its first state.
/// `successors` gives the next states of a state with their probabilities, which sum to 1.
let perCycle
    (graph: TermGraph)
    (owner: Component)
    (states: int list)
    (successors: int -> (int * Term) list)
    : Dictionary<int, Term> =
    let leavingProbability state hasSelfLoop probabilities =
        if hasSelfLoop then
            sum graph probabilities |> graph.AddLabel(leavingProbabilityLabel owner state)
        else
            graph.One

    StateReduction.solve graph leavingProbability states successors

/// Returns every transition that enters a closed class, weighted with the expected number of times that it occurs.
/// A start inside a closed class is a transition from `StateReduction.BeforeStart`.
let absorbingTransitions
    (graph: TermGraph)
    (owner: Component)
    (dtmc: EmbeddedDtmc)
    (symbols: SemiMarkovSymbols)
    : WeightedTransition list =
    symbols.TransitionProbabilities
    |> StateReduction.absorbingFlows
        (perCycle graph owner)
        (symbols.CreateInitialDistribution())
        (List.ofArray dtmc.TransientStates)
    |> List.map (fun (source, target, weight) ->
        {
            From = source
            To = target
            Weight = weight
        })
