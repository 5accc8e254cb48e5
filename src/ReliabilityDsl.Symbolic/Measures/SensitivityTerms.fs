namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Stochastic

/// The derivatives of the availability h and the mean output ξ with respect to the parameters. The chain rule leads
/// through the mean sojourn times and probabilities. A result is valid only if `SensitivityRestrictions` finds nothing.
type internal SensitivityTerms(solution: SymbolicSolution) =
    /// A sum of probabilities counts as 1 if it differs from 1 only by a few rounding errors.
    [<Literal>]
    let RoundingTolerance = 1e-15

    let graph = solution.Graph
    let system = solution.Query.System
    let quantities = solution.Quantities

    let partials seeds =
        Differentiation.partials solution.Table seeds

    /// Divides a probability by the sum of its distribution. The division is omitted if the sum is the constant 1.
    let normalize (probability: Term) (distribution: Term seq) =
        let total = sum graph distribution
        let isConstant = partials [ total, graph.One ] |> Seq.forall _.Value.IsZero

        if isConstant && abs (total.FloatValue - 1.0) < RoundingTolerance then
            probability
        else
            divideByNonZero probability total

    let exponentialRate (time: Distribution) =
        match time.FindArgument "rate" with
        | null -> divideByNonZero graph.One (quantities.ToTerm time.ExactMean)
        | rate -> quantities.ToTerm rate

    let transitionWeight (sojourn: Sojourn) (transition: Transition) =
        if sojourn.HasCompetingTransitions then
            exponentialRate transition.Time
        elif isNull transition.Probability then
            graph.One
        else
            quantities.ToTerm transition.Probability

    /// Returns the probability that the sojourn ends with one of the selected transitions.
    let transitionProbability (sojourn: Sojourn) (isSelected: Transition -> bool) =
        let selected =
            sojourn.Transitions
            |> Seq.filter isSelected
            |> Seq.map (transitionWeight sojourn)
            |> sum graph

        let weights = Array.map (transitionWeight sojourn) sojourn.Transitions

        if sojourn.HasCompetingTransitions then
            divideByNonZero selected (sum graph weights)
        else
            normalize selected weights

    /// Returns the seeds (term, weight) that pass the adjoint of a mean on to the arguments of its distribution.
    /// A Weibull mean is proportional to the scale, and a lognormal mean is exp(mu + sigma²/2).
    let meanSeeds (time: Distribution) (mean: Term) (adjoint: Term) =
        let argument name =
            quantities.ToTerm(time.FindArgument name)

        match time.ExactMean with
        | null when time.Family = DistributionFamily.Weibull ->
            [ argument "scale", multiply adjoint (divideByNonZero mean (argument "scale")) ]
        | null when time.Family = DistributionFamily.Lognormal ->
            [
                argument "mu", multiply adjoint mean
                argument "sigma", product graph [ adjoint; mean; argument "sigma" ]
            ]
        | null ->
            invalidOp (
                "The derivative of the mean is not defined for the family "
                + time.Family.Name
                + "."
            )
        | exact -> [ quantities.ToTerm exact, adjoint ]

    let createConditionalMeanSymbol (owner: Component) (transition: Transition) =
        let fromName = ComponentTerms.stateName owner transition.From
        let toName = ComponentTerms.stateName owner transition.To

        let meaning =
            String.Format(
                "mean sojourn time of {0} in state {1} if the next state is {2}",
                owner.Name,
                fromName,
                toName
            )

        let label = createLabel "mu" [ owner.Name; fromName; toName ] meaning
        let mean = ComponentTerms.rationalMean transition.Time
        ComponentTerms.createSymbol graph owner SymbolKind.MeanSojournTime (fromName + "->" + toName) label mean

    /// The mean sojourn time, given the transition that ends the sojourn. It gets a symbol if it is not rational.
    let conditionalMean =
        memoize (fun (index: int, transition: Transition) ->
            match transition.Time.ExactMean with
            | null -> createConditionalMeanSymbol system.Components[index] transition
            | exact -> quantities.ToTerm exact)

    /// The mean sojourn time is Σ P(transition) × conditional mean, so the product rule applies to each summand.
    let mixtureSeeds (index: int) (sojourn: Sojourn) (adjoint: Term) =
        [
            for transition in sojourn.Transitions do
                let probability =
                    transitionProbability sojourn (fun other -> obj.ReferenceEquals(other, transition))

                let mean = conditionalMean (index, transition)
                probability, multiply adjoint mean
                yield! meanSeeds transition.Time mean (multiply adjoint probability)
        ]

    /// Returns the seeds (term, weight) that pass the adjoint of a component's symbol on to terms in the parameters.
    let symbolSeeds (index: int) (symbol: Term) (source: SymbolSource) (adjoint: Term) =
        match source with
        | GivenFormula formula -> [ formula, adjoint ]
        | GivenProbability(probability, distribution) ->
            [
                normalize (quantities.ToTerm probability) (Seq.map quantities.ToTerm distribution), adjoint
            ]
        | TransitionProbability(sojourn, _) when sojourn.HasCompetingTransitions && not sojourn.IsRational -> []
        | MeanSojournTime sojourn when sojourn.HasCompetingTransitions && not sojourn.IsRational -> []
        | TransitionProbability(sojourn, target) ->
            [
                transitionProbability sojourn (fun transition -> transition.To = target), adjoint
            ]
        | MeanSojournTime sojourn when sojourn.HasCompetingTransitions ->
            // Here μ = 1/Λ, where Λ is the total rate, so ∂μ/∂Λ = −μ².
            let totalRate =
                sojourn.Transitions |> Seq.map (transitionWeight sojourn) |> sum graph

            [ totalRate, negate (multiply adjoint (power symbol 2)) ]
        | MeanSojournTime sojourn when sojourn.Transitions.Length = 1 ->
            meanSeeds sojourn.Transitions[0].Time symbol adjoint
        | MeanSojournTime sojourn -> mixtureSeeds index sojourn adjoint

    let totalDerivatives =
        memoize (fun expectation ->
            let derivatives =
                partials
                    [
                        for index, terms in Array.indexed solution.Components do
                            for symbol, source in terms.SymbolSources do
                                let adjoint = solution.Derivatives.Partial(expectation, index, symbol)
                                yield! symbolSeeds index symbol source adjoint
                    ]

            // A parameter also acts through the parameters that are defined from it.
            for parameter, definition in List.rev quantities.ParameterDefinitions do
                let adjoint = derivatives.GetValueOrDefault(parameter, graph.Zero)

                for KeyValue(earlier, contribution) in partials [ definition, adjoint ] do
                    derivatives[earlier] <- add (derivatives.GetValueOrDefault(earlier, graph.Zero)) contribution

            derivatives)

    /// Returns the derivative of h or ξ with respect to the parameter with this index.
    member _.Derivative(expectation: Expectation, parameter: int) : Term =
        (totalDerivatives expectation).GetValueOrDefault(quantities.ToTerm system.Parameters[parameter], graph.Zero)
