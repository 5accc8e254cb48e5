/// Why the sensitivities to a parameter have no closed form. `Sensitivity` is right only where nothing here objects.
module internal ReliabilityDsl.Symbolic.Obstacles

open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Stochastic
open ReliabilityDsl.Symbolic

let private inStay (moves: Quantity -> bool) (owner: Component) (stay: Sojourn) =
    let times = stay.Transitions |> Array.map _.Time

    let place =
        " of " + owner.Name + " in state " + owner.Type.States[stay.Transitions[0].From].Name

    let hasMovingArgument (time: Distribution) =
        time.Arguments |> Array.exists (fun (struct (_, value)) -> moves value)

    let hasMovingShape (time: Distribution) =
        time.Family = DistributionFamily.Weibull
        && isNull time.ExactMean
        && moves (time.FindArgument "shape")

    if stay.HasCompetingTransitions && not stay.IsRational && Array.exists hasMovingArgument times then
        Some("the stay" + place + " is a race of clocks that are not all exponential")
    elif Array.exists hasMovingShape times then
        Some(
            "it sets a Weibull shape, on which the mean stay"
            + place
            + " depends through the gamma function"
        )
    else
        None

/// The form of a process has no symbol for a jump or a start that cannot happen, and none for the states behind it.
let private zeroChances (kind: ComponentType) =
    match kind with
    | :? ComponentType.SemiMarkov ->
        kind.Transitions
        |> Array.map _.Probability
        |> Array.append (if isNull kind.InitialDistribution then [||] else kind.InitialDistribution)
        |> Array.filter (fun chance -> not (isNull chance) && chance.Value.IsZero)
    | _ -> [||]

let private inComponent (solution: Solution) (parameter: Quantity.Parameter) (part: int) =
    let owner, uses = solution.Scope.System.Components[part], solution.Scope.Parameters
    let quantities = ParameterDependencies.Quantities owner.Type
    let slope quantity = uses.Derivative(quantity, parameter)
    let moves quantity = not (slope quantity).Value.IsZero

    if quantities |> Seq.exists (fun quantity -> not (slope quantity).HasValue) then
        Some(
            "at this value it lies on a kink or step, or in an exponent, of a time or probability of "
            + owner.Name
        )
    elif
        quantities
        |> Seq.exists (fun quantity -> not (uses.IsRationalIn(quantity, parameter)))
    then
        Some("it reaches " + owner.Name + " through a function such as exp")
    elif Array.exists moves (zeroChances owner.Type) then
        Some(
            "it sets the probability of a jump or start of "
            + owner.Name
            + " that is 0 at this value"
        )
    else
        solution.Forms[part].Sources
        |> List.tryPick (fun (_, source) ->
            match source with
            | MeanStay stay
            | ExitChance(stay, _) -> inStay moves owner stay
            | Stated _ -> None)

/// The reason for the parameter at this place, if there is one.
let find (solution: Solution) (place: int) : string option =
    let parameter = solution.Scope.System.Parameters[place]

    solution.Scope.Parameters.DependentComponents parameter
    |> Seq.choose (Array.tryFind solution.Uses)
    |> Seq.tryPick (inComponent solution parameter)
