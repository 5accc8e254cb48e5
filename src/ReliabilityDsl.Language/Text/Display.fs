/// Measures text for a terminal, and makes it safe to print.
module internal ReliabilityDsl.Language.Display

open System.Globalization
open System.Text

/// The East Asian and emoji blocks of Unicode, whose characters are two columns wide.
let private wideRanges =
    [
        0x1100, 0x115F
        0x2E80, 0xA4CF
        0xAC00, 0xD7A3
        0xF900, 0xFAFF
        0xFE30, 0xFE6F
        0xFF00, 0xFF60
        0xFFE0, 0xFFE6
        0x1F300, 0x1FAFF
        0x20000, 0x3FFFD
    ]

let private columnsOf (rune: Rune) =
    match Rune.GetUnicodeCategory rune with
    | UnicodeCategory.NonSpacingMark
    | UnicodeCategory.EnclosingMark -> 0
    | _ when
        wideRanges
        |> List.exists (fun (low, high) -> low <= rune.Value && rune.Value <= high)
        ->
        2
    | _ -> 1

/// Replaces tabs with spaces, and replaces characters that could control a terminal with U+FFFD.
let printable (text: string) : string =
    let result = StringBuilder()

    for rune in text.EnumerateRunes() do
        match Rune.GetUnicodeCategory rune with
        | _ when rune.Value = int '\t' -> result.Append "    "
        | UnicodeCategory.Control
        | UnicodeCategory.Format
        | UnicodeCategory.LineSeparator
        | UnicodeCategory.ParagraphSeparator -> result.Append '\uFFFD'
        | _ -> result.Append(rune.ToString())
        |> ignore

    result.ToString()

/// Returns the number of terminal columns that the text occupies.
let width (text: string) : int =
    let mutable total = 0

    for rune in text.EnumerateRunes() do
        total <- total + columnsOf rune

    total
