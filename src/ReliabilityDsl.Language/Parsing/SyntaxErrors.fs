/// Turns the parser's failure into a problem: what was expected, what was found, and the likely cause.
module internal ReliabilityDsl.Language.SyntaxErrors

open System
open System.Globalization
open FParsec
open ReliabilityDsl.Language.Reading
open ReliabilityDsl.Language.Scanning

[<Literal>]
let AStatement = "a statement"

[<Literal>]
let StatementEnd = "the end of the statement"

[<Literal>]
let BodyItem = "'state', 'start' or a jump (a -> b)"

[<Literal>]
let LoopItem = "'component' or 'for'"

[<Literal>]
let EdgeForms = "an edge is written A -> B : capacity, or A -- B : capacity"

[<Literal>]
let private LongestQuoted = 40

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
    elif token.Length > LongestQuoted then
        "'" + token.Substring(0, LongestQuoted) + "…'"
    else
        "'" + token + "'"

/// What to write for a sign from another notation.
let private foreignSign (token: string) =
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
    | "«" -> Some "names go in double quotes: \"PL-101\""
    | "&"
    | "|"
    | "!" -> Some "logic is written with the words and, or, not"
    | "%" -> Some "write 95% as 0.95, and a remainder as mod(a, b)"
    | _ -> None

let private statementRemedy (text: string) (start: int) (token: string) =
    match token with
    | "/" when hasSymbol "//" text start || hasSymbol "/*" text start -> Some "a comment starts with #"
    | "+"
    | "-"
    | "*"
    | "/"
    | "and"
    | "or" -> Some "to continue a statement, put the operator at the end of the line before"
    | "state"
    | "start" -> Some "this belongs between the braces of a component or a lifecycle"
    | "}" -> Some "no block is open here"
    | _ ->
        Wording.didYouMean (Spelling.nearest token Vocabulary.declarations)
        |> Option.orElse (
            Some(
                "a statement starts with "
                + Wording.listed "or" (Vocabulary.declarations @ [ "for" ])
            )
        )

/// How the statement that holds the place is written, going by its first word.
let private statementForm (text: string) (place: int) =
    let opening = text.AsSpan(0, place).LastIndexOfAny('\n', ';', '{') + 1

    match wordAt text (blankEnd text opening) with
    | "component" -> Some "a component is written component a, b : binary(mttf = 1000, mttr = 8)"
    | "lifecycle" -> Some "a lifecycle is written lifecycle Name(a, b = 1) { … }"
    | "state" -> Some "a state is written state worn = 60 for exponential(mean = 500), or with probability 0.25"
    | "start" -> Some "write start worn, or start full probability 0.7, worn probability 0.3"
    | "network" -> Some "a network is written network name { A -> B : capacity }"
    | "node" -> Some "a node's limit is written node A : capacity"
    | "for" -> Some "a loop is written for i in 1..n { … }, or for line in table { … }"
    | "table" -> Some "a table is written table name = \"file.csv\""
    | "time" -> Some "write time unit hours, or seconds, minutes, days, weeks or years"
    | "param"
    | "let"
    | "system" as word -> Some $"write {word} name = expression"
    | _ -> None

/// A remedy for any slip, where no likelier cause is known.
let private generalRemedy (reader: Reader) (start: int) (token: string) (wanted: string list) =
    let wants label = List.contains label wanted
    let isOperand = atomEnd reader.Text start > start

    match token with
    | ":" when wants "','" -> Some "name an argument with =, as in mean = 20"
    | ")"
    | "]" when reader.Brackets = 0 -> Some "no bracket is open here"
    | _ when wants "'then'" -> Some "write if condition then a else b"
    | _ when wants "'..'" -> Some "a range is written 1..4"
    | _ when wants ExpressionParser.AnExpression -> Some "a number or a name is missing here"
    | _ when wants "','" && isOperand -> Some "a comma or an operator is missing before this"
    | _ when wants "','" -> Some "separate the items with commas, and close the bracket"
    | _ when wanted = [ StatementEnd ] && isOperand -> Some "an operator or a line end is missing before this"
    | _ when wants LoopItem -> Some "a loop holds only components and other loops; move this out of it"
    | _ when wants "')'" && reader.Brackets > 0 -> Some "a bracket is still open"
    | _ when wants BodyItem -> Some "a state is written state up = 1 for fixed(8), and a jump a -> b after fixed(8)"
    | _ when wanted = [ "':'" ] -> Some "give each edge its own capacity: A -> B : capacity"
    | _ when wants "a name" && Char.IsAsciiDigit(charAt reader.Text start) ->
        Some "a name that starts with a digit needs quotes: \"1A\""
    | _ -> statementForm reader.Text start

