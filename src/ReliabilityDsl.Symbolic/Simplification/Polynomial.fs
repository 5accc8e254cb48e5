namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic
open ReliabilityDsl

/// A coefficient times a product of unknowns. Each unknown is a character. The characters are sorted, and an unknown
/// with the exponent n occurs n times, so x²y is "xxy".
type internal Monomial =
    {
        Coefficient: Rational
        Unknowns: string
    }

/// A multivariate polynomial with rational coefficients. Its monomials are distinct, non-zero, and in graded
/// lexicographic order with the leading monomial first. Multiplying or dividing by a monomial preserves this order.
[<Sealed>]
type internal Polynomial(monomials: Monomial[]) =
    member _.Monomials: Monomial[] = monomials
    member _.Count: int = monomials.Length
    member _.IsZero: bool = monomials.Length = 0
    member _.IsConstant: bool = monomials.Length = 0 || monomials[0].Unknowns = ""

    member _.LeadingCoefficient: Rational =
        if monomials.Length = 0 then
            Rational.Zero
        else
            monomials[0].Coefficient

    override _.GetHashCode() : int =
        monomials
        |> Array.fold
            (fun hash monomial -> hash * 31 + monomial.Unknowns.GetHashCode() + monomial.Coefficient.GetHashCode())
            0

    override _.Equals(other: obj) : bool =
        match other with
        | :? Polynomial as other ->
            let areEqual (a: Monomial) (b: Monomial) =
                a.Unknowns = b.Unknowns && a.Coefficient.Equals b.Coefficient

            other.Count = monomials.Length
            && Array.forall2 areEqual other.Monomials monomials
        | _ -> false

