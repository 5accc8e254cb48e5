namespace ReliabilityDsl.Symbolic

open ReliabilityDsl
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// The formulas that answer a question, before they are laid out.
[<NoEquality; NoComparison>]
type internal Answer =
    {
        Rows: (ResultKey * Finished)[]
        /// The reliability polynomials with all components alike; the cell says of which row each is the counterpart.
        Alike: (ResultKey * Finished)[]
        Notes: string list
    }

/// The way from a diagram to simplified terms, which both kinds of answer take.
module internal Answer =
    /// The longest formula that is written in the symbols alone, for a model that is small enough.
    [<Literal>]
    let LongestClosed = 36.0

    /// The solution, and the way to finish its terms.
    let solve
        (laws: Laws)
        (diagram: SystemMdd)
        (scope: ResolvedQuery)
        (formOf: Component -> ComponentForm)
        (closedUpTo: float)
        : Solution * (Term[] -> Finished[]) =
        let forms = Array.map formOf scope.System.Components
        let firstOfSystem = laws.Graph.Count
        let solution = Solution(laws, diagram, scope, forms)

        // A rate 1/T is kept as it is, so that sums of frequencies are not brought to one denominator.
        let isBasic (term: Term) =
            match term.Shape with
            | _ when term.Id >= firstOfSystem || term.Operands.IsEmpty -> false
            | Divide(dividend, _) when dividend.IsOne -> true
            | _ -> term.Shape.IsVariable || (laws.Graph.LabelOf term).IsSome

        let isModule (term: Term) =
            term.Shape.IsVariable
            && term.Id >= firstOfSystem
            && term.Id < (solution.Expectations.Probability 0).Id

        solution, Simplification.simplify laws isBasic isModule closedUpTo

    let componentsUsed (diagram: SystemMdd) (scope: ResolvedQuery) : Component[] =
        scope.System.Components
        |> Array.indexed
        |> Array.filter (fun (place, _) -> diagram.IsInput[place])
        |> Array.map snd
