/// Writes the names from a model, and other free text, for LaTeX.
module internal ReliabilityDsl.Symbolic.LatexText

open System
open System.Globalization
open System.Text

/// Escapes text, so that LaTeX runs no command in it. A character that the standard fonts lack becomes its code point.
let escape (text: string) : string =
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
        | "μ" -> "$\\mu$"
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

/// Writes a name or a number from the model inside a formula.
let inMath (text: string) : string =
    let isNumeric character =
        Char.IsAsciiDigit character || "./-".Contains character

    if String.forall isNumeric text then
        text
    elif String.forall Char.IsAsciiLetterOrDigit text then
        "\\mathrm{" + text + "}"
    else
        "\\text{" + escape text + "}"
