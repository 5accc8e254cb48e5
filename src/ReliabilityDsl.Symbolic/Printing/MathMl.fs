namespace ReliabilityDsl.Symbolic

open System

/// A named quantity in MathML: a symbol with its value, or a shared part with its formula.
type internal TypesetName =
    {
        Name: string
        Meaning: string
        Formula: string
        Value: float
    }

/// A derivation in MathML. It has one formula for each of the derivation's results.
type internal Typeset =
    {
        Formulas: string[]
        Parts: TypesetName[]
        Symbols: TypesetName[]
    }

/// Browsers do not break MathML into lines, so a formula is a row of math elements, between which a line may break.
/// Names hold only ASCII letters, digits and underscores, so nothing needs escaping.
module internal MathMl =
    /// The most names and numbers that are kept on one line.
    [<Literal>]
    let private Unbroken = 14

    let private element (tag: string) (content: string) =
        "<" + tag + ">" + content + "</" + tag + ">"

    let private math (content: string) =
        "<math displaystyle=\"true\">" + content + "</math>"

    let private infix (sign: string) = "<mo form=\"infix\">" + sign + "</mo>"

    let private fence (sign: string) =
        "<mo stretchy=\"false\">" + sign + "</mo>"

    let private ofName (name: Name) =
        let stem =
            match name.Stem with
            | "mu" -> "μ"
            | "xi" -> "ξ"
            | "par" -> "θ"
            | other -> other

        let subscript = (String.concat "," name.Subscripts).Replace("_", "&#x2009;")
        element "msub" (element "mi" stem + element "mtext" subscript)

    let private prefixed (code: string) (run: string list) = code + run.Head :: run.Tail

    let private suffixed (code: string) (run: string list) =
        List.updateAt (run.Length - 1) (List.last run + code) run

    let private row (run: string list) = element "mrow" (String.Concat run)

    let private fitsOneLine (factors: Formula list) =
        List.sumBy Formula.length factors <= Unbroken

    let rec private pieces (formula: Formula) : string list =
        match formula with
        | Formula.Whole value -> [ element "mn" (string value) ]
        | Formula.Name name -> [ ofName name ]
        | Formula.Power(basis, exponent) ->
            let power = element "mn" (string exponent)

            match factor basis with
            | [ only ] -> [ element "msup" (only + power) ]
            | run -> suffixed (element "msup" (row [] + power)) run
        | Formula.Sum summands ->
            summands
            |> List.mapi (fun place (isNegative, summand) ->
                let run = if summand.IsSum then bracketed summand else pieces summand

                if place > 0 then
                    prefixed (infix (if isNegative then "−" else "+")) run
                elif isNegative then
                    prefixed "<mo form=\"prefix\">−</mo>" run
                else
                    run)
            |> List.concat
        | Formula.Fraction(above, []) when Formula.length formula <= Unbroken / 2 -> [ row (product above) ]
        | Formula.Fraction(above, []) -> product above
        | Formula.Fraction(above, below) when fitsOneLine above && fitsOneLine below ->
            [ element "mfrac" (row (side above) + row (side below)) ]
        | Formula.Fraction(above, [ only ]) -> product above @ prefixed (infix "/") (factor only)
        | Formula.Fraction(above, below) ->
            product above @ prefixed (infix "/") (bracketed (Formula.Fraction(below, [])))

    and private bracketed (inner: Formula) =
        let run = pieces inner

        if Formula.length inner > Unbroken / 2 then
            run |> prefixed (fence "(") |> suffixed (fence ")")
        else
            // Brackets grow only around a fraction. A browser would let them grow around subscripts too.
            let bracket = if (row run).Contains "<mfrac>" then element "mo" else fence
            [ row [ bracket "("; row run; bracket ")" ] ]

    and private factor (inner: Formula) =
        if inner.IsSum || inner.IsFraction then
            bracketed inner
        else
            pieces inner

    and private product (factors: Formula list) =
        factors
        |> List.mapi (fun place inner ->
            factor inner |> prefixed (if place > 0 then "<mspace width=\".2em\"/>" else ""))
        |> List.concat

    and private side (factors: Formula list) =
        match factors with
        | [ only ] -> pieces only
        | several -> product several

    let private ofFormula (formula: Formula) =
        pieces formula |> List.map math |> String.concat "<wbr>"

    let render (sheet: Sheet) : Typeset =
        let named (name: Name) meaning formula value =
            {
                Name = math (ofName name)
                Meaning = meaning
                Formula = formula
                Value = value
            }

        {
            Formulas = Array.map ofFormula sheet.Formulas
            Parts =
                [|
                    for part in sheet.Parts -> named part.Name part.Meaning (ofFormula part.Formula) nan
                |]
            Symbols =
                [|
                    for name, given in sheet.Symbols -> named name given.Label.Meaning "" (given.Value.ToDouble())
                |]
        }
