/// Defines the rows of dependent components, crews, stocks and events as terms.
module internal ReliabilityDsl.Symbolic.DependentMeasureTerms

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Dependence
open ReliabilityDsl.Engine.Measures

/// The terms from which a measure is built, for one row that belongs to a dependency group.
/// `ofSystem` builds a row of a measure of the whole system.
type private GroupRowTerms
    (
        solution: SymbolicSolution,
        ofSystem: ResultKey -> Term,
        group: Lazy<GroupTerms>,
        chains: GroupChains,
        key: ResultKey
    ) =
    let graph = solution.Graph
    let query = solution.Query
    let variable = chains.Group.Components[0]
    let memberIndex = chains.MemberIndex key.Component
    let level () = MeasureTerms.levelRank solution key
    let expectation () = MeasureTerms.expectationOf solution key

    let mix (conditional: int -> Term) (probabilities: Term[]) =
        probabilities
        |> Seq.mapi (fun rank probability -> multiply probability (conditional rank))
        |> sum graph

    let unavailabilityGiven rank =
        solution.ConditionalUnavailability(level (), variable, rank)

    let ifHeld (conditional: int -> Term) (state: int) =
        if chains.IsUsed then
            mix conditional (group.Value.HeldDistribution(key.Component, state))
        else
            conditional 0

    let countMembers (condition: int[] -> int -> bool) =
        group.Value.Mean(fun cells ->
            Seq.init chains.Group.Components.Length (condition cells)
            |> Seq.filter id
            |> Seq.length)

    member _.Key = key
    member _.BestState = query.TypeOf(key.Component).BestState
    member _.WorstState = query.TypeOf(key.Component).WorstState

    member _.Unavailability =
        ofSystem (ResultKey(Measure.Unavailability, Level = key.Level))

    member _.FailureFrequency =
        ofSystem (ResultKey(Measure.FailureFrequency, Level = key.Level))

    member _.StateProbability =
        countMembers (fun cells index -> index = memberIndex && cells[index] = key.State)

    member _.SojournTimeDerivative =
        if chains.IsUsed then
            group.Value.SojournTimeDerivative(solution.Derivatives, expectation (), memberIndex, key.State)
        else
            graph.Zero

    /// Returns h(j) or ξ(j), with the component held in the state j.
    member _.HeldExpectation(state: int) =
        ifHeld (fun rank -> solution.ConditionalExpectation(expectation (), variable, rank)) state

    member _.HeldUnavailability(state: int) = ifHeld unavailabilityGiven state

    /// P(the component is below its best value, and the system is below the level).
    member _.DegradedAndUnavailable =
        let componentType = query.TypeOf key.Component

        let isDegraded (cells: int[]) =
            componentType.Rank[cells[memberIndex]] < componentType.Values.Length - 1

        mix unavailabilityGiven (group.Value.JointProbabilities isDegraded)

    /// The frequency of the system failures that the row's component or timed event causes.
    member _.CausedFailureFrequency =
        let isCause (clock: ClockOwner) =
            if clock.Event >= 0 then
                query.System.Components.Length + chains.Group.Events[clock.Event] = key.Component
            else
                clock.Member >= 0 && clock.Member = memberIndex

        if chains.IsUsed then
            MeasureTerms.sumOverTransitions solution (FallsBelow(level ())) variable (group.Value.Frequencies isCause)
        else
            graph.Zero

    member _.Utilisation =
        let crew = System.Array.IndexOf(chains.Group.Crews, key.Item)

        let busy =
            countMembers (fun cells index -> chains.Natural.Queues.HeldCrew(cells, index) = crew)

        divide busy (graph.Number(rational query.System.Shared.Crews[key.Item].Size))

    member _.QueueLength =
        let crewCount = query.System.Shared.Crews.Length

        let resources =
            Array.append chains.Group.Crews (Array.map ((+) crewCount) chains.Group.Stocks)

        let resource = System.Array.IndexOf(resources, key.Item)
        countMembers (fun cells index -> chains.Natural.Queues.AwaitedResource(cells, index) = resource)

/// The measures that hold a component in a state, each with the states that one of its rows needs.
let private interventions: IDictionary<Measure, ResolvedQuery -> ResultKey -> int list> =
    let best (query: ResolvedQuery) (key: ResultKey) = query.TypeOf(key.Component).BestState
    let worst (query: ResolvedQuery) (key: ResultKey) = query.TypeOf(key.Component).WorstState

    dict
        [
            Measure.ConditionalAvailability, (fun _ (key: ResultKey) -> [ key.State ])
            Measure.ConditionalMean, (fun _ key -> [ key.State ])
            Measure.CmRate, (fun _ key -> [ key.State; key.Versus ])
            Measure.Birnbaum, (fun query key -> [ best query key; worst query key ])
            Measure.Criticality, (fun query key -> [ best query key ])
            Measure.Rrw, (fun query key -> [ best query key ])
            Measure.Raw, (fun query key -> [ worst query key ])
        ]

let private definitions: IDictionary<Measure, GroupRowTerms -> Term> =
    let gain (row: GroupRowTerms) state versus =
        subtract (row.HeldUnavailability versus) (row.HeldUnavailability state)

    let criticality (row: GroupRowTerms) =
        divide (subtract row.Unavailability (row.HeldUnavailability row.BestState)) row.Unavailability

    dict
        [
            Measure.StateProbability, (fun (row: GroupRowTerms) -> row.StateProbability)
            Measure.B1, _.SojournTimeDerivative
            Measure.B2, _.SojournTimeDerivative
            Measure.ConditionalAvailability, (fun row -> row.HeldExpectation row.Key.State)
            Measure.ConditionalMean, (fun row -> row.HeldExpectation row.Key.State)
            Measure.CmRate, (fun row -> gain row row.Key.State row.Key.Versus)
            Measure.Birnbaum, (fun row -> gain row row.BestState row.WorstState)
            Measure.Criticality, criticality
            Measure.Raw, (fun row -> divide (row.HeldUnavailability row.WorstState) row.Unavailability)
            Measure.Rrw, (fun row -> divide row.Unavailability (row.HeldUnavailability row.BestState))
            Measure.VeselyFussell, (fun row -> divide row.DegradedAndUnavailable row.Unavailability)
            Measure.BarlowProschan, (fun row -> divide row.CausedFailureFrequency row.FailureFrequency)
            Measure.Utilisation, _.Utilisation
            Measure.QueueLength, _.QueueLength
        ]

/// Tells whether the measure has a formula for a row that belongs to a dependency group.
let isDefined (measure: Measure) : bool = definitions.ContainsKey measure

/// Returns the states in which a row of a dependent component holds that component.
let heldStates (query: ResolvedQuery) (key: ResultKey) : int list =
    match interventions.TryGetValue key.Measure with
    | true, states -> states query key
    | _ -> []

/// Builds the term of a row that belongs to a group. A group that φ does not use is solved only if the row needs it.
let build
    (solution: SymbolicSolution)
    (ofSystem: ResultKey -> Term)
    (chains: GroupChains, group: Lazy<GroupTerms>)
    (key: ResultKey)
    : Term =
    definitions[key.Measure](GroupRowTerms(solution, ofSystem, group, chains, key))
