namespace ReliabilityDsl.Symbolic

open System.Collections.Generic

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
    /// An artificial state that precedes the start.
    [<Literal>]
    let private BeforeStart = -1

    let private solveIrreducible (graph: TermGraph) =
        StateReduction.solve graph (fun _ _ rates -> sum graph rates)

    let private reachableFrom (chain: SymbolicCtmc) (state: int) =
        let reached = HashSet [ state ]
        let pending = Stack [ state ]

        while pending.Count > 0 do
            for target, _ in chain.Rates[pending.Pop()] do
                if reached.Add target then
                    pending.Push target

        reached

    /// A state is recurrent if it can be reached again from every state that it leads to.
    let private closedClasses (chain: SymbolicCtmc) =
        let reachable = Array.init chain.Rates.Length (reachableFrom chain)

        List.init chain.Rates.Length id
        |> List.filter (fun state -> reachable[state] |> Seq.forall (fun other -> reachable[other].Contains state))
        |> List.groupBy (fun state -> Seq.min reachable[state])
        |> List.map snd

    /// Returns the probability of absorption in each class. If the chain restarts whenever it enters a closed class, it
    /// is irreducible, and its flow into a class for each start is that probability.
    let private absorptionProbabilities (graph: TermGraph) (chain: SymbolicCtmc) (classes: int list list) =
        let recurrent = HashSet(List.concat classes)

        let states =
            BeforeStart
            :: List.filter (recurrent.Contains >> not) [ 0 .. chain.Rates.Length - 1 ]

        let successors state =
            if state = BeforeStart then
                chain.Start
            else
                chain.Rates[state]

        let restartOnAbsorption (target, rate: Term) =
            (if recurrent.Contains target then BeforeStart else target), rate

        let meanTimes =
            solveIrreducible graph states (successors >> List.map restartOnAbsorption)

        let flowInto (closedClass: int list) =
            [
                for state in states do
                    for target, rate in successors state do
                        if List.contains target closedClass then
                            multiply meanTimes[state] rate
            ]

        List.map (flowInto >> sum graph) classes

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
