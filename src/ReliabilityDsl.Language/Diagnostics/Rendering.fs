/// Lays a diagnostic out for a terminal: its place and message, the line with a caret, and the remedy.
module internal ReliabilityDsl.Language.Rendering

open System
open ReliabilityDsl.Language.Display

/// The most characters of a source line that are shown, and how many of them come before the caret.
[<Literal>]
let private Window = 120

[<Literal>]
let private Lead = 60

[<Literal>]
let private LongestMessage = 2000

let private shortened (text: string) =
    if text.Length > LongestMessage then
        printable (
            text.Substring(0, LongestMessage / 2)
            + " … "
            + text.Substring(text.Length - LongestMessage / 2)
        )
    else
        printable text

/// The source line, clipped around the place, and the carets under it.
let private excerpt (diagnostic: Diagnostic) =
    let location = diagnostic.Location
    let length = location.LineText.Length
    let start = location.Column - 1
    let first = if length > Window then Math.Max(0, start - Lead) else 0
    let last = Math.Min(length, first + Window)
    let endsHere = location.EndLine = location.Line
    let stop = Math.Min(last, (if endsHere then location.EndColumn - 1 else length))

    let part from upTo =
        printable (location.LineText.Slice(from, upTo - from).ToString())

    let before = (if first > 0 then "…" else "") + part first start
    let after = part stop last + (if last < length then "…" else "")
    before + part start stop + after, String(' ', width before) + String('^', Math.Max(1, width (part start stop)))

/// Lines are separated by line feeds, with none at the end.
let render (diagnostic: Diagnostic) : string =
    let location = diagnostic.Location
    let number = string location.Line
    let place = location.File + ":" + number + ":" + string location.Column

    let severity =
        if diagnostic.Severity = Severity.Warning then
            "warning"
        else
            "error"

    let line, carets = excerpt diagnostic

    String.Join(
        "\n",
        [
            place
            + ": "
            + severity
            + " "
            + diagnostic.Code
            + ": "
            + shortened diagnostic.Message
            // An empty file has no line to show.
            if location.Line > 1 || not location.LineText.IsEmpty then
                ("  " + number + " | " + line).TrimEnd()
                "  " + String(' ', number.Length) + " | " + carets
            if diagnostic.Hint.Length > 0 then
                "  " + shortened diagnostic.Hint
        ]
    )
