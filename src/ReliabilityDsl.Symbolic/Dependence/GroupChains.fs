namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Engine.Dependence
open ReliabilityDsl.Engine.Measures

/// Counts the states of all Markov chains of one derivation, and holds the limits on them.
type internal ChainStateLimit() =
    [<Literal>]
    let MaxTotalStates = 2000

    let mutable total = 0

    /// Elimination can take the cube of this number of terms.
    static member MaxStatesPerChain: int = 100

    static member Refuse(reason: string) : LimitException =
        LimitException(reason + "; use rel analyze to get the numbers")

    member _.Add(chain: GroupChain) : GroupChain =
        total <- total + chain.StateCount

        if total > MaxTotalStates then
            let reason =
                "the dependency groups have no closed form: their Markov chains exceed the limit of "

            raise (ChainStateLimit.Refuse(reason + string MaxTotalStates + " states in total"))

        chain

/// Generates the Markov chains of one dependency group, each when it is first needed. They are not lumped, because
/// every member has its own symbols.
type internal GroupChains
    (
        system: MultistateSystem,
        group: DependencyGroup,
        outputs: GroupOutputs,
        limit: ChainStateLimit,
        memory: MemoryLease
    ) =
    let omittedFactors = HashSet<Quantity>()

    let explainRefusal (generate: unit -> 'Result) =
        try
            generate ()
        with :? UnsolvableGroupException as refusal ->
            let name = DependentComponents.Describe(system, group)
            raise (ChainStateLimit.Refuse(name + " has no closed form: " + refusal.Reason))

    /// A transition with a factor of 0 is always left out, but the factor is remembered.
    let keepsTransition factor =
        omittedFactors.Add factor |> ignore
        false

    let model =
        lazy explainRefusal (fun () -> GroupModel(system, group, QuantityTable keepsTransition))

    let generate (held: struct (int * int)[]) =
        let options =
            ChainOptions(
                MaxStates = ChainStateLimit.MaxStatesPerChain,
                Held = held,
                Output = System.Func<int[], int> outputs.Find
            )

        limit.Add(explainRefusal (fun () -> ChainGenerator.Generate(model.Value, options, memory)))

    let natural = lazy generate [||]

    let withHeldMember =
        memoize (fun (index, state) -> generate [| struct (index, state) |])

    member _.Group: DependencyGroup = group

    /// Whether φ reads some member of the group.
    member _.IsUsed: bool = outputs.Roots.Length > 0

    /// The chain without an intervention.
    member _.Natural: GroupChain = natural.Value

    /// Returns the index of a component among the members.
    member _.MemberIndex(componentIndex: int) : int =
        System.Array.BinarySearch(group.Components, componentIndex)

    /// Returns the chain in which a component is held in a state.
    member this.Holding(componentIndex: int, state: int) : GroupChain =
        withHeldMember (this.MemberIndex componentIndex, state)

    /// Returns the reason why the sensitivities to a parameter have no formula for this group, if there is one.
    member this.TryFindRestriction(dependencies: ParameterDependencies, parameter: Quantity.Parameter) : string option =
        let name = DependentComponents.Describe(system, group)

        let derivative quantity =
            dependencies.Derivative(quantity, parameter)

        let factors =
            [
                for kind in this.Natural.Kinds -> kind.Rate
                for struct (_, probability) in this.Natural.Initial -> probability
                for index in group.Components do
                    yield!
                        system.Components[index].Type.Transitions
                        |> Seq.choose (_.Time.ExactMean >> Option.ofObj)
                yield! omittedFactors
            ]

        let conditions =
            [
                for id in model.Value.Expressions.ConditionValues -> model.Value.Quantities[id]
            ]

        if
            factors @ conditions
            |> List.exists (fun quantity -> not (derivative quantity).HasValue)
        then
            Some("at this value it is at a kink or step of a rate or a condition in " + name)
        elif
            factors
            |> List.exists (fun factor -> not (dependencies.IsRationalIn(factor, parameter)))
        then
            Some("it affects " + name + " through a function such as exp")
        elif
            omittedFactors
            |> Seq.exists (fun factor -> not (derivative factor).Value.IsZero)
        then
            Some("it sets a speed or a probability in " + name + " that is 0 at this value")
        else
            None
