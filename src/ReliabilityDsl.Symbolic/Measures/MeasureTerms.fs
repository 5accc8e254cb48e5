/// Defines each measure that has a formula, as a term. The engine defines the same measures on doubles, in forms that
/// avoid cancellation. The forms here are meant for reading, and b1 and b2 are found by differentiation.
/// `rel verify` and `MeasureTests` check the two sets of definitions against each other.
module internal ReliabilityDsl.Symbolic.MeasureTerms

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Measures

/// Returns the rank of the lowest value of φ that reaches the level of a row.
let levelRank (solution: SymbolicSolution) (key: ResultKey) : int =
    let index =
        Array.BinarySearch(solution.Expectations.Values, solution.Query.Levels[key.Level])

    if index < 0 then ~~~index else index

/// A row with a level is about the availability h. A row without a level is about the mean output ξ.
let expectationOf (solution: SymbolicSolution) (key: ResultKey) : Expectation =
    if key.Level < 0 then
        MeanOutput
    else
        AvailabilityAt(levelRank solution key)

/// Returns Σ weight × E comparison over transitions of a component. Equal expectations form one summand.
let sumOverTransitions
    (solution: SymbolicSolution)
    (comparison: Comparison)
    (index: int)
    (transitions: WeightedTransition list)
    : Term =
    let rank = solution.Variables[index].Type.Rank
    let probabilities = solution.Components[index].Distribution.Probabilities

    let summand (expectation, group: WeightedTransition list) =
        let weights = List.map _.Weight group

        let weightsSumToOne =
            weights.Length = probabilities.Length
            && probabilities
               |> Array.forall (fun probability -> List.contains probability weights)

        if weightsSumToOne then
            expectation
        else
            multiply (sum solution.Graph weights) expectation

    transitions
    |> List.groupBy (fun transition ->
        solution.Comparisons.Expected(comparison, index, rank[transition.From], rank[transition.To]))
    |> Seq.map summand
    |> sum solution.Graph

/// Returns the frequency of the system failures that a component causes.
let private componentFailureFrequency (solution: SymbolicSolution) (level: int) (index: int) =
    sumOverTransitions solution (FallsBelow level) index solution.Components[index].TransitionFrequencies.Value

/// Returns the frequency of the system failures that a subcomponent causes.
let private subcomponentFailureFrequency (solution: SymbolicSolution) (level: int) (subcomponent: Subcomponent) =
    let isFailure transition =
        Array.contains (struct (transition.From, transition.To)) subcomponent.FailureTransitions

    solution.Components[subcomponent.Component].TransitionFrequencies.Value
    |> List.filter isFailure
    |> sumOverTransitions solution (FallsBelow level) subcomponent.Component

/// The frequencies with which φ falls below each level. Each is built once and shared by all rows.
type private FailureFrequencies(solution: SymbolicSolution) =
    let labelledSum subscript meaning (summands: int -> Term seq) =
        memoize (fun level ->
            let values = solution.Expectations.Values
            let value = values[min level (values.Length - 1)].ToString()

            let subscripts =
                if values.Length = 2 then
                    [ subscript ]
                else
                    [ subscript; value ]

            summands level
            |> sum solution.Graph
            |> solution.Graph.AddLabel(createLabel "w" subscripts (meaning + value)))

    member val OfSystem =
        labelledSum "system" "frequency with which φ falls below " (fun level ->
            Seq.init solution.Components.Length (componentFailureFrequency solution level))

    member val OfAllSubcomponents =
        labelledSum "units" "frequency with which the failure of a subcomponent takes φ below " (fun level ->
            Seq.map (subcomponentFailureFrequency solution level) solution.Query.Subcomponents)

/// The terms from which a measure is built, for the level, component and states of one result row.
type private RowTerms
    (solution: SymbolicSolution, frequencies: FailureFrequencies, sensitivities: Lazy<SensitivityTerms>, key: ResultKey)
    =
    let query = solution.Query

    member _.Solution = solution
    member _.Key = key
    member _.ComponentType = query.TypeOf key.Component
    member _.Component = solution.Components[key.Component]

    member _.Level = levelRank solution key
    member _.Expectation = expectationOf solution key
    member this.StateRank = this.ComponentType.Rank[key.State]
    member this.VersusRank = this.ComponentType.Rank[key.Versus]
    member this.BestRank = this.ComponentType.Values.Length - 1
    member this.ExpectedValue = solution.Expectations.Get this.Expectation
    member this.Unavailability = solution.Expectations.Unavailability this.Level
    member this.FailureFrequency = frequencies.OfSystem this.Level

    member this.AllSubcomponentsFailureFrequency =
        frequencies.OfAllSubcomponents this.Level

    member this.Sensitivity = sensitivities.Value.Derivative(this.Expectation, key.Item)

    member this.ComponentFailureFrequency =
        componentFailureFrequency solution this.Level key.Component

    member this.SubcomponentFailureFrequency =
        subcomponentFailureFrequency solution this.Level query.Subcomponents[key.Item]

    member this.ConditionalExpectation =
        solution.ConditionalExpectation(this.Expectation, key.Component, this.StateRank)

    member this.SojournTimeDerivative =
        match this.Component.MeanSojournTimes[key.State] with
        | Some symbol -> solution.Derivatives.Partial(this.Expectation, key.Component, symbol)
        | None -> solution.Graph.Zero

    member this.ConditionalUnavailability(rank: int) =
        solution.ConditionalUnavailability(this.Level, key.Component, rank)

    member this.Deviation(rank: int) =
        solution.Derivatives.Deviation(this.Expectation, key.Component, rank)

    member this.Difference(fromRank: int, toRank: int) =
        solution.Derivatives.Difference(this.Expectation, key.Component, fromRank, toRank)

