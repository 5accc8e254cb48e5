namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl.Engine.Diagrams
open ReliabilityDsl.Engine.Measures

/// What is expected of a pair (φ before, φ after) when one component changes.
type internal Comparison =
    | Differs
    | Distance
    | Exceeds
    | FallsBelow of rank: int

/// φ with a component at one rank, against φ with it at another. The walk over pairs of nodes is made only if needed.
type internal Comparisons
    (graph: TermGraph, diagram: SystemMdd, scope: ResolvedQuery, forms: ComponentForm[], system: SystemForm, slopes: Slopes)
    =
    let parts, values = scope.System.Components, diagram.Values

    let wantedPairs (part: int) =
        let kind, form = parts[part].Type, forms[part]
        let needs (flags: RequiredQuantities) = scope.RequiredQuantities &&& flags <> RequiredQuantities.None

        let ranks (moves: Lazy<Move list>) =
            [ for move in moves.Value -> struct (kind.Rank[move.From], kind.Rank[move.To]) ]

        [|
            if needs RequiredQuantities.FailureFrequencies then
                yield! ranks form.Jumps
            if needs (RequiredQuantities.NextChange ||| RequiredQuantities.NextEffect) then
                yield! ranks form.Next
            if needs (RequiredQuantities.PreviousChange ||| RequiredQuantities.PreviousEffect) then
                yield! ranks form.Previous
            if needs RequiredQuantities.Exceedance then
                for high in 1 .. kind.Values.Length - 1 do
                    for low in 0 .. high - 1 -> struct (high, low)
        |]
        |> Array.filter (fun (struct (first, second)) -> first <> second)
        |> Array.distinct

    let walk =
        lazy
            let hasRows = HashSet scope.Components
            let everyone = scope.RequiredQuantities.HasFlag RequiredQuantities.FailureFrequencies

            SystemProductMdd(
                diagram,
                Array.init parts.Length (fun part ->
                    if everyone || hasRows.Contains part then
                        wantedPairs part
                    else
                        [||]),
                graph.Memory
            )

    let places =
        memoise (fun part -> walk.Value.RankPairs[part] |> Seq.mapi (fun place pair -> pair, place) |> dict)

    let compared =
        memoise (fun comparison ->
            let truth holds = if holds then graph.One else graph.Zero

            system.Compare(
                walk.Value,
                fun first second ->
                    match comparison with
                    | Differs -> graph.One
                    | Distance -> graph.Number((values[first] - values[second]).Abs())
                    | Exceeds -> truth (first > second)
                    | FallsBelow rank -> truth (first >= rank && second < rank)
            ))

    /// E comparison(φ with the component at the first rank, φ with it at the second).
    member _.Of(comparison: Comparison, part: int, first: int, second: int) : Term =
        // In a monotone system a change in one component moves φ one way, so its size is a derivative.
        let gain target =
            slopes.Gain(target, part, min first second, max first second)

        match comparison with
        | _ when first = second -> graph.Zero
        | Distance when diagram.IsKnownMonotone -> gain Mean
        | FallsBelow rank when diagram.IsKnownMonotone -> if first > second then gain (Reaches rank) else graph.Zero
        | Differs
        | Exceeds when diagram.IsKnownMonotone && values.Length = 2 -> gain (Reaches 1)
        | _ -> (compared comparison).[part].[(places part).[struct (first, second)]]
