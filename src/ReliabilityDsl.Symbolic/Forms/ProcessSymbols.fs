namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Stochastic

/// The symbols of a process, each made when it is first needed.
type internal ProcessSymbols(graph: TermGraph, part: Component, chain: EmbeddedDtmc) =
    let sources = List<Term * Source>()
    let name state = part.Type.States[state].Name
    let total = Seq.fold (+) Rational.Zero

    /// For each exit of a stay, its chance and its part of the mean: exact where they are rational.
    let exitValues (stay: Sojourn) =
        if stay.IsRational then
            let weight (exit: Transition) =
                if stay.HasCompetingTransitions then Rational.One / exit.Time.ExactMean.Value
                elif isNull exit.Probability then Rational.One
                else exit.Probability.Value

            let total =
                stay.Transitions |> Array.fold (fun total exit -> total + weight exit) Rational.Zero

            stay.Transitions
            |> Array.map (fun exit ->
                let chance = weight exit / total

                chance,
                chance
                * (if stay.HasCompetingTransitions then
                       Rational.One / total
                   else
                       exit.Time.ExactMean.Value))
        else
            Array.zip (Array.map Rational.FromBits stay.Probability) (Array.map Rational.FromBits stay.PartialMean)

    let sourced source (term: Term) =
        sources.Add(term, source)
        term

    // The state of a jump's symbol is written a->b, so that it is never taken for the stay in a.
    let ofJump stem meaning from target value =
        let words = meaning + part.Name + " in " + name from + " that end in " + name target

        ComponentForm.symbol
            graph
            part
            "probability"
            (name from + "->" + name target)
            (label stem [ part.Name; name from; name target ] words)
            value

    let targets =
        memoise (fun state ->
            let stay = chain.Sojourns[state]

            Array.zip stay.Transitions (exitValues stay)
            |> Array.filter (fun (_, (chance, _)) -> chance.Sign > 0)
            |> Array.groupBy (fun (exit, _) -> exit.To)
            |> Array.map (fun (target, exits) ->
                target, total (Seq.map (snd >> fst) exits), total (Seq.map (snd >> snd) exits))
            |> Array.toList)

    let mean state =
        targets state |> Seq.map (fun (_, _, partial) -> partial) |> total

    let chances =
        memoise (fun state ->
            match targets state with
            | [ target, _, _ ] -> [ target, graph.One ]
            | several ->
                [
                    for target, chance, _ in several ->
                        target,
                        ofJump "P" "share of the stays of " state target chance
                        |> sourced (ExitChance(chain.Sojourns[state], target))
                ])

    member _.Sources: (Term * Source) list = List.ofSeq sources
    member _.Chances(state: int) : (int * Term) list = chances state

    member _.Stay(state: int) : Term =
        ComponentForm.stay graph part state (mean state)
        |> sourced (MeanStay chain.Sojourns[state])

    /// For each next state, the share of the time in this one that ends there.
    /// It is P where the stay does not depend on its end.
    member _.TimeShares(state: int) : (int * Term) list =
        let ends, meanStay = targets state, mean state

        let isProportional (_, chance: Rational, partial: Rational) = partial.Equals(chance * meanStay)

        if ends.Length = 1 || List.forall isProportional ends then
            chances state
        else
            [
                for target, _, partial in ends ->
                    target, ofJump "s" "share of the time in stays of " state target (partial / meanStay)
            ]

    member _.Start() : (int * Term) list =
        let start =
            if isNull part.Type.InitialDistribution then
                []
            else
                part.Type.InitialDistribution
                |> Seq.indexed
                |> Seq.filter (fun (_, chance) -> chance.Value.Sign > 0)
                |> List.ofSeq

        match start with
        | [] -> [ 0, graph.One ]
        | [ state, _ ] -> [ state, graph.One ]
        | several ->
            [
                for state, chance in several ->
                    let called =
                        label
                            "P"
                            [ part.Name; "start"; name state ]
                            ("P(" + part.Name + " starts in state " + name state + ")")

                    state,
                    ComponentForm.symbol graph part "probability" ("->" + name state) called chance.Value
                    |> sourced (Stated(chance, part.Type.InitialDistribution))
            ]
