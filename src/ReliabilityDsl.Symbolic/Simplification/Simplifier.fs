namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic

/// A term that is ready to print.
[<NoEquality; NoComparison>]
type internal SimplifiedTerm =
    {
        Term: Term
        /// Whether the term is printed in symbols alone, without definitions.
        UsesSymbolsOnly: bool
    }

/// Chooses the best of the equivalent forms of each formula, if the derivation is small.
/// A length is a number of names and numbers. All limits are chosen by experience.
module internal Simplifier =
    /// In a larger derivation, the formulas keep the form that the MDD gives them.
    [<Literal>]
    let private MaxTerms = 6000

    /// Up to this length, an expanded form is preferred even if the form with definitions is shorter.
    [<Literal>]
    let private ShortLength = 10.0

    /// A short formula is left as it is if it would be longer than this without its definitions.
    [<Literal>]
    let private MaxInlinedLength = 40.0

    /// Beyond this length, the form of the MDD gives the shorter output in total, because its subterms are shared.
    [<Literal>]
    let private MaxLength = 70.0

    /// With at most this many component probabilities, formulas are also expanded through the modules.
    [<Literal>]
    let private MaxProbabilities = 14

    let private inlineVariables = substitute (fun _ -> None)

    /// Rewrites the roots and the labelled terms in the probabilities of components or modules, where that is shorter.
    let private shorten
        (table: DistributionTable)
        (isComponentTerm: Term -> bool)
        (isModuleTerm: Term -> bool)
        (roots: Term[])
        =
        let graph = table.Graph

        let isLeaf term =
            isComponentTerm term || isModuleTerm term

        let rootSet = HashSet roots
        let allTerms = subterms roots
        let withDefinitions = CandidateForm.measure graph.HasLabel allTerms
        let withoutDefinitions = CandidateForm.measure isLeaf allTerms

        let probabilityCount =
            allTerms
            |> Seq.filter (fun term -> term.Node.IsVariable && isComponentTerm term)
            |> Seq.length

        let searches =
            [
                ShortestFormSearch(TermExpander(table, isLeaf), avoidsSubtraction = true)
                if probabilityCount <= MaxProbabilities && Array.exists isModuleTerm allTerms then
                    ShortestFormSearch(TermExpander(table, isComponentTerm), avoidsSubtraction = true)
            ]

        let isWorthSearching (term: Term) =
            (rootSet.Contains term || graph.HasLabel term)
            && not (isLeaf term)
            && Double.IsFinite term.FloatValue
            && ((withDefinitions term).Length > ShortLength
                || (withoutDefinitions term).Length <= MaxInlinedLength)

        let maxCost (term: Term) =
            let current = withDefinitions term
            let length = max current.Length (min (withoutDefinitions term).Length ShortLength)

            CandidateForm.cost
                { current with
                    Length = min MaxLength length
                }

        let replacements = Dictionary<Term, Term>()

        for term in subtermsDownTo isLeaf roots |> Array.filter isWorthSearching do
            match searches |> List.choose _.TryFind(term) |> List.sortBy CandidateForm.cost with
            | best :: _ when CandidateForm.cost best <= maxCost term -> replacements[term] <- best.Term
            | _ -> ()

        roots
        |> substitute (fun term ->
            match replacements.TryGetValue term with
            | true, replacement -> Some replacement
            | _ when isLeaf term -> Some term
            | _ -> None)

    /// Simplifies the roots. `isComponentTerm` selects the probabilities and labelled terms of components, and
    /// `isModuleTerm` selects the probabilities of modules. A root is written in symbols alone if that costs at most
    /// `maxSymbolsOnlyCost`.
    let simplify
        (table: DistributionTable)
        (isComponentTerm: Term -> bool)
        (isModuleTerm: Term -> bool)
        (maxSymbolsOnlyCost: float)
        (roots: Term[])
        : SimplifiedTerm[] =
        let isSmall = table.Graph.Count <= MaxTerms

        let shortened =
            if isSmall then
                shorten table isComponentTerm isModuleTerm roots
            else
                roots

        let fallbacks = inlineVariables shortened

        let search =
            ShortestFormSearch(TermExpander(table, fun _ -> false), avoidsSubtraction = false)

        let trySymbolsOnly (root: Term) =
            if isSmall && maxSymbolsOnlyCost > 0.0 && Double.IsFinite root.FloatValue then
                search.TryFind root
                |> Option.filter (fun form -> CandidateForm.cost form <= maxSymbolsOnlyCost)
            else
                None

        let chooseForm (root: Term) (fallback: Term) =
            match trySymbolsOnly root with
            | Some form ->
                {
                    Term = form.Term
                    UsesSymbolsOnly = true
                }
            | None ->
                {
                    Term = fallback
                    UsesSymbolsOnly = false
                }

        Array.map2 chooseForm roots fallbacks
