/// Prints a derivation as text for a terminal.
module internal ReliabilityDsl.Symbolic.PlainText

open System.Text

[<Literal>]
let private LineWidth = 110

/// Names are padded to a common width, but not beyond this one.
[<Literal>]
let private MaxNameWidth = 24

/// The comment of a longer equation stands above it, and not beside it.
[<Literal>]
let private MaxCommentColumn = 64

/// Finds the operator before which a long line is broken. It prefers an operator inside few parentheses, and then
/// + or - to /, and / to *. Among equally good operators it takes the last.
let private tryFindBreak (indent: string) (text: string) =
    let nest depth character =
        match character with
        | '(' -> depth + 1
        | ')' -> depth - 1
        | _ -> depth

    let depths = text |> Seq.truncate LineWidth |> Seq.scan nest 0 |> Seq.toArray

    let isBinaryOperator index =
        "*/".Contains text[index]
        || (text[index - 1] = ' ' && "+-".Contains text[index])

    let penalty index =
        match text[index] with
        | '*' -> 2 * depths[index] + 3
        | '/' -> 2 * depths[index] + 1
        | _ -> 2 * depths[index]

    [ LineWidth - 1 .. -1 .. max (LineWidth / 4) (indent.Length + 4) ]
    |> List.filter isBinaryOperator
    |> List.sortBy penalty
    |> List.tryHead

let private wrap (indent: string) (line: string) =
    let lines = ResizeArray<string>()
    let mutable rest = line

    while rest <> "" do
        match
            (if rest.Length > LineWidth then
                 tryFindBreak indent rest
             else
                 None)
        with
        | Some index ->
            lines.Add(rest.Substring(0, index).TrimEnd())
            rest <- indent + rest.Substring index
        | None ->
            lines.Add rest
            rest <- ""

    String.concat "\n" lines

/// Writes equations, given as (name, right side, comment), with their comments aligned in a column.
let private writeEquations (writeLine: string -> unit) (heading: string) (equations: (string * string * string) list) =
    if not equations.IsEmpty then
        let nameWidth =
            equations
            |> List.map (fun (name, _, _) -> name.Length)
            |> List.max
            |> min MaxNameWidth

        let rows =
            [
                for name, right, comment in equations ->
                    "  " + name.PadRight nameWidth + " = " + right, ValueText.singleLine comment
            ]

        let commentColumn =
            rows
            |> List.map (fst >> String.length)
            |> List.filter (fun length -> length <= MaxCommentColumn)
            |> List.fold max 0

        let indent = String.replicate ("  ".Length + nameWidth + " = ".Length) " "
        writeLine ""
        writeLine heading

        for equation, comment in rows do
            if comment <> "" && equation.Length <= commentColumn then
                writeLine (equation.PadRight commentColumn + "   # " + comment)
            else
                if comment <> "" then
                    writeLine ("  # " + comment)

                writeLine (wrap indent equation)

let render (document: FormulaDocument) : string =
    let text = StringBuilder()
    let writeLine (line: string) = text.Append(line).Append '\n' |> ignore
    let format = InfixNotation.format InfixNotation.plain
    writeLine ("Closed forms for " + ValueText.singleLine document.SystemName)

    document.Symbols
    |> List.map (fun (name, symbol) -> name.Text, ValueText.rounded (symbol.Value.ToDouble()), symbol.Label.Meaning)
    |> writeEquations writeLine "Symbols"

    document.Definitions
    |> List.map (fun definition -> definition.Name.Text, format definition.Formula, definition.Meaning)
    |> writeEquations writeLine "Definitions"

    for heading, entries in document.Entries |> List.groupBy _.Heading do
        writeLine ""
        writeLine (heading + ": " + entries.Head.Explanation)

        for entry in entries do
            let keys =
                if entry.Keys = "" then
                    ""
                else
                    ValueText.singleLine entry.Keys + ": "

            writeLine ("  " + keys + ValueText.rounded entry.Value)

            if not entry.Formula.IsInteger then
                writeLine (wrap "      " ("    = " + format entry.Formula))

    text.ToString()
