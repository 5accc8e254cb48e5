namespace ReliabilityDsl.Language

open System
open ReliabilityDsl.Engine

/// A dictionary key that is equal for equal component types. Two quantities are equal if they are the same formula in
/// the same params.
[<Sealed>]
type internal ComponentTypeKey(parts: obj[]) =
    /// Below this depth, formulas are compared by reference, which keeps the comparison cheap.
    [<Literal>]
    static let MaxDepth = 5

    static let rec hashOf (depthLeft: int) (part: obj) =
        match part with
        | :? Quantity as quantity when quantity.IsConstant -> quantity.Value.GetHashCode()
        | :? Quantity as quantity when depthLeft > 0 && not (quantity :? Quantity.Parameter) ->
            quantity.Operands
            |> Array.fold
                (fun hash operand -> 31 * hash + hashOf (depthLeft - 1) operand)
                (quantity.Value.GetHashCode())
        | _ -> part.GetHashCode()

    static let rec areEqual (depthLeft: int) (one: obj) (other: obj) =
        match one, other with
        | (:? Quantity as a), (:? Quantity as b) when (depthLeft > 0 || a.IsConstant) && not (a.Equals b) ->
            a.HasSameOperation b
            && (a.IsConstant || Array.forall2 (areEqual (depthLeft - 1)) a.Operands b.Operands)
        | _ -> one.Equals other

    let hash =
        let mutable combined = HashCode()

        for part in parts do
            combined.Add(hashOf MaxDepth part)

        combined.ToHashCode()

    member _.Parts: obj[] = parts

    override _.GetHashCode() = hash

    override _.Equals(other: obj) =
        match other with
        | :? ComponentTypeKey as other ->
            parts.Length = other.Parts.Length
            && Array.forall2 (fun one other -> areEqual MaxDepth one other) parts other.Parts
        | _ -> false

    /// Creates a key from every property of the component type that a result can depend on.
    static member Create(componentType: ComponentType) : ComponentTypeKey =
        let parts = ResizeArray<obj>()
        parts.Add(componentType.GetType())

        for state in componentType.States do
            parts.Add state.Name
            parts.Add(Quantity.Constant state.Value)
            state.WorkingSubcomponents |> Array.iter parts.Add
            parts.Add state.WorkingSubcomponents.Length

        if not (isNull componentType.InitialDistribution) then
            componentType.InitialDistribution |> Array.iter parts.Add

        for transition in componentType.Transitions do
            parts.Add transition.From
            parts.Add transition.To
            parts.Add transition.Time.Family

            if not (isNull transition.Probability) then
                parts.Add transition.Probability

            for struct (name, value) in transition.Time.Arguments do
                parts.Add name
                parts.Add value

        ComponentTypeKey(parts.ToArray())

    /// Creates a key for an interned type together with interactions whose expressions are interned.
    static member Create(componentType: ComponentType, interactions: ComponentInteractions) : ComponentTypeKey =
        ComponentTypeKey
            [|
                componentType
                for clock in interactions.Clocks do
                    clock
                for transition in interactions.ImmediateTransitions do
                    transition.From

                    if transition.Event.HasValue then
                        box transition.Event.Value
                    else
                        box transition.Condition

                    transition.Targets.Length

                    for struct (target, probability) in transition.Targets do
                        target
                        probability
            |]