let private shortUnits =
    [ "s"; "sec"; "min"; "h"; "hr"; "hrs"; "d"; "w"; "wk"; "y"; "yr"; "yrs" ]

let private remedy (reader: Reader) (start: int) (token: string) (wanted: string list) =
    let text = reader.Text
    let wants label = List.contains label wanted

    let followsNumber =
        reader.TokenEnd > 0 && Char.IsAsciiDigit text[reader.TokenEnd - 1]

    let nearestUnit = Spelling.nearest token Vocabulary.unitNames

    match token with
    | _ when (foreignSign token).IsSome -> foreignSign token
    | _ when wants AStatement -> statementRemedy text start token
    | _ when wants "'unit'" || wants "'in'" -> statementForm text start
    | "if"
    | "not" when wants ExpressionParser.AnExpression -> Some $"put the '{token}' and its operands in parentheses"
    | _ when Vocabulary.isReserved token && wants "a name" -> Some $"'{token}' is reserved; as a name it needs quotes"
    | "=" when not (wants "a name" || wants ExpressionParser.AnExpression || wants "':'") -> Some "to compare, write =="
    | "-" when not (wants "a name") && start = reader.TokenEnd -> Some "a name with a hyphen needs quotes: \"PL-101\""
    | "," when followsNumber && Char.IsAsciiDigit(charAt text (start + 1)) -> Some "write decimals with a point: 0.5"
    | "/" when hasSymbol "/" text (reader.TokenEnd - 1 |> max 0) -> Some "a comment starts with #"
    | "*" when hasSymbol "*" text (reader.TokenEnd - 1 |> max 0) -> Some "a power is written with ^"
    | "" when reader.Brackets > 0 -> Some "a bracket is still open"
    | _ when (Vocabulary.tryUnit token).IsSome -> Some $"a unit follows a number: write x * 1 {token}"
    | _ when followsNumber && List.contains token shortUnits ->
        Some("write the unit in full: " + Wording.listed "or" Vocabulary.unitNames)
    | _ when followsNumber && nearestUnit.IsSome -> Wording.didYouMean nearestUnit
    | _ when wants "'else'" -> Some "every 'if' needs an 'else'"
    | _ when wants "':'" && wants "'{'" -> Some "write component a : Kind(…), or component a { … }"
    | _ when wants "'after'" -> Some "a jump is written a -> b after exponential(rate = 0.1)"
    | _ when wants "'->'" -> Some EdgeForms
    | _ -> generalRemedy reader start token wanted

/// Reports the failure of a parser that stopped at the stream's position.
let report (stream: Stream) (errors: ErrorMessageList) : unit =
    let reader, start = stream.UserState, offset stream
    let messages = ErrorMessageList.ToSortedArray errors |> List.ofArray

    let refusal (message: ErrorMessage) =
        match message with
        | OtherErrorMessage(:? Refusal as refusal) -> Some refusal
        | _ -> None

    let label (message: ErrorMessage) =
        match message with
        | Expected label -> Some label
        | _ -> None

    match List.tryPick refusal messages with
    | Some refusal -> reader.Log.Report(refusal.Place, refusal.Problem)
    | None ->
        let wanted = List.choose label messages

        let stop =
            if charAt reader.Text start = '\n' then
                start
            else
                tokenEnd reader.Text start

        let token = reader.Text.Substring(start, stop - start)

        let place =
            if token = "" then
                {
                    Start = reader.TokenEnd
                    End = reader.TokenEnd
                }
            else
                { Start = start; End = stop }

        reader.Log.Report(
            place,
            UnexpectedToken(wanted, describeToken reader.Text start token, remedy reader start token wanted)
        )
