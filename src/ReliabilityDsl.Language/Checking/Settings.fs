/// Constants that come from outside the model: `--set` and the flags that take a number.
module internal ReliabilityDsl.Language.Settings

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Context
open ReliabilityDsl.Language.Symbols

/// What the caller gave is wrong, and not the model.
type SettingException(message: string) =
    inherit Exception(message)

/// A constant that replaces a param's definition.
[<NoEquality; NoComparison>]
type Setting =
    {
        Written: string
        Quantity: Quantity
        Dimension: int
    }

let private refuse (text: string) (diagnostic: Diagnostic) : 'T =
    let remedy =
        match diagnostic.Hint with
        | "" -> ""
        | hint when hint.StartsWith("declare", StringComparison.Ordinal) -> "; write a number, such as 10/3 or 1e-6"
        | hint -> "; " + hint

    if diagnostic.Severity = Severity.Limit then
        raise (LimitException diagnostic.Message)
    else
        raise (SettingException $"'{text}' does not work as a constant: {diagnostic.Message}{remedy}")

/// Evaluates a text that sees no names of the model, only its time unit.
let read (timeUnit: Vocabulary.UnitOfTime option) (text: string) : Setting =
    let log = Log(SourceText("", text))

    let evaluate (expr: Syntax.Expr) =
        let resolved = Resolution.resolveConstant log timeUnit expr
        Evaluation.strictly (Context(log, resolved)) expr

    match log.Attempt(fun () -> Parser.parseExpression log |> Option.map evaluate) with
    | Some(Some(Known(quantity, dimension))) when log.Errors = 0 ->
        {
            Written = text
            Quantity = quantity
            Dimension = dimension
        }
    | _ ->
        log.Diagnostics
        |> Array.find (fun found -> found.Severity <> Severity.Warning)
        |> refuse text

/// The setting's value, if it is bare or has the dimension that its place wants.
let fit (what: string) (wanted: int) (setting: Setting) : Quantity =
    if setting.Dimension <> Units.Plain && setting.Dimension <> wanted then
        let _, message, _ =
            Wording.describe (WrongDimension(what, wanted, setting.Dimension))

        raise (SettingException $"'{setting.Written}' does not fit: {message}")

    setting.Quantity

/// The settings by the params that they replace. Of two for one param, the later holds.
let forParams
    (resolved: Resolution.Resolved)
    (overrides: KeyValuePair<string, string> seq)
    : Dictionary<Symbol, Setting> =
    let settings = Dictionary<Symbol, Setting>()

    for entry in overrides do
        match resolved.Symbols.Values.TryGetValue entry.Key with
        | _ when resolved.MentionsTimeUnit && resolved.TimeUnit.IsNone -> ()
        | true, symbol when symbol.Meaning.IsParam -> settings[symbol] <- read resolved.TimeUnit entry.Value
        | _ when resolved.Symbols.IsInDoubt entry.Key -> ()
        | _ ->
            let names =
                [
                    for symbol in resolved.Symbols.All do
                        if symbol.Meaning.IsParam then
                            symbol.Name.Text
                ]

            let known =
                if names.IsEmpty then
                    "it has no params"
                else
                    "its params are " + Wording.listed "and" names

            let remedy =
                Wording.didYouMean (Spelling.nearest entry.Key names)
                |> Option.defaultValue known

            raise (SettingException $"the model has no param '{entry.Key}'; {remedy}")

    settings
