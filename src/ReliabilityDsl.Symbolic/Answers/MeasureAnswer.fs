/// The formulas of the measures that a question names, and a note for each that has none.
module internal ReliabilityDsl.Symbolic.MeasureAnswer

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Symbolic

/// Whether a derivative in a mean stay leaves something fixed that the model's times would move.
let private holdsChancesFixed (scope: ResolvedQuery) (cell: ResultKey) =
    cell.Measure.RequiresSojournTime
    && scope.TypeOf cell.Component :? ComponentType.SemiMarkov
    && Stochastic.EmbeddedDtmc.ForComponentType(scope.TypeOf cell.Component).Sojourns[cell.State].Transitions.Length > 1

let derive (laws: Laws) (diagram: SystemMdd) (scope: ResolvedQuery) : Answer =
    let formOf (part: Component) =
        match part.Type with
        | :? ComponentType.Static as kind -> CyclicForm.ofProbabilities laws part kind.Probabilities
        | :? ComponentType.LifeCycle as cycle -> CyclicForm.ofLifeCycle laws part cycle
        | _ -> ProcessForm.create laws part

    let parts = Answer.componentsUsed diagram scope

    let isTiny =
        parts.Length <= 2
        || (parts.Length <= 5
            && parts
               |> Array.forall (fun part -> part.Type :? ComponentType.Static && part.Type.States.Length = 2))

    let solution, finish =
        Answer.solve laws diagram scope formOf (if isTiny then Answer.LongestClosed else 0.0)

    let sensitivity = lazy Sensitivity solution
    let obstacles = memoise (Obstacles.find solution)

    let hasForm (measure: Measure) =
        scope.When.IsSteadyState && MeasureForms.exists measure && not (measure.UsesLifetimeFormula scope)

    let derivable, others = Array.partition hasForm scope.Requested.Measures

    let obstacle (cell: ResultKey) =
        if cell.Measure.HasAnyKey MeasureKeys.Parameter then
            obstacles cell.Item
        else
            None

    let cells, blocked =
        derivable
        |> Array.collect (fun measure -> scope.ListKeys(measure).ToArray())
        |> Array.partition (obstacle >> Option.isNone)

    {
        Rows =
            cells
            |> Array.map (MeasureForms.termsOf solution sensitivity)
            |> finish
            |> Array.zip cells
        Alike = [||]
        Notes =
            [
                for measure in others do
                    measure.Name + " has no closed form here; analyze gives its values"
                for cell in Array.distinctBy (fun (cell: ResultKey) -> cell.Item) blocked do
                    "the sensitivities to "
                    + scope.System.Parameters[cell.Item].Name
                    + " have no closed form: "
                    + (obstacle cell).Value
                    + "; where there is a derivative, analyze gives it"
                if Array.exists (holdsChancesFixed scope) cells then
                    "b1 and b2 of a process hold the chances P of its jumps fixed; those out of one state sum to 1"
            ]
    }
