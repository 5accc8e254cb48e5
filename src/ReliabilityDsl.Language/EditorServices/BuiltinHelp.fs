/// One line of help for each built-in function, each distribution, and `binary`.
module internal ReliabilityDsl.Language.BuiltinHelp

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Vocabulary

let private usageOf (builtin: Builtin) =
    match builtin with
    | Builtin.Min -> "(a, b, …): the smallest value"
    | Builtin.Max -> "(a, b, …): the largest value"
    | Builtin.Sum -> "(a, b, …): the sum"
    | Builtin.Product -> "(a, b, …): the product"
    | Builtin.AtLeast -> "(k, a, b, …): the k-th largest value, which is k-out-of-n for binary components"
    | Builtin.Abs -> "(x): the absolute value"
    | Builtin.Floor -> "(x): the value rounded down"
    | Builtin.Ceil -> "(x): the value rounded up"
    | Builtin.Mod -> "(a, b): the remainder, with the sign of b"
    | Builtin.Exp -> "(x): e to the power of the constant x"
    | Builtin.Ln -> "(x): the natural logarithm of the constant x"
    | Builtin.Sqrt -> "(x): the square root of the constant x"
    | Builtin.Default -> "(row.column, value): the cell, or the value if the cell is empty or missing"
    | Builtin.MinCutSum -> "({a, b}, {c, d}): the sum of each set, and then the smallest of these sums"
    | Builtin.Paths -> "({a, b}, {c, d}): the minimum of each path set, and then the largest of these minima"
    | Builtin.Cuts -> "({a, b}, {c, d}): the maximum of each cut set, and then the smallest of these maxima"
    | Builtin.MaxFlow -> "(network, source, sink): the maximum flow; sources and sinks may be sets"
    | Builtin.Connected ->
        "(network, {A, B, …}): 1 if the first node reaches the others; without the set, all nodes of the network"

let private binaryOptionsOf (form: string list) =
    match form with
    | [ "p" | "q" ] -> [ "value" ]
    | [ _ ] -> [ "value"; "speed" ]
    | _ -> binaryOptions

/// Returns the combinations of argument names that a distribution or `binary` accepts. Other words have none.
let argumentForms (word: string) : string list list =
    match lookup word distributions with
    | Some family when family.HasUnnamedArgument -> []
    | Some family -> [ for form in family.ArgumentForms -> List.ofArray form ]
    | None when word = "binary" -> [ for form in binaryForms -> form @ binaryOptionsOf form ]
    | None when word = "storage" -> [ storageArguments @ storageOptions ]
    | None -> [ for form in ParameterFamily.GetArgumentForms word -> List.ofArray form ]

/// Returns the help for a word, or an empty string if the word is not built in.
let describe (word: string) : string =
    match word, lookup word functions with
    | _, Some builtin -> word + usageOf builtin
    | "storage", _ -> "storage name(supply, demand, capacity), with the options start and rate"
    | "fixed", _ -> "fixed(time)"
    | "binary", _ ->
        "binary(p), binary(q), binary(mttf, mttr) or binary(up, down); optional: value, speed, using, priority"
    | _ -> Messages.formatList "or" [ for form in argumentForms word -> word + "(" + String.concat ", " form + ")" ]
