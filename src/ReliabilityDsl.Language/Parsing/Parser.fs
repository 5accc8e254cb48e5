/// The parser of statements. grammar/rel.ebnf describes the same grammar.
module internal ReliabilityDsl.Language.Parser

open FParsec
open ReliabilityDsl.Language.BodyParser
open ReliabilityDsl.Language.ExpressionParser
open ReliabilityDsl.Language.ParserInput
open ReliabilityDsl.Language.Scanner
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.TokenParsers

let private network =
    let item, itemRef = createParserForwardedToRef<NetworkItem, ParserState>()
    let items = ErrorRecovery.block item
    let capacity = continuingSymbol ":" >>. expression

    let nodeExpression = sum <?> "a node"

    let node (stream: Stream) =
        stream.UserState.IsInNode <- true
        let reply = nodeExpression stream
        stream.UserState.IsInNode <- false
        reply

    // Without this check, `1 --- 2` would be an edge to the node −2.
    let rejectTripleDash (stream: Stream) =
        let problem = UnexpectedToken([], "'---'", Some SyntaxErrors.EdgeHint)
        failWithProblem (offset stream) (offset stream + 3) problem stream

    let direction =
        choice
            [
                continuingSymbol "->" >>% false
                lookingAt (hasSymbol "---") >>. rejectTripleDash
                continuingSymbol "--" >>% true
            ]

    let edge =
        pipe4 node direction node capacity (fun tail isUndirected head capacity ->
            Edge(tail, isUndirected, head, capacity))

    // The look-ahead is needed because a node can be named `node`.
    let isNodeCapacity text i =
        let next = afterAtom text i
        hasWord "node" text i && (atomEnd text next > next || hasSymbol "(" text next)

    let nodeCapacity =
        lookingAt isNodeCapacity >>. keyword "node" >>. node .>>. capacity
        |>> NodeCapacity

    itemRef.Value <-
        choice [ loop .>>. items |>> NetworkLoop; nodeCapacity; edge ]
        <?> "an edge, 'node' or 'for'"

    items

let private calendar =
    let item, itemRef = createParserForwardedToRef<CalendarItem, ParserState>()
    let items = ErrorRecovery.block item
    let step = expression .>>. opt (keyword "for" >>. expression) |>> Step
    itemRef.Value <- (loop .>>. items |>> CalendarLoop) <|> step <?> SyntaxErrors.CalendarItemLabel
    items

let private keywordAsName (word: string) =
    keyword word
    |> spanned (fun () span ->
        {
            Text = word
            Quoted = false
            Span = span
        })

/// Parses the statements that can stand in a loop.
let private declarations =
    let index = expression .>>. opt (continuingSymbol ".." >>. expression)

    let declarator =
        name .>>. (withoutExpected (bracketed "[" "]" (sepBy1 index comma)) <|>% [])
        |> spanned (fun (name, indices) span ->
            {
                Name = name
                Indices = indices
                Span = span
            })

    let definition =
        (continuingSymbol ":" >>. instance |>> Instance) <|> (body |>> Inline)

    let names = sepBy1 declarator (withoutExpected comma)
    let declarators word = keyword word >>. names

    let occurrence =
        choice
            [
                keyword "after" >>. distribution |>> TimedEvent
                keyword "when" >>. expression |>> ConditionalEvent
                keyword "every" >>. expression .>>. opt (keyword "from" >>. expression)
                |>> PeriodicEvent
            ]

    let paramDefinition =
        (assignment |>> Certain)
        <|> (continuingSymbol "~" >>. distribution |>> Uncertain)

    let declaration =
        choice
            [
                declarators "component" .>>. definition |>> Components
                declarators "crew" .>>. (assignment |>> Crew) |>> Shared
                declarators "stock"
                .>>. (assignment .>> keyword "lead" .>>. distribution |>> Stock)
                |>> Shared
                declarators "event" .>>. occurrence |>> Shared
                declarators "param" .>>. paramDefinition |>> Param
                declarators "calendar" .>>. calendar |>> Calendar
                keywordAsName "storage" >>= (fun word -> names .>>. argumentsOf word)
                |>> Storage
            ]

    let item, itemRef = createParserForwardedToRef<Statement, ParserState>()

    itemRef.Value <-
        declaration <|> (loop .>>. ErrorRecovery.block item |>> ComponentLoop)
        <?> SyntaxErrors.LoopItemLabel

    item

let private lifecycle =
    let parameters =
        bracketed "(" ")" (sepEndBy (name .>>. opt assignment) comma) <|>% []

    pipe3 (keyword "lifecycle" >>. name) parameters body (fun name parameters body ->
        Lifecycle
            {
                Name = name
                Parameters = parameters
                Body = body
            })

let private system =
    pipe3 (keywordAsName "system") (opt name) assignment (fun word name structure ->
        System(defaultArg name word, structure))

let private statement =
    let fileName = nameWhere (fun _ -> false) <?> "a file name in double quotes"

    choiceL
        [
            declarations
            keyword "let" >>. name .>>. assignment |>> Let

            system
            lifecycle
            keyword "network" >>. name .>>. network |>> Network
            keyword "table" >>. name .>> equalsSign .>>. fileName |>> Table
            keyword "time" >>. keyword "unit" >>. (name <?> "a unit of time") |>> TimeUnit
        ]
        SyntaxErrors.StatementLabel

let private run (parser: Parser<'T>) (state: ParserState) =
    use stream =
        new CharStream<ParserState>(state.Text, 0, state.Text.Length, UserState = state)

    skipTo stream 0 (blankEnd state.Text 0)
    let reply = parser stream

    if reply.Status = Ok then
        Some reply.Result
    else
        SyntaxErrors.report stream reply.Error
        None

/// Parses a model. Syntax errors are reported, and the statements that have them are omitted from the result.
let parseModel (log: Log) : Model =
    let state = ParserState log
    let statements = run (ErrorRecovery.file statement) state

    {
        Statements = statements.Value
        Comments = List.ofSeq state.Comments
        SkippedNames = state.SkippedNames
    }

/// Parses the whole source text as one expression.
let parseExpression (log: Log) : Expr option =
    run (expression .>> lookingAt (fun text i -> blankEnd text i = text.Length)) (ParserState log)