/// Exact arithmetic, division and factorization of polynomials.
module internal Polynomial =
    let zero: Polynomial = Polynomial [||]

    let constant (value: Rational) : Polynomial =
        if value.IsZero then
            zero
        else
            Polynomial [| { Coefficient = value; Unknowns = "" } |]

    let ofUnknown (unknown: char) : Polynomial =
        Polynomial
            [|
                {
                    Coefficient = Rational.One
                    Unknowns = String(unknown, 1)
                }
            |]

    /// Multiplies by a number, which must not be zero.
    let scale (factor: Rational) (p: Polynomial) : Polynomial =
        if factor.Equals Rational.One then
            p
        else
            Polynomial(
                p.Monomials
                |> Array.map (fun monomial ->
                    { monomial with
                        Coefficient = monomial.Coefficient * factor
                    })
            )

    let private compareMonomials (a: Monomial) (b: Monomial) =
        if a.Unknowns.Length = b.Unknowns.Length then
            String.CompareOrdinal(a.Unknowns, b.Unknowns)
        else
            b.Unknowns.Length - a.Unknowns.Length

    let add (p: Polynomial) (q: Polynomial) : Polynomial =
        let merged = List<Monomial>(p.Count + q.Count)
        let mutable left = 0
        let mutable right = 0

        while left < p.Count || right < q.Count do
            let comparison =
                if left = p.Count then 1
                elif right = q.Count then -1
                else compareMonomials p.Monomials[left] q.Monomials[right]

            if comparison <> 0 then
                merged.Add(
                    if comparison < 0 then
                        p.Monomials[left]
                    else
                        q.Monomials[right]
                )
            else
                let coefficient = p.Monomials[left].Coefficient + q.Monomials[right].Coefficient

                if not coefficient.IsZero then
                    merged.Add
                        { p.Monomials[left] with
                            Coefficient = coefficient
                        }

            left <- left + (if comparison <= 0 then 1 else 0)
            right <- right + (if comparison >= 0 then 1 else 0)

        Polynomial(merged.ToArray())

    let negate (p: Polynomial) : Polynomial = scale -Rational.One p

    let subtract (p: Polynomial) (q: Polynomial) : Polynomial = add p (negate q)

    let private multiplyMonomials (a: Monomial) (b: Monomial) =
        let characters = (a.Unknowns + b.Unknowns).ToCharArray()
        Array.Sort characters

        {
            Coefficient = a.Coefficient * b.Coefficient
            Unknowns = String characters
        }

    let private multiplyByMonomial (p: Polynomial) (factor: Monomial) =
        Polynomial(Array.map (multiplyMonomials factor) p.Monomials)

    let multiply (p: Polynomial) (q: Polynomial) : Polynomial =
        let shorter, longer = if p.Count < q.Count then p, q else q, p

        shorter.Monomials
        |> Array.fold (fun total monomial -> add total (multiplyByMonomial longer monomial)) zero

    /// Returns the distinct unknowns of a polynomial, sorted.
    let unknowns (p: Polynomial) : string =
        let mutable found = ""

        for monomial in p.Monomials do
            for unknown in monomial.Unknowns do
                if not (found.Contains unknown) then
                    found <- found + String(unknown, 1)

        let characters = found.ToCharArray()
        Array.Sort characters
        String characters

    /// Writes the polynomial as a x + b, where b does not contain the unknown x. Returns a and b.
    let split (unknown: char) (p: Polynomial) : Polynomial * Polynomial =
        let withUnknown, withoutUnknown =
            p.Monomials |> Array.partition _.Unknowns.Contains(unknown)

        let divideByUnknown monomial =
            { monomial with
                Unknowns = monomial.Unknowns.Remove(monomial.Unknowns.IndexOf unknown, 1)
            }

        Polynomial(Array.map divideByUnknown withUnknown), Polynomial withoutUnknown

    /// Returns the quotient if the division leaves no remainder.
    let tryDivide (p: Polynomial) (divisor: Polynomial) : Polynomial option =
        let tryRemove (unknowns: string option) (unknown: char) =
            unknowns
            |> Option.bind (fun text ->
                if text.Contains unknown then
                    Some(text.Remove(text.IndexOf unknown, 1))
                else
                    None)

        let tryDivideMonomials (a: Monomial) (b: Monomial) =
            Seq.fold tryRemove (Some a.Unknowns) b.Unknowns
            |> Option.map (fun unknowns ->
                {
                    Coefficient = a.Coefficient / b.Coefficient
                    Unknowns = unknowns
                })

        // The last monomial of a product is the product of the last monomials. This rejects most divisors at once.
        let rec reduce (rest: Polynomial) quotient =
            if rest.IsZero then
                Some(Polynomial(List.rev quotient |> List.toArray))
            else
                match
                    tryDivideMonomials rest.Monomials[0] divisor.Monomials[0],
                    tryDivideMonomials (Array.last rest.Monomials) (Array.last divisor.Monomials)
                with
                | Some monomial, Some _ ->
                    reduce (subtract rest (multiplyByMonomial divisor monomial)) (monomial :: quotient)
                | _ -> None

        reduce p []

    /// Splits a non-zero polynomial into its content and its primitive part. The primitive part has coprime integer
    /// coefficients, and a positive leading coefficient.
    let splitContent (p: Polynomial) : Rational * Polynomial =
        let divisor =
            p.Monomials
            |> Array.fold
                (fun common monomial -> Rational.Gcd(common, monomial.Coefficient.Abs()))
                (p.LeadingCoefficient.Abs())

        let content = if p.LeadingCoefficient.Sign < 0 then -divisor else divisor
        content, scale (Rational.One / content) p

    /// The largest coefficient in a trial divisor.
    [<Literal>]
    let private MaxTrialCoefficient = 6

    /// Returns the primitive polynomials a x + b y with small positive coefficients. Such factors are common when like
    /// components share their two symbols.
    let private trialDivisors (x: char) (y: char) =
        seq {
            for a in 1..MaxTrialCoefficient do
                for b in 1..MaxTrialCoefficient do
                    if (bigint.GreatestCommonDivisor(bigint a, bigint b)).IsOne then
                        add (scale (rational a) (ofUnknown x)) (scale (rational b) (ofUnknown y))
        }

    /// Returns a trial divisor of a polynomial in two unknowns, and the quotient.
    let private tryTrialDivision (p: Polynomial) (allUnknowns: string) =
        if allUnknowns.Length = 2 && p.Monomials[0].Unknowns.Length > 1 then
            trialDivisors allUnknowns[0] allUnknowns[1]
            |> Seq.tryPick (fun divisor -> tryDivide p divisor |> Option.map (fun quotient -> divisor, quotient))
        else
            None

    /// Returns the factors of a primitive polynomial. A factor of a x + b that does not contain x divides both a
    /// and b. If the polynomial is linear in some unknown, as it nearly always is here, the factors are irreducible.
    let rec private factorPrimitive (p: Polynomial) =
        let occursEverywhere (unknown: char) =
            p.Monomials |> Array.forall _.Unknowns.Contains(unknown)

        let isLinear (unknown: char) =
            p.Monomials
            |> Array.forall (fun monomial -> monomial.Unknowns.IndexOf unknown = monomial.Unknowns.LastIndexOf unknown)

        let divideOut (factors, rest) candidate =
            match tryDivide rest candidate with
            | Some quotient -> candidate :: factors, quotient
            | None -> factors, rest

        match p.Monomials with
        | [| only |] -> [ for unknown in only.Unknowns -> ofUnknown unknown ]
        | _ ->
            let allUnknowns = unknowns p

            match Seq.tryFind occursEverywhere allUnknowns, tryTrialDivision p allUnknowns with
            | Some common, _ -> ofUnknown common :: factorPrimitive (fst (split common p))
            | None, Some(divisor, quotient) -> divisor :: factorPrimitive quotient
            | None, None ->
                let x = allUnknowns |> Seq.tryFind isLinear |> Option.defaultValue allUnknowns[0]
                let a, b = split x p
                let smaller = if isLinear x && a.Count < b.Count then a else b

                let factors, rest =
                    factorPrimitive (snd (splitContent smaller)) |> List.fold divideOut ([], p)

                rest :: factors

    /// Returns the content and the primitive factors of a polynomial. A repeated factor is listed once for each power.
    let factor (p: Polynomial) : Rational * Polynomial list =
        if p.IsConstant then
            p.LeadingCoefficient, []
        else
            let content, rest = splitContent p
            content, factorPrimitive rest
