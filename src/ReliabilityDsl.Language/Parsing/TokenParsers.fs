/// The FParsec parsers of single tokens. Each parser also skips the whitespace after its token. That includes line ends
/// if the statement continues.
module internal ReliabilityDsl.Language.TokenParsers

open System
open FParsec
open ReliabilityDsl
open ReliabilityDsl.Language.ParserInput
open ReliabilityDsl.Language.Scanner
open ReliabilityDsl.Language.Syntax

let private token (matches: string -> int -> bool) (lexeme: string) (continuesLine: bool) : Parser<unit> =
    let error = expected ("'" + lexeme + "'")

    fun stream ->
        if matches stream.UserState.Text (offset stream) then
            advance stream (offset stream + lexeme.Length) continuesLine
            Reply(())
        else
            Reply(Error, error)

/// Parses a symbol that can be the last token of a statement.
let finalSymbol (symbol: string) : Parser<unit> = token (hasSymbol symbol) symbol false

/// Parses a symbol after which the statement continues, even on the next line.
let continuingSymbol (symbol: string) : Parser<unit> = token (hasSymbol symbol) symbol true

let equalsSign: Parser<unit> = token hasEquals "=" true

let keyword (word: string) : Parser<unit> = token (hasWord word) word false

/// Parses a keyword after which the statement continues, even on the next line.
let continuingKeyword (word: string) : Parser<unit> = token (hasWord word) word true

/// Succeeds without consuming input if the text at the current offset passes the test.
let lookingAt (test: string -> int -> bool) : Parser<unit> =
    fun stream ->
        if test stream.UserState.Text (offset stream) then
            Reply(())
        else
            Reply(Error, NoErrorMessages)

/// Omits the parser from the list of expected tokens in an error message, where it would not help the reader.
let withoutExpected (parser: Parser<'T>) : Parser<'T> =
    fun stream ->
        let before = stream.StateTag
        let mutable reply = parser stream

        if stream.StateTag = before then
            reply.Error <- NoErrorMessages

        reply

/// Builds a node from the parser's result and the span that it consumed.
let spanned (build: 'T -> Span -> 'Node) (parser: Parser<'T>) : Parser<'Node> =
    fun stream ->
        let start = offset stream
        let reply = parser stream

        if reply.Status = Ok then
            Reply(
                Ok,
                build
                    reply.Result
                    {
                        Start = start
                        End = stream.UserState.TokenEnd
                    },
                reply.Error
            )
        else
            Reply(reply.Status, reply.Error)

/// Counts a level of nesting and guards the stack. FParsec has no protection against a stack overflow.
let nested (parser: Parser<'T>) : Parser<'T> =
    fun stream ->
        let state = stream.UserState

        if state.Nesting > TextLimits.Nesting then
            failWithProblem (offset stream) (Math.Min(offset stream + 1, state.Text.Length)) NestedTooDeeply stream
        else
            state.Nesting <- state.Nesting + 1

            let reply =
                if Engine.DeepRecursion.HasSufficientStack then
                    parser stream
                else
                    withStackGuard (fun () -> parser stream)

            state.Nesting <- state.Nesting - 1
            reply

let bracketed (opening: string) (closing: string) (inner: Parser<'T>) : Parser<'T> =
    let bracket (symbol: string) (depthChange: int) : Parser<unit> =
        let consume = token (hasSymbol symbol) symbol (depthChange > 0)

        fun stream ->
            if hasSymbol symbol stream.UserState.Text (offset stream) then
                stream.UserState.BracketDepth <- stream.UserState.BracketDepth + depthChange

            consume stream

    between (bracket opening 1) (bracket closing -1) inner

let private consumeName (stream: Stream) (text: string) (quoted: bool) (stop: int) =
    let start = offset stream
    advance stream stop false

    Reply
        {
            Text = text
            Quoted = quoted
            Span = { Start = start; End = stop }
        }

let private quotedName (stream: Stream) =
    let text = stream.UserState.Text
    let start = offset stream
    let closing = closingQuote text start

    if charAt text closing = '\n' then
        failWithProblem start closing UnclosedQuote stream
    else
        match quotedText text start closing with
        | "" -> failWithProblem start (closing + 1) EmptyName stream
        | name -> consumeName stream name true (closing + 1)

/// Parses a quoted name, or a word that passes the test.
let nameWhere (accepts: string -> bool) : Parser<Name> =
    let error = expected "a name"

    fun stream ->
        let text = stream.UserState.Text
        let start = offset stream

        match wordAt text start with
        | "" when isQuote (charAt text start) -> quotedName stream
        | word when word.Length > 0 && accepts word -> consumeName stream word false (start + word.Length)
        | _ -> Reply(Error, error)

let name: Parser<Name> = nameWhere (Vocabulary.isReserved >> not)

let literal: Parser<Literal> =
    let error = expected "a number"

    fun stream ->
        let text = stream.UserState.Text
        let start = offset stream
        let stop = numberEnd text start

        if stop = start then
            Reply(Error, error)
        else
            try
                let lexeme = text.Substring(start, stop - start).Replace('−', '-')
                let value = Rational.ParseDecimal lexeme
                advance stream stop false
                Reply { Lexeme = lexeme; ExactValue = value }
            with :? LimitException as limit ->
                failWithProblem start stop (LimitReached limit.Message) stream
