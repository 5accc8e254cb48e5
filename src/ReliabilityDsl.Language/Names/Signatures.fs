/// Whether a call has the arguments that its function, distribution or lifecycle takes. What is wrong is reported.
module internal ReliabilityDsl.Language.Signatures

open ReliabilityDsl.Engine
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Vocabulary

let private labels (call: Call) =
    call.Arguments |> List.choose (fun argument -> argument.Label)

let private among (names: string list) (name: string) =
    names |> List.exists (fun other -> other = name)

let private isPlain (argument: Argument) =
    argument.Label.IsNone && argument.Loops.IsEmpty

let private refuse (log: Log) (span: Span) (problem: Problem) =
    log.Report(span, problem)
    false

/// Whether the value's first digits are joined to a number by a bare comma, as in `0,5` or `1,000`.
let private followsDigitsAndComma (log: Log) (value: Expr) =
    let text, start = log.Source.Text, value.Span.Start

    let rec digitsStart i =
        if System.Char.IsAsciiDigit text[i - 1] then
            digitsStart (i - 1)
        else
            i

    System.Char.IsAsciiDigit text[start]
    && text[start - 1] = ','
    && (let first = digitsStart (start - 1) in first < start - 1 && Scanning.wordEnd text (first - 1) < first)

/// `min(x, 1,500)` has three arguments. That is doubtful if other commas have a space, or the number starts with 0.
let private warnOfCommas (log: Log) (call: Call) =
    let text, values = log.Source.Text, call.Arguments |> List.map _.Value

    let isSpaced =
        lazy
            (values
             |> List.exists (fun value -> Scanning.hasSymbol ", " text (max 0 (value.Span.Start - 2))))

    for value in List.filter (followsDigitsAndComma log) values do
        let start = value.Span.Start
        let stop = Scanning.digitsEnd text start

        if isSpaced.Value || (text[start] = '0' && stop > start + 1) then
            log.Report({ Start = start; End = stop }, DoubtfulComma)

/// Every argument has one of the accepted names, and no name comes twice.
let private wellNamed (log: Log) (call: Call) (accepted: string list) =
    let callee = call.Callee.Text

    let check (argument: Argument) =
        match argument.Label, argument.Loops with
        | None, _ when followsDigitsAndComma log argument.Value -> refuse log argument.Value.Span DecimalComma
        | None, _ -> refuse log argument.Value.Span (UnnamedArgument(callee, List.distinct accepted))
        | Some label, _ when not (among accepted label.Text) ->
            refuse log label.Span (UnknownArgument(callee, label.Text, List.distinct accepted))
        | Some label, loop :: _ -> refuse log loop.Span (WrongArguments(callee, "one value for " + label.Text))
        | Some _, [] -> true

    let unnamed, named =
        call.Arguments |> List.partition (fun argument -> argument.Label.IsNone)

    let faulty = List.truncate 1 unnamed @ named |> List.filter (check >> not)
    faulty.IsEmpty && Symbols.distinct log "argument" (labels call)

let private oneOfForms (log: Log) (call: Call) (forms: string list list) (optional: string list) (shown: int) =
    let given =
        labels call
        |> List.map (fun label -> label.Text)
        |> List.filter (among optional >> not)

    let fits (form: string list) =
        form.Length = given.Length && List.forall (among form) given

    let usage (form: string list) =
        call.Callee.Text
        + "("
        + String.concat ", " [ for name in form -> name + " = …" ]
        + ")"

    wellNamed log call (List.concat forms @ optional)
    && (List.exists fits forms
        || refuse
            log
            call.Span
            (WrongArguments(call.Callee.Text, Wording.listed "or" (List.map usage (List.take shown forms)))))

let checkBinary (log: Log) (call: Call) : bool =
    oneOfForms log call binaryForms [ "value" ] 4

let checkDistribution (log: Log) (call: Call) (family: DistributionFamily) : bool =
    match call.Arguments with
    | [ time ] when family.HasUnnamedArgument && isPlain time -> true
    | _ when family.HasUnnamedArgument ->
        refuse log call.Span (WrongArguments(family.Name, family.Name + "(8), with one unnamed time"))
    | [ value ] when family = DistributionFamily.Exponential && isPlain value ->
        refuse log call.Span (MeanOrRate(log.Source.Slice value.Value.Span))
    | _ ->
        let forms = family.ArgumentForms |> List.ofArray |> List.map List.ofArray
        oneOfForms log call forms [] forms.Length

let checkLifecycle (log: Log) (call: Call) (lifecycle: Lifecycle) : bool =
    let given = labels call |> List.map (fun label -> label.Text)

    let missing =
        lifecycle.Parameters
        |> List.filter (fun (name, fallback) -> fallback.IsNone && not (among given name.Text))
        |> List.map (fun (name, _) -> name.Text)

    wellNamed log call (lifecycle.Parameters |> List.map (fun (name, _) -> name.Text))
    && (missing.IsEmpty
        || refuse log call.Span (MissingArgument(call.Callee.Text, missing)))

let checkFunction (log: Log) (call: Call) (builtin: Builtin) : bool =
    let callee, arguments = call.Callee.Text, call.Arguments

    let exactly count =
        arguments.Length = count && List.forall isPlain arguments

    let isSet (argument: Argument) = argument.Value.Form.IsSet

    let isName (argument: Argument) =
        match argument.Value.Form with
        | Reference(_, []) -> true
        | _ -> false

    let fits, usage =
        match builtin with
        | Builtin.Min
        | Builtin.Max
        | Builtin.Sum
        | Builtin.Product -> true, "(a, b, …)"
        | Builtin.AtLeast -> arguments.Length > 1 && isPlain arguments.Head, "(k, a, b, …)"
        | Builtin.Abs
        | Builtin.Floor
        | Builtin.Ceil -> exactly 1, "(x)"
        | Builtin.Mod -> exactly 2, "(a, b)"
        | Builtin.MinCutSum
        | Builtin.Paths
        | Builtin.Cuts -> List.forall isSet arguments, "({a, b}, {c, d})"
        | Builtin.MaxFlow -> exactly 3 && isName arguments.Head, "(network, source, sink)"

    match labels call with
    | label :: _ ->
        refuse log label.Span (WrongArguments(callee, callee + usage + " with no names; to compare, write =="))
    | [] when fits ->
        // Where the number of arguments is fixed, and fits, no comma can be one too many.
        if not (builtin.IsMod || builtin.IsMaxFlow) then
            warnOfCommas log call

        true
    | [] -> refuse log call.Span (WrongArguments(callee, callee + usage))
