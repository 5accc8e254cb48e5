namespace ReliabilityDsl.Symbolic

open System.Collections.Generic

/// The derivatives of one term.
[<NoEquality; NoComparison>]
type internal Gradient =
    {
        /// The partial derivative with respect to each symbol that the term depends on.
        Partials: Dictionary<Term, Term>
        /// For each distribution and each rank r above the lowest, the derivative as probability moves from rank r − 1
        /// to rank r. For an expectation, this is the increment E(term | r) − E(term | r − 1).
        Increments: Dictionary<SymbolicDistribution, Term[]>
    }

/// Symbolic differentiation in reverse mode. One backward pass gives all derivatives of a term, and adds only a few new
/// terms for each existing one. The adjoint of a subterm is the derivative of the whole term with respect to it.
module internal Differentiation =
    /// An adjoint is collected as a sum of products: the adjoint of a parent times the local derivative.
    type private Contributions = (Term * Term) list

    /// Returns a(j) − E a for each rank j, where the function a has the given increments.
    /// If all increments have the same sign, the results for the lowest and the highest rank have no cancellation.
    let deviationsFromMean
        (table: DistributionTable)
        (distribution: SymbolicDistribution)
        (increments: Term[])
        : Term[] =
        let zero = table.Graph.Zero
        let below, atLeast = table.CumulativeProbabilities distribution
        let ranks = [| 1 .. increments.Length - 1 |]

        let gains =
            ranks
            |> Array.scan (fun total rank -> add total (multiply increments[rank] below[rank])) zero

        let losses =
            Array.scanBack (fun rank total -> add (multiply increments[rank] atLeast[rank]) total) ranks zero

        Array.map2 subtract gains losses

    /// Applies the chain rule through a distribution. From the increments of a term, it returns each term that the
    /// probabilities are computed from, paired with its adjoint.
    let chainRule
        (table: DistributionTable)
        (distribution: SymbolicDistribution)
        (increments: Term[])
        : (Term * Term)[] =
        match distribution.Parametrization with
        | Proportional(weights, total) ->
            // By the quotient rule, ∂(x(k) / Σx) / ∂x(j) = ([j = k] − q(k)) / Σx.
            deviationsFromMean table distribution increments
            |> Array.map (fun deviation -> divideByNonZero deviation total)
            |> Array.zip weights
        | Explicit reference ->
            let adjoints = Array.create increments.Length table.Graph.Zero

            for rank in reference + 1 .. increments.Length - 1 do
                adjoints[rank] <- add adjoints[rank - 1] increments[rank]

            for rank in reference - 1 .. -1 .. 0 do
                adjoints[rank] <- subtract adjoints[rank + 1] increments[rank + 1]

            Array.zip (distribution.Probabilities |> Array.map _.Operands.Head) adjoints

    /// Adds the products. Products with the same parent adjoint are combined, with that adjoint as a common factor.
    let private sumOfProducts (table: DistributionTable) (products: Contributions) =
        match products with
        | [] -> table.Graph.Zero
        | [ adjoint, factor ] -> multiply adjoint factor
        | _ ->
            products
            |> List.groupBy fst
            |> List.sortBy (fun (adjoint, _) -> adjoint.Id)
            |> Seq.map (fun (adjoint, group) -> multiply adjoint (table.Sum(List.rev (List.map snd group))))
            |> sum table.Graph

    /// Returns the multiset difference: the products that remain when each of the others is removed once.
    let private except (others: Contributions) (products: Contributions) =
        if others.IsEmpty || products.IsEmpty then
            products
        else
            let toRemove = Dictionary<Term * Term, int>(dict (List.countBy id others))

            let remains product =
                toRemove[product] <- toRemove.GetValueOrDefault product - 1
                toRemove[product] < 0

            List.filter remains products

    /// Subtracts two sums of products, after cancelling the products that they have in common.
    let private difference (table: DistributionTable) (plus: Contributions) (minus: Contributions) =
        subtract (sumOfProducts table (except minus plus)) (sumOfProducts table (except plus minus))

    /// Returns each operand, paired with the derivative of the term with respect to that operand.
    let private localDerivatives (term: Term) =
        let one = term.Graph.One

        match term.Node with
        | Number _
        | Symbol _ -> []
        | Add(a, b) -> [ a, one; b, one ]
        | Multiply(a, b) -> [ a, b; b, a ]
        | Divide(a, b) -> [ a, divideByNonZero one b; b, negate (divideByNonZero term b) ]
        | Negate a -> [ a, negate one ]
        | Power(a, n) -> [ a, multiply (term.Graph.Number(rational n)) (power a (n - 1)) ]
        | Variable a -> [ a, one ]

    /// Differentiates Σ weight × term over the seeds, which are pairs (term, weight). The weights are held constant.
    /// The pass does not continue below a distribution that `stopsAt` selects.
    let gradient
        (table: DistributionTable)
        (stopsAt: SymbolicDistribution -> bool)
        (seeds: (Term * Term) seq)
        : Gradient =
        let result =
            {
                Partials = Dictionary()
                Increments = Dictionary()
            }

        let contributions = Dictionary<Term, Contributions>()
        let pending = PriorityQueue<Term, int>()

        let contribute (adjoint: Term) (term: Term, factor: Term) =
            if not (adjoint.IsZero || factor.IsZero || term.Node.IsNumber) then
                match contributions.TryGetValue term with
                | true, earlier -> contributions[term] <- (adjoint, factor) :: earlier
                | _ ->
                    contributions[term] <- [ adjoint, factor ]
                    pending.Enqueue(term, -term.Id)

        let addSeed (term: Term, weight: Term) =
            contribute weight (term, table.Graph.One)

        let takeContributions (term: Term) =
            let products = contributions.GetValueOrDefault(term, [])
            contributions.Remove term |> ignore
            products

        let visitDistribution (distribution: SymbolicDistribution) =
            let byRank = Array.map takeContributions distribution.Probabilities

            let increments =
                byRank
                |> Array.mapi (fun rank products -> difference table products byRank[max 0 (rank - 1)])

            result.Increments[distribution] <- increments

            if not (stopsAt distribution) then
                Array.iter addSeed (chainRule table distribution increments)

        let visitTerm (term: Term) =
            let adjoint = difference table (takeContributions term) []

            if term.Node.IsSymbol then
                result.Partials[term] <- adjoint
            else
                List.iter (contribute adjoint) (localDerivatives term)

        Seq.iter addSeed seeds

        // Terms are visited by decreasing id. All parents of a term have higher ids, so its adjoint is complete.
        while pending.Count > 0 do
            let term = pending.Dequeue()

            match
                (if term.Node.IsVariable then
                     table.TryFindOwner term
                 else
                     None)
            with
            | Some distribution when result.Increments.ContainsKey distribution -> ()
            | Some distribution -> visitDistribution distribution
            | None -> visitTerm term

        result

    /// Returns the partial derivatives of Σ weight × term with respect to the symbols.
    let partials (table: DistributionTable) (seeds: (Term * Term) seq) : Dictionary<Term, Term> =
        (gradient table (fun _ -> false) seeds).Partials
