/// Converts a parser failure to a diagnostic: what was expected, what was found, and a hint on the likely cause.
module internal ReliabilityDsl.Language.SyntaxErrors

open System
open System.Globalization
open FParsec
open ReliabilityDsl.Language.ParserInput
open ReliabilityDsl.Language.Scanner

[<Literal>]
let StatementLabel = "a statement"

[<Literal>]
let StatementEndLabel = "the end of the statement"

[<Literal>]
let BodyItemLabel = "'state', 'start' or a transition (a -> b)"

[<Literal>]
let LoopItemLabel = "a declaration that can have an index, or 'for'"

[<Literal>]
let CalendarItemLabel = "a value or 'for'"

[<Literal>]
let private CalendarHint =
    "a calendar is written calendar demand { 60 for 7 hours; 130 for 17 hours }"

[<Literal>]
let EdgeHint = "an edge is written A -> B : capacity, or A -- B : capacity"

[<Literal>]
let private MaxQuotedTokenLength = 40

let private describeToken (text: string) (start: int) (token: string) =
    if start >= text.Length then
        "the end of the text"
    elif token = "" then
        "the end of the line"
    elif
        token.Length = 1
        && (token[0] < ' ' || token[0] > '~')
        && not (Char.IsLetter token[0])
    then
        "'"
        + token
        + "' (U+"
        + (int token[0]).ToString("X4", CultureInfo.InvariantCulture)
        + ")"
    elif token.Length > MaxQuotedTokenLength then
        "'" + token.Substring(0, MaxQuotedTokenLength) + "…'"
    else
        "'" + token + "'"

/// Returns what to write instead of a symbol from another language or from a word processor.
let private foreignSymbolHint (token: string) =
    match token with
    | "–"
    | "—"
    | "‐"
    | "‑" -> Some "this is a typographic dash: write - (or -- for an edge)"
    | "→" -> Some "write ->"
    | "≤" -> Some "write <="
    | "≥" -> Some "write >="
    | "≠" -> Some "write !="
    | "×"
    | "·" -> Some "write *"
    | "…" -> Some "write a range with two dots: 1..4"
    | "'"
    | "‘"
    | "’"
    | "`"
    | "«" -> Some "write a name in double quotes: \"PL-101\""
    | "&"
    | "|"
    | "!" -> Some "logic is written with the words and, or, not"
    | "%" -> Some "write 95% as 0.95, and a remainder as mod(a, b)"
    | _ -> None

let private statementStartHint (text: string) (start: int) (token: string) =
    match token with
    | "/" when hasSymbol "//" text start || hasSymbol "/*" text start -> Some "a comment starts with #"
    | "+"
    | "-"
    | "*"
    | "/"
    | "and"
    | "or" -> Some "to continue a statement, put the operator at the end of the previous line"
    | "state"
    | "start" -> Some "this belongs between the braces of a component or a lifecycle"
    | "}" -> Some "no block is open here"
    | _ ->
        Messages.didYouMean (SpellChecker.suggest token Vocabulary.declarations)
        |> Option.orElse (
            Some(
                "a statement starts with "
                + Messages.formatList "or" (Vocabulary.declarations @ [ "for" ])
            )
        )

/// Returns the syntax of the statement that contains the error. The first word identifies the statement.
let private statementSyntaxHint (text: string) (errorOffset: int) =
    let statementStart = text.AsSpan(0, errorOffset).LastIndexOfAny('\n', ';', '{') + 1

    match wordAt text (blankEnd text statementStart) with
    | "component" -> Some "a component is written component a, b : binary(mttf = 1000, mttr = 8)"
    | "lifecycle" -> Some "a lifecycle is written lifecycle Name(a, b = 1) { … }"
    | "state" -> Some "a state is written state worn = 60 for exponential(mean = 500), or with probability 0.25"
    | "start" -> Some "write start worn, or start full probability 0.7, worn probability 0.3"
    | "network" -> Some "a network is written network name { A -> B : capacity }"
    | "node" -> Some "the capacity of a node is written node A : capacity"
    | "for" -> Some "a loop is written for i in 1..n { … }, or for line in table { … }"
    | "crew" -> Some "a crew is written crew fitters = 2"
    | "stock" -> Some "a stock is written stock rotors = 1 lead exponential(mean = 60)"
    | "event" ->
        Some "write event storm after exponential(mean = 200), event trip when a is down, or event test every 100"
    | "calendar" -> Some CalendarHint
    | "storage" -> Some "a storage is written storage tank(supply = wells, demand = 100, capacity = 2400)"
    | "param" -> Some "write param name = expression, or param name ~ lognormal(median = 0.01, factor = 3)"
    | "table" -> Some "a table is written table name = \"file.csv\""
    | "time" -> Some "write time unit hours, or seconds, minutes, days, weeks, months or years"
    | "let"
    | "system" as word -> Some $"write {word} name = expression"
    | _ -> None

