/// A derivation as a LaTeX document, which needs only amsmath.
module internal ReliabilityDsl.Symbolic.Latex

open System
open System.Globalization
open System.Text

/// Text stays text. A character that the standard fonts lack is given by its code point.
let private escaped (text: string) =
    let escape (letter: Rune) =
        match letter.ToString() with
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
        | plain when letter.IsAscii || (letter.Value >= 0xC0 && letter.Value <= 0xFF) -> plain
        | _ -> "{[}U+" + letter.Value.ToString("X4", CultureInfo.InvariantCulture) + "{]}"

    // The fonts would join two of these into a dash or a quotation mark.
    (String.Concat((Document.oneLine text).EnumerateRunes() |> Seq.map escape), [ "-"; ","; "'" ])
    ||> List.fold (fun code sign -> code.Replace(sign + sign, sign + "{}" + sign + "{}"))

let private symbolOf (entry: Entry) =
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
    | other -> "\\text{" + escaped other + "}"

let render (document: Document) : string =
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
        "\\section*{Closed forms for " + escaped document.System + "}"
        if not document.Symbols.IsEmpty then
            "\\subsection*{Symbols}"
        for name, given in document.Symbols do
            "$"
            + LatexMath.name name
            + " = "
            + LatexMath.number (given.Value.ToDouble())
            + "$: "
            + escaped given.Label.Meaning
            + "\\par"
        if not document.Parts.IsEmpty then
            "\\subsection*{Shared parts}"
        for part in document.Parts do
            if part.Meaning <> "" then
                escaped part.Meaning + ":"

            LatexMath.equation (LatexMath.name part.Name) part.Formula None
        for heading, entries in document.Entries |> List.groupBy _.Heading do
            "\\subsection*{" + escaped heading + "}"
            escaped entries.Head.Explanation + "\\par"

            for entry in entries do
                if entry.Keys <> "" then
                    escaped entry.Keys + ":"

                LatexMath.equation
                    (symbolOf entry)
                    entry.Formula
                    (if entry.Formula.IsWhole then None else Some entry.Value)
        for note in document.Notes do
            "\\par Note: " + escaped note
        "\\end{document}"
        ""
    ]
    |> String.concat "\n"
