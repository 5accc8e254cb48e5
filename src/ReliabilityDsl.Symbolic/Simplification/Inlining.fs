/// Measures formulas that are written in symbols alone, and refuses those that would be too long.
/// A length is a number of names and numbers. It can grow exponentially with the number of shared subterms.
module internal ReliabilityDsl.Symbolic.Inlining

open System.Collections.Generic
open ReliabilityDsl

[<Literal>]
let private MaxFormulaLength = 20_000

[<Literal>]
let private MaxTotalLength = 2_000_000

/// Returns the length of each root when all its subterms are written in full.
let lengths (roots: Term[]) : float[] =
    let byTerm = Dictionary<Term, float>()

    for term in subterms roots do
        byTerm[term] <- term.Operands |> List.sumBy (fun operand -> byTerm[operand]) |> max 1.0

    roots |> Array.map (fun root -> byTerm[root])

/// Throws LimitException if the roots are too long to be written in full.
let requirePrintable (roots: Term[]) : unit =
    let refuse (subject: string) (limit: int) =
        let advice =
            "leave out --expand, add --alike, or ask for fewer measures, levels or components"

        raise (LimitException $"written in full, {subject} more than {limit} names and numbers; {advice}")

    let rootLengths = lengths roots

    if Array.exists (fun length -> length > float MaxFormulaLength) rootLengths then
        refuse "a formula would have" MaxFormulaLength
    elif Array.sum rootLengths > float MaxTotalLength then
        refuse "the formulas would have" MaxTotalLength
