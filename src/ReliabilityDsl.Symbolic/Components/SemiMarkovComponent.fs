namespace ReliabilityDsl.Symbolic

open System
open ReliabilityDsl
open ReliabilityDsl.Engine.Stochastic

/// The steady state of a semi-Markov process within one closed class. A cycle runs from one entry into the first state
/// of the class to the next entry.
[<NoEquality; NoComparison>]
type private ClosedClassTerms =
    {
        AbsorptionProbability: Term
        /// The mean time in a cycle at each physical value.
        TimeByRank: Term[]
        CycleTime: Term
    }

/// Derives the steady state of a semi-Markov process from its mean sojourn times μ and its embedded DTMC.
/// Within a closed class with n(j) visits to state j in each cycle, the entry frequency is ν(j) = n(j) / Σ n μ, and the
/// state probability is q(j) = ν(j) μ(j). Each class is weighted by the probability of absorption in it.
type internal SemiMarkovComponent(table: DistributionTable, owner: Component) =
    let graph = table.Graph
    let dtmc = EmbeddedDtmc.ForComponentType owner.Type
    let stateCount = owner.Type.States.Length
    let symbols = SemiMarkovSymbols(graph, owner, dtmc)
    let hasOneClass = dtmc.ClosedClasses.Length = 1
    let stateName state = ComponentTerms.stateName owner state
    let isRecurrent state = dtmc.ClosedClassIndex[state] >= 0

    let isAbsorbing state =
        Array.isEmpty dtmc.Sojourns[state].Transitions

    let recurrentStates = List.init stateCount id |> List.filter isRecurrent

    let meanSojournTimes =
        Array.init stateCount (fun state ->
            if isRecurrent state && not (isAbsorbing state) then
                Some(symbols.CreateMeanSojournTime state)
            else
                None)

    let absorbingTransitions =
        lazy ExpectedVisits.absorbingTransitions graph owner dtmc symbols

    // `solveClass` fills these arrays for the states of each class.
    let visitsPerCycle = Array.create stateCount graph.Zero
    let probabilityFormulas = Array.create stateCount graph.Zero
    let entryFrequencies = Array.create stateCount graph.Zero

    /// An absorbing state is a class of its own, so any positive time will do for it.
    let timePerCycle state =
        multiply visitsPerCycle[state] (defaultArg meanSojournTimes[state] graph.One)

    let absorptionProbability (classIndex: int) (firstState: string) =
        if hasOneClass then
            graph.One
        else
            let meaning =
                "P("
                + owner.Name
                + " is absorbed in the closed class of state "
                + firstState
                + ")"

            absorbingTransitions.Value
            |> Seq.filter (fun transition -> dtmc.ClosedClassIndex[transition.To] = classIndex)
            |> Seq.map _.Weight
            |> sum graph
            |> graph.AddLabel(createLabel "W" [ owner.Name; firstState ] meaning)

    let countVisits (closedClass: ClosedClass) (firstState: string) =
        let states = List.ofArray closedClass.States

        for KeyValue(state, visits) in ExpectedVisits.perCycle graph owner states symbols.TransitionProbabilities do
            let name = stateName state

            let meaning =
                String.Format(
                    "mean number of visits of {0} to state {1} per visit to {2}",
                    owner.Name,
                    name,
                    firstState
                )

            visitsPerCycle[state] <- graph.AddLabel (createLabel "n" [ owner.Name; name ] meaning) visits

    let solveClass (classIndex: int) (closedClass: ClosedClass) =
        let firstState = stateName closedClass.States[0]
        let subscripts = owner.Name :: (if hasOneClass then [] else [ firstState ])
        let absorption = absorptionProbability classIndex firstState
        countVisits closedClass firstState

        let timeInClass state =
            if dtmc.ClosedClassIndex[state] = classIndex then
                timePerCycle state
            else
                graph.Zero

        let labelIfSum rank (time: Term) =
            let value = owner.Type.Values[rank].ToString()

            let meaning =
                String.Format(
                    "mean time with {0} = {1} between two entries into state {2}",
                    owner.Name,
                    value,
                    firstState
                )

            if time.Node.IsAdd then
                graph.AddLabel (createLabel "T" (subscripts @ [ value ]) meaning) time
            else
                time

        let timeByRank =
            ComponentTerms.sumByRank graph owner timeInClass |> Array.mapi labelIfSum

        let cycleMeaning =
            "mean time between two entries of " + owner.Name + " into state " + firstState

        let cycleTime =
            sum graph timeByRank |> graph.AddLabel(createLabel "T" subscripts cycleMeaning)

        for state in closedClass.States do
            probabilityFormulas[state] <- multiply absorption (divideByNonZero (timePerCycle state) cycleTime)
            entryFrequencies[state] <- multiply absorption (divideByNonZero visitsPerCycle[state] cycleTime)

        {
            AbsorptionProbability = absorption
            TimeByRank = timeByRank
            CycleTime = cycleTime
        }

    let distribution =
        let naming = ComponentTerms.naming owner

        match Array.mapi solveClass dtmc.ClosedClasses with
        | [| only |] -> table.CreateProportional(naming, only.TimeByRank, only.CycleTime)
        | classes ->
            let probability rank =
                classes
                |> Seq.map (fun terms ->
                    multiply terms.AbsorptionProbability (divideByNonZero terms.TimeByRank[rank] terms.CycleTime))
                |> sum graph

            table.Create(Some naming, Array.init owner.Type.Values.Length probability, Explicit 0)

    let stateProbability =
        ComponentTerms.stateProbabilities owner distribution (Array.get probabilityFormulas)

    /// Splits the weight of each recurrent state among its related states, by the given fractions.
    let splitWeights (weight: int -> Term) (fractions: int -> (int * Term) list) =
        [
            for state in recurrentStates do
                for target, fraction in fractions state ->
                    {
                        From = state
                        To = target
                        Weight = multiply (weight state) fraction
                    }
        ]

    /// P(the previous state was k | the current state is j) = n(k) P(k, j) / n(j).
    /// For an absorbing state j, the weights are those of the transitions that enter it from a transient state.
    let previousStateProbabilities () =
        let withinClasses =
            splitWeights (Array.get visitsPerCycle) symbols.TransitionProbabilities

        let intoAbsorbingStates =
            if List.exists isAbsorbing recurrentStates then
                absorbingTransitions.Value
                |> List.filter (fun entry -> entry.From <> StateReduction.BeforeStart && isAbsorbing entry.To)
            else
                []

        let entriesByState =
            withinClasses @ intoAbsorbingStates |> List.groupBy _.To |> dict

        fun state ->
            match entriesByState.TryGetValue state with
            | true, entries ->
                let total = entries |> Seq.map _.Weight |> sum graph
                [ for entry in entries -> entry.From, divideByNonZero entry.Weight total ]
            | _ -> []

    member _.CreateTerms() : ComponentTerms =
        {
            Distribution = distribution
            StateProbability = stateProbability
            MeanSojournTimes = meanSojournTimes
            NextStates = lazy splitWeights stateProbability symbols.CreateTimeFractions
            PreviousStates = lazy splitWeights stateProbability (previousStateProbabilities ())
            TransitionFrequencies = lazy splitWeights (Array.get entryFrequencies) symbols.TransitionProbabilities
            SymbolSources = symbols.Sources
        }
