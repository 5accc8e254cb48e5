namespace ReliabilityDsl.Language

open System
open ReliabilityDsl.Engine

/// A key under which equal component kinds meet. Quantities match if they are the same formula in the same params.
[<Sealed>]
type internal Fingerprint(parts: obj[]) =
    /// Deeper formulas match only if they are the same object, which keeps a comparison cheap.
    static let depth = 5

    static let rec hashOf (levels: int) (part: obj) =
        match part with
        | :? Quantity as quantity when quantity.IsConstant -> quantity.Value.GetHashCode()
        | :? Quantity as quantity when levels > 0 && not (quantity :? Quantity.Parameter) ->
            quantity.Operands
            |> Array.fold (fun hash operand -> 31 * hash + hashOf (levels - 1) operand) (quantity.Value.GetHashCode())
        | _ -> part.GetHashCode()

    static let rec same (levels: int) (one: obj) (other: obj) =
        match one, other with
        | (:? Quantity as a), (:? Quantity as b) when (levels > 0 || a.IsConstant) && not (a.Equals b) ->
            a.HasSameOperation b && Array.forall2 (same (levels - 1)) a.Operands b.Operands
        | _ -> one.Equals other

    let hash =
        let mutable combined = HashCode()

        for part in parts do
            combined.Add(hashOf depth part)

        combined.ToHashCode()

    member _.Parts: obj[] = parts

    override _.GetHashCode() = hash

    override _.Equals(other: obj) =
        match other with
        | :? Fingerprint as other ->
            parts.Length = other.Parts.Length
            && Array.forall2 (same depth) parts other.Parts
        | _ -> false

    /// Everything about a kind that a result can depend on.
    static member Of(kind: ComponentType) : Fingerprint =
        let parts = ResizeArray<obj>()
        parts.Add(kind.GetType())

        for state in kind.States do
            parts.Add state.Name
            parts.Add(Quantity.Constant state.Value)
            state.WorkingSubcomponents |> Array.iter parts.Add
            parts.Add state.WorkingSubcomponents.Length

        if not (isNull kind.InitialDistribution) then
            kind.InitialDistribution |> Array.iter parts.Add

        for jump in kind.Transitions do
            parts.Add jump.From
            parts.Add jump.To
            parts.Add jump.Time.Family

            if not (isNull jump.Probability) then
                parts.Add jump.Probability

            for struct (name, value) in jump.Time.Arguments do
                parts.Add name
                parts.Add value

        Fingerprint(parts.ToArray())
