namespace ReliabilityDsl.Language

open System
open ReliabilityDsl.Engine

/// A dictionary key for the arguments of a lifecycle, or for a component type with its interactions. Its quantities are
/// compared as formulas.
[<Sealed>]
type internal ComponentTypeKey(parts: obj[]) =
    let hash =
        let mutable combined = HashCode()

        for part in parts do
            match part with
            | :? Quantity as quantity -> combined.Add(ComponentTypeComparer.HashOf quantity)
            | _ -> combined.Add(part.GetHashCode())

        combined.ToHashCode()

    member _.Parts: obj[] = parts

    override _.GetHashCode() = hash

    override _.Equals(other: obj) =
        let areEqual (one: obj) (other: obj) =
            match one, other with
            | _ when obj.ReferenceEquals(one, other) -> true
            | (:? Quantity as a), (:? Quantity as b) -> ComponentTypeComparer.AreEqual(a, b)
            | _ -> one.Equals other

        match other with
        | :? ComponentTypeKey as other -> parts.Length = other.Parts.Length && Array.forall2 areEqual parts other.Parts
        | _ -> false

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
