/// Parses lists of statements with panic-mode error recovery: after a syntax error, parsing continues at the next
/// statement.
module internal ReliabilityDsl.Language.ErrorRecovery

open System
open FParsec
open ReliabilityDsl.Language.ParserInput
open ReliabilityDsl.Language.Scanner
open ReliabilityDsl.Language.Syntax
open ReliabilityDsl.Language.TokenParsers

/// Returns the offset after a comment, a name, a number, or else one character.
let private skipToken (text: string) (i: int) =
    if text[i] = '#' then
        lineEnd text i
    else
        Math.Max(i + 1, atomEnd text i)

let private closingBrace (text: string) (opening: int) =
    let rec scan i depth =
        if i >= text.Length then
            None
        elif text[i] = '}' && depth = 0 then
            Some i
        elif text[i] = '}' then
            scan (i + 1) (depth - 1)
        else
            scan (skipToken text i) (if text[i] = '{' then depth + 1 else depth)

    scan (opening + 1) 0

let rec private nextDeclaration (text: string) (i: int) =
    let next = blankEnd text (lineEnd text i)

    if next >= text.Length || startsDeclaration text next then
        next
    else
        nextDeclaration text next

let private isOperator (c: char) = "+-−*/^<>=,".Contains c

/// Whether the line at `next` belongs to the statement that has the error. `last` is the last character of that
/// statement so far.
let private continuesStatementAfterError (text: string) (last: char) (openBrackets: int) (next: int) =
    let word = wordAt text next

    not (startsStatement text next || hasSymbol "//" text next)
    && not (word = "for" && text.AsSpan(next, lineEnd text next - next).Contains '{')
    && (openBrackets > 0
        || isOperator last
        || isOperator (charAt text next)
        || hasSymbol "{" text next
        || (Vocabulary.isReserved word && word <> "for"))

/// Finds the end of the statement that starts at `start` and has an error at `errorOffset`.
let private statementEnd (text: string) (start: int) (errorOffset: int) =
    let rec scan i (last: char) openBrackets openSets =
        match charAt text i with
        | _ when i >= text.Length -> text.Length
        | '\n' ->
            let next = blankEnd text i

            if i < errorOffset || continuesStatementAfterError text last openBrackets next then
                scan next last openBrackets openSets
            else
                i
        | ';' when
            i >= errorOffset
            && (openBrackets = 0 || startsStatement text (spacesEnd text (i + 1)))
            ->
            i
        | '{' when openBrackets > 0 && (last = '(' || last = ',') -> scan (i + 1) '{' openBrackets (openSets + 1)
        | '{' ->
            match closingBrace text i with
            | Some closing -> scan (closing + 1) '}' 0 0
            | None -> nextDeclaration text i
        | '}' when openSets = 0 && i > start -> i
        | '}' -> scan (i + 1) '}' openBrackets (Math.Max(0, openSets - 1))
        | '('
        | '[' -> scan (i + 1) '(' (openBrackets + 1) openSets
        | ')'
        | ']' -> scan (i + 1) ')' (Math.Max(0, openBrackets - 1)) (if openBrackets > 1 then openSets else 0)
        | c -> scan (skipToken text i) (if c = '#' || isSpace c then last else c) openBrackets openSets

    scan start ' ' 0 0

/// Skips a statement that has an error, and records the names in it.
let private skipStatement (stream: Stream) (start: int) =
    let state = stream.UserState
    let text = state.Text
    let stop = statementEnd text start (offset stream)
    let mutable i = start

    while i < stop do
        state.SkippedNames.Add(
            if isQuote text[i] then
                quotedText text i (closingQuote text i)
            else
                wordAt text i
        )
        |> ignore

        i <- skipToken text i

    state.BracketDepth <- 0
    stream.Seek(int64 stop)

let rec private skipSeparators (stream: Stream) =
    let text = stream.UserState.Text
    let next = blankEnd text (offset stream)

    if charAt text next = ';' then
        skipTo stream (offset stream) (next + 1)
        skipSeparators stream
    else
        skipTo stream (offset stream) next

let private terminator: Parser<unit> =
    let isAtEnd =
        lookingAt (fun text i -> "\n;}".Contains(charAt text i))
        <?> SyntaxErrors.StatementEndLabel

    fun stream ->
        if offset stream = stream.UserState.UnclosedBlockEnd then
            Reply(())
        else
            isAtEnd stream

/// Parses statements up to the `}` that matches the opening brace. Without an opening brace, it parses to the end of
/// the text. It reports errors, and never fails.
let private statements (line: Parser<Line<'Item>>) (opening: int option) (stream: Stream) =
    let state = stream.UserState
    let text = state.Text
    let errorsBefore = state.Log.ErrorCount
    let blockStart = defaultArg opening 0
    let isUnclosed = lazy (opening.IsSome && (closingBrace text blockStart).IsNone)

    let endUnclosedBlock start =
        if state.UnclosedBlockEnd <> start then
            state.Log.Report(
                {
                    Start = blockStart
                    End = blockStart + 1
                },
                UnclosedBlock
            )

        state.UnclosedBlockEnd <- start
        state.BracketDepth <- 0
        stream.Seek(int64 start)

    let rec read lines =
        skipSeparators stream
        let start = offset stream

        if start >= text.Length then
            if opening.IsSome then
                endUnclosedBlock start

            lines
        elif opening.IsSome && text[start] = '}' then
            advance stream (start + 1) false
            lines
        else
            let reply = line stream

            if reply.Status = Ok then
                read (reply.Result :: lines)
            elif (startsDeclaration text start || hasWord "for" text start) && isUnclosed.Value then
                endUnclosedBlock start
                lines
            else
                SyntaxErrors.report stream reply.Error
                skipStatement stream start
                read lines

    let lines = List.rev (read [])

    let stop =
        if opening.IsSome then
            Math.Max(blockStart, state.TokenEnd)
        else
            text.Length

    Reply
        {
            Lines = lines
            IsComplete = state.Log.ErrorCount = errorsBefore
            Span = { Start = blockStart; End = stop }
        }

let private terminated (item: Parser<'Item>) =
    (item |> spanned (fun item span -> { Item = item; Span = span })) .>> terminator

let block (item: Parser<'Item>) : Parser<Block<'Item>> =
    let line = terminated item
    nested (finalSymbol "{" |> spanned (fun () span -> Some span.Start) >>= statements line)

let file (item: Parser<'Item>) : Parser<Block<'Item>> = statements (terminated item) None
