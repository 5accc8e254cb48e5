namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine.Measures

/// How h and ξ move with the law of a component. Each slope is made when it is first asked for.
type internal Slopes(laws: Laws, scope: ResolvedQuery, inputs: Law[], expectations: Expectations) =
    let graph, parts, values = laws.Graph, scope.System.Components, expectations.Values
    let isInput = HashSet<Law> inputs

    let asked (measure: Measure) =
        Array.contains measure scope.Requested.Measures

    /// For each component, the slopes of a term as probability moves up by one of its values.
    let stepsOf (term: Term) =
        let found =
            (Differentiation.gradient laws isInput.Contains [ term, graph.One ]).Steps

        fun (part: int) ->
            match found.TryGetValue inputs[part] with
            | true, steps -> steps
            | _ -> Array.create inputs[part].Shares.Length graph.Zero

    let slopes = memoise (expectations.Expected >> stepsOf)

    let callStep (target: Target) (part: int) (rank: int) =
        let name, own = parts[part].Name, parts[part].Type.Values

        let stem, level, what =
            match target with
            | Reaches level ->
                let subscript, words = expectations.NameOfLevel level
                "B", (if values.Length = 2 then [] else [ "at" + subscript ]), words
            | Mean -> "D", [], "ξ"

        let subscripts =
            name :: (if own.Length = 2 then [] else [ own[rank].ToString() ]) @ level

        graph.Call(
            label
                stem
                subscripts
                ("rise in "
                 + what
                 + " as "
                 + name
                 + " goes from "
                 + own[rank - 1].ToString()
                 + " to "
                 + own[rank].ToString())
        )

    let named target part =
        Array.mapi (fun rank (step: Term) -> if step.IsZero then step else callStep target part rank step)

    let levelSteps =
        memoise (fun (rank, part) -> slopes (Reaches rank) part |> named (Reaches rank) part)

    // ξ is a weighted sum of the availabilities.
    // Where their derivatives are wanted anyway, it needs no sweep of its own.
    let hasAllLevels =
        values.Length = 2
        || (isNull scope.Requested.Levels && (asked Measure.B1 || asked Measure.B1Scaled))

    let meanSteps =
        memoise (fun part ->
            let ofLevels step =
                seq {
                    for rank in 1 .. values.Length - 1 ->
                        multiply (graph.Number(values[rank] - values[rank - 1])) (levelSteps (rank, part)).[step]
                }
                |> sum graph

            (if hasAllLevels then
                 Array.init inputs[part].Shares.Length ofLevels
             else
                 slopes Mean part)
            |> named Mean part)

    let steps target part =
        match target with
        | Reaches rank -> levelSteps (rank, part)
        | Mean -> meanSteps part

    let excesses =
        memoise (fun (target, part) -> Differentiation.excesses laws inputs[part] (steps target part))

    let partials =
        memoise (fun (target, part) ->
            Differentiation.through laws inputs[part] (steps target part)
            |> Differentiation.partials laws)

    let rise (steps: Term[]) (from: int) (target: int) =
        let total = sum graph steps[min from target + 1 .. max from target]
        if from <= target then total else negate total

    // The mixed difference over several components is the derivative of that over all but the last.
    let slopesOfTerm = memoise stepsOf

    /// h(to) − h(from) or the same of ξ, between two ranks of a component.
    member _.Gain(target: Target, part: int, from: int, rank: int) : Term = rise (steps target part) from rank

    /// h(j) − h or ξ(j) − ξ.
    member _.Excess(target: Target, part: int, rank: int) : Term = (excesses (target, part)).[rank]

    /// The derivative of h or ξ with respect to one of a component's symbols.
    member _.Derivative(target: Target, part: int, symbol: Term) : Term =
        (partials (target, part)).GetValueOrDefault(symbol, graph.Zero)

    /// The joint importance: the difference of ξ across each of the contrast's members in turn.
    member _.MixedDifference(contrast: JointContrast) : Term =
        let across (slopes: int -> Term[]) place =
            let part = contrast.Members[place]

            rise
                (slopes part)
                parts[part].Type.Rank[contrast.Versus[place]]
                parts[part].Type.Rank[contrast.States[place]]

        Seq.init contrast.Members.Length id
        |> Seq.tail
        |> Seq.fold (fun term place -> across (slopesOfTerm term) place) (across (steps Mean) 0)
