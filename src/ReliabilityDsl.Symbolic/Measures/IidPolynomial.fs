/// The reliability polynomial of a binary system with independent, identically distributed (i.i.d.) components.
/// All components work with the same probability p.
module internal ReliabilityDsl.Symbolic.IidPolynomial

open System.Collections.Generic
open System.Numerics
open ReliabilityDsl

/// With more components, the polynomial is not expanded, because its coefficients would fill pages.
[<Literal>]
let private MaxDegree = 200

/// The limit on the number of terms × the degree, which estimates the work of the expansion.
[<Literal>]
let private MaxWork = 50_000_000L

/// The powers of p are used only if their summands cancel by at most this factor, which is five digits.
[<Literal>]
let private MaxCancellation = 1e5

let private addCoefficients (p: BigInteger[]) (q: BigInteger[]) =
    let coefficient (polynomial: BigInteger[]) degree =
        if degree < polynomial.Length then
            polynomial[degree]
        else
            BigInteger.Zero

    Array.init (max p.Length q.Length) (fun degree -> coefficient p degree + coefficient q degree)

let private multiplyCoefficients (p: BigInteger[]) (q: BigInteger[]) =
    let result = Array.create (p.Length + q.Length - 1) BigInteger.Zero

    for i in 0 .. p.Length - 1 do
        for j in 0 .. q.Length - 1 do
            result[i + j] <- result[i + j] + p[i] * q[j]

    result

/// Returns the coefficients of the last term, lowest degree first, when every symbol is p.
/// The terms must be listed with operands first, and their numbers must be integers.
let private expand (terms: Term[]) =
    let expanded = Dictionary<Term, BigInteger[]>()

    for term in terms do
        expanded[term] <-
            match term.Node with
            | Number value -> [| value.Numerator |]
            | Symbol _ -> [| BigInteger.Zero; BigInteger.One |]
            | Add(a, b) -> addCoefficients expanded[a] expanded[b]
            | Multiply(a, b) -> multiplyCoefficients expanded[a] expanded[b]
            | Negate a -> Array.map BigInteger.Negate expanded[a]
            | Variable a -> expanded[a]
            | _ -> invalidArg (nameof terms) "A probability of the system has no quotients or powers."

    expanded[Array.last terms]

/// Converts the coefficients to the numbers N(k) of path sets of size k, so that h = Σ N(k) p^k (1 − p)^(n − k).
let private pathSetCounts (coefficients: BigInteger[]) =
    // Multiplying by p + (1 − p) raises the degree by one and keeps the value.
    let raiseDegree (counts: BigInteger[]) (next: BigInteger) =
        Array.map2 (+) (Array.append counts [| next |]) (Array.append [| BigInteger.Zero |] counts)

    Array.fold raiseDegree [||] coefficients

/// Replaces every symbol of a probability with p, and writes the result in powers of p. If their alternating signs
/// would lose too many digits, it uses the numbers of path sets instead, which are never negative.
let ofTerm (p: Term) (root: Term) : Term =
    let graph = p.Graph
    let terms = subterms [ root ]
    let degree = terms |> Seq.filter _.Node.IsSymbol |> Seq.length

    if degree > MaxDegree || int64 terms.Length * int64 degree > MaxWork then
        (substitute (fun term -> if term.Node.IsSymbol then Some p else None) [| root |])[0]
    else
        let coefficients = expand terms

        let summands (multipliers: BigInteger[]) extraFactor =
            multipliers
            |> Array.mapi (fun k multiplier ->
                product graph [ graph.Number(Rational.FromInteger multiplier); power p k; extraFactor k ])

        let monomials = summands coefficients (fun _ -> graph.One)
        let inPowers = sum graph monomials

        if
            Array.sumBy (fun (term: Term) -> abs term.FloatValue) monomials
            <= MaxCancellation * abs inPowers.FloatValue
        then
            inPowers
        else
            summands (pathSetCounts coefficients) (fun k -> power (subtract graph.One p) (coefficients.Length - 1 - k))
            |> sum graph
