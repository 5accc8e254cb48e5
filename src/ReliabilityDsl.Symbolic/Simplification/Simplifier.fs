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

/// The terms in which the formulas of a derivation may be written, and the forms that are wanted.
[<NoEquality; NoComparison>]
type internal SimplifierSettings =
    {
        /// Selects the probabilities and the labelled terms of components.
        IsComponentTerm: Term -> bool
        /// Selects the probabilities of modules.
        IsModuleTerm: Term -> bool
        /// Selects the common denominators of dependency groups. They keep their names in an expanded formula.
        IsGroupTotal: Term -> bool
        /// A formula is written in symbols alone if that costs at most this much.
        MaxSymbolsOnlyCost: float
        /// Whether like components share their symbols. Like terms then combine, so expanding gains much more.
        SharesSymbols: bool
        /// Whether every formula is written in symbols alone, whatever it costs.
        Expands: bool
    }

/// Chooses the best of the equivalent forms of each formula, if the derivation is small.
/// A length is a number of names and numbers. All limits are chosen by experience.
module internal Simplifier =
    /// In a larger derivation, the formulas keep the form that the MDD gives them.
    [<Literal>]
    let private MaxTerms = 6000

    /// The same limit, if the user has asked for shared symbols or for formulas without definitions.
    [<Literal>]
    let private MaxTermsOnRequest = 40_000

    /// Up to this length, an expanded form is preferred even if the form with definitions is shorter.
    [<Literal>]
    let private ShortLength = 10.0

    /// A short formula is left as it is if it would be longer than this without its definitions.
    [<Literal>]
    let private MaxInlinedLength = 40.0

    /// Beyond this length, the form of the MDD gives the shorter output in total, because its subterms are shared.
    [<Literal>]
    let private MaxLength = 70.0

    /// The same limit, if like components share their symbols.
    [<Literal>]
    let private MaxLengthWithSharedSymbols = 200.0

    /// Up to this length, a factored polynomial over the named denominator of a dependency group is preferred.
    [<Literal>]
    let private MaxFactoredLength = 20.0

    /// With at most this many component probabilities, formulas are also expanded through the modules.
    [<Literal>]
    let private MaxProbabilities = 14

    let private inlineVariables = substitute (fun _ -> None)

    /// Rewrites the roots and the labelled terms in the probabilities of components or modules, where that is shorter.
    let private shorten (table: DistributionTable) (settings: SimplifierSettings) (roots: Term[]) =
        let graph = table.Graph
        let isComponentTerm = settings.IsComponentTerm
        let isModuleTerm = settings.IsModuleTerm

        let maxLength =
            if settings.SharesSymbols then
                MaxLengthWithSharedSymbols
            else
                MaxLength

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
                    Length = min maxLength length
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

    /// Simplifies the roots. Throws LimitException if they must be written in symbols alone, and are then too long.
    let simplify (table: DistributionTable) (settings: SimplifierSettings) (roots: Term[]) : SimplifiedTerm[] =
        let isSmall =
            if settings.SharesSymbols || settings.Expands then
                (subterms roots).Length <= MaxTermsOnRequest
            else
                table.Graph.Count <= MaxTerms

        let fallbacks =
            inlineVariables (if isSmall then shorten table settings roots else roots)

        let search =
            ShortestFormSearch(TermExpander(table, fun _ -> false), avoidsSubtraction = false)

        let namedTotals =
            if isSmall && settings.MaxSymbolsOnlyCost > 0.0 && not settings.Expands then
                subterms roots
                |> Array.filter settings.IsGroupTotal
                |> Array.filter search.TryUseName
            else
                [||]

        let maxCosts =
            if settings.Expands then
                Inlining.lengths fallbacks |> Array.map (max settings.MaxSymbolsOnlyCost)
            elif namedTotals.Length > 0 then
                let withDefinitions =
                    CandidateForm.measure table.Graph.HasLabel (subterms fallbacks)

                fallbacks
                |> Array.map (withDefinitions >> CandidateForm.cost >> max MaxFactoredLength)
            else
                Array.create roots.Length settings.MaxSymbolsOnlyCost

        let trySymbolsOnly (root: Term) (maxCost: float) =
            if isSmall && maxCost > 0.0 && Double.IsFinite root.FloatValue then
                search.TryFind root
                |> Option.filter (fun form -> CandidateForm.cost form <= maxCost)
            else
                None

        let chooseForm (root: Term) (fallback: Term) (maxCost: float) =
            match trySymbolsOnly root maxCost with
            | Some form ->
                {
                    Term = form.Term
                    UsesSymbolsOnly = namedTotals.Length = 0
                }
            | None ->
                {
                    Term = fallback
                    UsesSymbolsOnly = settings.Expands
                }

        let simplified = Array.map3 chooseForm roots fallbacks maxCosts

        if settings.Expands then
            Inlining.requirePrintable (simplified |> Array.map _.Term)

        simplified
