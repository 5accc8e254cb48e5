namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic
open ReliabilityDsl

/// Searches for a short way to write a rational function. It tries factoring, Horner's rule, and pivotal decomposition
/// on a component or module. If `avoidsSubtraction` is set, it prefers a form without subtraction when the lengths are
/// close. That is useful where the complement of a probability has its own name.
type internal ShortestFormSearch(expander: TermExpander, avoidsSubtraction: bool) =
    // All limits and costs here are chosen by experience. A cost is a number of names.

    /// Up to this many monomials, the search tries every unknown. With more, it tries only the most frequent unknown.
    [<Literal>]
    let MaxExhaustiveMonomials = 9

    /// After the search has examined this many polynomials, it always tries only the most frequent unknown.
    [<Literal>]
    let MaxExhaustivePolynomials = 1500

    [<Literal>]
    let ParenthesesCost = 1.0

    [<Literal>]
    let SubtractionCost = 1.5

    /// A form has a subtraction if its magnitude exceeds its value by more than this relative rounding error.
    [<Literal>]
    let RoundingTolerance = 1e-12

    let graph = expander.Table.Graph
    let bestForms = Dictionary<Polynomial, CandidateForm>()
    let ofNumber value = CandidateForm.atom (graph.Number value)
    let addAll = List.fold CandidateForm.add (ofNumber Rational.Zero)

    let ofUnknown (unknown: char) =
        CandidateForm.atom (expander.GetTerm unknown)

    let ofMonomial (monomial: Monomial) =
        monomial.Unknowns
        |> Seq.map ofUnknown
        |> Seq.fold CandidateForm.multiply (ofNumber monomial.Coefficient)

    let floatValue (p: Polynomial) =
        p.Monomials
        |> Array.sumBy (fun monomial ->
            (monomial.Coefficient.ToDouble(), monomial.Unknowns)
            ||> Seq.fold (fun value unknown -> value * (expander.GetTerm unknown).FloatValue))

    /// The sum starts with the lowest degree, as is usual for a reliability polynomial.
    let expandedForm (p: Polynomial) =
        p.Monomials
        |> Seq.sortBy _.Unknowns.Length
        |> Seq.map ofMonomial
        |> List.ofSeq
        |> addAll

    /// Returns the polynomial conditioned on each possible rank of a distribution.
    /// Returns None unless the polynomial is linear in the unknowns of that distribution.
    let tryCofactors (tails: TailUnknowns) (p: Polynomial) =
        let splitOff (rest, increments: Polynomial list) unknown =
            let increment, remainder = Polynomial.split unknown rest
            remainder, increment :: increments

        let lowest, increments = Seq.fold splitOff (p, []) tails.Unknowns

        let isIndependent increment =
            Polynomial.unknowns increment |> String.forall (tails.Unknowns.Contains >> not)

        if List.forall isIndependent increments then
            Some(List.scan Polynomial.add lowest (List.rev increments))
        else
            None

    let cost (form: CandidateForm) =
        let hasSubtraction =
            form.Magnitude > (1.0 + RoundingTolerance) * abs form.Term.FloatValue

        let penalty =
            if avoidsSubtraction && hasSubtraction then
                SubtractionCost
            else
                0.0

        CandidateForm.cost form + penalty

    let cached (p: Polynomial) (search: unit -> CandidateForm) =
        match bestForms.TryGetValue p with
        | true, form -> form
        | _ ->
            let form = search ()
            bestForms[p] <- form
            form

    let rec shortestForm (p: Polynomial) : CandidateForm =
        cached p (fun () -> Polynomial.factor p ||> factoredForm)

    /// The sign of each factor is chosen so that its value is positive.
    and factoredForm (content: Rational) (factors: Polynomial list) =
        let multiplyBy (coefficient: Rational, product) (factor: Polynomial, exponent) =
            let isNegative = floatValue factor < 0.0

            let form: CandidateForm =
                irreducibleForm (if isNegative then Polynomial.negate factor else factor)

            let raised =
                { form with
                    Term = power form.Term exponent
                    Magnitude = Math.Pow(form.Magnitude, float exponent)
                }

            let changesSign = isNegative && exponent % 2 = 1
            (if changesSign then -coefficient else coefficient), CandidateForm.multiply product raised

        let coefficient, product =
            factors
            |> List.countBy id
            |> List.fold multiplyBy (content, ofNumber Rational.One)

        CandidateForm.multiply (ofNumber coefficient) product

    and irreducibleForm (p: Polynomial) : CandidateForm =
        cached p (fun () -> candidates p |> List.minBy cost)

    and candidates (p: Polynomial) =
        let occurrences (unknown: char) =
            p.Monomials |> Seq.filter _.Unknowns.Contains(unknown) |> Seq.length

        let byFrequency =
            Polynomial.unknowns p |> Seq.sortByDescending occurrences |> List.ofSeq

        let isSmall = p.Count <= MaxExhaustiveMonomials

        let unknownsToTry =
            if isSmall && bestForms.Count < MaxExhaustivePolynomials then
                byFrequency
            else
                [ byFrequency.Head ]

        [
            if isSmall || occurrences byFrequency.Head = 1 then
                expandedForm p
            for tails in unknownsToTry |> List.choose expander.TryGetTails |> List.distinctBy _.Unknowns do
                yield! pivotalForms tails p
            for unknown in unknownsToTry do
                yield! hornerForms unknown p
        ]

    /// Writes the polynomial as x (a) + b, if the unknown x occurs in more than one monomial.
    and hornerForms (unknown: char) (p: Polynomial) =
        let quotient, remainder = Polynomial.split unknown p

        [
            if quotient.Count > 1 then
                let product = CandidateForm.multiply (ofUnknown unknown) (shortestForm quotient)
                let form = CandidateForm.add product (shortestForm remainder)

                { form with
                    Length = form.Length + ParenthesesCost
                }
        ]

    /// Writes the polynomial as Σ P(ranks) × cofactor. For a small polynomial, a second form starts from the cofactor
    /// of the best rank and subtracts the losses at the other ranks.
    and pivotalForms (tails: TailUnknowns) (p: Polynomial) =
        let expectation (cofactors: Polynomial list) =
            [
                for cofactor, group in List.zip cofactors tails.PossibleRanks |> List.groupBy fst |> List.rev do
                    if not cofactor.IsZero then
                        let probability = expander.Table.EventProbability(tails.Owner, List.map snd group)
                        CandidateForm.multiply (CandidateForm.atom probability) (shortestForm cofactor)
            ]
            |> addAll

        match tryCofactors tails p with
        | None -> []
        | Some cofactors ->
            [
                expectation cofactors
                if p.Count <= MaxExhaustiveMonomials then
                    let best = List.last cofactors
                    let losses = [ for cofactor in cofactors -> Polynomial.subtract cofactor best ]
                    CandidateForm.add (shortestForm best) (expectation losses)
            ]

    /// Lets later forms use the name of a term wherever its polynomial occurs. Tells whether the term is a polynomial.
    member _.TryUseName(term: Term) : bool =
        match expander.TryExpand term with
        | Some {
                   Numerator = p
                   DenominatorFactors = []
               } when not p.IsConstant ->
            bestForms[p] <- CandidateForm.atom term
            true
        | _ -> false

    /// Returns the best form that the search finds for a polynomial in the unknowns of the expander.
    member _.Find(p: Polynomial) : CandidateForm = shortestForm p

    /// Returns the best form that the search finds, or None if the term is too large to expand.
    member _.TryFind(term: Term) : CandidateForm option =
        expander.TryExpand term
        |> Option.map (fun quotient ->
            let denominator = factoredForm Rational.One quotient.DenominatorFactors
            CandidateForm.divide (shortestForm quotient.Numerator) denominator)
