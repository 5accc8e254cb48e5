namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic

/// One way to write a value:
/// its length in names and numbers, and what it would come to if no subtraction took anything away.
[<NoEquality; NoComparison>]
type internal Candidate =
    {
        Term: Term
        Length: float
        Gross: float
    }

    /// Its length, and a heavy charge for each digit beyond three that floating point would lose at the model's values.
    member this.Cost: float =
        let lost = Math.Log10(this.Gross / abs this.Term.Estimate)

        this.Length
        + (if lost > 3.0 then
               8.0 * Math.Ceiling(min lost 15.0 - 3.0)
           else
               0.0)

module internal Candidate =
    let atom (length: float) (term: Term) : Candidate =
        {
            Term = term
            Length = length
            Gross = abs term.Estimate
        }

    let plus (a: Candidate) (b: Candidate) : Candidate =
        if a.Term.IsZero then
            b
        elif b.Term.IsZero then
            a
        else
            {
                Term = add a.Term b.Term
                Length = a.Length + b.Length
                Gross = a.Gross + b.Gross
            }

    let private isUnit (a: Candidate) =
        a.Term.IsOne || (a.Term.Shape.IsNegate && a.Term.Operands.Head.IsOne)

    let times (a: Candidate) (b: Candidate) : Candidate =
        {
            Term = multiply a.Term b.Term
            Length =
                if isUnit a then b.Length
                elif isUnit b then a.Length
                else a.Length + b.Length
            Gross = a.Gross * b.Gross
        }

    let over (a: Candidate) (b: Candidate) : Candidate =
        {
            Term = divide a.Term b.Term
            Length = a.Length + (if isUnit b then 0.0 else b.Length)
            Gross = a.Gross * b.Gross / (b.Term.Estimate * b.Term.Estimate)
        }

    /// Terms as they stand, with one name for each that `isNamed` picks.
    let ofTerms (isNamed: Term -> bool) (terms: Term[]) : Term -> Candidate =
        let known = Dictionary<Term, Candidate>()

        let used (term: Term) =
            if isNamed term then
                { known[term] with Length = 1.0 }
            else
                known[term]

        for term in terms do
            let candidate =
                match term.Shape with
                | Add(a, b) -> plus (used a) (used b)
                | Multiply(a, b) -> times (used a) (used b)
                | Divide(a, b) -> over (used a) (used b)
                | Negate a
                | Variable a -> used a
                | _ -> atom 1.0 term

            known[term] <- { candidate with Term = term }

        fun term -> known[term]
