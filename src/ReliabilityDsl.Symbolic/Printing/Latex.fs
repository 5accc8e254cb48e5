/// Prints a derivation as a LaTeX document that needs only the package amsmath.
module internal ReliabilityDsl.Symbolic.Latex

open System
open System.Globalization
open System.Text

/// Escapes text, so that LaTeX runs no command in it. A character that the standard fonts lack becomes its code point.
let private escapeText (text: string) =
    let escapeRune (rune: Rune) =
        match rune.ToString() with
        | "\\" -> "\\textbackslash{}"
        | "~" -> "\\textasciitilde{}"
        | "^" -> "\\textasciicircum{}"
        | "<" -> "\\textless{}"
        | ">" -> "\\textgreater{}"
        | "|" -> "\\textbar{}"
        | "…" -> "\\dots{}"
        | "φ" -> "$\\phi$"
        | "ξ" -> "$\\xi$"
        | "≥" -> "$\\geq$"
        | "≤" -> "$\\leq$"
        | "−" -> "$-$"
        | ("#" | "$" | "%" | "&" | "_" | "{" | "}") as special -> "\\" + special
        | ("[" | "]" | "`" | "*") as active -> "{" + active + "}"
        | plain when rune.IsAscii || (rune.Value >= int 'À' && rune.Value <= int 'ÿ') -> plain
        | _ -> "{[}U+" + rune.Value.ToString("X4", CultureInfo.InvariantCulture) + "{]}"

    // The empty groups prevent ligatures, which would turn a pair of these signs into a dash or a quotation mark.
    (String.Concat((ValueText.singleLine text).EnumerateRunes() |> Seq.map escapeRune), [ "-"; ","; "'" ])
    ||> List.fold (fun code sign -> code.Replace(sign + sign, sign + "{}" + sign + "{}"))

let private measureSymbol (entry: ResultEntry) =
    match entry.Heading with
    | "availability" -> "h"
    | "polynomial"
    | "polynomial-alike" -> entry.Keys.Substring(0, entry.Keys.IndexOf ')' + 1)
    | "unavailability" -> "Q"
    | "mean" -> "\\xi"
    | "b1" -> "I_{B1}"
    | "b2" -> "I_{B2}"
    | "birnbaum" -> "I_{B}"
    | "n-birnbaum" -> "I_{NB}"
    | "p-birnbaum" -> "I_{PB}"
    | "n-birnbaum-effect" -> "I^{*}_{NB}"
    | "p-birnbaum-effect" -> "I^{*}_{PB}"
    | "availability-sensitivity" -> "\\partial h / \\partial \\theta"
    | "mean-sensitivity" -> "\\partial \\xi / \\partial \\theta"
    | other -> "\\text{" + escapeText other + "}"

let render (document: FormulaDocument) : string =
    [
        "\\documentclass{article}"
        "\\usepackage[T1]{fontenc}"
        "\\usepackage{amsmath}"
        "\\allowdisplaybreaks"
        "\\setlength{\\parindent}{0pt}"
        "\\setlength{\\textwidth}{17cm}"
        "\\setlength{\\oddsidemargin}{-0.5cm}"
        "\\begin{document}"
        "\\raggedright"
        "\\section*{Closed forms for " + escapeText document.SystemName + "}"
        if not document.Symbols.IsEmpty then
            "\\subsection*{Symbols}"
        for name, symbol in document.Symbols do
            let value = LatexMath.formatNumber (symbol.Value.ToDouble())
            let equation = "$" + LatexMath.formatName name + " = " + value + "$"
            equation + ": " + escapeText symbol.Label.Meaning + "\\par"
        if not document.Definitions.IsEmpty then
            "\\subsection*{Definitions}"
        for definition in document.Definitions do
            if definition.Meaning <> "" then
                escapeText definition.Meaning + ":"

            LatexMath.formatEquation (LatexMath.formatName definition.Name) definition.Formula None
        for heading, entries in document.Entries |> List.groupBy _.Heading do
            "\\subsection*{" + escapeText heading + "}"
            escapeText entries.Head.Explanation + "\\par"

            for entry in entries do
                if entry.Keys <> "" then
                    escapeText entry.Keys + ":"

                LatexMath.formatEquation
                    (measureSymbol entry)
                    entry.Formula
                    (if entry.Formula.IsInteger then None else Some entry.Value)
        for note in document.Notes do
            "\\par Note: " + escapeText note
        "\\end{document}"
        ""
    ]
    |> String.concat "\n"
