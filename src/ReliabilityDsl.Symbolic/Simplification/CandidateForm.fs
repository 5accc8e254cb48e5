namespace ReliabilityDsl.Symbolic

open System
open System.Collections.Generic

/// One way to write a value, with the data that is needed to compare it with other ways.
[<NoEquality; NoComparison>]
type internal CandidateForm =
    {
        Term: Term
        /// The number of names and numbers in the formula.
        Length: float
        /// The absolute value of the formula if nothing cancelled. The rounding error is proportional to it.
        Magnitude: float
    }

/// Arithmetic on candidate forms, and their cost.
module internal CandidateForm =
    /// A form may lose this many digits in floating point at no cost.
    [<Literal>]
    let private ToleratedLostDigits = 3.0

    /// A double has only about this many digits to lose.
    [<Literal>]
    let private MaxLostDigits = 15.0

    /// Each further lost digit costs as much as this many names. The value is chosen by experience.
    [<Literal>]
    let private CostPerLostDigit = 8.0

    /// Returns the length, plus a penalty for the digits that floating point would lose at the values of the model.
    let cost (form: CandidateForm) : float =
        let lostDigits = Math.Log10(form.Magnitude / abs form.Term.FloatValue)

        if lostDigits > ToleratedLostDigits then
            form.Length
            + CostPerLostDigit
              * Math.Ceiling(min lostDigits MaxLostDigits - ToleratedLostDigits)
        else
            form.Length

    /// Creates the form of a term that is written as one name or number.
    let atom (term: Term) : CandidateForm =
        {
            Term = term
            Length = 1.0
            Magnitude = abs term.FloatValue
        }

    let add (a: CandidateForm) (b: CandidateForm) : CandidateForm =
        if a.Term.IsZero then
            b
        elif b.Term.IsZero then
            a
        else
            {
                Term = Terms.add a.Term b.Term
                Length = a.Length + b.Length
                Magnitude = a.Magnitude + b.Magnitude
            }

    let private isPlusOrMinusOne (form: CandidateForm) =
        form.Term.IsOne || (form.Term.Node.IsNegate && form.Term.Operands.Head.IsOne)

    let multiply (a: CandidateForm) (b: CandidateForm) : CandidateForm =
        {
            Term = Terms.multiply a.Term b.Term
            Length =
                if isPlusOrMinusOne a then b.Length
                elif isPlusOrMinusOne b then a.Length
                else a.Length + b.Length
            Magnitude = a.Magnitude * b.Magnitude
        }

    let divide (a: CandidateForm) (b: CandidateForm) : CandidateForm =
        {
            Term = Terms.divide a.Term b.Term
            Length = a.Length + (if isPlusOrMinusOne b then 0.0 else b.Length)
            Magnitude = a.Magnitude * b.Magnitude / (b.Term.FloatValue * b.Term.FloatValue)
        }

    /// Measures terms in their current form. An operand that `isNamed` selects counts as one name.
    /// The terms must be listed with operands first.
    let measure (isNamed: Term -> bool) (terms: Term[]) : Term -> CandidateForm =
        let forms = Dictionary<Term, CandidateForm>()

        let asOperand (term: Term) =
            if isNamed term then
                { forms[term] with Length = 1.0 }
            else
                forms[term]

        for term in terms do
            let form =
                match term.Node with
                | Add(a, b) -> add (asOperand a) (asOperand b)
                | Multiply(a, b) -> multiply (asOperand a) (asOperand b)
                | Divide(a, b) -> divide (asOperand a) (asOperand b)
                | Negate a
                | Variable a -> asOperand a
                | _ -> atom term

            forms[term] <- { form with Term = term }

        fun term -> forms[term]
