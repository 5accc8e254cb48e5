/// The parser of expressions, from the highest precedence to the lowest.
module internal ReliabilityDsl.Language.ExpressionParser

open FParsec
open ReliabilityDsl.Language.ParserInput
open ReliabilityDsl.Language.Scanner
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.TokenParsers

let private forwardedExpression = createParserForwardedToRef<Expr, ParserState>()
let private forwardedUnary = createParserForwardedToRef<Expr, ParserState>()
let private forwardedNegation = createParserForwardedToRef<Expr, ParserState>()

[<Literal>]
let ExpressionLabel = "an expression"

let expression: Parser<Expr> = nested (fst forwardedExpression) <?> ExpressionLabel

let comma: Parser<unit> = continuingSymbol ","

let assignment: Parser<Expr> = equalsSign >>. expression

let private node (kind: Parser<ExprKind>) =
    kind |> spanned (fun kind span -> { Kind = kind; Span = span })

let private indices = bracketed "[" "]" (sepBy1 expression comma)

let stateName: Parser<StateName> =
    let negated (literal: Literal) =
        {
            Lexeme = "-" + literal.Lexeme
            ExactValue = -literal.ExactValue
        }

    let isNegative text start =
        hasSymbol "-" text start && numberEnd text (start + 1) > start + 1

    let numeral =
        literal <|> (lookingAt isNegative >>. finalSymbol "-" >>. literal |>> negated)
        |> spanned (fun literal span ->
            {
                Name =
                    {
                        Text = literal.ExactValue.ToString()
                        Quoted = false
                        Span = span
                    }
                Numeral = Some literal
                Indices = []
            })

    pipe2 name (withoutExpected indices <|>% []) (fun name indices ->
        {
            Name = name
            Numeral = None
            Indices = indices
        })
    <|> numeral
    <?> "the name of a state"

/// Parses `for i in 1..n` or `for line in lines`, and an optional `if CONDITION`.
let loop: Parser<Loop> =
    let domain =
        expression
        >>= fun first ->
            let range = continuingSymbol ".." >>. expression |>> fun last -> Range(first, last)

            match first.Kind with
            | Reference(table, []) -> range <|>% Rows table
            | _ -> range

    keyword "for" >>. name .>> keyword "in"
    .>>. domain
    .>>. opt (withoutExpected (keyword "if") >>. expression)
    |> spanned (fun ((variable, domain), filter) span ->
        {
            Variable = variable
            Domain = domain
            Filter = filter
            Span = span
        })

let private argumentList (opening: string) (closing: string) =
    let isLabel text start =
        atomEnd text start > numberEnd text start
        && hasEquals text (blankEnd text (atomEnd text start))

    let label = lookingAt isLabel >>. name .>> equalsSign

    let argument =
        pipe3 (opt label) expression (many (withoutExpected loop)) (fun label value loops ->
            {
                Label = label
                Value = value
                Loops = loops
            })

    bracketed opening closing (sepEndBy argument comma)

let private callArguments = argumentList "(" ")"

let private createCall (callee: Name, arguments: Argument list) (span: Span) =
    {
        Callee = callee
        Arguments = arguments
        Span = span
    }

/// Parses the argument list that belongs to a keyword.
let argumentsOf (keyword: Name) : Parser<Call> =
    callArguments |> spanned (fun arguments -> createCall (keyword, arguments))

/// Parses a distribution with its arguments.
let distribution: Parser<Call> =
    (name <?> "a distribution") .>>. callArguments |> spanned createCall

/// Parses a call of a lifecycle or of `binary`. The argument list is optional.
let instance: Parser<Call> =
    (name <?> "a lifecycle or 'binary'")
    .>>. (withoutExpected callArguments <|>% [])
    |> spanned createCall

let private number =
    let isUnit text start =
        (Vocabulary.tryUnit (wordAt text start)).IsSome

    literal .>>. opt (lookingAt isUnit >>. name) |>> Number

