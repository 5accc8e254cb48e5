/// Prints a derivation as a Python or C# program that computes and prints every result.
module internal ReliabilityDsl.Symbolic.SourceCode

open System
open System.Collections.Generic
open System.Globalization
open System.Text

/// The most statements in one C# method. A method can have only 65,534 variables, and compiles slowly long before that.
[<Literal>]
let private MaxMethodLength = 2000

/// Returns an ASCII string literal that means the same in C# and in Python.
let private stringLiteral (text: string) =
    let escape (rune: Rune) =
        match rune.Value with
        | code when code = int '"' || code = int '\\' -> "\\" + rune.ToString()
        | code when code >= int ' ' && code <= int '~' -> rune.ToString()
        | code when rune.IsBmp -> "\\u" + code.ToString("x4", CultureInfo.InvariantCulture)
        | code -> "\\U" + code.ToString("x8", CultureInfo.InvariantCulture)

    "\"" + String.Concat(text.EnumerateRunes() |> Seq.map escape) + "\""

let private floatLiteral (symbol: SymbolInfo) =
    let digits = ValueText.roundTrip (symbol.Value.ToDouble())

    if digits.Contains '.' || digits.Contains 'e' then
        digits
    else
        digits + ".0"

let private trailingComment (marker: string) (text: string) =
    if text = "" then
        ""
    else
        "  " + marker + " " + ValueText.singleLine text

/// The name of the system is on the third line. In the first two lines, Python would read "coding:" in the name as the
/// declaration of an encoding.
let private headerComment (marker: string) (document: FormulaDocument) =
    [
        marker
        + " Closed forms from rel derive. Change the symbols to evaluate the formulas for other values."
        marker
        marker + " System: " + ValueText.singleLine document.SystemName
        for note in document.Notes do
            marker + " Note: " + ValueText.singleLine note
        ""
    ]

let private joinLines (lines: string list) = String.concat "\n" lines + "\n"

let renderPython (document: FormulaDocument) : string =
    let format =
        InfixNotation.format
            { InfixNotation.plain with
                PowerOperator = Some "**"
            }

    let assign (name: FormulaName) value meaning =
        name.Text + " = " + value + trailingComment "#" meaning

    let nonFiniteName value =
        if Double.IsNaN value then "nan"
        elif value > 0.0 then "inf"
        else "-inf"

    // Python raises an error on a division by zero. An infinite or undefined result is therefore written as a constant.
    let resultItem (entry: ResultEntry) =
        let start = "    (" + stringLiteral (ResultEntry.title entry) + ", "

        if Double.IsFinite entry.Value then
            start + format entry.Formula + "),"
        else
            let constant = "float(\"" + nonFiniteName entry.Value + "\")"
            start + constant + ")," + trailingComment "#" (format entry.Formula)

    joinLines
        [
            yield! headerComment "#" document
            for name, symbol in document.Symbols do
                assign name (floatLiteral symbol) symbol.Label.Meaning
            ""
            for definition in document.Definitions do
                assign definition.Name (format definition.Formula) definition.Meaning
            if not document.Definitions.IsEmpty then
                ""
            "results = ["
            yield! List.map resultItem document.Entries
            "]"
            ""
            "if __name__ == \"__main__\":"
            "    for name, value in results:"
            "        print(name, \"=\", value)"
        ]

let private splitIntoMethods (statements: string list) =
    [
        for index, chunk in statements |> List.chunkBySize MaxMethodLength |> List.indexed do
            yield! [ "Part" + string index + "();"; "void Part" + string index + "()"; "{" ]
            yield! chunk |> List.map (fun statement -> ("    " + statement).TrimEnd())
            "}"
    ]

/// A long program keeps its values in an array instead of local variables, and is split into several methods.
let renderCSharp (document: FormulaDocument) : string =
    let names =
        List.map fst document.Symbols
        @ List.map (fun (definition: Definition) -> definition.Name) document.Definitions

    let usesArray = names.Length > MaxMethodLength

    let indices =
        Dictionary(names |> Seq.mapi (fun index name -> KeyValuePair(name.Text, index)))

    let variable (name: FormulaName) =
        if usesArray then
            "v[" + string indices[name.Text] + "]"
        else
            name.Text

    let format =
        InfixNotation.format
            {
                FormatInteger = (fun value -> string value + ".0")
                FormatName = variable
                PowerOperator = None
            }

    let assign (name: FormulaName) (value: string) (meaning: string) =
        let assignment = variable name + " = " + value + ";"

        if usesArray then
            assignment + trailingComment "//" ((name.Text + " " + meaning).TrimEnd())
        else
            "double " + assignment + trailingComment "//" meaning

    let statements =
        [
            for name, symbol in document.Symbols do
                assign name (floatLiteral symbol) symbol.Label.Meaning
            ""
            for definition in document.Definitions do
                assign definition.Name (format definition.Formula) definition.Meaning
            if not document.Definitions.IsEmpty then
                ""
            for entry in document.Entries do
                "Show("
                + stringLiteral (ResultEntry.title entry)
                + ", "
                + format entry.Formula
                + ");"
        ]

    joinLines
        [
            yield! headerComment "//" document
            "using System;"
            "using System.Globalization;"
            ""
            if usesArray then
                "var v = new double[" + string names.Length + "];"
                yield! splitIntoMethods statements
            else
                yield! statements
            ""
            "static void Show(string name, double value) =>"
            "    Console.WriteLine(name + \" = \" + value.ToString(\"R\", CultureInfo.InvariantCulture));"
        ]
