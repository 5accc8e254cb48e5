namespace ReliabilityDsl.Language

open System.Collections.Generic
open ReliabilityDsl.Engine

/// The quantities on which a part of the model depends, and so the params that reach it.
type internal Influence() =
    let reached = HashSet<Quantity>(HashIdentity.Reference)
    let pending = Stack<Quantity>()

    let visit (quantity: Quantity) =
        if not quantity.IsConstant && reached.Add quantity then
            pending.Push quantity

    member _.Add(quantity: Quantity) : unit =
        visit quantity

        while pending.Count > 0 do
            match pending.Pop() with
            | :? Quantity.Parameter as parameter -> visit parameter.Definition
            | :? Quantity.Operation as operation ->
                visit operation.Left
                visit operation.Right
            | :? Quantity.Kink as kink ->
                visit kink.Piece
                visit kink.Boundary
            | _ -> ()

    member _.Has(parameter: Quantity.Parameter) : bool = reached.Contains parameter
