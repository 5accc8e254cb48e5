/// The reliability polynomial of a binary system.
module internal ReliabilityDsl.Symbolic.PolynomialAnswer

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures
open ReliabilityDsl.Symbolic

/// Throws unless φ and all components that it uses have two values.
let private requireBinary (diagram: SystemMdd) (system: MultistateSystem) =
    let refuse reason =
        raise (ModelException("the reliability polynomial needs a binary system, but " + reason))

    let values count =
        string count + (if count = 1 then " value" else " values")

    for place, part in Array.indexed system.Components do
        if diagram.IsInput[place] && part.Type.Values.Length <> 2 then
            refuse ("the component " + part.Name + " has " + values part.Type.Values.Length)

    if diagram.Values.Length <> 2 then
        refuse (
            system.Name
            + " takes "
            + values diagram.Values.Length
            + "; compare it with a level, as in (…) >= 1"
        )

/// h, and with a pivot its halves h(1, p) and h(0, p), in the probabilities that the components work.
let derive (laws: Laws) (diagram: SystemMdd) (scope: ResolvedQuery) (pivot: int) : Answer =
    requireBinary diagram scope.System
    let parts = Answer.componentsUsed diagram scope

    if pivot >= 0 && not diagram.IsInput[pivot] then
        raise (
            ModelException(
                "the system does not depend on "
                + scope.System.Components[pivot].Name
                + ", so it cannot be the pivot"
            )
        )

    let solution, finish =
        Answer.solve
            laws
            diagram
            scope
            (CyclicForm.ofAvailability laws)
            (if parts.Length <= 8 then Answer.LongestClosed else 0.0)

    let rows =
        [|
            ResultKey(Measure.Availability, Level = 0), solution.Expectations.Expected(Reaches 1)
            if pivot >= 0 then
                let kind = scope.TypeOf pivot

                for state in [ kind.BestState; kind.WorstState ] do
                    ResultKey(Measure.ConditionalAvailability, Component = pivot, State = state, Level = 0),
                    solution.Held(pivot, kind.Rank[state])[1]
        |]

    let cells, terms = Array.unzip rows
    let chances = parts |> Array.map (fun part -> CyclicForm.availability part.Type)
    let isCommon = chances |> Array.forall (fun chance -> chance.Equals chances[0])

    let common =
        {
            Label =
                label
                    "p"
                    [ "all" ]
                    ("P(a component works), if all are alike"
                     + (if isCommon then "" else "; here their mean"))
            Kind = "probability"
            Value =
                if isCommon then
                    chances[0]
                else
                    Rational.FromBits(chances |> Array.averageBy _.ToDouble())
            Component = null
            State = null
            Parameter = null
        }

    let p = laws.Graph.Fresh(Symbol common)

    let alike =
        terms
        |> Array.map (fun term ->
            {
                Term = AlikePolynomial.ofTerm p term
                IsClosed = false
            })

    {
        Rows = Array.zip cells (finish terms)
        Alike = Array.zip cells alike
        Notes =
            [
                if pivot >= 0 then
                    "the halves give the whole: h = p h(1, p) + (1 - p) h(0, p), with p the probability that "
                    + scope.System.Components[pivot].Name
                    + " works"
            ]
    }