let private expectedChange comparison (transitions: ComponentTerms -> Lazy<WeightedTransition list>) (row: RowTerms) =
    sumOverTransitions row.Solution comparison row.Key.Component (transitions row.Component).Value

let private valueProbability (row: RowTerms) =
    let query = row.Solution.Query

    match Array.BinarySearch(row.Solution.Expectations.Values, query.ProbabilityLevels[row.Key.Level]) with
    | rank when rank >= 0 -> row.Solution.Expectations.Probability rank
    | _ -> row.Solution.Graph.Zero

/// Returns P(the component is below its best value, and the system is below the level).
let private degradedAndUnavailable (row: RowTerms) =
    let probabilities = row.Component.Distribution.Probabilities

    Seq.init row.BestRank (fun rank -> multiply probabilities[rank] (row.ConditionalUnavailability rank))
    |> sum row.Solution.Graph

let private exceedanceProbability (row: RowTerms) =
    row.Solution.Comparisons.Expected(Exceeds, row.Key.Component, row.StateRank, row.VersusRank)

let private jointImportance (row: RowTerms) =
    row.Solution.Derivatives.MixedDifference row.Solution.Query.Contrasts[row.Key.Item]

let private ratio (numerator: RowTerms -> Term) (denominator: RowTerms -> Term) (row: RowTerms) =
    divide (numerator row) (denominator row)

let private definitions =
    let all: (Measure * (RowTerms -> Term)) list =
        [
            Measure.Probability, valueProbability
            Measure.Availability, _.ExpectedValue
            Measure.Unavailability, _.Unavailability
            Measure.Mean, _.ExpectedValue
            Measure.FailureFrequency, _.FailureFrequency
            Measure.MeanUpTime, ratio _.ExpectedValue _.FailureFrequency
            Measure.MeanDownTime, ratio _.Unavailability _.FailureFrequency
            Measure.StateProbability, (fun row -> row.Component.StateProbability row.Key.State)
            Measure.ConditionalAvailability, _.ConditionalExpectation
            Measure.ConditionalMean, _.ConditionalExpectation
            Measure.NBirnbaum, expectedChange Differs _.NextStates
            Measure.PBirnbaum, expectedChange Differs _.PreviousStates
            Measure.NBirnbaumEffect, expectedChange Distance _.NextStates
            Measure.PBirnbaumEffect, expectedChange Distance _.PreviousStates
            Measure.B1, _.SojournTimeDerivative
            Measure.B2, _.SojournTimeDerivative
            Measure.B1Scaled, (fun row -> row.Deviation row.StateRank)
            Measure.B2Scaled, (fun row -> row.Deviation row.StateRank)
            Measure.Birnbaum, (fun row -> row.Difference(0, row.BestRank))
            Measure.VeselyFussell, ratio degradedAndUnavailable _.Unavailability
            Measure.Criticality, ratio (fun row -> row.Deviation row.BestRank) _.Unavailability
            Measure.Raw, ratio (fun row -> row.ConditionalUnavailability 0) _.Unavailability
            Measure.Rrw, ratio _.Unavailability (fun row -> row.ConditionalUnavailability row.BestRank)
            Measure.Cm, exceedanceProbability
            Measure.CmRate, (fun row -> row.Difference(row.VersusRank, row.StateRank))
            Measure.Joint, jointImportance
            Measure.BarlowProschan, ratio _.ComponentFailureFrequency _.FailureFrequency
            Measure.HellmichBergRate, _.SubcomponentFailureFrequency
            Measure.HellmichBerg, ratio _.SubcomponentFailureFrequency _.AllSubcomponentsFailureFrequency
            Measure.AvailabilitySensitivity, _.Sensitivity
            Measure.MeanSensitivity, _.Sensitivity
        ]

    let byMeasure = Dictionary<Measure, RowTerms -> Term>()
    all |> List.iter byMeasure.Add
    byMeasure

/// Tells whether the measure has a steady-state formula, for at least some systems.
let isDefined (measure: Measure) : bool = definitions.ContainsKey measure

/// Returns a function that builds the term of a result row. The measure of the row must have a formula.
let createBuilder (solution: SymbolicSolution) : ResultKey -> Term =
    let frequencies = FailureFrequencies solution
    let sensitivities = lazy SensitivityTerms solution
    fun key -> definitions[key.Measure](RowTerms(solution, frequencies, sensitivities, key))
