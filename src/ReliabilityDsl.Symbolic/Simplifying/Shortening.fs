namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic
open ReliabilityDsl

/// Searches for the shortest way to write a rational function:
/// by factors, by Horner's rule, and by the states of a component.
/// Where the complement of a probability has a name of its own, `shunsSubtraction` settles close calls.
type internal Shortening(expansion: Expansion, shunsSubtraction: bool) =
    /// Up to this many monomials every unknown is tried first; beyond, only the commonest.
    [<Literal>]
    let Thorough = 9

    /// The polynomials that the thorough search may look at in all. After that it is greedy.
    [<Literal>]
    let Patience = 1500

    /// What a pair of brackets costs the reader, in names.
    [<Literal>]
    let Brackets = 1.0

    let graph = expansion.Laws.Graph
    let best = Dictionary<Polynomial, Candidate>()
    let number value = Candidate.atom 1.0 (graph.Number value)
    let total = List.fold Candidate.plus (number Rational.Zero)

    let letter (unknown: char) =
        Candidate.atom 1.0 (expansion.TermOf unknown)

    let spelled (term: Monomial) =
        term.Unknowns
        |> Seq.map letter
        |> Seq.fold Candidate.times (number term.Coefficient)

    let estimate (p: Polynomial) =
        p.Monomials
        |> Array.sumBy (fun term ->
            Seq.fold
                (fun value unknown -> value * (expansion.TermOf unknown).Estimate)
                (term.Coefficient.ToDouble())
                term.Unknowns)

    /// Lowest degree first, as a reliability polynomial is written.
    let expanded (p: Polynomial) =
        p.Monomials
        |> Seq.sortBy _.Unknowns.Length
        |> Seq.map spelled
        |> List.ofSeq
        |> total

    /// The polynomial with the law certain of each of its possible ranks in turn; None unless it is linear in the law.
    let cases (tails: Tails) (p: Polynomial) =
        let step (rest, cases: Polynomial list) unknown =
            let slope, free = Polynomial.split unknown rest
            free, slope :: cases

        let lowest, slopes = Seq.fold step (p, []) tails.Unknowns

        let isFree slope =
            Polynomial.unknowns slope |> String.forall (tails.Unknowns.Contains >> not)

        if List.forall isFree slopes then
            Some(List.scan Polynomial.plus lowest (List.rev slopes))
        else
            None

    let cost (candidate: Candidate) =
        candidate.Cost
        + (if
               shunsSubtraction
               && candidate.Gross > (1.0 + 1e-12) * abs candidate.Term.Estimate
           then
               1.5
           else
               0.0)

    let rec write (p: Polynomial) =
        match best.TryGetValue p with
        | true, known -> known
        | _ ->
            let content, factors = Polynomial.factor p
            let factored = productOf content factors
            best[p] <- factored
            factored

    /// Each factor is turned so that its value is positive.
    and productOf (content: Rational) (factors: Polynomial list) =
        let attach (sign: Rational, product) (factor: Polynomial, exponent) =
            let isNegative = estimate factor < 0.0

            let candidate: Candidate =
                irreducible (
                    if isNegative then
                        Polynomial.scale -Rational.One factor
                    else
                        factor
                )

            let raised =
                { candidate with
                    Term = power candidate.Term exponent
                    Gross = Math.Pow(candidate.Gross, float exponent)
                }

            (if isNegative && exponent % 2 = 1 then -sign else sign), Candidate.times product raised

        let coefficient, product =
            factors |> List.countBy id |> List.fold attach (content, number Rational.One)

        Candidate.times (number coefficient) product

    and irreducible (p: Polynomial) =
        match best.TryGetValue p with
        | true, known -> known
        | _ ->
            let occurrences (unknown: char) =
                p.Monomials |> Seq.filter _.Unknowns.Contains(unknown) |> Seq.length

            let commonest =
                Polynomial.unknowns p |> Seq.sortByDescending occurrences |> List.ofSeq

            let tried =
                if p.Count <= Thorough && best.Count < Patience then
                    commonest
                else
                    [ commonest.Head ]

            let candidate =
                [
                    if p.Count <= Thorough || occurrences commonest.Head = 1 then
                        expanded p
                    for tails in tried |> List.choose expansion.TailsOf |> List.distinctBy _.Unknowns do
                        yield! byStates tails p
                    for unknown in tried do
                        let slope, free = Polynomial.split unknown p

                        if slope.Count > 1 then
                            let nested =
                                Candidate.plus (Candidate.times (letter unknown) (write slope)) (write free)

                            { nested with
                                Length = nested.Length + Brackets
                            }
                ]
                |> List.minBy cost

            best[p] <- candidate
            candidate

    /// Σ P(states) × the polynomial in those states;
    /// and the same as what the best state gives, less what the others lose.
    and byStates (tails: Tails) (p: Polynomial) =
        let mixture (cases: Polynomial list) =
            [
                for case, alike in List.zip cases tails.Ranks |> List.groupBy fst |> List.rev do
                    if not case.IsZero then
                        Candidate.times
                            (Candidate.atom 1.0 (expansion.Laws.Chance(tails.Law, List.map snd alike)))
                            (write case)
            ]
            |> total

        match cases tails p with
        | None -> []
        | Some cases ->
            let highest = List.last cases

            [
                mixture cases
                if p.Count <= Thorough then
                    Candidate.plus (write highest) (mixture [ for case in cases -> Polynomial.minus case highest ])
            ]

    /// None if the term is too large to multiply out.
    member _.Of(term: Term) : Candidate option =
        expansion.Of term
        |> Option.map (fun ratio ->
            let below = productOf Rational.One ratio.Below
            Candidate.over (write ratio.Above) below)
