namespace ReliabilityDsl.Symbolic

open ReliabilityDsl.Engine.Stochastic.Markov

/// A small continuous-time Markov chain (CTMC) whose rates are terms. Every rate and start probability is positive.
[<NoEquality; NoComparison>]
type internal SymbolicCtmc =
    {
        /// For each state, the next states with their rates.
        Rates: (int * Term) list[]
        Start: (int * Term) list
    }

/// Finds the limit distribution of a CTMC from its start. The result is in weights, which are proportional to the
/// probabilities.
module internal CtmcSolution =
    let private solveIrreducible (graph: TermGraph) =
        StateReduction.solve graph (fun _ _ rates -> sum graph rates)

    let private closedClasses (chain: SymbolicCtmc) =
        let successors = chain.Rates |> Array.map (List.map fst >> Array.ofList)

        List.sort
            [
                for struct (states, isClosed) in CommunicatingClasses.Find(successors, Seq.init successors.Length id) do
                    if isClosed then
                        List.sort (List.ofArray states)
            ]

    /// Returns the probability of absorption in each class.
    let private absorptionProbabilities (graph: TermGraph) (chain: SymbolicCtmc) (classes: int list list) =
        let transientStates =
            List.except (List.concat classes) [ 0 .. chain.Rates.Length - 1 ]

        let flows =
            StateReduction.absorbingFlows (solveIrreducible graph) chain.Start transientStates (Array.get chain.Rates)

        let flowInto (closedClass: int list) =
            flows
            |> Seq.filter (fun (_, target, _) -> List.contains target closedClass)
            |> Seq.map (fun (_, _, flow) -> flow)
            |> sum graph

        List.map flowInto classes

    /// Returns the weight of each state. A transient state has the weight 0.
    let weights (graph: TermGraph) (chain: SymbolicCtmc) : Term[] =
        let result = Array.create chain.Rates.Length graph.Zero
        let classes = closedClasses chain

        let solveClass states =
            solveIrreducible graph states (Array.get chain.Rates)

        match classes with
        | [ only ] ->
            for KeyValue(state, weight) in solveClass only do
                result[state] <- weight
        | _ ->
            for states, absorption in List.zip classes (absorptionProbabilities graph chain classes) do
                let withinClass = solveClass states
                let total = sum graph withinClass.Values

                for KeyValue(state, weight) in withinClass do
                    result[state] <- multiply absorption (divideByNonZero weight total)

        result
