/// The grammar of expressions, from the tightest level to the loosest.
module internal ReliabilityDsl.Language.ExpressionParser

open FParsec
open ReliabilityDsl.Language.Reading
open ReliabilityDsl.Language.Scanning
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Tokens

let private forwardedExpression = createParserForwardedToRef<Expr, Reader>()
let private forwardedUnary = createParserForwardedToRef<Expr, Reader>()
let private forwardedNegation = createParserForwardedToRef<Expr, Reader>()

[<Literal>]
let AnExpression = "an expression"

let expression: Parser<Expr> = nested (fst forwardedExpression) <?> AnExpression

let comma: Parser<unit> = joiner ","

let private node (form: Parser<Form>) =
    form |> spanned (fun form span -> { Form = form; Span = span })

/// `for i in 1..n` or `for line in lines`.
let loop: Parser<Loop> =
    let domain =
        expression
        >>= fun first ->
            let range = joiner ".." >>. expression |>> fun last -> Range(first, last)

            match first.Form with
            | Reference(table, []) -> range <|>% Rows table
            | _ -> range

    keyword "for" >>. name .>> keyword "in" .>>. domain
    |> spanned (fun (variable, over) span ->
        {
            Variable = variable
            Over = over
            Span = span
        })

let private arguments (opening: string) (closing: string) =
    let isLabel text start =
        atomEnd text start > numberEnd text start
        && hasEquals text (blankEnd text (atomEnd text start))

    let label = lookingAt isLabel >>. name .>> equalsSign

    let argument =
        pipe3 (opt label) expression (many (quiet loop)) (fun label value loops ->
            {
                Label = label
                Value = value
                Loops = loops
            })

    bracketed opening closing (sepEndBy argument comma)

let private callArguments = arguments "(" ")"

let private callOf (callee: Name, given: Argument list) (span: Span) =
    {
        Callee = callee
        Arguments = given
        Span = span
    }

/// A distribution with its arguments.
let distribution: Parser<Call> =
    (name <?> "a distribution") .>>. callArguments |> spanned callOf

/// A lifecycle, whose arguments may be left out.
let instance: Parser<Call> =
    (name <?> "a lifecycle or 'binary'") .>>. (quiet callArguments <|>% [])
    |> spanned callOf

let private number =
    let isUnit text start =
        (Vocabulary.tryUnit (wordAt text start)).IsSome

    literal .>>. opt (lookingAt isUnit >>. name) |>> Number

/// The one name with a hyphen in it.
let private minCutSum =
    let written = "mincut-sum"

    let isCalled text start =
        hasSymbol written text start
        && hasSymbol "(" text (spacesEnd text (start + written.Length))

    lookingAt isCalled >>. closer written
    |> spanned (fun () span ->
        {
            Text = written
            Quoted = false
            Span = span
        })

/// A name, and the arguments, indices or column after it.
let private named =
    let isColumn text start =
        hasSymbol "." text start && not (hasSymbol ".." text start)

    let called =
        callArguments |>> fun given callee span -> Call(callOf (callee, given) span)

    let indexed =
        bracketed "[" "]" (sepBy1 expression comma)
        |>> fun indices array _ -> Reference(array, indices)

    let cell =
        lookingAt isColumn >>. closer "." >>. nameWhere (fun _ -> true)
        |>> fun column row _ -> Cell(row, column)

    let suffix =
        quiet (choice [ called; indexed; cell ])
        <|>% fun plain _ -> Reference(plain, [])

    (minCutSum <|> name) .>>. suffix
    |> spanned (fun (head, complete) span ->
        {
            Form = complete head span
            Span = span
        })

let private primary =
    choice
        [
            named
            node number
            node (bracketed "(" ")" expression |>> Group)
            node (arguments "{" "}" |>> Set)
        ]

/// A minus sign that is not the start of an arrow.
let private minus: Parser<unit> =
    let sign = joiner "-"

    fun stream ->
        let reader, start = stream.UserState, offset stream

        if
            hasSymbol "->" reader.Text start
            || (reader.InNode && reader.Brackets = 0 && hasSymbol "--" reader.Text start)
        then
            Reply(Error, NoErrorMessages)
        else
            sign stream

let private operators (level: Operator list) =
    let operator (operator: Operator) =
        match operator with
        | Operator.Or
        | Operator.And -> connective (symbolOf operator) >>% operator
        | Operator.Subtract -> minus >>% operator
        | _ -> joiner (symbolOf operator) >>% operator

    quiet (choiceL (List.map operator level) "an operator")

let private joined (first: Expr) (rest: (Operator * Expr) list) =
    match rest with
    | [] -> first
    | _ ->
        {
            Form = Chain(first, rest)
            Span = spanning first.Span (snd (List.last rest)).Span
        }

let private chain (level: Operator list) (operand: Parser<Expr>) =
    pipe2 operand (many (operators level .>>. operand)) joined

let private unary =
    let operand = nested (fst forwardedUnary)

    let power =
        pipe2 primary (opt (operators [ Operator.Power ] .>>. operand) |>> Option.toList) joined

    node (minus >>. operand |>> Negate) <|> power <?> AnExpression

/// Arithmetic with nothing looser outside brackets: the form of a node.
let sum: Parser<Expr> =
    unary
    |> chain [ Operator.Multiply; Operator.Divide ]
    |> chain [ Operator.Add; Operator.Subtract ]

let private comparison =
    let comparator =
        operators
            [
                Operator.AtMost
                Operator.AtLeast
                Operator.Less
                Operator.Greater
                Operator.Equal
                Operator.Unequal
            ]

    let second =
        comparator
        |> spanned (fun _ span -> span)
        >>= fun span -> refuse span.Start span.End ChainedComparison

    pipe2 sum (opt (comparator .>>. sum .>> optional second) |>> Option.toList) joined

let private negation =
    node (connective "not" >>. nested (fst forwardedNegation) |>> Not)
    <|> comparison
    <?> AnExpression

let private disjunction =
    negation |> chain [ Operator.And ] |> chain [ Operator.Or ]

/// A ladder is read as a list, so its length is no nesting.
let private conditional =
    let branch =
        keyword "if" >>. expression .>> connective "then" .>>. expression
        .>> connective "else"

    node (many1 (quiet branch) .>>. disjunction |>> If)

(snd forwardedUnary).Value <- unary
(snd forwardedNegation).Value <- negation
(snd forwardedExpression).Value <- conditional <|> disjunction
