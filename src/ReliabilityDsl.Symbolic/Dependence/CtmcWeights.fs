namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl

/// The stationary weights of a CTMC, in a form for reading. The weights of a very small chain are multiplied by their
/// common denominator, which makes them polynomials. A larger chain keeps the shorter form that elimination gives.
/// `describe` may label the weight of a state in that form.
type internal CtmcWeights(table: DistributionTable, chain: SymbolicCtmc, describe: int -> Term -> Term) =
    // Both limits on the polynomial form are chosen by experience.
    [<Literal>]
    let MaxPolynomialStates = 12

    [<Literal>]
    let MaxTotalMonomials = 48

    let graph = table.Graph
    let eliminated = CtmcSolution.weights graph chain
    let expander = TermExpander(table, fun _ -> false)
    let search = ShortestFormSearch(expander, avoidsSubtraction = true)

    let polynomials =
        if eliminated.Length > MaxPolynomialStates then
            None
        else
            Some(Array.choose expander.TryExpand eliminated)
            |> Option.filter (fun expanded -> expanded.Length = eliminated.Length)
            |> Option.bind RationalFunction.tryClearDenominators
            |> Option.filter (fun weights -> weights |> Array.sumBy _.Count <= MaxTotalMonomials)

    let weights =
        match polynomials with
        | Some cleared -> cleared |> Array.map (fun weight -> search.Find(weight).Term)
        | None -> Array.mapi describe eliminated

    member _.ArePolynomials: bool = polynomials.IsSome

    /// Returns the derivative of a sum of weights with respect to a symbol, in its shortest form.
    member _.Derivative(weight: Term, symbol: Term) : Term =
        let partial =
            (Differentiation.partials table [ weight, graph.One ]).GetValueOrDefault(symbol, graph.Zero)

        search.TryFind partial |> Option.map _.Term |> Option.defaultValue partial

    member _.OfState(state: int) : Term = weights[state]

    /// Returns Σ count(state) × weight(state).
    member _.Sum(count: int -> int) : Term =
        let counts =
            List.init weights.Length (fun state -> state, rational (count state))
            |> List.filter (fun (_, factor: Rational) -> not factor.IsZero)

        match polynomials with
        | Some cleared ->
            let addScaled total (state, factor) =
                Polynomial.add total (Polynomial.scale factor cleared[state])

            search.Find(List.fold addScaled Polynomial.zero counts).Term
        | None -> sum graph [ for state, factor in counts -> multiply (graph.Number factor) weights[state] ]
