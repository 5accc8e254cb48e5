/// Each measure that has a closed form, as a term. The engine defines the same measures over doubles, in forms that
/// keep their digits; these are the forms that read well, and b1 and b2 are true derivatives here. Each statement
/// checks the other, in `rel verify` and in `MeasureTests`.
module internal ReliabilityDsl.Symbolic.MeasureForms

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Measures

/// Σ weight × E comparison over a component's moves, with equal expectations taken together.
let private overMoves (solution: Solution) (comparison: Comparison) (part: int) (moves: Move list) =
    let graph, rank, law =
        solution.Graph, solution.Scope.TypeOf(part).Rank, solution.Forms[part].Law

    let weigh (value, alike: Move list) =
        let weights = List.map _.Weight alike

        let isCertain =
            weights.Length = law.Shares.Length
            && law.Shares |> Array.forall (fun share -> List.contains share weights)

        if isCertain then
            value
        else
            multiply (sum graph weights) value

    moves
    |> List.groupBy (fun move -> solution.Comparisons.Of(comparison, part, rank[move.From], rank[move.To]))
    |> Seq.map weigh
    |> sum graph

let private failuresBy (solution: Solution) (level: int) (part: int) =
    overMoves solution (FallsBelow level) part solution.Forms[part].Jumps.Value

let private failuresOfUnit (solution: Solution) (level: int) (unit: Engine.Measures.Subcomponent) =
    solution.Forms[unit.Component].Jumps.Value
    |> List.filter (fun move -> Array.contains (struct (move.From, move.To)) unit.FailureTransitions)
    |> overMoves solution (FallsBelow level) unit.Component

/// How often φ falls below each level.
type private Rates(solution: Solution) =
    let total subscript words (terms: int -> Term seq) =
        memoise (fun level ->
            let values = solution.Scope.SystemValues
            let value = values[min level (values.Length - 1)].ToString()

            let name =
                label "w" (subscript :: (if values.Length = 2 then [] else [ value ])) (words + value)

            terms level |> sum solution.Graph |> solution.Graph.Call name)

    member val OfSystem =
        total "system" "how often φ falls below " (fun level ->
            Seq.init solution.Forms.Length (failuresBy solution level))

    member val OfUnits =
        total "units" "how often a unit's stop takes φ below " (fun level ->
            Seq.map (failuresOfUnit solution level) solution.Scope.Subcomponents)

/// One row's keys, set against the solution.
type private Keyed(solution: Solution, rates: Rates, sensitivity: Lazy<Sensitivity>, cell: ResultKey) =
    let scope, graph, part = solution.Scope, solution.Graph, cell.Component

    member _.Solution = solution
    member _.Cell = cell
    member _.Kind = scope.TypeOf part
    member _.Form = solution.Forms[part]

    /// The rank of the lowest value of φ that reaches the row's level.
    member _.Level =
        let place = Array.BinarySearch(scope.SystemValues, scope.Levels[cell.Level])
        if place < 0 then ~~~place else place

    member this.Target = if cell.Level < 0 then Mean else Reaches this.Level
    member this.Rank = this.Kind.Rank[cell.State]
    member this.Versus = this.Kind.Rank[cell.Versus]
    member this.Top = this.Kind.Values.Length - 1
    member this.Shortfall = solution.Expectations.Shortfall this.Level

    member this.ShortfallAt(rank: int) =
        solution.ConditionalShortfall(this.Level, part, rank)

    member this.Excess(rank: int) =
        solution.Slopes.Excess(this.Target, part, rank)

    member this.Gain(from: int, rank: int) =
        solution.Slopes.Gain(this.Target, part, from, rank)

    member this.Failures = rates.OfSystem this.Level
    member this.UnitFailures = failuresOfUnit solution this.Level scope.Subcomponents[cell.Item]
    member this.AllUnitFailures = rates.OfUnits this.Level

    member this.Sensitivity = sensitivity.Value.Of(this.Target, cell.Item)

    member this.Derivative =
        match this.Form.Stays[cell.State] with
        | Some stay -> solution.Slopes.Derivative(this.Target, part, stay)
        | None -> graph.Zero

