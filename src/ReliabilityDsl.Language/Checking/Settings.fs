/// Evaluates the constants that are given outside the model: the values of `--set`, and of the flags that take a
/// number.
module internal ReliabilityDsl.Language.Settings

open System
open System.Collections.Generic
open ReliabilityDsl
open ReliabilityDsl.Engine
open ReliabilityDsl.Language.EvaluationContext
open ReliabilityDsl.Language.Symbols

/// The error for a constant that the caller gave. It does not mean that the model is wrong.
type SettingException(message: string) =
    inherit Exception(message)

/// A constant that was given outside the model, with its original text.
[<NoEquality; NoComparison>]
type Setting =
    {
        Written: string
        Quantity: Quantity
        Dimension: int
    }

let private raiseError (text: string) (diagnostic: Diagnostic) : 'T =
    let hint =
        match diagnostic.Hint with
        | "" -> ""
        | hint when hint.StartsWith("declare", StringComparison.Ordinal) -> "; write a number, such as 10/3 or 1e-6"
        | hint -> "; " + hint

    if diagnostic.Severity = Severity.Limit then
        raise (LimitException diagnostic.Message)
    else
        raise (SettingException $"'{text}' is not a valid constant: {diagnostic.Message}{hint}")

/// Evaluates a constant. It can use the model's time unit, but not the model's names.
let read (timeUnit: Vocabulary.UnitOfTime option) (text: string) : Setting =
    let log = Log(SourceText("", text))

    let evaluate (expr: Syntax.Expr) =
        let bound = Binder.bindConstant log timeUnit expr
        Evaluator.evaluateConstant (Context(log, bound)) expr

    match log.RunStage(fun () -> Parser.parseExpression log |> Option.map evaluate) with
    | Some(Some(Constant(quantity, dimension))) when log.ErrorCount = 0 ->
        {
            Written = text
            Quantity = quantity
            Dimension = dimension
        }
    | _ ->
        log.Diagnostics
        |> Array.find (fun found -> found.Severity <> Severity.Warning)
        |> raiseError text

/// Returns the value if it is a plain number or has the expected dimension. Otherwise it throws a `SettingException`.
let fit (what: string) (expected: int) (setting: Setting) : Quantity =
    if setting.Dimension <> Dimensions.Plain && setting.Dimension <> expected then
        let _, message, _ =
            Messages.describe (WrongDimension(what, expected, setting.Dimension))

        raise (SettingException $"'{setting.Written}' has the wrong dimension: {message}")

    setting.Quantity

/// Throws the error for a name that is not among the params.
let rejectUnknown (name: string) (names: string list) : unit =
    let members =
        names |> List.filter _.StartsWith(name + "[", StringComparison.Ordinal)

    let hint =
        match names, members with
        | [], _ -> "it has no params"
        | _, first :: _ -> $"name one member of the array, such as {first}"
        | _ ->
            Messages.didYouMean (SpellChecker.suggest name names)
            |> Option.defaultValue ("its params are " + Messages.formatList "and" names)

    raise (SettingException $"the model has no param '{name}'; {hint}")

/// Returns the setting for each param that is overridden, by its name in the results. If a param is set twice, the
/// later value is used. The members of an array are known only after the evaluation, which must check them.
let forParams (bound: Binder.BoundModel) (overrides: KeyValuePair<string, string> seq) : Dictionary<string, Setting> =
    let settings = Dictionary<string, Setting>()

    let isParam (name: string) =
        match bound.Symbols.Values.TryGetValue name with
        | true, symbol -> symbol.Kind.IsParam
        | _ -> false

    for entry in overrides do
        let name, keys =
            if isParam entry.Key then
                entry.Key, []
            else
                IndexKeys.parseMember entry.Key

        if bound.MentionsTimeUnit && bound.TimeUnit.IsNone then
            ()
        elif isParam name then
            settings[IndexKeys.formatMember name keys] <- read bound.TimeUnit entry.Value
        elif not (bound.Symbols.IsUncertain name) then
            rejectUnknown
                entry.Key
                [
                    for symbol in bound.Symbols.All do
                        if symbol.Kind.IsParam then
                            symbol.Name.Text
                ]

    settings
