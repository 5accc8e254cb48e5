/// Prints a derivation as a LaTeX document that needs only the package amsmath.
module internal ReliabilityDsl.Symbolic.Latex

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
        "\\section*{Closed forms for " + LatexText.escape document.SystemName + "}"
        if not document.Symbols.IsEmpty then
            "\\subsection*{Symbols}"
        for name, symbol in document.Symbols do
            let value = LatexMath.formatNumber (symbol.Value.ToDouble())
            let equation = "$" + LatexMath.formatName name + " = " + value + "$"
            equation + ": " + LatexText.escape symbol.Label.Meaning + "\\par"
        if not document.Definitions.IsEmpty then
            "\\subsection*{Definitions}"
        for definition in document.Definitions do
            if definition.Meaning <> "" then
                LatexText.escape definition.Meaning + ":"

            LatexMath.formatEquation (LatexMath.formatName definition.Name) definition.Formula None
        for heading, entries in document.Entries |> List.groupBy _.Heading do
            "\\subsection*{" + LatexText.escape heading + "}"
            LatexText.escape entries.Head.Explanation + "\\par"

            for entry in entries do
                LatexMath.formatEquation
                    (LatexLeftSide.format entry)
                    entry.Formula
                    (if entry.Formula.IsInteger then None else Some entry.Value)
        if
            document.Entries
            |> List.exists (fun entry -> entry.Subject.IsMeasureValue && entry.Keys <> "")
        then
            "\\par " + LatexLeftSide.Legend
        for note in document.Notes do
            "\\par Note: " + LatexText.escape note
        "\\end{document}"
        ""
    ]
    |> String.concat "\n"