let private moved comparison (moves: ComponentForm -> Lazy<Move list>) (row: Keyed) =
    overMoves row.Solution comparison row.Cell.Component (moves row.Form).Value

let private probability (row: Keyed) =
    match Array.BinarySearch(row.Solution.Scope.SystemValues, row.Solution.Scope.ProbabilityLevels[row.Cell.Level]) with
    | rank when rank >= 0 -> row.Solution.Expectations.Probability rank
    | _ -> row.Solution.Graph.Zero

let private degradedAndDown (row: Keyed) =
    Seq.init row.Top (fun rank -> multiply row.Form.Law.Shares[rank] (row.ShortfallAt rank))
    |> sum row.Solution.Graph

let private ratio (top: Keyed -> Term) (bottom: Keyed -> Term) (row: Keyed) = divide (top row) (bottom row)

let private expected (row: Keyed) =
    row.Solution.Expectations.Expected row.Target

let private conditional (row: Keyed) =
    row.Solution.Conditional(row.Target, row.Cell.Component, row.Rank)

let private definitions =
    let all: (Measure * (Keyed -> Term)) list =
        [
            Measure.Probability, probability
            Measure.Availability, expected
            Measure.Unavailability, _.Shortfall
            Measure.Mean, expected
            Measure.FailureFrequency, _.Failures
            Measure.MeanUpTime, ratio expected _.Failures
            Measure.MeanDownTime, ratio _.Shortfall _.Failures
            Measure.StateProbability, (fun row -> row.Form.Probability row.Cell.State)
            Measure.ConditionalAvailability, conditional
            Measure.ConditionalMean, conditional
            Measure.NBirnbaum, moved Differs _.Next
            Measure.PBirnbaum, moved Differs _.Previous
            Measure.NBirnbaumEffect, moved Distance _.Next
            Measure.PBirnbaumEffect, moved Distance _.Previous
            Measure.B1, _.Derivative
            Measure.B2, _.Derivative
            Measure.B1Scaled, (fun row -> row.Excess row.Rank)
            Measure.B2Scaled, (fun row -> row.Excess row.Rank)
            Measure.Birnbaum, (fun row -> row.Gain(0, row.Top))
            Measure.VeselyFussell, ratio degradedAndDown _.Shortfall
            Measure.Criticality, ratio (fun row -> row.Excess row.Top) _.Shortfall
            Measure.Raw, ratio (fun row -> row.ShortfallAt 0) _.Shortfall
            Measure.Rrw, ratio _.Shortfall (fun row -> row.ShortfallAt row.Top)
            Measure.Cm, (fun row -> row.Solution.Comparisons.Of(Exceeds, row.Cell.Component, row.Rank, row.Versus))
            Measure.CmRate, (fun row -> row.Gain(row.Versus, row.Rank))
            Measure.Joint, (fun row -> row.Solution.Slopes.MixedDifference row.Solution.Scope.Contrasts[row.Cell.Item])
            Measure.BarlowProschan, ratio (fun row -> failuresBy row.Solution row.Level row.Cell.Component) _.Failures
            Measure.HellmichBergRate, _.UnitFailures
            Measure.HellmichBerg, ratio _.UnitFailures _.AllUnitFailures
            Measure.AvailabilitySensitivity, _.Sensitivity
            Measure.MeanSensitivity, _.Sensitivity
        ]

    let byMeasure = Dictionary<Measure, Keyed -> Term>()
    all |> List.iter byMeasure.Add
    byMeasure

/// Whether the measure has a closed form in the long run of some system.
let exists (measure: Measure) : bool = definitions.ContainsKey measure

/// The term of a row whose measure has a closed form.
let termsOf (solution: Solution) (sensitivity: Lazy<Sensitivity>) : ResultKey -> Term =
    let rates = Rates solution
    fun cell -> definitions[cell.Measure](Keyed(solution, rates, sensitivity, cell))
