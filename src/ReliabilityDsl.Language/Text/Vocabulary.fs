/// The words that the language gives a meaning to.
module internal ReliabilityDsl.Language.Vocabulary

open ReliabilityDsl
open ReliabilityDsl.Engine

[<RequireQualifiedAccess>]
type Builtin =
    | Min
    | Max
    | Sum
    | Product
    | AtLeast
    | Abs
    | Floor
    | Ceil
    | Mod
    | MinCutSum
    | Paths
    | Cuts
    | MaxFlow

/// A word's meaning in one of the lists below.
let rec lookup (word: string) (entries: (string * 'T) list) : 'T option =
    match entries with
    | [] -> None
    | (key, meaning) :: _ when key = word -> Some meaning
    | _ :: rest -> lookup word rest

let isReserved (word: string) : bool =
    match word with
    | "if"
    | "then"
    | "else"
    | "and"
    | "or"
    | "not"
    | "for"
    | "in" -> true
    | _ -> false

/// The words that start a statement of the file, apart from `for`.
let declarations: string list =
    [
        "component"
        "system"
        "param"
        "let"
        "lifecycle"
        "network"
        "table"
        "time"
    ]

let functions: (string * Builtin) list =
    [
        "min", Builtin.Min
        "max", Builtin.Max
        "sum", Builtin.Sum
        "product", Builtin.Product
        "series", Builtin.Min
        "parallel", Builtin.Max
        "atleast", Builtin.AtLeast
        "abs", Builtin.Abs
        "floor", Builtin.Floor
        "ceil", Builtin.Ceil
        "mod", Builtin.Mod
        "mincut-sum", Builtin.MinCutSum
        "mincut_sum", Builtin.MinCutSum
        "paths", Builtin.Paths
        "cuts", Builtin.Cuts
        "maxflow", Builtin.MaxFlow
    ]

let distributions: (string * DistributionFamily) list =
    [ for family in DistributionFamily.All -> family.Name, family ]

/// The sets of arguments that `binary` accepts. Each may also have `value`.
let binaryForms: string list list =
    [
        [ "p" ]
        [ "q" ]
        [ "mttf"; "mttr" ]
        [ "up"; "down" ]
        [ "mttf" ]
        [ "up" ]
        [ "mttf"; "down" ]
        [ "up"; "mttr" ]
    ]

/// A unit of time: its plural name and its length in seconds.
[<NoComparison>]
type UnitOfTime = { Plural: string; Seconds: Rational }

let units: UnitOfTime list =
    let lasting plural (seconds: int) =
        {
            Plural = plural
            Seconds = Rational.op_Implicit seconds
        }

    [
        lasting "seconds" 1
        lasting "minutes" 60
        lasting "hours" 3600
        lasting "days" (24 * 3600)
        lasting "weeks" (7 * 24 * 3600)
        lasting "years" (8760 * 3600)
    ]

let unitNames: string list = units |> List.map _.Plural

/// By its name, in the singular or the plural.
let tryUnit (word: string) : UnitOfTime option =
    let plural = if word.EndsWith 's' then word else word + "s"
    units |> List.tryFind (fun unit -> unit.Plural = plural)
