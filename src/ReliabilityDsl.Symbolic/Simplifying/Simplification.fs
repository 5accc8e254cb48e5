namespace ReliabilityDsl.Symbolic

open System.Collections.Generic

/// A formula that is ready to print. A closed one is written in the symbols alone, with no shared parts.
[<NoEquality; NoComparison>]
type internal Finished = { Term: Term; IsClosed: bool }

/// Chooses, for each formula of a small model, the best of its equivalent forms.
module internal Simplification =
    /// Larger derivations keep the form of their diagram.
    [<Literal>]
    let private MostTerms = 6000

    /// A result is worth multiplying out, even if that is longer than its form in named parts, up to this length.
    [<Literal>]
    let private Short = 10.0

    /// Beyond this length the form of the diagram, whose pieces are shared, is the shorter in all.
    [<Literal>]
    let private Longest = 70.0

    /// The most probabilities and other unknowns for which parts are multiplied out through all modules.
    [<Literal>]
    let private MostShares = 14

    let private withoutVariables = rewrite (fun _ -> None)

    /// Rewrites results and named parts in the probabilities of the components, or of the modules,
    /// where that is shorter.
    let private inShares (laws: Laws) (isBasic: Term -> bool) (isModule: Term -> bool) (roots: Term[]) =
        let isEither term = isBasic term || isModule term
        let terms, isRoot = cone isEither roots, HashSet roots
        let everything = cone (fun _ -> false) roots
        let hasLabel (term: Term) = (term.Graph.LabelOf term).IsSome

        let asWritten, spelledOut =
            Candidate.ofTerms hasLabel everything, Candidate.ofTerms isEither everything

        let shares =
            everything
            |> Seq.filter (fun term -> term.Shape.IsVariable && isBasic term)
            |> Seq.length

        let searches =
            [
                Shortening(Expansion(laws, isEither), true)
                if shares <= MostShares && Array.exists isModule everything then
                    Shortening(Expansion(laws, isBasic), true)
            ]

        let better = Dictionary<Term, Term>()

        // A result that is short in large named parts cannot become shorter without them.
        let isPromising (term: Term) =
            (isRoot.Contains term || hasLabel term)
            && not (isEither term)
            && System.Double.IsFinite term.Estimate
            && ((asWritten term).Length > Short || (spelledOut term).Length <= 4.0 * Short)

        for term in Array.filter isPromising terms do
            let written = asWritten term

            let allowed =
                { written with
                    Length = min Longest (max written.Length (min (spelledOut term).Length Short))
                }

            match searches |> List.choose _.Of(term) |> List.sortBy _.Cost with
            | shortest :: _ when shortest.Cost <= allowed.Cost -> better[term] <- shortest.Term
            | _ -> ()

        roots
        |> rewrite (fun term ->
            match better.TryGetValue term with
            | true, replacement -> Some replacement
            | _ when isEither term -> Some term
            | _ -> None)

    /// `isBasic` picks the shares and named parts of components, and `isModule` the shares of modules.
    /// A root is closed if it is no longer, in the symbols alone, than `closedUpTo`.
    let simplify
        (laws: Laws)
        (isBasic: Term -> bool)
        (isModule: Term -> bool)
        (closedUpTo: float)
        (roots: Term[])
        : Finished[] =
        let isSmall = laws.Graph.Count <= MostTerms

        let shared =
            withoutVariables (
                if isSmall then
                    inShares laws isBasic isModule roots
                else
                    roots
            )

        let search = Shortening(Expansion(laws, fun _ -> false), false)

        let finish (root: Term) (fallback: Term) =
            match
                (if isSmall && closedUpTo > 0.0 && System.Double.IsFinite root.Estimate then
                     search.Of root
                 else
                     None)
            with
            | Some closed when closed.Cost <= closedUpTo -> { Term = closed.Term; IsClosed = true }
            | _ -> { Term = fallback; IsClosed = false }

        Array.map2 finish roots shared
