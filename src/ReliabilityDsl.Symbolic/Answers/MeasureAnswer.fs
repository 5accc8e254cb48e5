/// The formulas of the measures that a question names, and a note for each that has none.
module internal ReliabilityDsl.Symbolic.MeasureAnswer

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Symbolic

/// Whether a derivative in a mean stay leaves something fixed that the model's times would move.
let private holdsChancesFixed (scope: Scope) (cell: Cell) =
    cell.Measure.NeedsStay
    && scope.KindOf cell.Component :? ComponentKind.Process
    && Dynamics.EmbeddedChain.Of(scope.KindOf cell.Component).Stays[cell.State].Exits.Length > 1

let derive (laws: Laws) (diagram: SystemDiagram) (scope: Scope) : Answer =
    let formOf (part: Component) =
        match part.Kind with
        | :? ComponentKind.Static as kind -> CyclicForm.ofProbabilities laws part kind.Probabilities
        | :? ComponentKind.LifeCycle as cycle -> CyclicForm.ofLifeCycle laws part cycle
        | _ -> ProcessForm.create laws part

    let parts = Answer.componentsUsed diagram scope

    let isTiny =
        parts.Length <= 2
        || (parts.Length <= 5
            && parts
               |> Array.forall (fun part -> part.Kind :? ComponentKind.Static && part.Kind.States.Length = 2))

    let solution, finish =
        Answer.solve laws diagram scope formOf (if isTiny then Answer.LongestClosed else 0.0)

    let sensitivity = lazy Sensitivity solution
    let obstacles = memoise (Obstacles.find solution)

    let hasForm (measure: Measure) =
        scope.IsLongRun && MeasureForms.exists measure && not (measure.IsLifetime scope)

    let derivable, others = Array.partition hasForm scope.Question.Measures

    let obstacle (cell: Cell) =
        if cell.Measure.Has Keys.Parameter then
            obstacles cell.Item
        else
            None

    let cells, blocked =
        derivable
        |> Array.collect (fun measure -> scope.Cells(measure).ToArray())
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
                for cell in Array.distinctBy (fun (cell: Cell) -> cell.Item) blocked do
                    "the sensitivities to "
                    + scope.System.Parameters[cell.Item].Name
                    + " have no closed form: "
                    + (obstacle cell).Value
                    + "; where there is a derivative, analyze gives it"
                if Array.exists (holdsChancesFixed scope) cells then
                    "b1 and b2 of a process hold the chances P of its jumps fixed; those out of one state sum to 1"
            ]
    }
