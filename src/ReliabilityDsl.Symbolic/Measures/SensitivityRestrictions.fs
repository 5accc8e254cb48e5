/// Finds the reasons why the sensitivities to a parameter have no formula.
module internal ReliabilityDsl.Symbolic.SensitivityRestrictions

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Stochastic
open ReliabilityDsl.Symbolic

let private findInSojourn (dependsOnParameter: Quantity -> bool) (owner: Component) (sojourn: Sojourn) =
    let times = sojourn.Transitions |> Array.map _.Time

    let where =
        " of "
        + owner.Name
        + " in state "
        + ComponentTerms.stateName owner sojourn.Transitions[0].From

    let hasDependentArgument (time: Distribution) =
        time.Arguments
        |> Array.exists (fun (struct (_, value)) -> dependsOnParameter value)

    let hasDependentWeibullShape (time: Distribution) =
        time.Family = DistributionFamily.Weibull
        && isNull time.ExactMean
        && dependsOnParameter (time.FindArgument "shape")

    if
        sojourn.HasCompetingTransitions
        && not sojourn.IsRational
        && Array.exists hasDependentArgument times
    then
        Some(
            "it affects the competing transitions"
            + where
            + ", and these are not all exponential"
        )
    elif Array.exists hasDependentWeibullShape times then
        Some(
            "it sets a Weibull shape, which affects the mean sojourn time"
            + where
            + " through the gamma function"
        )
    else
        None

/// Returns the transition and initial probabilities that are 0. They have no symbols, and neither do the states that
/// only they lead to.
let private zeroProbabilities (componentType: ComponentType) =
    match componentType with
    | :? ComponentType.SemiMarkov ->
        let initial =
            if isNull componentType.InitialDistribution then
                [||]
            else
                componentType.InitialDistribution

        componentType.Transitions
        |> Array.map _.Probability
        |> Array.append initial
        |> Array.filter (fun probability -> not (isNull probability) && probability.Value.IsZero)
    | _ -> [||]

let private findInComponent (solution: SymbolicSolution) (parameter: Quantity.Parameter) (index: int) =
    let owner = solution.Query.System.Components[index]
    let dependencies = solution.Query.Parameters
    let quantities = ParameterDependencies.Quantities owner.Type

    // A mean need not be rational in the arguments: that of a lognormal time has the logarithm of the error factor.
    let means = owner.Type.Transitions |> Seq.choose (_.Time.ExactMean >> Option.ofObj)

    let derivative quantity =
        dependencies.Derivative(quantity, parameter)

    let isDifferentiable quantity = (derivative quantity).HasValue

    let isRational quantity =
        dependencies.IsRationalIn(quantity, parameter)

    let dependsOnParameter quantity = not (derivative quantity).Value.IsZero

    if not (Seq.forall isDifferentiable quantities) then
        Some(
            "at this value it is at a kink or step, or in an exponent, of a time or probability of "
            + owner.Name
        )
    elif not (Seq.forall isRational (Seq.append quantities means)) then
        Some("it affects " + owner.Name + " through a function such as exp")
    elif Array.exists dependsOnParameter (zeroProbabilities owner.Type) then
        Some(
            "it sets a transition or start probability of "
            + owner.Name
            + " that is 0 at this value"
        )
    else
        solution.Components[index].SymbolSources
        |> List.tryPick (fun (_, source) ->
            match source with
            | MeanSojournTime sojourn
            | TransitionProbability(sojourn, _) -> findInSojourn dependsOnParameter owner sojourn
            | GivenFormula _
            | GivenProbability _ -> None)

/// Returns the reason why an independent component allows no formula for the parameter with this index, if any.
let tryFindReason (solution: SymbolicSolution) (parameterIndex: int) : string option =
    let parameter = solution.Query.System.Parameters[parameterIndex]

    solution.Query.Parameters.DependentComponents parameter
    |> Seq.choose (Array.tryFind (fun index -> solution.UsesComponent index && not (solution.Query.IsDependent index)))
    |> Seq.tryPick (findInComponent solution parameter)
