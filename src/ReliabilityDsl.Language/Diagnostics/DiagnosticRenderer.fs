/// Formats a diagnostic for a terminal: the location and the message, the source line with carets, and the hint.
module internal ReliabilityDsl.Language.DiagnosticRenderer

open System
open ReliabilityDsl.Language.Display

/// A longer source line is clipped to this number of characters.
[<Literal>]
let private MaxExcerptLength = 120

[<Literal>]
let private MaxLengthBeforeCaret = 60

[<Literal>]
let private MaxMessageLength = 2000

let private shorten (text: string) =
    if text.Length > MaxMessageLength then
        printable (
            text.Substring(0, MaxMessageLength / 2)
            + " … "
            + text.Substring(text.Length - MaxMessageLength / 2)
        )
    else
        printable text

/// Returns the source line, clipped around the diagnostic's location, and the line of carets that goes under it.
let private excerpt (diagnostic: Diagnostic) =
    let location = diagnostic.Location
    let length = location.LineText.Length
    let start = location.Column - 1

    let first =
        if length > MaxExcerptLength then
            Math.Max(0, start - MaxLengthBeforeCaret)
        else
            0

    let last = Math.Min(length, first + MaxExcerptLength)
    let endsOnSameLine = location.EndLine = location.Line

    let stop =
        Math.Min(last, (if endsOnSameLine then location.EndColumn - 1 else length))

    let slice from upTo =
        printable (location.LineText.Slice(from, upTo - from).ToString())

    let before = (if first > 0 then "…" else "") + slice first start
    let after = slice stop last + (if last < length then "…" else "")
    before + slice start stop + after, String(' ', width before) + String('^', Math.Max(1, width (slice start stop)))

/// Returns lines that are separated by line feeds, with no line feed at the end.
let render (diagnostic: Diagnostic) : string =
    let location = diagnostic.Location
    let lineNumber = string location.Line
    let prefix = location.File + ":" + lineNumber + ":" + string location.Column

    let severity =
        if diagnostic.Severity = Severity.Warning then
            "warning"
        else
            "error"

    let line, carets = excerpt diagnostic

    String.Join(
        "\n",
        [
            prefix
            + ": "
            + severity
            + " "
            + diagnostic.Code
            + ": "
            + shorten diagnostic.Message
            // An empty file has no line to show.
            if location.Line > 1 || not location.LineText.IsEmpty then
                ("  " + lineNumber + " | " + line).TrimEnd()
                "  " + String(' ', lineNumber.Length) + " | " + carets
            if diagnostic.Hint.Length > 0 then
                "  " + shorten diagnostic.Hint
        ]
    )
