/// Formats the numbers and free text in a printed derivation.
module internal ReliabilityDsl.Symbolic.ValueText

open System
open System.Globalization

[<Literal>]
let private DefaultDigits = 6

/// A value that is closer to 1 than this gets enough digits to show three digits of its distance from 1.
[<Literal>]
let private NearOne = 1e-3

/// A double has this many reliable decimal digits.
[<Literal>]
let private MaxRoundedDigits = 15

/// Replaces line breaks and control characters with spaces, so that no terminal or compiler acts on them.
let singleLine (text: string) : string =
    text
    |> String.map (fun character ->
        match Char.GetUnicodeCategory character with
        | UnicodeCategory.Control
        | UnicodeCategory.Format
        | UnicodeCategory.LineSeparator
        | UnicodeCategory.ParagraphSeparator -> ' '
        | _ -> character)

let private format (specifier: string) (value: float) =
    value.ToString(specifier, CultureInfo.InvariantCulture).Replace('E', 'e')

/// Returns the shortest text that parses to the same double.
let roundTrip (value: float) : string = format "R" value

/// Rounds to six significant digits, or to more if the value is close to 1.
let rounded (value: float) : string =
    if Double.IsNaN value then
        "undefined"
    elif Double.IsPositiveInfinity value then
        "infinite"
    elif Double.IsNegativeInfinity value then
        "-infinite"
    else
        let distance = abs (1.0 - abs value)
        let isNearOne = distance > 0.0 && distance < NearOne

        let digits =
            if isNearOne then
                3 - int (Math.Log10 distance)
            else
                DefaultDigits

        if digits > MaxRoundedDigits then
            roundTrip value
        else
            format ("G" + string digits) value
