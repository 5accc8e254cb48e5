namespace ReliabilityDsl.Symbolic

open ReliabilityDsl

/// A quotient of polynomials. The factors of the denominator are primitive, and none of them divides the numerator.
[<NoComparison>]
type internal RationalFunction =
    {
        Numerator: Polynomial
        DenominatorFactors: Polynomial list
    }

/// Arithmetic on rational functions. An operation returns None if its result would be too large to read.
module internal RationalFunction =
    // The limits are chosen by experience.
    [<Literal>]
    let private MaxMonomials = 160

    [<Literal>]
    let private MaxDegree = 24

    /// A product may have more monomials before like terms are combined and factors are cancelled.
    [<Literal>]
    let private MaxIntermediateMonomials = 640

    let ofPolynomial (p: Polynomial) : RationalFunction =
        {
            Numerator = p
            DenominatorFactors = []
        }

    let private tryMultiplyAll (first: Polynomial) (factors: Polynomial list) =
        let multiplyBy (product: Polynomial option) (factor: Polynomial) =
            product
            |> Option.filter (fun product -> product.Count * factor.Count <= MaxIntermediateMonomials)
            |> Option.map (Polynomial.multiply factor)

        List.fold multiplyBy (Some first) factors

    /// Creates a quotient, and cancels each factor of the denominator that divides the numerator.
    let private tryCreate (numerator: Polynomial) (denominatorFactors: Polynomial list) =
        let divideBy (result: RationalFunction) factor =
            match Polynomial.tryDivide result.Numerator factor with
            | Some quotient -> { result with Numerator = quotient }
            | None ->
                { result with
                    DenominatorFactors = factor :: result.DenominatorFactors
                }

        let isTooLarge =
            numerator.Count > MaxMonomials
            || denominatorFactors.Length > MaxDegree
            || (not numerator.IsZero && numerator.Monomials[0].Unknowns.Length > MaxDegree)

        if isTooLarge then
            None
        else
            Some(List.fold divideBy (ofPolynomial numerator) (List.rev denominatorFactors))

    /// Returns the multiset difference: the factors that remain when each of the others is removed once.
    let private except (others: Polynomial list) (factors: Polynomial list) =
        let removeOnce (remaining: Polynomial list) (other: Polynomial) =
            match List.tryFindIndex other.Equals remaining with
            | Some index -> List.removeAt index remaining
            | None -> remaining

        List.fold removeOnce factors others

    let tryAdd (a: RationalFunction) (b: RationalFunction) : RationalFunction option =
        let onlyInA = a.DenominatorFactors |> except b.DenominatorFactors
        let onlyInB = b.DenominatorFactors |> except a.DenominatorFactors

        match tryMultiplyAll a.Numerator onlyInB, tryMultiplyAll b.Numerator onlyInA with
        | Some left, Some right -> tryCreate (Polynomial.add left right) (a.DenominatorFactors @ onlyInB)
        | _ -> None

    /// Returns the numerators of some functions over their least common denominator.
    let tryClearDenominators (functions: RationalFunction[]) : Polynomial[] option =
        let common =
            functions
            |> Array.fold (fun factors next -> factors @ except factors next.DenominatorFactors) []

        let numerators =
            functions
            |> Array.choose (fun next -> tryMultiplyAll next.Numerator (except next.DenominatorFactors common))

        Some numerators |> Option.filter (fun found -> found.Length = functions.Length)

    let tryMultiply (a: RationalFunction) (b: RationalFunction) : RationalFunction option =
        tryMultiplyAll a.Numerator [ b.Numerator ]
        |> Option.bind (fun numerator -> tryCreate numerator (a.DenominatorFactors @ b.DenominatorFactors))

    let negate (a: RationalFunction) : RationalFunction =
        { a with
            Numerator = Polynomial.negate a.Numerator
        }

    /// Returns the reciprocal. It also returns None if the function is zero.
    let tryInvert (a: RationalFunction) : RationalFunction option =
        if a.Numerator.IsZero then
            None
        else
            let content, factors = Polynomial.factor a.Numerator

            tryMultiplyAll (Polynomial.constant (Rational.One / content)) a.DenominatorFactors
            |> Option.map (fun numerator ->
                {
                    Numerator = numerator
                    DenominatorFactors = factors
                })
