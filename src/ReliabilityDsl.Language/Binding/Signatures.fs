/// Checks that a call has the arguments that its function, distribution or lifecycle takes. Each check reports its
/// errors, and returns true if the call is valid.
module internal ReliabilityDsl.Language.Signatures

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Vocabulary

let private labels (call: Call) =
    call.Arguments |> List.choose (fun argument -> argument.Label)

/// Finds an argument of a valid call whose arguments all have names.
let tryArgument (call: Call) (label: string) : Argument option =
    call.Arguments
    |> List.tryFind (fun argument -> argument.Label.Value.Text = label)

/// Returns the engine's name for an argument of a distribution. Only the time of `fixed` is written without one.
let nameInDistribution (argument: Argument) : string =
    argument.Label |> Option.fold (fun _ label -> label.Text) "time"

let private isAmong (names: string list) (name: string) =
    names |> List.exists (fun other -> other = name)

let private isPlain (argument: Argument) =
    argument.Label.IsNone && argument.Loops.IsEmpty

let private reject (log: Log) (span: Span) (problem: Problem) =
    log.Report(span, problem)
    false

/// Whether the value follows a number and a comma without a space, as in `0,5` or `1,000`.
let private followsDigitsAndComma (log: Log) (value: Expr) =
    let text = log.Source.Text
    let start = value.Span.Start

    let rec digitsStart i =
        if System.Char.IsAsciiDigit text[i - 1] then
            digitsStart (i - 1)
        else
            i

    System.Char.IsAsciiDigit text[start]
    && text[start - 1] = ','
    && (let first = digitsStart (start - 1) in first < start - 1 && Scanner.wordEnd text (first - 1) < first)

/// Warns about a call such as `min(x, 1,500)`, which has three arguments. A comma is suspicious if other commas are
/// followed by a space, or if the number after it has a leading zero.
let private warnAboutCommas (log: Log) (call: Call) =
    let text = log.Source.Text
    let values = call.Arguments |> List.map _.Value

    let isSpaced =
        lazy
            (values
             |> List.exists (fun value -> Scanner.hasSymbol ", " text (max 0 (value.Span.Start - 2))))

    for value in List.filter (followsDigitsAndComma log) values do
        let start = value.Span.Start
        let stop = Scanner.digitsEnd text start

        if isSpaced.Value || (text[start] = '0' && stop > start + 1) then
            log.Report({ Start = start; End = stop }, SuspiciousComma)

/// Checks that every argument has one of the accepted names, and that no name appears twice.
let private checkArgumentNames (log: Log) (call: Call) (accepted: string list) =
    let callee = call.Callee.Text

    let check (argument: Argument) =
        match argument.Label, argument.Loops with
        | None, _ when followsDigitsAndComma log argument.Value -> reject log argument.Value.Span DecimalComma
        | None, _ -> reject log argument.Value.Span (UnnamedArgument(callee, List.distinct accepted))
        | Some label, _ when not (isAmong accepted label.Text) ->
            reject log label.Span (UnknownArgument(callee, label.Text, List.distinct accepted))
        | Some label, loop :: _ -> reject log loop.Span (WrongArguments(callee, "one value for " + label.Text))
        | Some _, [] -> true

    let unnamed, named =
        call.Arguments |> List.partition (fun argument -> argument.Label.IsNone)

    let invalid = List.truncate 1 unnamed @ named |> List.filter (check >> not)
    invalid.IsEmpty && Symbols.checkDistinct log "argument" (labels call)

let private checkForms (log: Log) (call: Call) (forms: string list list) (optional: string list) (formsInHint: int) =
    let given =
        labels call
        |> List.map (fun label -> label.Text)
        |> List.filter (isAmong optional >> not)

    let matches (form: string list) =
        form.Length = given.Length && List.forall (isAmong form) given

    let usage (form: string list) =
        call.Callee.Text
        + "("
        + String.concat ", " [ for name in form -> name + " = …" ]
        + ")"

    checkArgumentNames log call (List.concat forms @ optional)
    && (List.exists matches forms
        || reject
            log
            call.Span
            (WrongArguments(call.Callee.Text, Messages.formatList "or" (List.map usage (List.take formsInHint forms)))))

/// A hint shows only the first forms of `binary`, which are the common ones.
[<Literal>]
let private BinaryFormsInHint = 4

