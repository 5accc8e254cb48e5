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
    let line = diagnostic.Source.Line diagnostic.Start.Line
    let length, start = line.End - line.Start, diagnostic.Start.Column - 1
    let first = if length > Window then Math.Max(0, start - Lead) else 0
    let last = Math.Min(length, first + Window)
    let endsHere = diagnostic.End.Line = diagnostic.Start.Line
    let stop = Math.Min(last, (if endsHere then diagnostic.End.Column - 1 else length))

    let part from upTo =
        printable (diagnostic.Source.Text.Substring(line.Start + from, upTo - from))

    let before = (if first > 0 then "…" else "") + part first start
    let after = part stop last + (if last < length then "…" else "")
    before + part start stop + after, String(' ', width before) + String('^', Math.Max(1, width (part start stop)))

/// Lines are separated by line feeds, with none at the end.
let render (diagnostic: Diagnostic) : string =
    let number = string diagnostic.Start.Line

    let place =
        diagnostic.Source.File + ":" + number + ":" + string diagnostic.Start.Column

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
            if diagnostic.Source.Text.Length > 0 then
                ("  " + number + " | " + line).TrimEnd()
                "  " + String(' ', number.Length) + " | " + carets
            if diagnostic.Hint.Length > 0 then
                "  " + shortened diagnostic.Hint
        ]
    )
