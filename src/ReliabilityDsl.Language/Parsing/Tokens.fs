/// The FParsec parsers of single tokens. Each also skips the blanks after its token, and line ends where the statement
/// runs on.
module internal ReliabilityDsl.Language.Tokens

open System
open System.Globalization
open FParsec
open ReliabilityDsl
open ReliabilityDsl.Language.Reading
open ReliabilityDsl.Language.Scanning
open ReliabilityDsl.Language.Syntax

let private token (matches: string -> int -> bool) (written: string) (runsOn: bool) : Parser<unit> =
    let error = expected ("'" + written + "'")

    fun stream ->
        if matches stream.UserState.Text (offset stream) then
            advance stream (offset stream + written.Length) runsOn
            Reply(())
        else
            Reply(Error, error)

/// A symbol after which a statement may end.
let closer (symbol: string) : Parser<unit> = token (hasSymbol symbol) symbol false

/// A symbol after which the statement runs on.
let joiner (symbol: string) : Parser<unit> = token (hasSymbol symbol) symbol true

let equalsSign: Parser<unit> = token hasEquals "=" true

let keyword (word: string) : Parser<unit> = token (hasWord word) word false

/// A word after which the statement runs on.
let connective (word: string) : Parser<unit> = token (hasWord word) word true

/// Succeeds, and takes nothing, if the text here passes the test.
let lookingAt (test: string -> int -> bool) : Parser<unit> =
    fun stream ->
        if test stream.UserState.Text (offset stream) then
            Reply(())
        else
            Reply(Error, NoErrorMessages)

/// Leaves the parser out of the list of what was expected, where it would be noise.
let quiet (parser: Parser<'T>) : Parser<'T> =
    fun stream ->
        let before = stream.StateTag
        let mutable reply = parser stream

        if stream.StateTag = before then
            reply.Error <- NoErrorMessages

        reply

/// Builds a node from what the parser read and the span that it covered.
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

/// Counts a level of nesting. FParsec has no guard of its own against running out of stack.
let nested (parser: Parser<'T>) : Parser<'T> =
    fun stream ->
        let reader = stream.UserState

        if reader.Nesting > TextLimits.Nesting then
            refuse (offset stream) (Math.Min(offset stream + 1, reader.Text.Length)) NestedTooDeeply stream
        else
            reader.Nesting <- reader.Nesting + 1

            let reply =
                if Engine.DeepRecursion.HasSufficientStack then
                    parser stream
                else
                    descend (fun () -> parser stream)

            reader.Nesting <- reader.Nesting - 1
            reply

let bracketed (opening: string) (closing: string) (inner: Parser<'T>) : Parser<'T> =
    let bracket (symbol: string) (change: int) : Parser<unit> =
        let take = token (hasSymbol symbol) symbol (change > 0)

        fun stream ->
            if hasSymbol symbol stream.UserState.Text (offset stream) then
                stream.UserState.Brackets <- stream.UserState.Brackets + change

            take stream

    between (bracket opening 1) (bracket closing -1) inner

let private takeName (stream: Stream) (text: string) (quoted: bool) (stop: int) =
    let start = offset stream
    advance stream stop false

    Reply
        {
            Text = text
            Quoted = quoted
            Span = { Start = start; End = stop }
        }

let private quotedName (stream: Stream) =
    let text, start = stream.UserState.Text, offset stream
    let closing = closingQuote text start

    if charAt text closing = '\n' then
        refuse start closing UnclosedQuote stream
    else
        match quotedText text start closing with
        | "" -> refuse start (closing + 1) EmptyName stream
        | name -> takeName stream name true (closing + 1)

/// A quoted name, or a word that passes the test.
let nameWhere (accepts: string -> bool) : Parser<Name> =
    let error = expected "a name"

    fun stream ->
        let text, start = stream.UserState.Text, offset stream

        match wordAt text start with
        | "" when isQuote (charAt text start) -> quotedName stream
        | word when word.Length > 0 && accepts word -> takeName stream word false (start + word.Length)
        | _ -> Reply(Error, error)

let name: Parser<Name> = nameWhere (Vocabulary.isReserved >> not)

let private valueOf (spelling: string) =
    if spelling.Length < 19 && digitsEnd spelling 0 = spelling.Length then
        Rational.op_Implicit (Int64.Parse(spelling, CultureInfo.InvariantCulture))
    else
        Rational.ParseDecimal spelling

let literal: Parser<Literal> =
    let error = expected "a number"

    fun stream ->
        let text, start = stream.UserState.Text, offset stream
        let stop = numberEnd text start

        if stop = start then
            Reply(Error, error)
        else
            try
                let spelling = text.Substring(start, stop - start).Replace('−', '-')
                let value = valueOf spelling
                advance stream stop false
                Reply { Spelling = spelling; Exact = value }
            with :? LimitException as limit ->
                refuse start stop (LimitReached limit.Message) stream