/// Returns a hint that depends mainly on what was expected. It is used if no more specific cause is found.
let private generalHint (state: ParserState) (start: int) (token: string) (expectedLabels: string list) =
    let expects label = List.contains label expectedLabels
    let isOperand = atomEnd state.Text start > start

    match token with
    | ":" when expects "','" -> Some "name an argument with =, as in mean = 20"
    | ")"
    | "]" when state.BracketDepth = 0 -> Some "no bracket is open here"
    | _ when expects "'then'" -> Some "write if condition then a else b"
    | _ when expects "'..'" -> Some "a range is written 1..4"
    | _ when expects ExpressionParser.ExpressionLabel -> Some "a number or a name is missing here"
    | _ when expects "','" && isOperand -> Some "a comma or an operator is missing before this"
    | _ when expects "','" -> Some "separate the items with commas, and close the bracket"
    | _ when expectedLabels = [ StatementEndLabel ] && isOperand ->
        Some "an operator or a line end is missing before this"
    | _ when expects LoopItemLabel ->
        let keywords =
            Messages.formatList "and" (Vocabulary.repeatableDeclarations @ [ "for" ])

        Some $"a loop can contain only {keywords}; move this statement out"
    | _ when expects CalendarItemLabel -> Some CalendarHint
    | _ when expects "')'" && state.BracketDepth > 0 -> Some "a bracket is still open"
    | _ when expects BodyItemLabel ->
        Some "a state is written state up = 1 for fixed(8), and a transition a -> b after fixed(8)"
    | _ when expectedLabels = [ "':'" ] -> Some "give each edge its own capacity: A -> B : capacity"
    | _ when expects "a name" && Char.IsAsciiDigit(charAt state.Text start) ->
        Some "a name that starts with a digit needs quotes: \"1A\""
    | _ -> statementSyntaxHint state.Text start

let private unitAbbreviations =
    [ "s"; "sec"; "min"; "h"; "hr"; "hrs"; "d"; "w"; "wk"; "y"; "yr"; "yrs" ]

/// Chooses the hint for an unexpected token. The most specific causes come first.
let private chooseHint (state: ParserState) (start: int) (token: string) (expectedLabels: string list) =
    let text = state.Text
    let expects label = List.contains label expectedLabels

    let followsNumber = state.TokenEnd > 0 && Char.IsAsciiDigit text[state.TokenEnd - 1]

    let suggestedUnit = SpellChecker.suggest token Vocabulary.unitNames

    match token with
    | _ when (foreignSymbolHint token).IsSome -> foreignSymbolHint token
    | _ when expects StatementLabel -> statementStartHint text start token
    | "(" when expects "'in'" -> Some "'for DISTRIBUTION' must be on the same line as its state"
    | _ when expects "'unit'" || expects "'in'" || expects "'lead'" -> statementSyntaxHint text start
    | "=" when expectedLabels = [ "'{'" ] || expectedLabels = [ "'('" ] -> statementSyntaxHint text start
    | "if"
    | "not" when expects ExpressionParser.ExpressionLabel -> Some $"put the '{token}' and its operands in parentheses"
    | _ when Vocabulary.isReserved token && expects "a name" ->
        Some $"'{token}' is a reserved word; to use it as a name, put it in quotes"
    | "=" when not (expects "a name" || expects ExpressionParser.ExpressionLabel || expects "':'") ->
        Some "to compare, write =="
    | "-" when not (expects "a name") && start = state.TokenEnd -> Some "a name with a hyphen needs quotes: \"PL-101\""
    | "," when followsNumber && Char.IsAsciiDigit(charAt text (start + 1)) -> Some "write decimals with a point: 0.5"
    | "/" when hasSymbol "/" text (state.TokenEnd - 1 |> max 0) -> Some "a comment starts with #"
    | "*" when hasSymbol "*" text (state.TokenEnd - 1 |> max 0) -> Some "a power is written with ^"
    | "" when state.BracketDepth > 0 -> Some "a bracket is still open"
    | _ when (Vocabulary.tryUnit token).IsSome -> Some $"a unit must follow a number: write x * 1 {token}"
    | _ when followsNumber && List.contains token unitAbbreviations ->
        Some("write the unit in full: " + Messages.formatList "or" Vocabulary.unitNames)
    | _ when followsNumber && suggestedUnit.IsSome -> Messages.didYouMean suggestedUnit
    | _ when expects "'else'" -> Some "every 'if' needs an 'else'"
    | _ when expects "':'" && expects "'{'" -> Some "write component a : Kind(…), or component a { … }"
    | _ when expects "'on'" && expects "'after'" ->
        Some "a transition is written a -> b after exponential(rate = 0.1), a -> b when CONDITION, or a -> b on EVENT"
    | _ when expects "'on'" -> Some "only 'when' and 'on' take several targets; with 'after', write one line for each"
    | _ when expects "'after'" -> statementSyntaxHint text start
    | "speed"
    | "using"
    | "priority" when expects StatementEndLabel ->
        Some "after the distribution of a 'for' or an 'after', the order is speed, using, priority, working"
    | _ when expects "'->'" -> Some EdgeHint
    | _ -> generalHint state start token expectedLabels

/// Reports the failure of a parser that stopped at the stream's position.
let report (stream: Stream) (errors: ErrorMessageList) : unit =
    let state = stream.UserState
    let start = offset stream
    let messages = ErrorMessageList.ToSortedArray errors |> List.ofArray

    let trySpecificError (message: ErrorMessage) =
        match message with
        | OtherErrorMessage(:? SpecificError as specific) -> Some specific
        | _ -> None

    let tryLabel (message: ErrorMessage) =
        match message with
        | Expected label -> Some label
        | _ -> None

    match List.tryPick trySpecificError messages with
    | Some specific -> state.Log.Report(specific.Location, specific.Problem)
    | None ->
        let expectedLabels = List.choose tryLabel messages

        let stop =
            if charAt state.Text start = '\n' then
                start
            else
                tokenEnd state.Text start

        let token = state.Text.Substring(start, stop - start)

        let span =
            if token = "" then
                {
                    Start = state.TokenEnd
                    End = state.TokenEnd
                }
            else
                { Start = start; End = stop }

        state.Log.Report(
            span,
            UnexpectedToken(
                expectedLabels,
                describeToken state.Text start token,
                chooseHint state start token expectedLabels
            )
        )
