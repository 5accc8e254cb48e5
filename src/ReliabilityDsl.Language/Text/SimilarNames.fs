/// Finds names in a table that are probably two spellings of one name. It is stricter than `SpellChecker`, because
/// tables are full of correct names such as "Bus 12" and "Bus 13", or "Pump A" and "Pump B".
module internal ReliabilityDsl.Language.SimilarNames

open System
open System.Text.RegularExpressions

/// A shorter word is usually a code. This and the next value are heuristic.
[<Literal>]
let private MinLengthForOneEdit = 4

[<Literal>]
let private MinLengthForTwoEdits = 7

/// The search ends after this many comparisons, so that it does not slow down a large network.
[<Literal>]
let private MaxComparisons = 200_000

/// Splits "NorthBay_07" into North, Bay and 7.
let private splitWords (name: string) =
    [|
        for word in Regex.Matches(name, @"\p{Lu}?[\p{Ll}\p{Lo}\p{M}]+|\p{Lu}+(?!\p{Ll})|[0-9]+") do
            if Char.IsLetter word.Value[0] then
                word.Value
            else
                word.Value.TrimStart '0'
    |]

let private isNumber (word: string) = Seq.forall Char.IsAsciiDigit word

let private isMisspelling (word: string) (other: string) =
    let length = max word.Length other.Length
    let last = length - 1

    // LOADA and LOADB are members of a series.
    let isSeries =
        word.Length = other.Length
        && Char.IsUpper word[last]
        && String.CompareOrdinal(word, 0, other, 0, last) = 0

    let maxEdits =
        match length with
        | _ when isSeries -> 0
        | _ when length >= MinLengthForTwoEdits && word[0] = other[0] -> 2
        | _ when length >= MinLengthForOneEdit -> 1
        | _ -> 0

    abs (word.Length - other.Length) <= maxEdits
    && length <= SpellChecker.MaxNameLength
    && SpellChecker.editDistance (word.ToUpperInvariant()) (other.ToUpperInvariant())
       <= maxEdits

let private areSimilar (words: string[]) (others: string[]) =
    match
        Array.zip words others
        |> Array.filter (fun (word, other) -> not (word.Equals(other, StringComparison.OrdinalIgnoreCase)))
    with
    | [||] -> true
    | [| word, other |] -> isMisspelling word other
    | _ -> false

/// Only names with the same numbers in the same positions are compared.
let private patternOf (words: string[]) =
    String.Join(' ', words |> Array.map (fun word -> if isNumber word then word else "*"))

/// Returns the suspects that are similar to another of the names, each with that name. A pair is returned once.
let find (suspects: string seq) (names: string seq) : (string * string) list =
    let groups =
        lazy
            (names
             |> Seq.map (fun name -> name, splitWords name)
             |> Seq.groupBy (snd >> patternOf)
             |> dict)

    let mutable comparisons = 0
    let mutable pairs = []

    for suspect in suspects |> Seq.filter (Seq.exists Char.IsLetter) do
        if comparisons < MaxComparisons then
            let words = splitWords suspect
            let candidates = groups.Value[patternOf words]
            comparisons <- comparisons + Seq.length candidates

            match
                candidates
                |> Seq.tryFind (fun (name, others) -> name <> suspect && areSimilar words others)
            with
            | Some(name, _) when not (List.contains (name, suspect) pairs) -> pairs <- (suspect, name) :: pairs
            | _ -> ()

    List.rev pairs
