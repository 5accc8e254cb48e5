/// The reliability polynomial of a binary system whose components all work with the same probability p.
module internal ReliabilityDsl.Symbolic.AlikePolynomial

open System.Collections.Generic
open System.Numerics
open ReliabilityDsl

/// With more components the polynomial keeps the form of the diagram, as its coefficients would fill pages.
[<Literal>]
let private HighestDegree = 200

/// The most products of coefficients that are spent on it.
[<Literal>]
let private MostWork = 50_000_000L

/// The coefficients, from the constant up, of a term with whole numbers in which every symbol is p.
let private coefficients (terms: Term[]) =
    let known = Dictionary<Term, BigInteger[]>()

    let at (p: BigInteger[]) degree =
        if degree < p.Length then p[degree] else BigInteger.Zero

    let times (p: BigInteger[]) (q: BigInteger[]) =
        let result = Array.zeroCreate (p.Length + q.Length - 1)

        p
        |> Array.iteri (fun i a -> q |> Array.iteri (fun j b -> result[i + j] <- result[i + j] + a * b))

        result

    for term in terms do
        known[term] <-
            match term.Shape with
            | Number value -> [| value.Numerator |]
            | Symbol _ -> [| BigInteger.Zero; BigInteger.One |]
            | Add(a, b) ->
                Array.init (max known[a].Length known[b].Length) (fun degree -> at known[a] degree + at known[b] degree)
            | Multiply(a, b) -> times known[a] known[b]
            | Negate a -> Array.map BigInteger.Negate known[a]
            | Variable a -> known[a]
            | _ -> invalidArg (nameof terms) "A probability of the system has no quotients or powers."

    known[Array.last terms]

/// For each k, the number N(k) of ways for k of the n components to work and the system with them:
/// h = Σ N(k) p^k (1 − p)^(n − k).
let private pathCounts (powers: BigInteger[]) =
    // Raising the degree by one multiplies by p + (1 − p).
    let raiseDegree (counts: BigInteger[]) (next: BigInteger) =
        Array.map2 (+) (Array.append counts [| next |]) (Array.append [| BigInteger.Zero |] counts)

    Array.fold raiseDegree [||] powers

/// In powers of p;
/// or, where their alternating signs would cost digits, by the counts of paths, which are never negative.
let ofTerm (p: Term) (root: Term) : Term =
    let graph, terms = p.Graph, cone (fun _ -> false) [ root ]
    let degree = terms |> Seq.filter _.Shape.IsSymbol |> Seq.length

    if degree > HighestDegree || int64 terms.Length * int64 degree > MostWork then
        (rewrite (fun term -> if term.Shape.IsSymbol then Some p else None) [| root |])[0]
    else
        let powers = coefficients terms

        let summands (counts: BigInteger[]) rest =
            counts
            |> Array.mapi (fun k count -> product graph [ graph.Number(Rational.FromInteger count); power p k; rest k ])

        let plain = summands powers (fun _ -> graph.One)

        if plain |> Array.sumBy (_.Estimate >> abs) <= 1e5 * abs (sum graph plain).Estimate then
            sum graph plain
        else
            summands (pathCounts powers) (fun k -> power (subtract graph.One p) (powers.Length - 1 - k))
            |> sum graph
