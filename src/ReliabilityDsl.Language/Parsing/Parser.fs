/// The grammar of statements. grammar/rel.ebnf states the same grammar.
module internal ReliabilityDsl.Language.Parser

open FParsec
open ReliabilityDsl.Language.ExpressionParser
open ReliabilityDsl.Language.Reading
open ReliabilityDsl.Language.Scanning
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.Tokens

let private assigned = equalsSign >>. expression

let private stateName =
    let negated (literal: Literal) =
        {
            Spelling = "-" + literal.Spelling
            Exact = -literal.Exact
        }

    let isNegative text start =
        hasSymbol "-" text start && numberEnd text (start + 1) > start + 1

    let numeral =
        literal <|> (lookingAt isNegative >>. closer "-" >>. literal |>> negated)
        |> spanned (fun literal span ->
            {
                Name =
                    {
                        Text = literal.Exact.ToString()
                        Quoted = false
                        Span = span
                    }
                Numeral = Some literal
            })

    (name |>> fun name -> { Name = name; Numeral = None }) <|> numeral
    <?> "a state's name"

let private body =
    let probability = keyword "probability" >>. expression

    let timing =
        (keyword "for" >>. distribution |>> Stay) <|> (probability |>> Probability)

    let working = keyword "working" >>. sepBy1 name comma <|>% []

    let state =
        pipe4 (keyword "state" >>. stateName) (opt assigned) (opt timing) working (fun state worth timing units ->
            StateItem
                {
                    State = state
                    Worth = worth
                    Timing = timing
                    Working = units
                })

    let start =
        keyword "start" >>. sepBy1 (stateName .>>. opt probability) comma |>> StartItem

    let jump =
        pipe4 stateName (joiner "->" >>. stateName) (opt probability) (keyword "after" >>. distribution)
        <| fun from target chance after ->
            JumpItem
                {
                    From = from
                    To = target
                    Chance = chance
                    After = after
                }

    // A state may itself be named `state` or `start`.
    let isJump text i =
        hasSymbol "->" text (afterAtom text (if hasSymbol "-" text i then i + 1 else i))

    Recovery.block (choice [ lookingAt isJump >>. jump; state; start ] <?> SyntaxErrors.BodyItem)

let private network =
    let item, itemRef = createParserForwardedToRef<NetworkItem, Reader>()
    let items = Recovery.block item
    let capacity = joiner ":" >>. expression

    let place = sum <?> "a node"

    let node (stream: Stream) =
        stream.UserState.InNode <- true
        let reply = place stream
        stream.UserState.InNode <- false
        reply

    // Left alone, `1 --- 2` would be an edge to the node −2.
    let longDash (stream: Stream) =
        let problem = UnexpectedToken([], "'---'", Some SyntaxErrors.EdgeForms)
        refuse (offset stream) (offset stream + 3) problem stream

    let isTwoWay =
        choice
            [
                joiner "->" >>% false
                lookingAt (hasSymbol "---") >>. longDash
                joiner "--" >>% true
            ]

    let edge =
        pipe4 node isTwoWay node capacity (fun tail twoWay head capacity -> Edge(tail, twoWay, head, capacity))

    // A node may itself be named `node`.
    let isLimit text i =
        let next = afterAtom text i
        hasWord "node" text i && (atomEnd text next > next || hasSymbol "(" text next)

    let limit =
        lookingAt isLimit >>. keyword "node" >>. node .>>. capacity |>> NodeLimit

    itemRef.Value <-
        choice [ loop .>>. items |>> NetworkLoop; limit; edge ]
        <?> "an edge, 'node' or 'for'"

    items

let private components =
    let index = expression .>>. opt (joiner ".." >>. expression)

    let declarator =
        name .>>. (quiet (bracketed "[" "]" (sepBy1 index comma)) <|>% [])
        |> spanned (fun (name, indices) span ->
            {
                Declared = name
                Indices = indices
                Span = span
            })

    let kind = (joiner ":" >>. instance |>> Instance) <|> (body |>> Inline)

    let declaration =
        keyword "component" >>. sepBy1 declarator (quiet comma) .>>. kind |>> Components

    let item, itemRef = createParserForwardedToRef<Statement, Reader>()

    itemRef.Value <-
        declaration <|> (loop .>>. Recovery.block item |>> ComponentLoop)
        <?> SyntaxErrors.LoopItem

    item

let private lifecycle =
    let parameters = bracketed "(" ")" (sepEndBy (name .>>. opt assigned) comma) <|>% []

    pipe3 (keyword "lifecycle" >>. name) parameters body (fun title parameters body ->
        Lifecycle
            {
                Title = title
                Parameters = parameters
                Body = body
            })

let private system =
    let word =
        keyword "system"
        |> spanned (fun () span ->
            {
                Text = "system"
                Quoted = false
                Span = span
            })

    pipe3 word (opt name) assigned (fun word name structure -> System(defaultArg name word, structure))

let private statement =
    let fileName = nameWhere (fun _ -> false) <?> "a file name in double quotes"

    choiceL
        [
            components
            keyword "let" >>. name .>>. assigned |>> Let
            keyword "param" >>. name .>>. assigned |>> Param
            system
            lifecycle
            keyword "network" >>. name .>>. network |>> Network
            keyword "table" >>. name .>> equalsSign .>>. fileName |>> Table
            keyword "time" >>. keyword "unit" >>. (name <?> "a unit of time") |>> TimeUnit
        ]
        SyntaxErrors.AStatement

let private run (parser: Parser<'T>) (reader: Reader) =
    use stream =
        new CharStream<Reader>(reader.Text, 0, reader.Text.Length, UserState = reader)

    skipTo stream 0 (blankEnd reader.Text 0)
    let reply = parser stream

    if reply.Status = Ok then
        Some reply.Result
    else
        SyntaxErrors.report stream reply.Error
        None

/// The statements of the log's source that parse. Errors go to the log.
let parseModel (log: Log) : Model =
    let reader = Reader log
    let statements = run (Recovery.file statement) reader

    {
        Statements = statements.Value
        Comments = List.ofSeq reader.Comments
        Unread = reader.Unread
    }

/// The log's source as one expression.
let parseExpression (log: Log) : Expr option =
    run (expression .>> lookingAt (fun text i -> blankEnd text i = text.Length)) (Reader log)
