/// Writes formulas as LaTeX equations, and breaks long equations into lines.
module internal ReliabilityDsl.Symbolic.LatexMath

open System
open System.Globalization
open System.Text.RegularExpressions

/// The approximate number of characters that fit on a line, to the right of the equals sign.
[<Literal>]
let private LineWidth = 70

/// The approximate width of a numerical value with its ≈ sign.
[<Literal>]
let private ValueWidth = 12

/// The thin space between two factors.
[<Literal>]
let private FactorSpace = "\\, "

/// The signs with which a subscript can start.
let private relations = [ "≥", "\\geq "; "≤", "\\leq "; "φ≥", "\\phi \\geq " ]

/// A left side with more visible characters than this stands on a line of its own.
[<Literal>]
let private MaxLeftWidth = 20

let formatName (name: FormulaName) : string =
    let stem =
        match name.Stem with
        | "mu"
        | "xi" -> "\\" + name.Stem
        | "dr" -> "r'"
        | "par" -> "\\theta"
        | other -> other

    let formatSubscript (subscript: string) =
        match
            relations
            |> List.tryFind (fun (sign, _) -> subscript.StartsWith(sign, StringComparison.Ordinal))
        with
        | Some(sign, code) -> code + LatexText.inMath (subscript.Substring sign.Length)
        | None -> LatexText.inMath subscript

    stem
    + "_{"
    + (name.ReadableSubscripts |> List.map formatSubscript |> String.concat ",")
    + "}"

let formatNumber (value: float) : string =
    match (ValueText.rounded value).Split 'e' with
    | _ when Double.IsNaN value -> "\\text{undefined}"
    | _ when Double.IsPositiveInfinity value -> "\\infty"
    | _ when Double.IsNegativeInfinity value -> "-\\infty"
    | [| mantissa; exponentText |] ->
        let exponent = Int32.Parse(exponentText, CultureInfo.InvariantCulture)
        mantissa + " \\cdot 10^{" + string exponent + "}"
    | parts -> parts[0]

/// LaTeX code that is never broken across lines, with its approximate width in characters and its nesting depth.
type private Fragment =
    { Code: string; Width: int; Depth: int }

/// A character in a subscript is about 3/4 as wide as a normal one.
let private nameWidth (name: FormulaName) =
    1 + (name.Text.Length - name.Stem.Length) * 3 / 4

let private totalWidth (fragments: Fragment list) = List.sumBy _.Width fragments

let private joinCode (fragments: Fragment list) =
    fragments |> List.map _.Code |> String.concat " "

let private prepend depth code width (fragments: Fragment list) =
    {
        Code = code + fragments.Head.Code
        Width = width + fragments.Head.Width
        Depth = depth
    }
    :: fragments.Tail

let private append code (fragments: Fragment list) =
    let last = List.last fragments

    let extended =
        { last with
            Code = last.Code + code
            Width = last.Width + 1
        }

    List.updateAt (fragments.Length - 1) extended fragments

let private signBefore index isNegative =
    if isNegative then "- "
    elif index > 0 then "+ "
    else ""

let rec private toFragments (depth: int) (formula: Formula) : Fragment list =
    let single code width =
        [
            {
                Code = code
                Width = width
                Depth = depth
            }
        ]

    match formula with
    | Formula.Integer value -> single (string value) (string value).Length
    | Formula.Name name -> single (formatName name) (nameWidth name)
    | Formula.Power(basis, exponent) -> asFactor depth basis |> append ("^{" + string exponent + "}")
    | Formula.Sum summands ->
        [
            for index, (isNegative, summand) in List.indexed summands do
                let fragments =
                    if summand.IsSum then
                        parenthesized depth summand
                    else
                        toFragments depth summand

                yield! prepend depth (signBefore index isNegative) 2 fragments
        ]
    | Formula.Fraction(factors, []) ->
        [
            yield! asFactor depth factors.Head
            for factor in factors.Tail do
                yield! prepend (depth + 1) FactorSpace 0 (asFactor depth factor)
        ]
    | Formula.Fraction(numerator, denominator) ->
        let top = asFractionPart depth numerator
        let bottom = asFractionPart depth denominator
        let width = max (totalWidth top) (totalWidth bottom)

        if width <= LineWidth then
            single ("\\frac{" + joinCode top + "}{" + joinCode bottom + "}") width
        else
            // A fraction that is too wide for a line is written with a slash, so that it can be broken.
            let divisor =
                match denominator with
                | [ only ] -> asFactor depth only
                | _ -> parenthesized depth (Formula.Fraction(denominator, []))

            toFragments depth (Formula.Fraction(numerator, []))
            @ prepend depth "\\big/ " 1 divisor

/// The parentheses have a fixed size, because \left and \right cannot span lines.
and private parenthesized (depth: int) (formula: Formula) =
    toFragments (depth + 1) formula |> prepend depth "\\bigl(" 1 |> append "\\bigr)"

and private asFactor (depth: int) (formula: Formula) =
    if formula.IsSum || formula.IsFraction then
        parenthesized depth formula
    else
        toFragments (depth + 1) formula

and private asFractionPart (depth: int) (factors: Formula list) =
    match factors with
    | [ only ] -> toFragments depth only
    | several -> toFragments depth (Formula.Fraction(several, []))

/// Returns the number of fragments on the first line. The break is at the least nested point in the second half of the
/// line, or as late as possible if the second half has no break.
let private findBreak (fragments: Fragment list) =
    let columns =
        fragments
        |> List.scan (fun column fragment -> column + fragment.Width) 0
        |> List.toArray

    let penalty index =
        if columns[index] < LineWidth / 2 then
            Int32.MaxValue
        else
            fragments[index].Depth

    [ fragments.Length - 1 .. -1 .. 1 ]
    |> List.filter (fun index -> index = 1 || columns[index] <= LineWidth)
    |> List.minBy penalty

/// A product that continues on a new line gets an explicit multiplication sign.
let private asLineStart (fragment: Fragment) =
    if fragment.Code.StartsWith(FactorSpace, StringComparison.Ordinal) then
        { fragment with
            Code = "\\times " + fragment.Code.Substring FactorSpace.Length
        }
    else
        fragment

let rec private breakIntoLines (fragments: Fragment list) =
    // Every fragment is at least one character wide, so the break is among these.
    let first = List.truncate (LineWidth + 1) fragments

    if totalWidth first <= LineWidth || first.Length = 1 then
        [ joinCode fragments ]
    else
        let line, rest = List.splitAt (findBreak first) fragments
        joinCode line :: breakIntoLines (asLineStart rest.Head :: rest.Tail)

/// Returns the displayed equation `left` = formula, followed by the value if one is given.
let formatEquation (left: string) (formula: Formula) (value: float option) : string =
    let valueFragments =
        [
            for value in Option.toList value do
                {
                    Code = (if Double.IsFinite value then "\\approx " else "= ") + formatNumber value
                    Width = ValueWidth
                    Depth = 0
                }
        ]

    let right =
        breakIntoLines (toFragments 0 formula @ valueFragments)
        |> String.concat " \\\\\n  &\\quad {} "

    let start =
        if Regex.Replace(left, @"\\[a-zA-Z]+|[{}_^ ]", "").Length > MaxLeftWidth then
            "&" + left + " \\\\\n  &= "
        else
            left + " &= "

    "\\begin{align*}\n" + start + right + "\n\\end{align*}"
