namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Stochastic

/// The derivatives of h and ξ with respect to parameters, by the chain rule through the mean stays and probabilities.
type internal Sensitivity(solution: Solution) =
    let graph, scope, quantities =
        solution.Graph, solution.Scope, Quantities solution.Graph

    let partials seeds =
        Differentiation.partials solution.Laws seeds

    /// Probabilities count by their share of the total, which matters only if a parameter moves that.
    let share (own: Term) (all: Term seq) =
        let total = sum graph all

        if
            partials [ total, graph.One ] |> Seq.forall _.Value.IsZero
            && abs (total.Estimate - 1.0) < 1e-15
        then
            own
        else
            over own total

    let rate (time: Distribution) =
        match time.FindArgument "rate" with
        | null -> over graph.One (quantities.Of time.ExactMean)
        | stated -> quantities.Of stated

    let weight (stay: Sojourn) (exit: Transition) =
        if stay.HasCompetingTransitions then rate exit.Time
        elif isNull exit.Probability then graph.One
        else quantities.Of exit.Probability

    let chance (stay: Sojourn) (isMeant: Transition -> bool) =
        let own, all =
            stay.Transitions |> Seq.filter isMeant |> Seq.map (weight stay) |> sum graph,
            Array.map (weight stay) stay.Transitions

        if stay.HasCompetingTransitions then
            over own (sum graph all)
        else
            share own all

    /// Terms whose derivatives, times their weights, add up to that of a mean.
    /// A Weibull mean is proportional to its scale, and a lognormal one is exp(mu + sigma²/2).
    let meanSeeds (time: Distribution) (mean: Term) (weight: Term) =
        let argument name = quantities.Of(time.FindArgument name)

        match time.ExactMean with
        | null when time.Family = DistributionFamily.Weibull ->
            [ argument "scale", multiply weight (over mean (argument "scale")) ]
        | null when time.Family = DistributionFamily.Lognormal ->
            [
                argument "mu", multiply weight mean
                argument "sigma", product graph [ weight; mean; argument "sigma" ]
            ]
        | null ->
            invalidOp (
                "The derivative of the mean is not defined for the family "
                + time.Family.Name
                + "."
            )
        | exact -> [ quantities.Of exact, weight ]

    let branchMean =
        memoise (fun (part: int, exit: Transition) ->
            match exit.Time.ExactMean with
            | null ->
                let owner = scope.System.Components[part]

                let from, target =
                    owner.Type.States[exit.From].Name, owner.Type.States[exit.To].Name

                let called =
                    label
                        "mu"
                        [ owner.Name; from; target ]
                        ("mean stay of " + owner.Name + " in state " + from + " on the way to " + target)

                ComponentForm.symbol graph owner "stay" (from + "->" + target) called (ComponentForm.meanOf exit.Time)
            | exact -> quantities.Of exact)

    let seeds (part: int) (symbol: Term) (source: Source) (slope: Term) =
        match source with
        | Stated(own, all) -> [ share (quantities.Of own) (Seq.map quantities.Of all), slope ]
        | ExitChance(stay, _) when stay.HasCompetingTransitions && not stay.IsRational -> []
        | ExitChance(stay, target) -> [ chance stay (fun exit -> exit.To = target), slope ]
        | MeanStay stay when stay.HasCompetingTransitions && not stay.IsRational -> []
        | MeanStay stay when stay.HasCompetingTransitions ->
            [
                stay.Transitions |> Seq.map (weight stay) |> sum graph, negate (multiply slope (power symbol 2))
            ]
        | MeanStay stay when stay.Transitions.Length = 1 -> meanSeeds stay.Transitions[0].Time symbol slope
        | MeanStay stay ->
            [
                for exit in stay.Transitions do
                    let taken, mean =
                        chance stay (fun other -> obj.ReferenceEquals(other, exit)), branchMean (part, exit)

                    taken, multiply slope mean
                    yield! meanSeeds exit.Time mean (multiply slope taken)
            ]

    /// A parameter moves those that are defined by it, so their derivatives pass on to it.
    let derivatives =
        memoise (fun target ->
            let found =
                partials
                    [
                        for part, form in Array.indexed solution.Forms do
                            for symbol, source in form.Sources do
                                yield! seeds part symbol source (solution.Slopes.Derivative(target, part, symbol))
                    ]

            for parameter, definition in List.rev quantities.Definitions do
                let own = found.GetValueOrDefault(parameter, graph.Zero)

                for KeyValue(earlier, slope) in partials [ definition, own ] do
                    found[earlier] <- add (found.GetValueOrDefault(earlier, graph.Zero)) slope

            found)

    member _.Of(target: Target, parameter: int) : Term =
        (derivatives target).GetValueOrDefault(quantities.Of scope.System.Parameters[parameter], graph.Zero)
