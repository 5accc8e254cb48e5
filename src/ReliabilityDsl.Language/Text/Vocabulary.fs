/// The reserved words, keywords, functions, distributions and time units of the language.
module internal ReliabilityDsl.Language.Vocabulary

open ReliabilityDsl
open ReliabilityDsl.Engine

/// A built-in function.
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
    | Exp
    | Ln
    | Sqrt
    | Default
    | MinCutSum
    | Paths
    | Cuts
    | MaxFlow
    | Connected

/// Finds a word in `functions` or `distributions`.
let rec lookup (word: string) (entries: (string * 'T) list) : 'T option =
    match entries with
    | [] -> None
    | (key, kind) :: _ when key = word -> Some kind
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

/// The keywords that start a top-level statement, except `for`.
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
        "crew"
        "stock"
        "event"
        "calendar"
        "storage"
    ]

/// The keywords that start a statement in a loop of declarations, except `for`.
let repeatableDeclarations: string list =
    [ "component"; "param"; "crew"; "stock"; "event"; "calendar"; "storage" ]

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
        "exp", Builtin.Exp
        "ln", Builtin.Ln
        "sqrt", Builtin.Sqrt
        "default", Builtin.Default
        "mincut-sum", Builtin.MinCutSum
        "mincut_sum", Builtin.MinCutSum
        "paths", Builtin.Paths
        "cuts", Builtin.Cuts
        "maxflow", Builtin.MaxFlow
        "connected", Builtin.Connected
    ]

let distributions: (string * DistributionFamily) list =
    [ for family in DistributionFamily.All -> family.Name, family ]

/// The distributions that can follow `~`.
let paramDistributions () : string list = List.ofArray ParameterFamily.Names

/// The arguments that every storage needs.
let storageArguments: string list = [ "supply"; "demand"; "capacity" ]

/// The optional arguments of a storage.
let storageOptions: string list = [ "start"; "rate" ]

/// The combinations of argument names that `binary` accepts. Each can also have `binaryOptions`.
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

/// The optional arguments of `binary`.
let binaryOptions: string list = [ "value"; "speed"; "using"; "priority" ]

/// A unit of time, with its name in the plural and its length in seconds.
[<NoComparison>]
type UnitOfTime = { Plural: string; Seconds: Rational }

let units: UnitOfTime list =
    let unitOf plural (seconds: int) =
        {
            Plural = plural
            Seconds = Rational.op_Implicit seconds
        }

    [
        unitOf "seconds" 1
        unitOf "minutes" 60
        unitOf "hours" 3600
        unitOf "days" (24 * 3600)
        unitOf "weeks" (7 * 24 * 3600)
        unitOf "months" (730 * 3600)
        unitOf "years" (8760 * 3600)
    ]

let unitNames: string list = units |> List.map _.Plural

/// Finds a unit by its name, in the singular or the plural.
let tryUnit (word: string) : UnitOfTime option =
    let plural = if word.EndsWith 's' then word else word + "s"
    units |> List.tryFind (fun unit -> unit.Plural = plural)
