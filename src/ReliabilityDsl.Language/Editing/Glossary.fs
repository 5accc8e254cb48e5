/// One line on each word that the language has built in.
module internal ReliabilityDsl.Language.Glossary

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Vocabulary

let private meaning (builtin: Builtin) =
    match builtin with
    | Builtin.Min -> "(a, b, …): the least"
    | Builtin.Max -> "(a, b, …): the largest"
    | Builtin.Sum -> "(a, b, …): the sum"
    | Builtin.Product -> "(a, b, …): the product"
    | Builtin.AtLeast -> "(k, a, b, …): the k-th largest, which is k-out-of-n for binary components"
    | Builtin.Abs -> "(x): the absolute value"
    | Builtin.Floor -> "(x): rounded down"
    | Builtin.Ceil -> "(x): rounded up"
    | Builtin.Mod -> "(a, b): the remainder, with the sign of b"
    | Builtin.MinCutSum -> "({a, b}, {c, d}): the least of the sets' sums"
    | Builtin.Paths -> "({a, b}, {c, d}): the largest of the sets' minima"
    | Builtin.Cuts -> "({a, b}, {c, d}): the least of the sets' maxima"
    | Builtin.MaxFlow -> "(network, source, sink): the maximum flow; sources and sinks may be sets"

/// The sets of argument names that a distribution or `binary` accepts; none for any other word.
let forms (word: string) : string list list =
    match lookup word distributions with
    | Some family when family.HasUnnamedArgument -> []
    | Some family -> [ for form in family.ArgumentForms -> List.ofArray form ]
    | None when word = "binary" -> [ for form in binaryForms -> form @ [ "value" ] ]
    | None -> []

/// How the word is used, or an empty text if it is not built in.
let describe (word: string) : string =
    match word, lookup word functions with
    | _, Some builtin -> word + meaning builtin
    | "fixed", _ -> "fixed(time)"
    | "binary", _ -> "binary(p), binary(q), binary(mttf, mttr) or binary(up, down), each with an optional value"
    | _ -> Wording.listed "or" [ for form in forms word -> word + "(" + String.concat ", " form + ")" ]
