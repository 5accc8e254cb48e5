namespace ReliabilityDsl.Symbolic

open System.Collections.Generic
open ReliabilityDsl

/// The independent unknowns that represent a distribution in a polynomial. There is one unknown P(rank ≥ r) for each
/// possible rank r except the lowest. The probabilities are differences of these unknowns, so they sum to 1 exactly.
[<NoEquality; NoComparison>]
type internal TailUnknowns =
    {
        Owner: SymbolicDistribution
        PossibleRanks: int list
        Unknowns: string
    }

/// Expands terms into rational functions. The unknowns are the symbols, and the terms that `isUnknown` selects.
type internal TermExpander(table: DistributionTable, isUnknown: Term -> bool) =
    /// A higher power is not expanded, because the result would not be short.
    [<Literal>]
    let MaxExponent = 9

    let termsByUnknown = List<Term>()
    let tailsByUnknown = Dictionary<char, TailUnknowns>()
    let expanded = Dictionary<Term, RationalFunction option>()
    let one = Polynomial.constant Rational.One
    let ofPolynomial = RationalFunction.ofPolynomial >> Some

    let createUnknown (term: Term) =
        termsByUnknown.Add term
        char (termsByUnknown.Count - 1)

    let expandDistribution (distribution: SymbolicDistribution) =
        let probabilities = distribution.Probabilities

        let possibleRanks =
            List.init probabilities.Length id
            |> List.filter (fun rank -> not probabilities[rank].Operands.Head.IsZero)

        let unknowns =
            [|
                for skipped in 1 .. possibleRanks.Length - 1 ->
                    createUnknown (table.EventProbability(distribution, List.skip skipped possibleRanks))
            |]

        let tailUnknowns =
            {
                Owner = distribution
                PossibleRanks = possibleRanks
                Unknowns = System.String unknowns
            }

        for unknown in unknowns do
            tailsByUnknown[unknown] <- tailUnknowns

        for probability in probabilities do
            expanded[probability] <- ofPolynomial Polynomial.zero

        let tails =
            [| one; yield! Array.map Polynomial.ofUnknown unknowns; Polynomial.zero |]

        for index, rank in List.indexed possibleRanks do
            expanded[probabilities[rank]] <- ofPolynomial (Polynomial.subtract tails[index] tails[index + 1])

    /// The operands of the term must already be expanded.
    let expandNode (term: Term) =
        let apply operation left right =
            Option.map2 operation left right |> Option.flatten

        match term.Node with
        | Number value -> ofPolynomial (Polynomial.constant value)
        | _ when term.Node.IsSymbol || isUnknown term -> ofPolynomial (Polynomial.ofUnknown (createUnknown term))
        | Add(a, b) -> apply RationalFunction.tryAdd expanded[a] expanded[b]
        | Multiply(a, b) -> apply RationalFunction.tryMultiply expanded[a] expanded[b]
        | Divide(a, b) ->
            apply RationalFunction.tryMultiply expanded[a] (Option.bind RationalFunction.tryInvert expanded[b])
        | Negate a -> Option.map RationalFunction.negate expanded[a]
        | Power(a, exponent) when exponent <= MaxExponent ->
            List.replicate exponent expanded[a]
            |> List.reduce (fun product factor -> apply RationalFunction.tryMultiply factor product)
        | Variable a -> expanded[a]
        | _ -> None

    member _.Table: DistributionTable = table

    /// Returns the term that an unknown stands for.
    member _.GetTerm(unknown: char) : Term = termsByUnknown[int unknown]

    /// Returns all unknowns of the distribution that this unknown belongs to, if there is one.
    member _.TryGetTails(unknown: char) : TailUnknowns option =
        match tailsByUnknown.TryGetValue unknown with
        | true, tails -> Some tails
        | _ -> None

    /// Expands a term. Returns None if the result would be too large.
    member _.TryExpand(root: Term) : RationalFunction option =
        for term in subtermsDownTo (fun term -> expanded.ContainsKey term || isUnknown term) [ root ] do
            if not (expanded.ContainsKey term) then
                table.Graph.Memory.Budget.SpendSteps 1L

                match table.TryFindOwner term with
                | Some distribution when isUnknown term -> expandDistribution distribution
                | _ -> expanded[term] <- expandNode term

        expanded[root]