let checkBinary (log: Log) (call: Call) : bool =
    let checkNeeds (option: string) (needed: string list) =
        let isMet = labels call |> List.exists (fun label -> isAmong needed label.Text)

        match labels call |> List.tryFind (fun label -> label.Text = option) with
        | Some label when not isMet ->
            let needs = Messages.formatList "or" [ for name in needed -> $"'{name}'" ]
            reject log label.Span (MisplacedClause(option, needs))
        | _ -> true

    checkForms log call binaryForms binaryOptions BinaryFormsInHint
    && checkNeeds "speed" [ "mttf"; "up" ]
    && checkNeeds "using" [ "mttr"; "down" ]
    && checkNeeds "priority" [ "using" ]

let checkDistribution (log: Log) (call: Call) (family: DistributionFamily) : bool =
    match call.Arguments with
    | [ time ] when family.HasUnnamedArgument && isPlain time -> true
    | _ when family.HasUnnamedArgument ->
        reject log call.Span (WrongArguments(family.Name, family.Name + "(8), with one unnamed time"))
    | [ value ] when family = DistributionFamily.Exponential && isPlain value ->
        reject log call.Span (AmbiguousExponential(log.Source.Slice value.Value.Span))
    | _ ->
        let forms = family.ArgumentForms |> List.ofArray |> List.map List.ofArray
        checkForms log call forms [] forms.Length

let checkParamDistribution (log: Log) (call: Call) : bool =
    match lookup call.Callee.Text distributions with
    | Some family when family.HasUnnamedArgument || family = DistributionFamily.Exponential ->
        checkDistribution log call family
    | _ ->
        let forms =
            [
                for form in ParameterFamily.GetArgumentForms call.Callee.Text -> List.ofArray form
            ]

        checkForms log call forms [] forms.Length

let checkStorage (log: Log) (call: Call) : bool =
    let missing = storageArguments |> List.except (labels call |> List.map _.Text)

    checkArgumentNames log call (storageArguments @ storageOptions)
    && (missing.IsEmpty || reject log call.Span (MissingArgument("a storage", missing)))

let checkLifecycle (log: Log) (call: Call) (lifecycle: Lifecycle) : bool =
    let given = labels call |> List.map (fun label -> label.Text)

    let missing =
        lifecycle.Parameters
        |> List.filter (fun (name, defaultValue) -> defaultValue.IsNone && not (isAmong given name.Text))
        |> List.map (fun (name, _) -> name.Text)

    checkArgumentNames log call (lifecycle.Parameters |> List.map (fun (name, _) -> name.Text))
    && (missing.IsEmpty
        || reject log call.Span (MissingArgument(call.Callee.Text, missing)))

let checkFunction (log: Log) (call: Call) (builtin: Builtin) : bool =
    let callee = call.Callee.Text
    let arguments = call.Arguments

    let hasPlainArguments count =
        arguments.Length = count && List.forall isPlain arguments

    let isSet (argument: Argument) = argument.Value.Kind.IsSet

    let isName (argument: Argument) =
        match argument.Value.Kind with
        | Reference(_, []) -> true
        | _ -> false

    let matches, usage =
        match builtin with
        | Builtin.Min
        | Builtin.Max
        | Builtin.Sum
        | Builtin.Product -> true, "(a, b, …)"
        | Builtin.AtLeast -> arguments.Length > 1 && isPlain arguments.Head, "(k, a, b, …)"
        | Builtin.Abs
        | Builtin.Floor
        | Builtin.Exp
        | Builtin.Ln
        | Builtin.Sqrt
        | Builtin.Ceil -> hasPlainArguments 1, "(x)"
        | Builtin.Default -> hasPlainArguments 2 && arguments.Head.Value.Kind.IsCell, "(row.column, value)"
        | Builtin.Mod -> hasPlainArguments 2, "(a, b)"
        | Builtin.MinCutSum
        | Builtin.Paths
        | Builtin.Cuts -> List.forall isSet arguments, "({a, b}, {c, d})"
        | Builtin.MaxFlow -> hasPlainArguments 3 && isName arguments.Head, "(network, source, sink)"
        | Builtin.Connected ->
            (hasPlainArguments 1 || hasPlainArguments 2) && isName arguments.Head,
            "(network) or connected(network, {A, B, C})"

    match labels call with
    | label :: _ ->
        reject log label.Span (WrongArguments(callee, callee + usage + " without argument names; to compare, write =="))
    | [] when matches ->
        // If a function takes a fixed number of arguments and the count is right, no comma can be a mistake.
        if not (builtin.IsMod || builtin.IsDefault || builtin.IsMaxFlow || builtin.IsConnected) then
            warnAboutCommas log call

        true
    | [] -> reject log call.Span (WrongArguments(callee, callee + usage))
