namespace ReliabilityDsl.Symbolic

open System.Numerics
open System.Text

/// The details in which plain text, C# and Python differ when they write a formula on one line.
[<NoEquality; NoComparison>]
type internal InfixNotation =
    {
        FormatInteger: BigInteger -> string
        FormatName: FormulaName -> string
        /// The operator for powers, or None to call Math.Pow.
        PowerOperator: string option
    }

/// Writes formulas on one line, with infix operators.
module internal InfixNotation =
    /// The notation that SymPy, Maxima and Math.NET Symbolics read.
    let plain: InfixNotation =
        {
            FormatInteger = string
            FormatName = _.Text
            PowerOperator = Some "^"
        }

    let format (notation: InfixNotation) (formula: Formula) : string =
        let text = StringBuilder()
        let append (piece: string) = text.Append piece |> ignore

        let rec write formula =
            match formula with
            | Formula.Integer value -> append (notation.FormatInteger value)
            | Formula.Name name -> append (notation.FormatName name)
            | Formula.Sum summands -> List.iteri writeSummand summands
            | Formula.Fraction(numerator, denominator) -> writeFraction numerator denominator
            | Formula.Power(basis, exponent) -> writePower basis exponent

        and writeSummand index (isNegative, summand) =
            if index > 0 then
                append (if isNegative then " - " else " + ")
            elif isNegative then
                append "-"

            // Math.NET Symbolics reads -x^2 as (-x)^2, so a power after a leading minus needs parentheses.
            match summand with
            | Formula.Power _
            | Formula.Fraction(Formula.Power _ :: _, _) when index = 0 && isNegative -> writeParenthesized summand
            | Formula.Sum _ -> writeParenthesized summand
            | _ -> write summand

        and writeFraction numerator denominator =
            writeProduct numerator

            match denominator with
            | [] -> ()
            | [ _ ] ->
                append "/"
                writeProduct denominator
            | _ ->
                append "/"
                writeParenthesized (Formula.Fraction(denominator, []))

        and writePower basis (exponent: int) =
            match notation.PowerOperator with
            | Some operator ->
                writeProduct [ basis ]
                append (operator + string exponent)
            | None ->
                append "Math.Pow("
                write basis
                append (", " + string exponent + ")")

        and writeParenthesized formula =
            append "("
            write formula
            append ")"

        and writeProduct (factors: Formula list) =
            factors
            |> List.iteri (fun index factor ->
                if index > 0 then
                    append "*"

                if factor.IsSum || factor.IsFraction then
                    writeParenthesized factor
                else
                    write factor)

        write formula
        text.ToString()