/// Parses `mincut-sum`, the only unquoted name that contains a hyphen.
let private minCutSum =
    let lexeme = "mincut-sum"

    let isCalled text start =
        hasSymbol lexeme text start
        && hasSymbol "(" text (spacesEnd text (start + lexeme.Length))

    lookingAt isCalled >>. finalSymbol lexeme
    |> spanned (fun () span ->
        {
            Text = lexeme
            Quoted = false
            Span = span
        })

/// Parses a name, and the arguments, indices or column that follow it.
let private nameWithSuffix =
    let isColumn text start =
        hasSymbol "." text start && not (hasSymbol ".." text start)

    let called =
        callArguments
        |>> fun arguments callee span -> Call(createCall (callee, arguments) span)

    let indexed = indices |>> fun indices array _ -> Reference(array, indices)

    let cell =
        lookingAt isColumn >>. finalSymbol "." >>. nameWhere (fun _ -> true)
        |>> fun column row _ -> Cell(row, column)

    let suffix =
        withoutExpected (choice [ called; indexed; cell ])
        <|>% fun plain _ -> Reference(plain, [])

    (minCutSum <|> name) .>>. suffix
    |> spanned (fun (head, complete) span ->
        {
            Kind = complete head span
            Span = span
        })

let private primary =
    choice
        [
            nameWithSuffix
            node number
            node (bracketed "(" ")" expression |>> Parenthesized)
            node (argumentList "{" "}" |>> Set)
        ]

/// Parses a minus sign that is not the start of `->` or of an edge's `--`.
let private minus: Parser<unit> =
    let sign = continuingSymbol "-"

    fun stream ->
        let state = stream.UserState
        let start = offset stream

        if
            hasSymbol "->" state.Text start
            || (state.IsInNode && state.BracketDepth = 0 && hasSymbol "--" state.Text start)
        then
            Reply(Error, NoErrorMessages)
        else
            sign stream

let private operators (level: Operator list) =
    let operator (operator: Operator) =
        match operator with
        | Operator.Or
        | Operator.And -> continuingKeyword (symbolOf operator) >>% operator
        | Operator.Subtract -> minus >>% operator
        | _ -> continuingSymbol (symbolOf operator) >>% operator

    withoutExpected (choiceL (List.map operator level) "an operator")

let private createChain (first: Expr) (rest: (Operator * Expr) list) =
    match rest with
    | [] -> first
    | _ ->
        {
            Kind = Chain(first, rest)
            Span = mergeSpans first.Span (snd (List.last rest)).Span
        }

let private chain (level: Operator list) (operand: Parser<Expr>) =
    pipe2 operand (many (operators level .>>. operand)) createChain

let private unary =
    let operand = nested (fst forwardedUnary)

    let power =
        pipe2 primary (opt (operators [ Operator.Power ] .>>. operand) |>> Option.toList) createChain

    node (minus >>. operand |>> Negate) <|> power <?> ExpressionLabel

/// Parses an arithmetic expression without comparisons or logical operators. A network node has this form.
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

    let secondComparator =
        comparator
        |> spanned (fun _ span -> span)
        >>= fun span -> failWithProblem span.Start span.End ChainedComparison

    let ordering = comparator .>>. sum |>> fun right left -> Chain(left, [ right ])

    let stateTest =
        withoutExpected (keyword "is") >>. stateName
        |>> fun state subject -> Is(subject, state)

    sum .>>. opt ((ordering <|> stateTest) .>> optional secondComparator)
    |> spanned (fun (left, rest) span ->
        match rest with
        | Some complete -> { Kind = complete left; Span = span }
        | None -> left)

let private negation =
    node (continuingKeyword "not" >>. nested (fst forwardedNegation) |>> Not)
    <|> comparison
    <?> ExpressionLabel

let private disjunction =
    negation |> chain [ Operator.And ] |> chain [ Operator.Or ]

/// Parses a chain of `if … else if …` as a list, so that its length does not count as nesting.
let private conditional =
    let branch =
        keyword "if" >>. expression .>> continuingKeyword "then" .>>. expression
        .>> continuingKeyword "else"

    node (many1 (withoutExpected branch) .>>. disjunction |>> If)

(snd forwardedUnary).Value <- unary
(snd forwardedNegation).Value <- negation
(snd forwardedExpression).Value <- conditional <|> disjunction
