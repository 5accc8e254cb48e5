/// The keys that identify array indices and network nodes. Two indices or nodes are the same if and only if their keys
/// are equal.
module internal ReliabilityDsl.Language.IndexKeys

open System
open ReliabilityDsl

/// Returns the key of an index or a node. `122`, `122.0` and `0122` have the same key, but `1.10` and `1.1` do not.
let normalize (written: string) : string =
    let text = UnicodeNormalization.compose (written.Trim())
    let first = if text.StartsWith '-' then 1 else 0
    let stop = Scanner.digitsEnd text first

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

/// Returns the key of a whole number.
let ofInteger (integer: Rational) : string =
    match integer.TryGetInt64() with
    | true, small -> small.ToString Globalization.CultureInfo.InvariantCulture
    | _ -> integer.Numerator.ToString Globalization.CultureInfo.InvariantCulture

/// Returns a name with its indices as results show it, such as x[2,1].
let formatMember (name: string) (keys: string list) : string =
    match keys with
    | [] -> name
    | [ key ] -> name + "[" + key + "]"
    | _ -> name + "[" + String.concat "," keys + "]"

/// Splits a name such as `x[2, "A 1"]`, as a user writes it outside a model, into the array's name and the keys.
let parseMember (written: string) : string * string list =
    let text = written.Replace("\"", "").Trim()

    match text.IndexOf '[' with
    | bracket when bracket > 0 && text.EndsWith ']' ->
        text[.. bracket - 1], [ for key in text[bracket + 1 .. text.Length - 2].Split ',' -> normalize key ]
    | _ -> text, []
