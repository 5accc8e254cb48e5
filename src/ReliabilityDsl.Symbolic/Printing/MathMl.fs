namespace ReliabilityDsl.Symbolic

open System

/// A symbol with its value, or a definition with its formula. The name and the formula are MathML.
type internal MathMlEquation =
    {
        Name: string
        Meaning: string
        Formula: string
        Value: float
    }

/// A derivation in MathML. It has one formula for each of the derivation's results.
type internal MathMlDocument =
    {
        Formulas: string[]
        Definitions: MathMlEquation[]
        Symbols: MathMlEquation[]
    }

/// Prints a derivation as MathML. Browsers do not break MathML into lines, so a formula is a sequence of math elements
/// with possible line breaks between them.
module internal MathMl =
    /// A numerator or denominator with more names and numbers than this is written so that it can be broken.
    [<Literal>]
    let private MaxUnbrokenLength = 14

    /// A product or a formula in parentheses is kept on one line if it has at most this many names and numbers.
    [<Literal>]
    let private MaxGroupLength = 7

    let private element (tag: string) (content: string) =
        "<" + tag + ">" + content + "</" + tag + ">"

    let private math (content: string) =
        "<math displaystyle=\"true\">" + content + "</math>"

    let private infix (sign: string) = "<mo form=\"infix\">" + sign + "</mo>"

    let private fixedSizeOperator (sign: string) =
        "<mo stretchy=\"false\">" + sign + "</mo>"

    let private ofName (name: FormulaName) =
        let stem =
            match name.Stem with
            | "mu" -> "μ"
            | "xi" -> "ξ"
            | "dr" -> "r′"
            | "par" -> "θ"
            | other -> other

        let subscript = Net.WebUtility.HtmlEncode(String.concat "," name.ReadableSubscripts)
        element "msub" (element "mi" stem + element "mtext" subscript)

    let private prepend (code: string) (fragments: string list) = code + fragments.Head :: fragments.Tail

    let private append (code: string) (fragments: string list) =
        List.updateAt (fragments.Length - 1) (List.last fragments + code) fragments

    let private row (fragments: string list) =
        element "mrow" (String.Concat fragments)

    let private fitsOnOneLine (factors: Formula list) =
        List.sumBy Formula.length factors <= MaxUnbrokenLength

    let rec private toFragments (formula: Formula) : string list =
        match formula with
        | Formula.Integer value -> [ element "mn" (string value) ]
        | Formula.Name name -> [ ofName name ]
        | Formula.Power(basis, exponent) ->
            let power = element "mn" (string exponent)

            match asFactor basis with
            | [ only ] -> [ element "msup" (only + power) ]
            | fragments -> append (element "msup" (row [] + power)) fragments
        | Formula.Sum summands ->
            summands
            |> List.mapi (fun index (isNegative, summand) ->
                let fragments =
                    if summand.IsSum then
                        parenthesized summand
                    else
                        toFragments summand

                if index > 0 then
                    prepend (infix (if isNegative then "−" else "+")) fragments
                elif isNegative then
                    prepend "<mo form=\"prefix\">−</mo>" fragments
                else
                    fragments)
            |> List.concat
        | Formula.Fraction(numerator, []) when Formula.length formula <= MaxGroupLength -> [ row (ofProduct numerator) ]
        | Formula.Fraction(numerator, []) -> ofProduct numerator
        | Formula.Fraction(numerator, denominator) when fitsOnOneLine numerator && fitsOnOneLine denominator ->
            [
                element "mfrac" (row (asFractionPart numerator) + row (asFractionPart denominator))
            ]
        | Formula.Fraction(numerator, [ only ]) -> ofProduct numerator @ prepend (infix "/") (asFactor only)
        | Formula.Fraction(numerator, denominator) ->
            ofProduct numerator
            @ prepend (infix "/") (parenthesized (Formula.Fraction(denominator, [])))

    and private parenthesized (inner: Formula) =
        let fragments = toFragments inner

        if Formula.length inner > MaxGroupLength then
            fragments |> prepend (fixedSizeOperator "(") |> append (fixedSizeOperator ")")
        else
            // Parentheses stretch only around a fraction. By default, a browser also stretches them for subscripts.
            let parenthesis =
                if (row fragments).Contains "<mfrac>" then
                    element "mo"
                else
                    fixedSizeOperator

            [ row [ parenthesis "("; row fragments; parenthesis ")" ] ]

    and private asFactor (inner: Formula) =
        if inner.IsSum || inner.IsFraction then
            parenthesized inner
        else
            toFragments inner

    and private ofProduct (factors: Formula list) =
        factors
        |> List.mapi (fun index inner ->
            asFactor inner |> prepend (if index > 0 then "<mspace width=\".2em\"/>" else ""))
        |> List.concat

    and private asFractionPart (factors: Formula list) =
        match factors with
        | [ only ] -> toFragments only
        | several -> ofProduct several

    let private ofFormula (formula: Formula) =
        toFragments formula |> List.map math |> String.concat "<wbr>"

    let render (layout: FormulaLayout) : MathMlDocument =
        let createEntry (name: FormulaName) meaning formula value =
            {
                Name = math (ofName name)
                Meaning = meaning
                Formula = formula
                Value = value
            }

        {
            Formulas = Array.map ofFormula layout.Formulas
            Definitions =
                [|
                    for definition in layout.Definitions ->
                        createEntry definition.Name definition.Meaning (ofFormula definition.Formula) nan
                |]
            Symbols =
                [|
                    for name, symbol in layout.Symbols ->
                        createEntry name symbol.Label.Meaning "" (symbol.Value.ToDouble())
                |]
        }
