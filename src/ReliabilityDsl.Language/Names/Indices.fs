/// The names of the members of arrays, and of nodes. Two of them are the same thing just if these texts are equal.
module internal ReliabilityDsl.Language.Indices

open System
open ReliabilityDsl

/// The text by which an index or a node is known. `122`, `122.0` and `0122` are one; `1.10` and `1.1` are two.
let keyOf (written: string) : string =
    let text = written.Trim()
    let first = if text.StartsWith '-' then 1 else 0
    let stop = Scanning.digitsEnd text first

    if
        stop > first
        && (stop = text.Length
            || (text[stop] = '.' && text.AsSpan(stop + 1).Trim('0').IsEmpty))
    then
        match text.Substring(first, stop - first).TrimStart '0' with
        | "" -> "0"
        | digits -> text.Substring(0, first) + digits
    else
        text

/// The key of a whole number.
let digitsOf (whole: Rational) : string =
    match whole.TryGetInt64() with
    | true, small -> small.ToString Globalization.CultureInfo.InvariantCulture
    | _ -> whole.Numerator.ToString Globalization.CultureInfo.InvariantCulture

/// Such as x[2,1], as results print it.
let attach (name: string) (keys: string list) : string =
    match keys with
    | [] -> name
    | [ key ] -> name + "[" + key + "]"
    | _ -> name + "[" + String.concat "," keys + "]"
