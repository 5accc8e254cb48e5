/// Suggests a correction for a misspelt name.
module internal ReliabilityDsl.Language.SpellChecker

open System

/// Longer names get no suggestion, because the cost of the edit distance is quadratic in the length.
[<Literal>]
let MaxNameLength = 100

/// The optimal string alignment (restricted Damerau-Levenshtein) distance: the number of insertions, deletions,
/// substitutions and swaps of adjacent characters that turn one text into the other.
let editDistance (a: string) (b: string) : int =
    let width = b.Length + 1
    let cost: int[] = Array.zeroCreate ((a.Length + 1) * width)

    for i in 0 .. a.Length do
        for j in 0 .. b.Length do
            let here = i * width + j

            if i = 0 || j = 0 then
                cost[here] <- i + j
            else
                let substitution = cost[here - width - 1] + (if a[i - 1] = b[j - 1] then 0 else 1)
                cost[here] <- min substitution (1 + min cost[here - 1] cost[here - width])

                if i > 1 && j > 1 && a[i - 1] = b[j - 2] && a[i - 2] = b[j - 1] then
                    cost[here] <- min cost[here] (cost[here - 2 * width - 2] + 1)

    cost[cost.Length - 1]

/// Returns the first of the closest candidates, if at most about a third of the name must change. Case is ignored.
let suggest (name: string) (candidates: string seq) : string option =
    let upperName = name.ToUpperInvariant()

    let mutable maxEdits =
        if name.Length > MaxNameLength then
            -1
        else
            (name.Length + 1) / 3

    let mutable best = None

    for candidate in candidates do
        if Math.Abs(candidate.Length - name.Length) <= maxEdits && candidate <> name then
            let edits = editDistance upperName (candidate.ToUpperInvariant())

            if edits <= maxEdits then
                best <- Some candidate
                maxEdits <- edits - 1

    best
