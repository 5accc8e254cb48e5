/// The steady state of components whose states follow each other in the listed order. These are life cycles, and
/// components with fixed probabilities.
module internal ReliabilityDsl.Symbolic.CyclicComponent

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Symbolic
open ReliabilityDsl.Symbolic.ComponentTerms

/// A failure probability below this gets its own symbol q, because 1 − p would lose more than three digits.
[<Literal>]
let private MinComplement = 1e-3

/// Creates the terms of a component that has no transition frequencies. The last state is followed by the first.
let private createCyclic (owner: Component) (distribution: SymbolicDistribution) (formula: int -> Term) =
    let stateCount = owner.Type.States.Length
    let stateProbability = stateProbabilities owner distribution formula

    let shiftedBy offset =
        lazy
            List.init stateCount (fun state ->
                {
                    From = state
                    To = (state + offset) % stateCount
                    Weight = stateProbability state
                })

    {
        Distribution = distribution
        StateProbability = stateProbability
        MeanSojournTimes = Array.create stateCount None
        NextStates = shiftedBy 1
        PreviousStates = shiftedBy (stateCount - 1)
        TransitionFrequencies = lazy []
        SymbolSources = []
    }

let private createExplicit (table: DistributionTable) (owner: Component) (referenceRank: int) (formula: int -> Term) =
    let formulas = sumByRank table.Graph owner formula
    createCyclic owner (table.Create(Some(naming owner), formulas, Explicit referenceRank)) formula

/// Chooses the state that gets no symbol, because its probability is 1 minus the others. Of two states it is the worse
/// one, unless that is very unlikely. Otherwise it is the most likely state.
let private chooseComplementState (owner: Component) (probabilities: Quantity[]) =
    let probability state = probabilities[state].Value.ToDouble()

    if probabilities.Length = 2 && probability owner.Type.WorstState >= MinComplement then
        owner.Type.WorstState
    else
        List.init probabilities.Length id |> List.maxBy probability

/// Creates the terms of a component with fixed state probabilities.
let ofProbabilities (table: DistributionTable) (owner: Component) (probabilities: Quantity[]) : ComponentTerms =
    let graph = table.Graph
    let complementState = chooseComplementState owner probabilities
    let complementRank = owner.Type.Rank[complementState]

    let symbolOf state =
        let label = stateProbabilityLabel owner state
        createSymbol graph owner SymbolKind.Probability (stateName owner state) label probabilities[state].Value

    let symbols =
        [
            for state in 0 .. probabilities.Length - 1 do
                if state <> complementState then
                    state, symbolOf state
        ]

    let complement = symbols |> List.map snd |> List.fold subtract graph.One
    let byState = Array.create probabilities.Length complement
    symbols |> List.iter (fun (state, symbol) -> byState[state] <- symbol)

    let byRank = sumByRank graph owner (Array.get byState)
    byRank[complementRank] <- byRank |> Array.removeAt complementRank |> Array.fold subtract graph.One
    let distribution = table.Create(Some(naming owner), byRank, Explicit complementRank)

    { createCyclic owner distribution (Array.get byState) with
        SymbolSources =
            symbols
            |> List.map (fun (state, symbol) -> symbol, GivenProbability(probabilities[state], probabilities))
    }

/// In a repairable life cycle, q(j) = μ(j) / Σμ, and every state is entered once in each cycle.
let private ofRepairableCycle (table: DistributionTable) (owner: Component) (cycle: ComponentType.LifeCycle) =
    let graph = table.Graph

    let means =
        cycle.SojournTimes
        |> Array.mapi (fun state time -> createMeanSojournSymbol graph owner state (rationalMean time))

    let cycleTime =
        sum graph means
        |> graph.AddLabel(createLabel "T" [ owner.Name ] ("mean cycle time of " + owner.Name))

    let distribution =
        table.CreateProportional(naming owner, sumByRank graph owner (Array.get means), cycleTime)

    let terms =
        createCyclic owner distribution (fun state -> divideByNonZero means[state] cycleTime)

    let oncePerCycle transition =
        { transition with
            Weight = divideByNonZero graph.One cycleTime
        }

    let source state =
        means[state], MeanSojournTime(Stochastic.Sojourn [| cycle.Transitions[state] |])

    { terms with
        MeanSojournTimes = Array.map Some means
        TransitionFrequencies = lazy List.map oncePerCycle terms.NextStates.Value
        SymbolSources = List.init means.Length source
    }

/// Creates the terms of a life cycle. A non-repairable component is in its last state with probability 1.
let ofLifeCycle (table: DistributionTable) (owner: Component) (cycle: ComponentType.LifeCycle) : ComponentTerms =
    if cycle.IsRepaired then
        ofRepairableCycle table owner cycle
    else
        let last = cycle.States.Length - 1
        createExplicit table owner cycle.Rank[last] (fun state -> indicator table.Graph (state = last))

/// Returns the steady-state probability of the highest value. Except for a semi-Markov process it is an exact rational,
/// so its complement is exact too.
let availability (componentType: ComponentType) : Rational =
    let weights =
        match componentType with
        | :? ComponentType.Static -> componentType.InitialDistribution |> Array.map _.Value
        | :? ComponentType.LifeCycle as cycle when cycle.IsRepaired -> Array.map rationalMean cycle.SojournTimes
        | _ -> Array.map Rational.FromBits (Stochastic.SteadyStateSolver.Solve componentType).Probability

    let bestStates = Array.last (statesByRank componentType)
    let bestWeight = bestStates |> List.map (Array.get weights) |> List.reduce (+)
    bestWeight / Array.reduce (+) weights

/// Creates the terms of a binary component in one symbol, the probability that it works.
let ofAvailability (table: DistributionTable) (owner: Component) : ComponentTerms =
    let graph = table.Graph
    let best = owner.Type.BestState
    let label = createLabel "p" [ owner.Name ] ("P(" + owner.Name + " works)")

    let works =
        createSymbol graph owner SymbolKind.Probability (stateName owner best) label (availability owner.Type)

    createExplicit table owner 0 (fun state ->
        if state = best then
            works
        elif state = owner.Type.WorstState then
            subtract graph.One works
        else
            graph.Zero)
